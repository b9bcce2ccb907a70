//! The dispatcher cycle to propose when the plan states none, and the flows that a cycle cannot express.

use crate::bounds::FaultCost;
use crate::model::{Flow, Network, PlanError, Sender, Ticks, Turns, longest};

/// The longest period of a flow, and the most fragments in one of its turns.
const MAX_TURNS: i64 = 1_000_000;
const ROUND_CYCLES_MS: [i64; 14] = [1, 2, 4, 5, 8, 10, 20, 25, 40, 50, 100, 200, 500, 1000];
/// IM's cycle: flows that are faster than this share cycles.
const USUAL_CYCLE_MS: i64 = 20;
const SNUG_ROUNDS: usize = 30;

/// Flows that the dispatcher cycle cannot express.
pub(crate) fn misfits(network: &Network) -> Vec<PlanError> {
    let misfit = |flow: &Flow| {
        let turns = Turns::of(flow, network.dispatcher.cycle?);
        let (key, message) = if turns.period > MAX_TURNS {
            (
                "period",
                format!("may be at most {MAX_TURNS} dispatcher cycles"),
            )
        } else if turns.fragments > MAX_TURNS
            || flow.message.cycle * turns.fragments > Ticks::SECOND * 60
        {
            (
                "period",
                format!(
                    "needs over a minute, or over {MAX_TURNS} fragments, in one dispatcher cycle"
                ),
            )
        } else if flow.pinned_offset.is_some() && network.dispatcher.is_proposed {
            (
                "offset",
                "counts dispatcher cycles, so the plan must state `dispatcher.cycle`".to_owned(),
            )
        } else if flow
            .pinned_offset
            .is_some_and(|offset| offset >= turns.period)
        {
            (
                "offset",
                format!(
                    "must be less than the flow's period of {} dispatcher cycles",
                    turns.period
                ),
            )
        } else {
            return None;
        };
        Some(PlanError::new(
            format!("{}.{key}", flow.message.path),
            message,
        ))
    };
    network.flows().filter_map(misfit).collect()
}

/// The shortest deadline or period of any stream that the constrained profile guarantees.
pub(crate) fn deadline_constraint(network: &Network) -> Option<Ticks> {
    network
        .senders()
        .filter_map(|sender| {
            Some(
                sender
                    .deadline()?
                    .min(sender.period().unwrap_or(Ticks::DAY)),
            )
        })
        .min()
}

/// The longest cycle that leaves a held request as long again to be sent in.
fn longest_hold(network: &Network) -> Option<Ticks> {
    let limit = |sender: Sender| {
        let pause = sender
            .as_slave()
            .map(|_| network.bus.min_slave_interval)
            .unwrap_or_default();
        let room = network.wait_to_aim_for(sender)? + sender.cycle() - pause;
        Some(room.part(2).min(sender.period().unwrap_or(Ticks::DAY)))
    };
    network.senders().filter_map(limit).min()
}

/// See "The dispatcher cycle" in `docs/internals/flow-schedules.md`.
pub(crate) fn propose(network: &Network) -> Option<Ticks> {
    let holds_all_traffic = network.dispatcher.holds_all_traffic();
    let intervals = || {
        network.flows().map(|flow| {
            flow.span
                .part(flow.fragments)
                .floor_to(Ticks::MICROSECOND)
                .max(Ticks::MICROSECOND)
        })
    };
    let shortest = intervals()
        .min()
        .or(holds_all_traffic.then_some(Ticks::MILLISECOND * USUAL_CYCLE_MS))?;
    let common = Ticks(intervals().fold(shortest.0, |common, interval| {
        num_integer::gcd(common, interval.0)
    }));
    let whole = |limit: Option<Ticks>| {
        limit
            .unwrap_or(Ticks::DAY)
            .floor_to(Ticks::MICROSECOND)
            .max(Ticks::MICROSECOND)
    };
    let limit = whole(deadline_constraint(network));
    let comfortable = if holds_all_traffic {
        whole(longest_hold(network)).min(limit)
    } else {
        limit
    };
    let preferred = comfortable.min(shortest.max(Ticks::MILLISECOND * USUAL_CYCLE_MS));
    let round = ROUND_CYCLES_MS
        .into_iter()
        .map(|millis| Ticks::MILLISECOND * millis);
    let others = [preferred, common, shortest, limit.min(Ticks::SECOND)]
        .into_iter()
        .chain(holds_all_traffic.then(|| snug(network)));
    let mut cycles: Vec<Ticks> = round
        .chain(others)
        .filter(|&cycle| cycle <= limit)
        .collect();
    // Down from the preferred one, then up from it.
    cycles.sort_by_key(|&cycle| {
        (
            cycle > preferred,
            (cycle - preferred).max(preferred - cycle),
        )
    });
    let rank = |&cycle: &Ticks| {
        let needed = estimated_round(network, cycle);
        let overload = if needed <= cycle {
            0
        } else {
            (needed * 1000).floor_div(cycle).saturating_add(1)
        };
        (
            overload,
            cycle.max(comfortable),
            cycle > preferred,
            network
                .flows()
                .any(|flow| Turns::of(flow, cycle).is_rounded),
        )
    };
    cycles.into_iter().min_by_key(rank)
}

/// About the shortest cycle that holds a round, which itself grows with the cycle.
fn snug(network: &Network) -> Ticks {
    let step = Ticks::MICROSECOND * 100;
    let longer = |cycle: Ticks, _| {
        estimated_round(network, cycle)
            .min(Ticks::DAY)
            .ceil_to(step)
            .max(cycle)
    };
    (0..SNUG_ROUNDS).fold(step, longer)
}

/// A round and its faults, with each master's flows at their mean load plus the longest fragment that can be shifted.
fn estimated_round(network: &Network, cycle: Ticks) -> Ticks {
    let per_master = network.masters.iter().map(|master| {
        let turns = || {
            master
                .flows
                .iter()
                .map(|flow| (flow.message.cycle, Turns::of(flow, cycle)))
        };
        let mean: Ticks = turns()
            .map(|(time, turns)| (time * turns.fragments).part(turns.period))
            .sum();
        let unevenness = longest(
            turns()
                .filter(|(_, turns)| turns.period > 1)
                .map(|(time, _)| time),
        );
        master.high_load()
            + master.low_allocation()
            + master.upkeep(&network.bus)
            + mean
            + unevenness
    });
    let round = network.bus.ring_latency + per_master.sum();
    let faults = network
        .faults
        .and_then(|faults| FaultCost::of(network, faults, Ticks::ZERO));
    faults.map_or(round, |faults| faults.stretch_round(round).window)
}
