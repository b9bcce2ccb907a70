//! No unused address, in whose silence an optical ring closes again.

use crate::model::{Network, Segment};
use crate::plan::Change;
use crate::rules::cures::Remedy;
use crate::rules::requirements::{addresses, optical_ring};
use crate::rules::{Cure, Design, Flaw, Flaws, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::warning(
    "ring_needs_gap",
    "optical ring needs an unused address",
    Design(detect),
)
.with_search(Search::ForEach)
.binding_cures();

struct RingNeedsGap<'a> {
    ring: &'a Segment,
    hsa: i64,
}

fn detect(network: &Network) -> Flaws<'_> {
    let hsa = network.bus.hsa;
    let ring = optical_ring::first(network).filter(|_| hsa < optical_ring::least_hsa(network));
    flaws(ring.map(|ring| RingNeedsGap { ring, hsa }))
}

impl Flaw for RingNeedsGap<'_> {
    fn path(&self) -> String {
        "bus.hsa".into()
    }

    fn words(&self) -> String {
        format!(
            "The optical ring “{}” needs an unused address to close again after a break, but all are taken up to the highest station address of {}.",
            self.ring.name, self.hsa
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let enough = addresses::advised_hsa(trial.network());
        let remedy = Remedy::set(format!("Raise it to {enough}."), Change::Hsa(enough));
        trial.best_of(&RULE, self, [remedy])
    }
}
