//! A flaw in the design, and the changes that might mend it.

use super::words::bit_rate;
use super::{optical_ring, slot_time};
use crate::model::Network;
use crate::plan::{Change, Setting, moved_to};
use crate::result::{Edit, Finding};

/// A finding whose cure is still to be chosen.
pub(super) struct Flaw {
    pub finding: Finding,
    /// The best first.
    pub remedies: Vec<Remedy>,
    /// What to say if none of them applies.
    pub otherwise: Option<&'static str>,
}

impl Flaw {
    pub fn new(finding: Finding, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        Self {
            finding,
            remedies: remedies.into_iter().collect(),
            otherwise: None,
        }
    }

    pub fn otherwise(self, advice: &'static str) -> Self {
        Self {
            otherwise: Some(advice),
            ..self
        }
    }
}

impl From<Finding> for Flaw {
    fn from(finding: Finding) -> Self {
        Self::new(finding, [])
    }
}

pub(super) enum Remedy {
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

    /// With the settings that have to follow it. `None` if no slot time can, or the plan becomes invalid.
    pub fn applied_to(&self, original: &Network) -> Option<Applied> {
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
            if bits > slot_time::MAX_BITS {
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

/// A change that has been tried, and the words for it.
pub(super) struct Cure {
    pub advice: String,
    pub edits: Vec<Edit>,
}

pub(super) fn free_ttr(network: &Network) -> Vec<Change> {
    network
        .bus
        .ttr
        .map(|_| Change::Ttr(None))
        .into_iter()
        .collect()
}

pub(super) fn describe_free_ttr(network: &Network) -> &'static str {
    if network.bus.ttr.is_some() {
        " and T_TR left for Tokenplan to choose"
    } else {
        ""
    }
}
