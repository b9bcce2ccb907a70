//! More repeaters between two stations than the signal survives.

use crate::model::{Network, repeaters_in_line};
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::warning("too_many_repeaters", "too many repeaters", Design(detect));

const MAX_REPEATERS_IN_LINE: i64 = 9;

struct TooManyRepeaters {
    in_line: i64,
}

fn detect(network: &Network) -> Flaws<'_> {
    let in_line = repeaters_in_line(&network.segments);
    flaws((in_line > MAX_REPEATERS_IN_LINE).then_some(TooManyRepeaters { in_line }))
}

impl Flaw for TooManyRepeaters {
    fn path(&self) -> String {
        "segments".into()
    }

    fn words(&self) -> String {
        format!(
            "If the segments lie in one line, a frame passes {} repeaters. At most {MAX_REPEATERS_IN_LINE} may lie between two stations: branch the segments off a trunk, or bridge the distance with fibre.",
            self.in_line
        )
    }
}
