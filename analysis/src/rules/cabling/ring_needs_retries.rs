//! Too few retries to outlast the switch-over of an optical ring.

use crate::model::{Network, Segment};
use crate::plan::Change;
use crate::rules::cures::Remedy;
use crate::rules::requirements::optical_ring::{self, LEAST_RETRIES};
use crate::rules::{Cure, Design, Flaw, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::warning(
    "ring_needs_retries",
    "optical ring needs more retries",
    Design(|network| flaws(detect(network))),
)
.with_search(Search::ForEach)
.binding_cures();

struct RingNeedsRetries<'a> {
    ring: &'a Segment,
    limit: i64,
}

fn detect(network: &Network) -> Option<RingNeedsRetries<'_>> {
    let ring = optical_ring::first(network)?;
    let limit = network.bus.line.as_ref()?.max_retries;
    optical_ring::lacks_retries(network).then_some(RingNeedsRetries { ring, limit })
}

impl Flaw for RingNeedsRetries<'_> {
    fn path(&self) -> String {
        "bus.max_retries".into()
    }

    fn words(&self) -> String {
        format!(
            "With a retry limit of {}, stations can drop out while the optical ring “{}” switches over.",
            self.limit, self.ring.name
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let remedy = Remedy::set(
            format!("Raise it to {LEAST_RETRIES}."),
            Change::MaxRetries(LEAST_RETRIES),
        );
        trial.best_of(&RULE, self, [remedy])
    }
}
