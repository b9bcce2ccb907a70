//! A copper segment that is too long for the bus's rate.

use crate::model::{Line, Network, Segment};
use crate::result::Subject;
use crate::rules::requirements::rates::copper;
use crate::rules::words::bit_rate;
use crate::rules::{Cure, Design, Flaw, Flaws, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "segment_too_long",
    "segment too long",
    Subject::Cabling,
    Design(detect),
)
.with_search(Search::ForEach);

struct SegmentTooLong<'a> {
    segment: &'a Segment,
    line: &'a Line,
}

fn detect(network: &Network) -> Flaws<'_> {
    let Some(line) = &network.bus.line else {
        return Vec::new();
    };
    let too_long =
        copper(network).filter(|segment| segment.metres > Some(line.defaults.segment_metres));
    flaws(too_long.map(|segment| SegmentTooLong { segment, line }))
}

impl Flaw for SegmentTooLong<'_> {
    fn path(&self) -> String {
        format!("{}.length", self.segment.path)
    }

    fn words(&self) -> String {
        format!(
            "Segment “{}” is longer than the {} m that {} allows, so it needs a slower rate or a repeater.",
            self.segment.name,
            self.line.defaults.segment_metres,
            bit_rate(self.line.baud)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(super::suitable_rate(trial, &RULE, self))
    }
}
