//! IP flows with guarantees: when each sends, and how much of a dispatcher cycle that takes.

pub(crate) mod admission;
mod anneal;
mod budget;
mod cache;
pub(crate) mod cycle;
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

pub use cache::ScheduleCache;

use crate::network::{Flow, Master, Network};
use crate::result::{FlowSchedule, Schedule};
use crate::time::Ticks;
use cache::Problem;
use cycle::Turns;
use solve::{Allowance, Item, Solution};

const MAX_CELLS: usize = 1 << 20;
/// Cells × flows for a whole plan, which is what the greedy rule costs.
const GREEDY_WORK: usize = 200_000_000;
const WORK_PER_MASTER: i64 = 850_000_000;
/// A whole plan gets the work of this many masters at the default effort, and never more than the second figure.
const MASTERS_AT_FULL_WORK: i64 = 4;
const MAX_EFFORT_IN_ALL: i64 = 20;

/// The schedules of a whole network.
pub(crate) struct Flows {
    /// T_DCY
    pub cycle: Option<Ticks>,
    /// T_IPH per master.
    pub peaks: Vec<Ticks>,
    pub schedules: Vec<Schedule>,
}

impl Flows {
    pub fn schedule(network: &Network, cache: &ScheduleCache) -> Self {
        let cycle = network.dispatcher.cycle;
        let mut flows = Self {
            cycle,
            peaks: vec![Ticks::ZERO; network.masters.len()],
            schedules: Vec::new(),
        };
        for (master, peak) in network.masters.iter().zip(&mut flows.peaks) {
            if let Some(cycle) = cycle.filter(|_| !master.flows.is_empty()) {
                let allowed_slips = master
                    .flows
                    .iter()
                    .map(|flow| flow.jitter.floor_div(cycle).min(i32::MAX.into()) as usize)
                    .collect();
                let problem = Problem {
                    items: items(master, cycle),
                    allowed_slips,
                    allowance: allowance(network),
                };
                let solution = cache.solved(problem, solve_with_slips);
                flows.schedules.push(describe(master, cycle, &solution));
                *peak = Ticks(solution.peak);
            }
        }
        flows
    }
}

/// Each master's share of the plan's work.
fn allowance(network: &Network) -> Allowance {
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
    Allowance {
        cells: (GREEDY_WORK / flows.max(1)).min(MAX_CELLS),
        work: WORK_PER_MASTER * in_all / masters,
    }
}

fn items(master: &Master, cycle: Ticks) -> Vec<Item> {
    let item = |flow: &Flow| {
        let turns = Turns::of(flow, cycle);
        Item {
            period: turns.period as usize,
            weight: (flow.cycle * turns.fragments).0,
            pinned: flow.pinned_offset.map(|offset| offset as usize),
        }
    };
    master.flows.iter().map(item).collect()
}

fn solve_with_slips(
    Problem {
        items,
        allowed_slips,
        allowance,
    }: &Problem,
) -> Solution {
    if allowed_slips.iter().all(|&slip| slip == 0) {
        return solve::solve(items, *allowance);
    }
    let half = Allowance {
        work: allowance.work / 2,
        ..*allowance
    };
    let mut solution = solve::solve(items, half);
    slip::improve(items, allowed_slips, &mut solution, half);
    solution
}

fn bit_rate(bytes: i64, every: Ticks) -> Option<u64> {
    (i128::from(bytes) * 8 * i128::from(Ticks::SECOND.0) / i128::from(every.0))
        .try_into()
        .ok()
}

fn describe(master: &Master, cycle: Ticks, solution: &Solution) -> Schedule {
    let flow = |(at, flow): (usize, &Flow)| {
        let turns = Turns::of(flow, cycle);
        let longest_slip = solution.slips[at].iter().copied().max().unwrap_or(0) as i64;
        FlowSchedule {
            name: flow.name.clone(),
            offset: solution.offsets[at] as u64,
            greedy_offset: solution.greedy_offsets[at] as u64,
            period_cycles: turns.period as u64,
            fragments: turns.fragments as u64,
            cycle_us: flow.cycle.up(),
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
