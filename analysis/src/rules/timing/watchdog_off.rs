//! Slaves whose outputs stay as they are when the bus fails.

use crate::model::{Micros, Sender, Slave, Watchdog};
use crate::plan::{Change, Limit};
use crate::rules::words::and_of_more;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::warning(
    "watchdog_off",
    "watchdog off",
    Timing(|facts| flaws(detect(facts))),
);

struct WatchdogOff<'a> {
    /// At least one.
    slaves: Vec<&'a Slave>,
    proposal: Option<Micros>,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<WatchdogOff<'a>> {
    let slaves: Vec<&Slave> = facts
        .network()
        .slaves()
        .filter(|slave| slave.watchdog == Watchdog::Off)
        .collect();
    (!slaves.is_empty()).then(|| WatchdogOff {
        slaves,
        proposal: facts.proposed_watchdog(),
    })
}

impl Flaw for WatchdogOff<'_> {
    fn path(&self) -> String {
        format!("{}.watchdog", self.slaves[0].message.path)
    }

    fn words(&self) -> String {
        let advice = self
            .proposal
            .map(|time| format!(" Switch it on, at {time}."));
        format!(
            "The watchdog of “{}”{} is off, so outputs stay as they are if the master or the cable fails.{}",
            self.slaves[0].message.name,
            and_of_more(self.slaves.len() - 1),
            advice.unwrap_or_default()
        )
    }

    fn changes(&self) -> Vec<Change> {
        let switched_on = |&slave| {
            Some(Change::limit(
                Sender::Slave(slave),
                Limit::Watchdog,
                self.proposal?,
            ))
        };
        self.slaves.iter().filter_map(switched_on).collect()
    }
}
