//! A PA segment on a DP bus whose rate no transparent coupler runs at.

use crate::model::{Network, Segment};
use crate::result::Subject;
use crate::rules::cures::Remedy;
use crate::rules::words::bit_rate;
use crate::rules::{Cure, Design, Flaw, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "coupler_rate_unsupported",
    "coupler rate unsupported",
    Subject::BusParameters,
    Design(|network| flaws(detect(network))),
)
.with_search(Search::ForEach);

struct CouplerRateUnsupported<'a> {
    segment: &'a Segment,
    baud: i64,
}

fn detect(network: &Network) -> Option<CouplerRateUnsupported<'_>> {
    let line = network
        .bus
        .line
        .as_ref()
        .filter(|line| line.is_coupled && line.coupler().is_none())?;
    Some(CouplerRateUnsupported {
        segment: network.circuits().next()?.segment,
        baud: line.baud,
    })
}

impl Flaw for CouplerRateUnsupported<'_> {
    fn path(&self) -> String {
        "bus.baud".into()
    }

    fn words(&self) -> String {
        format!(
            "“{}” is a PA segment, but a transparent coupler runs at 45.45 or 93.75 kbit/s, not at {}. If the segment is behind a link or a coupler that buffers, give it a plan of its own at 31.25 kbit/s.",
            self.segment.name,
            bit_rate(self.baud)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        trial.best_of(&RULE, self, Remedy::rates_below(trial.network(), i64::MAX))
    }
}
