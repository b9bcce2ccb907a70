//! A change that might mend a flaw in the design, with the settings that have to follow it.

use crate::model::Network;
use crate::plan::{Change, Setting, moved_to};
use crate::result::Edit;
use crate::rules::requirements::{optical_ring, rates, slot_time, step7};
use crate::rules::words::bit_rate;

pub enum Remedy {
    Set {
        advice: String,
        changes: Vec<Change>,
    },
    /// A move to this baud rate.
    Rate(i64),
}

/// A remedy in full, with the network that it gives.
pub(super) struct Applied {
    pub advice: String,
    pub edits: Vec<Edit>,
    pub network: Network,
}

impl Remedy {
    pub fn set(advice: impl Into<String>, change: Change) -> Self {
        Self::Set {
            advice: advice.into(),
            changes: vec![change],
        }
    }

    /// A move to each rate below `baud` that suits every device and segment, fastest first.
    pub fn rates_below(network: &Network, baud: i64) -> impl Iterator<Item = Self> {
        rates::suitable_below(network, baud)
            .into_iter()
            .map(Self::Rate)
    }

    /// With the settings that have to follow it. `None` if no slot time can, or the plan becomes invalid.
    pub(super) fn applied_to(&self, original: &Network) -> Option<Applied> {
        let (advice, edits) = match self {
            Self::Set { advice, changes } => (advice.clone(), Change::edits(changes)),
            Self::Rate(baud) => (
                format!("Use {}.", bit_rate(*baud)),
                moved_to(original, *baud),
            ),
        };
        let network = original.edited(&edits)?;
        let mut applied = Applied {
            advice,
            edits,
            network,
        };
        // Another rate starts from its defaults, which know nothing of long lines and rings.
        let is_move = matches!(self, Self::Rate(_));
        if let Some(bits) = slot_time::raised(&applied.network)
            && (is_move || slot_time::raised(original).is_none())
        {
            if bits > step7::MAX_SLOT_TIME_BITS {
                return None;
            }
            applied.add(
                &format!("The slot time must then be {bits} bit times."),
                &Change::SlotTime(Setting::Bits(bits)),
            )?;
        }
        if is_move && optical_ring::lacks_retries(&applied.network) {
            let retries = optical_ring::LEAST_RETRIES;
            applied.add(
                &format!("The optical ring needs a retry limit of {retries} there too."),
                &Change::MaxRetries(retries),
            )?;
        }
        Some(applied)
    }
}

impl Applied {
    fn add(&mut self, advice: &str, change: &Change) -> Option<()> {
        let edit = change.edit();
        self.network = self.network.edited(std::slice::from_ref(&edit))?;
        self.edits.retain(|earlier| earlier.path != edit.path);
        self.edits.push(edit);
        self.advice += &format!(" {advice}");
        Some(())
    }
}
