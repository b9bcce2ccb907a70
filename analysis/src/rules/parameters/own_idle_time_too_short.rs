//! A master's own delay is no setting of STEP 7's, so only the sync bits limit it.

use crate::model::{Master, Network};
use crate::plan::Change;
use crate::rules::cures::Remedy;
use crate::rules::words::and_of_more;
use crate::rules::{Cure, Design, Flaw, Rule, Trial, flaws};

pub const RULE: Rule = super::outside_step7_range(Design(|network| flaws(detect(network))));

struct OwnIdleTimeTooShort<'a> {
    /// At least one.
    masters: Vec<&'a Master>,
    sync_bits: i64,
}

fn detect(network: &Network) -> Option<OwnIdleTimeTooShort<'_>> {
    let line = network.bus.line.as_ref()?;
    let sync_bits = line.framing.sync;
    let is_hasty = |master: &&Master| {
        master
            .idle_time
            .is_some_and(|idle| idle.ceil_div(line.bit) < sync_bits)
    };
    let masters: Vec<&Master> = network.masters.iter().filter(is_hasty).collect();
    (!masters.is_empty()).then_some(OwnIdleTimeTooShort { masters, sync_bits })
}

impl Flaw for OwnIdleTimeTooShort<'_> {
    fn path(&self) -> String {
        format!("{}.idle_time", self.masters[0].path)
    }

    fn words(&self) -> String {
        format!(
            "No idle time may be below the {} sync bits, as is that of {}{}.",
            self.sync_bits,
            self.masters[0].name,
            and_of_more(self.masters.len() - 1)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let change = |master: &&Master| Change::OwnIdleTime {
            owner: master.path.clone(),
            bits: self.sync_bits,
        };
        let remedy = Remedy::Set {
            advice: format!("Set it to {}.", self.sync_bits),
            changes: self.masters.iter().map(change).collect(),
        };
        trial.best_of(&RULE, self, [remedy])
    }
}
