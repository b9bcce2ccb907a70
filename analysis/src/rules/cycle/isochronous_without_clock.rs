//! Isochronous slaves take their clock from the Global_Control of their own master, which must keep the cycle.

use crate::assessment::isochronous::limits;
use crate::model::{Master, Network, Slave};
use crate::result::Subject;
use crate::rules::{Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::error(
    "isochronous_needs_cycle",
    "isochronous slave without a constant cycle",
    Subject::ConstantCycle,
    Timing(|facts| detect(facts.network())),
);

enum WithoutClock<'a> {
    OnAnotherMaster {
        slave: &'a Slave,
        keeper: &'a Master,
    },
    NoGlobalControl,
}

fn detect(network: &Network) -> Flaws<'_> {
    let mut masters = network
        .masters
        .iter()
        .filter(|master| !master.slaves.is_empty());
    let Some(keeper) = masters.next() else {
        return Vec::new();
    };
    let strays = masters
        .flat_map(|master| &master.slaves)
        .filter(|slave| slave.isochronous.is_some())
        .map(|slave| WithoutClock::OnAnotherMaster { slave, keeper });
    let is_silent = limits(network).is_some() && !network.bus.services.global_control;
    flaws(strays.chain(is_silent.then_some(WithoutClock::NoGlobalControl)))
}

impl Flaw for WithoutClock<'_> {
    fn path(&self) -> String {
        match self {
            Self::OnAnotherMaster { slave, .. } => format!("{}.isochronous", slave.message.path),
            Self::NoGlobalControl => "bus.global_control".into(),
        }
    }

    fn words(&self) -> String {
        match self {
            Self::OnAnotherMaster { slave, keeper } => format!(
                "“{}” is isochronous, but only {} can keep a constant cycle, as the first master with slaves. Move the slave to it, or its master to a bus of its own.",
                slave.message.name, keeper.name
            ),
            Self::NoGlobalControl => "Isochronous slaves take their clock from the Global_Control that opens each cycle. Switch it on.".into(),
        }
    }
}
