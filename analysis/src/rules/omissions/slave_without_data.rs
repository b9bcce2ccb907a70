//! Mostly a row that was added and never filled in. A stated 0 is meant, as for a diagnostic repeater.

use crate::model::{Network, Slave};
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::warning("slave_without_data", "slave without data", Design(detect));

struct SlaveWithoutData<'a>(&'a Slave);

fn detect(network: &Network) -> Flaws<'_> {
    flaws(
        network
            .slaves()
            .filter(|slave| !slave.states_bytes)
            .map(SlaveWithoutData),
    )
}

impl Flaw for SlaveWithoutData<'_> {
    fn path(&self) -> String {
        format!("{}.input_bytes", self.0.message.path)
    }

    fn words(&self) -> String {
        format!(
            "“{}” states neither input nor output bytes, so these figures count an empty poll for it and may be too short. Enter its bytes, or 0 if it exchanges no data.",
            self.0.message.name
        )
    }
}
