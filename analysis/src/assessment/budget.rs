//! How the masters share one dispatcher cycle (IM 3.2).

use super::dispatcher_cycle::deadline_constraint;
use crate::bounds::System;
use crate::model::{Master, Network, Profile, Ticks};
use crate::result::{Allocation, DispatcherPlan};

/// `peaks` is T_IPH per master.
pub(crate) fn of(network: &Network, peaks: &[Ticks]) -> Option<DispatcherPlan> {
    let cycle = network.dispatcher.cycle?;
    let round = System::new(
        network,
        Profile::Constrained.rules_in(network),
        peaks,
        network.faults,
    )
    .full_round();
    let (masters, totals): (Vec<Allocation>, Vec<Ticks>) =
        network.masters.iter().zip(peaks).map(allocation).unzip();
    Some(DispatcherPlan {
        cycle_us: cycle.down(),
        proposed: network.dispatcher.is_proposed,
        holds_all_traffic: network.dispatcher.holds_all_traffic(),
        overhead_us: (round.length - totals.into_iter().sum()).bounded_up(),
        needed_us: round.length.bounded_up(),
        spare_us: (cycle - round.length).bounded_down(),
        shortest_period_us: deadline_constraint(network).map(Ticks::down),
        ttr_min_us: round.least_ttr.bounded_up(),
        masters,
    })
}

fn allocation((master, &iph): (&Master, &Ticks)) -> (Allocation, Ticks) {
    let total = master.high_load() + master.low_allocation() + iph;
    let allocation = Allocation {
        address: master.address,
        dph_us: master.high_load().bounded_up(),
        dpl_us: master.dpl_allocation().bounded_up(),
        iph_us: iph.bounded_up(),
        best_effort_us: master.best_effort_allocation().bounded_up(),
        total_us: total.bounded_up(),
    };
    (allocation, total)
}
