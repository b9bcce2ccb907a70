//! A PA segment with too many stations.

use super::at;
use crate::model::{Circuit, Network, PA_STATIONS};
use crate::result::Subject;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::error(
    "segment_too_crowded",
    "segment too crowded",
    Subject::Cabling,
    Design(detect),
);

struct SegmentTooCrowded<'a>(Circuit<'a>);

fn detect(network: &Network) -> Flaws<'_> {
    let crowded = network
        .circuits()
        .filter(|circuit| circuit.stations() > PA_STATIONS);
    flaws(crowded.map(SegmentTooCrowded))
}

impl Flaw for SegmentTooCrowded<'_> {
    fn path(&self) -> String {
        at(&self.0, "stations")
    }

    fn words(&self) -> String {
        format!(
            "Segment “{}” has {} stations. A PA segment holds {PA_STATIONS}, its coupler or link included: split it.",
            self.0.segment.name,
            self.0.stations()
        )
    }
}
