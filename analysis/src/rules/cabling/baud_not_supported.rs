//! A device that cannot run at the bus's rate.

use crate::model::{Network, Slave};
use crate::result::Subject;
use crate::rules::requirements::rates::supports;
use crate::rules::words::bit_rate;
use crate::rules::{Cure, Design, Flaw, Flaws, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "baud_not_supported",
    "baud rate not supported",
    Subject::BusParameters,
    Design(detect),
)
.with_search(Search::ForEach);

struct BaudNotSupported<'a> {
    slave: &'a Slave,
    baud: i64,
}

fn detect(network: &Network) -> Flaws<'_> {
    let Some(baud) = network.bus.line.as_ref().map(|line| line.baud) else {
        return Vec::new();
    };
    let unable = network.slaves().filter(|slave| !supports(slave, baud));
    flaws(unable.map(|slave| BaudNotSupported { slave, baud }))
}

impl Flaw for BaudNotSupported<'_> {
    fn path(&self) -> String {
        format!("{}.baud_rates", self.slave.message.path)
    }

    fn words(&self) -> String {
        format!(
            "“{}” does not support {}, so it needs another rate or another bus.",
            self.slave.message.name,
            bit_rate(self.baud)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(super::suitable_rate(trial, &RULE, self))
    }
}
