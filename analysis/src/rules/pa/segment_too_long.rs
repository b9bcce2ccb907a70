//! A PA segment with too much cable, trunk and spurs together.

use super::at;
use crate::model::{Circuit, Network};
use crate::result::Subject;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::error(
    "segment_too_long",
    "segment too long",
    Subject::Cabling,
    Design(detect),
);

struct SegmentTooLong<'a>(Circuit<'a>);

fn detect(network: &Network) -> Flaws<'_> {
    let too_long = network
        .circuits()
        .filter(|circuit| circuit.total_metres() > circuit.total_limit());
    flaws(too_long.map(SegmentTooLong))
}

impl Flaw for SegmentTooLong<'_> {
    fn path(&self) -> String {
        at(&self.0, "length")
    }

    fn words(&self) -> String {
        format!(
            "The trunk and spurs of “{}” come to {} m, and may be {} m. Shorten them, or split the segment.",
            self.0.segment.name,
            self.0.total_metres(),
            self.0.total_limit()
        )
    }
}
