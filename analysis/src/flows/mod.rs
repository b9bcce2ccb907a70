//! IP flows with guarantees: when each sends, and how much of a dispatcher cycle that takes.

mod anneal;

mod cache;

mod exact;
mod greedy;
mod improve;
mod ladder;
mod layout;
mod parts;
mod periods;
mod slip;
mod solve;
mod table;
mod vacancies;

pub use cache::ScheduleCache;
pub(crate) use vacancies::Vacancies;

use crate::model::{Cancellation, Flow, Master, Network, Ticks, Turns};
use crate::result::{FlowSchedule, Schedule};

use cache::Problem;

use solve::{Budget, Item, Solution};

const MAX_CELLS: usize = 1 << 20;
/// Cells × flows for a whole plan, which is what the greedy rule costs.
const GREEDY_WORK: usize = 200_000_000;
const WORK_PER_MASTER: i64 = 850_000_000;
/// A whole plan gets the work of this many masters at the default effort, and never more than the second figure.
const MASTERS_AT_FULL_WORK: i64 = 4;
const MAX_EFFORT_IN_ALL: i64 = 20;

/// The schedules of a whole network.
pub(crate) struct Timetable {
    /// T_IPH per master.
    pub peaks: Vec<Ticks>,
    pub schedules: Vec<Schedule>,
}

pub(crate) fn schedule(network: &Network, cache: &ScheduleCache) -> Timetable {
    schedule_unless(&Cancellation::default(), network, cache)
}

/// Polls `cancellation` before each master. A schedule that has been begun is finished, for the cache.
pub(crate) fn schedule_unless(
    cancellation: &Cancellation,
    network: &Network,
    cache: &ScheduleCache,
) -> Timetable {
    let mut timetable = Timetable {
        peaks: vec![Ticks::ZERO; network.masters.len()],
        schedules: Vec::new(),
    };
    let Some(cycle) = network.dispatcher.cycle else {
        return timetable;
    };
    for (master, peak) in network
        .masters
        .iter()
        .zip(&mut timetable.peaks)
        .filter(|(master, _)| !master.flows.is_empty())
    {
        cancellation.poll();
        let allowed_slips = master
            .flows
            .iter()
            .map(|flow| flow.jitter.floor_div(cycle).min(i32::MAX.into()) as usize)
            .collect();
        let problem = Problem {
            items: items(master, cycle),
            allowed_slips,
            budget: budget(network),
        };
        let solution = cache.solved(problem, solve_with_slips);
        timetable.schedules.push(describe(master, cycle, &solution));
        *peak = Ticks(solution.peak);
    }
    timetable
}

/// Each master's share of the plan's work.
fn budget(network: &Network) -> Budget {
    let flows: usize = network
        .masters
        .iter()
        .map(|master| master.flows.len())
        .sum();
    let masters = network
        .masters
        .iter()
        .filter(|master| !master.flows.is_empty())
        .count()
        .max(1) as i64;
    let in_all =
        (network.dispatcher.effort * masters.min(MASTERS_AT_FULL_WORK)).min(MAX_EFFORT_IN_ALL);
    Budget {
        cells: (GREEDY_WORK / flows.max(1)).min(MAX_CELLS),
        work: WORK_PER_MASTER * in_all / masters,
    }
}

fn items(master: &Master, cycle: Ticks) -> Vec<Item> {
    let item = |flow: &Flow| {
        let turns = Turns::of(flow, cycle);
        Item {
            period: turns.period as usize,
            weight: (flow.message.cycle * turns.fragments).0,
            pinned: flow.pinned_offset.map(|offset| offset as usize),
        }
    };
    master.flows.iter().map(item).collect()
}

fn solve_with_slips(
    Problem {
        items,
        allowed_slips,
        budget,
    }: &Problem,
) -> Solution {
    if allowed_slips.iter().all(|&slip| slip == 0) {
        return solve::solve(items, *budget);
    }
    let half = Budget {
        work: budget.work / 2,
        ..*budget
    };
    let mut solution = solve::solve(items, half);
    slip::improve(items, allowed_slips, &mut solution, half);
    solution
}

pub(crate) fn bit_rate(bytes: i64, every: Ticks) -> Option<u64> {
    (i128::from(bytes) * 8 * i128::from(Ticks::SECOND.0) / i128::from(every.0))
        .try_into()
        .ok()
}

fn describe(master: &Master, cycle: Ticks, solution: &Solution) -> Schedule {
    let flow = |(at, flow): (usize, &Flow)| {
        let turns = Turns::of(flow, cycle);
        let longest_slip = solution.slips[at].iter().copied().max().unwrap_or(0) as i64;
        FlowSchedule {
            name: flow.message.name.clone(),
            offset: solution.offsets[at] as u64,
            greedy_offset: solution.greedy_offsets[at] as u64,
            period_cycles: turns.period as u64,
            fragments: turns.fragments as u64,
            cycle_us: flow.message.cycle.up(),
            pinned: flow.pinned_offset.is_some(),
            slips: solution.slips[at].iter().map(|&slip| slip as u64).collect(),
            bit_rate: flow
                .fragment_bytes
                .and_then(|bytes| bit_rate(bytes * turns.fragments, cycle * turns.period)),
            // Fragments that share a cycle leave together instead of evenly.
            jitter_us: (cycle * (longest_slip + 1) - cycle.part(turns.fragments)).up(),
        }
    };
    let (items, peak) = (items(master, cycle), Ticks(solution.peak));
    let optimal = solution.lower_bound >= solution.peak;
    Schedule {
        address: master.address,
        macro_cycle: periods::macro_cycle(items.iter().map(|item| item.period)),
        unshifted_peak_us: Ticks(items.iter().map(|item| item.weight).sum()).up(),
        greedy_peak_us: Ticks(solution.greedy_peak).up(),
        peak_us: peak.up(),
        lower_bound_us: if optimal {
            peak.up()
        } else {
            Ticks(solution.lower_bound).down()
        },
        optimal,
        flows: master.flows.iter().enumerate().map(flow).collect(),
        admission: Vec::new(),
    }
}
