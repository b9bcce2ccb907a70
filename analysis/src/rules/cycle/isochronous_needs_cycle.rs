//! An isochronous slave on a bus without a constant cycle.

use super::isochronous::{can_agree, followers, suitable_cycle};
use crate::assessment::isochronous::limits;
use crate::model::Network;
use crate::result::Subject;
use crate::rules::{Cure, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "isochronous_needs_cycle",
    "isochronous slave without a constant cycle",
    Subject::ConstantCycle,
    Timing(|facts| flaws(detect(facts.network()))),
)
.with_search(Search::ForEach);

struct NeedsCycle<'a> {
    slave: &'a str,
}

fn detect(network: &Network) -> Option<NeedsCycle<'_>> {
    let (slave, _) = followers(network).next()?;
    (network.pace().is_none() && can_agree(&limits(network)?)).then_some(NeedsCycle { slave })
}

impl Flaw for NeedsCycle<'_> {
    fn path(&self) -> String {
        super::PATH.into()
    }

    fn words(&self) -> String {
        format!(
            "“{}” is isochronous, but the bus has no constant cycle for it to follow.",
            self.slave
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(suitable_cycle(trial, &RULE, self))
    }
}
