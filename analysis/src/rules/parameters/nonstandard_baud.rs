//! A rate that PROFIBUS DP does not have.

use crate::model::{Line, Network};
use crate::plan::Change;
use crate::rules::words::bit_rate;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::warning(
    "nonstandard_baud",
    "not a standard baud rate",
    Design(detect),
);

struct NonstandardBaud<'a>(&'a Line);

fn detect(network: &Network) -> Flaws<'_> {
    let line = network.bus.line.as_ref();
    flaws(
        line.filter(|line| line.baud != line.defaults.baud)
            .map(NonstandardBaud),
    )
}

impl Flaw for NonstandardBaud<'_> {
    fn path(&self) -> String {
        "bus.baud".into()
    }

    fn words(&self) -> String {
        format!(
            "{} is not a PROFIBUS DP rate. The defaults of {} are used for it.",
            bit_rate(self.0.baud),
            bit_rate(self.0.defaults.baud)
        )
    }

    fn changes(&self) -> Vec<Change> {
        vec![Change::Baud(self.0.defaults.baud)]
    }
}
