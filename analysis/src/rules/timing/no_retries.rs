//! A retry limit of 0, with which one damaged frame restarts a slave.

use crate::model::Network;
use crate::rules::requirements::step7::fewest_retries;
use crate::rules::{Design, Flaw, Rule, flaws};

pub const RULE: Rule = Rule::warning(
    "no_retries",
    "one damaged frame restarts a slave",
    Design(|network| flaws(detect(network))),
);

struct NoRetries {
    enough: i64,
}

fn detect(network: &Network) -> Option<NoRetries> {
    let line = network.bus.line.as_ref()?;
    (line.max_retries == 0 && network.has_slaves()).then(|| NoRetries {
        enough: fewest_retries(network),
    })
}

impl Flaw for NoRetries {
    fn path(&self) -> String {
        "bus.max_retries".into()
    }

    fn words(&self) -> String {
        format!(
            "With a retry limit of 0, one damaged frame makes the master restart a slave, which then exchanges no data for longer than its watchdog. No figure here covers that, F_WD_Time included. A limit of {} prevents it.",
            self.enough
        )
    }
}
