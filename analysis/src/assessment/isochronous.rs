//! The constant cycles that isochronous slaves allow, and the T_I and T_O that go with them.

use super::Assessment;
use crate::bounds::System;
use crate::model::{CycleLimits, Network, Pace, Ticks};
use crate::result::IsochronousTimes;

/// A longer cycle holds more faults, which may ask for a longer one still.
const MAX_LENGTHENINGS: usize = 64;

/// What the isochronous slaves of the master that keeps the cycle, or would keep it, have in common.
pub(crate) fn limits(network: &Network) -> Option<CycleLimits> {
    let mut slaves = network.masters.iter().map(|master| &master.slaves);
    let slaves = slaves.find(|slaves| !slaves.is_empty())?;
    CycleLimits::common(slaves.iter().filter_map(|slave| slave.isochronous))
}

/// The first cycle from `least` on that the slaves allow and the worst round fits in.
pub(crate) fn first_allowed(system: &System, least: Ticks) -> Option<IsochronousTimes> {
    let network = system.network;
    let (pace, limits) = (network.pace()?, limits(network)?);
    let mut cycle = limits.first_cycle(least, Ticks::ZERO)?;
    for _ in 0..MAX_LENGTHENINGS {
        let worst = system.worst_cycle(Pace { cycle, ..pace }, network.ttr_for_cycle(cycle));
        let needed = limits.first_cycle(cycle.max(worst.length()), worst.exchange)?;
        if needed == cycle {
            return Some(times(&limits, cycle, worst.exchange));
        }
        cycle = needed;
    }
    None
}

/// For the stated cycle if it will do, else for the next longer that does, else for the shortest.
pub(crate) fn proposal(chosen: &Assessment) -> Option<IsochronousTimes> {
    let (network, system) = (chosen.network(), chosen.system());
    let (pace, limits) = (network.pace()?, limits(network)?);
    let worst = system.worst_cycle(pace, chosen.settings().most);
    if limits.first_cycle(pace.cycle.max(worst.length()), worst.exchange) == Some(pace.cycle) {
        return Some(times(&limits, pace.cycle, worst.exchange));
    }
    first_allowed(system, pace.cycle).or_else(|| first_allowed(system, Ticks::ZERO))
}

fn times(limits: &CycleLimits, cycle: Ticks, exchange: Ticks) -> IsochronousTimes {
    IsochronousTimes {
        cycle_us: cycle.up(),
        input_us: limits.input().up(),
        output_us: limits.output(exchange).up(),
    }
}
