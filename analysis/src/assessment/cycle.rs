//! The constant bus cycle: whether the worst round fits, and the shortest that does.

use super::Assessment;
use super::isochronous;
use crate::bounds::System;
use crate::model::{Pace, Ticks, last_passing};
use crate::result::{ConstantCycle, CyclePart, CyclePartKind};

/// The unit in which a cycle is entered.
const STEP: Ticks = Ticks::MICROSECOND;

pub(crate) fn of(chosen: &Assessment) -> Option<ConstantCycle> {
    let (network, system) = (chosen.network(), chosen.system());
    let pace = network.pace()?;
    let worst = system.worst_cycle(pace, chosen.settings().most);
    let times = [
        (CyclePartKind::GlobalControl, worst.global_control),
        (CyclePartKind::Polls, worst.polls),
        (CyclePartKind::Diagnoses, worst.diagnoses),
        (CyclePartKind::Retries, worst.retries + worst.faults),
        (CyclePartKind::Acyclic, worst.acyclic),
        (CyclePartKind::OtherMasters, worst.other_masters),
        (CyclePartKind::TokenPasses, worst.token_passes),
        (CyclePartKind::Pause, worst.pause),
    ];
    // Each end is rounded, not each part, so that the parts add up to the round.
    let mut end = Ticks::ZERO;
    let part = |(kind, time): (CyclePartKind, Ticks)| {
        let start = end.bounded_up()?;
        end += time;
        let time_us = (end.bounded_up()?.ticks() - start.ticks()).up();
        (time > Ticks::ZERO).then_some(CyclePart { kind, time_us })
    };
    Some(ConstantCycle {
        master: network.masters[pace.master].address,
        cycle_us: pace.cycle.up(),
        fits: worst.length() <= pace.cycle,
        round_us: worst.length().bounded_up(),
        shortest_us: shortest_allowed(system).map(Ticks::up),
        exchange_us: worst.exchange.bounded_up(),
        parts: times.into_iter().filter_map(part).collect(),
        isochronous: isochronous::proposal(chosen),
    })
}

/// Whether the worst round overruns the constant cycle, if there is one.
pub(crate) fn overruns(chosen: &Assessment) -> bool {
    chosen.system().cycle_room(&chosen.bounds) < Ticks::ZERO
}

/// The shortest cycle that fits with the T_TR that goes with it.
pub(crate) fn shortest(system: &System) -> Option<Ticks> {
    let network = system.network;
    let pace = network.pace()?;
    let fits = |steps: i64| {
        let cycle = STEP * steps;
        let ttr = network.ttr_for_cycle(cycle);

        system.worst_cycle(Pace { cycle, ..pace }, ttr).length() <= cycle
    };
    let longest = (Ticks::SECOND * 3600).floor_div(STEP);
    fits(longest).then(|| STEP * (last_passing(0, longest, |steps| !fits(steps)) + 1))
}

/// The shortest cycle that fits, and that the isochronous slaves allow if there are any.
pub(crate) fn shortest_allowed(system: &System) -> Option<Ticks> {
    allowed_from(system, shortest(system)?)
}

/// The first cycle from `least` on that the isochronous slaves allow, if there are any.
pub(crate) fn allowed_from(system: &System, least: Ticks) -> Option<Ticks> {
    if isochronous::limits(system.network).is_none() {
        return Some(least.ceil_to(STEP));
    }
    isochronous::first_allowed(system, least).map(|times| times.cycle_us.ticks())
}

/// The least time between two polls of one of the keeper's slaves.
pub(crate) fn polls_apart(chosen: &Assessment) -> Option<Ticks> {
    let (network, system) = (chosen.network(), chosen.system());
    let pace = network.pace()?;
    let has_one_dp_master = network.slaves().count() == network.masters[pace.master].slaves.len();
    let worst = system.worst_cycle(pace, chosen.settings().most);
    has_one_dp_master.then(|| (pace.cycle - system.poll_jitter(pace, &worst)).max(Ticks::ZERO))
}
