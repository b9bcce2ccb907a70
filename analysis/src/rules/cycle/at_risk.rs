//! A constant cycle that has no room for a laptop, unless the plan has one.

use crate::assessment::cycle;
use crate::bounds::System;
use crate::model::{MasterKind, Network, Ticks};
use crate::result::Severity::{self, Info, Warning};
use crate::rules::words::describe_setting;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::new(
    &[Warning, Info],
    "constant_cycle_at_risk",
    "constant cycle at risk",
    Timing(|facts| flaws(detect(facts))),
);

struct CycleAtRisk<'a> {
    network: &'a Network,
    cycle: Ticks,
    /// The shortest cycle that has room for a laptop.
    roomy_cycle: Option<Ticks>,
    has_isochronous_slaves: bool,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<CycleAtRisk<'a>> {
    let (chosen, network) = (facts.chosen, facts.network());
    let has_laptop = network
        .masters
        .iter()
        .any(|master| master.kind == MasterKind::ProgrammingDevice);
    if network.pace().is_none() || has_laptop || cycle::overruns(chosen) {
        return None;
    }
    // Below the first master is the worst place, since a lost token gives it a second turn there.
    let joined = network.with_visitors(&network.visitor_addresses()[..1]);
    let (pace, peaks) = (joined.pace()?, chosen.regime.peaks_in(&joined));
    let system = System::new(&joined, chosen.system().rules, &peaks, joined.faults);
    let overruns = system.worst_cycle(pace, chosen.settings().most).length() > pace.cycle;
    overruns.then(|| CycleAtRisk {
        network,
        cycle: pace.cycle,
        roomy_cycle: cycle::shortest_allowed(&system),
        has_isochronous_slaves: network.slaves().any(|slave| slave.isochronous.is_some()),
    })
}

impl Flaw for CycleAtRisk<'_> {
    fn path(&self) -> String {
        super::PATH.into()
    }

    fn severity(&self) -> Option<Severity> {
        Some(if self.has_isochronous_slaves {
            Warning
        } else {
            Info
        })
    }

    fn words(&self) -> String {
        let harm = if self.has_isochronous_slaves {
            ", and isochronous slaves may then fall out of step and stop"
        } else {
            ""
        };
        let room = match self.roomy_cycle {
            Some(roomy) if roomy <= self.cycle => format!(
                "A T_TR of {} would leave room for it.",
                describe_setting(self.network, self.network.ttr_for_cycle(self.cycle))
            ),
            Some(roomy) => format!(
                "A cycle of {} would have room for it. Otherwise, plug none in while the plant runs.",
                roomy.up().in_full()
            ),
            None => "Plug none in while the plant runs.".into(),
        };
        format!(
            "A laptop that is plugged into this bus can make a constant cycle start late{harm}. {room}"
        )
    }
}
