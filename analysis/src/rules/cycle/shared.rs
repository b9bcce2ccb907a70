//! A second master with slaves on a bus with a constant cycle.

use crate::model::{Master, Network};
use crate::rules::{Design, Flaw, Rule, flaws};

pub const RULE: Rule = Rule::warning(
    "constant_cycle_shared",
    "constant cycle shared",
    Design(|network| flaws(detect(network))),
);

struct CycleShared<'a> {
    keeper: &'a Master,
    second: &'a Master,
}

fn detect(network: &Network) -> Option<CycleShared<'_>> {
    let (keeper, later) = network.masters[network.pace()?.master..].split_first()?;
    let second = later.iter().find(|master| !master.slaves.is_empty())?;
    Some(CycleShared { keeper, second })
}

impl Flaw for CycleShared<'_> {
    fn path(&self) -> String {
        format!("{}.slaves", self.second.path)
    }

    fn words(&self) -> String {
        format!(
            "{} is taken to keep the constant cycle, so {} is sure of only one poll in each. A bus with a constant cycle should have one master with slaves: move the other's slaves to a bus of their own.",
            self.keeper.name, self.second.name
        )
    }
}
