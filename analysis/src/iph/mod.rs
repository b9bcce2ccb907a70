//! IP flows with guarantees: when each sends, and how much of a dispatcher cycle that takes.

mod budget;
mod greedy;
mod layout;
mod periods;
mod solve;

use crate::network::{Flow, Master, Network};
use crate::plan::PlanError;
use crate::result::{FlowSchedule, Schedule};
use crate::time::Ticks;
use solve::Item;

/// The longest period of a flow, and the most fragments in one of its turns.
const MAX_TURNS: i64 = 1_000_000;

/// A flow's demand in whole dispatcher cycles, never less than it asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turns {
    pub period: i64,
    pub fragments: i64,
    pub is_rounded: bool,
}

impl Turns {
    pub fn of(flow: &Flow, cycle: Ticks) -> Self {
        let (span, per_span) = (i128::from(flow.span.0), i128::from(cycle.0) * i128::from(flow.fragments));
        let whole = |count: i128| i64::try_from(count).unwrap_or(i64::MAX);
        if span >= per_span {
            Self { period: whole(span / per_span), fragments: 1, is_rounded: span % per_span != 0 }
        } else {
            Self { period: 1, fragments: whole((per_span + span - 1) / span), is_rounded: per_span % span != 0 }
        }
    }
}

/// Flows that the dispatcher cycle cannot express.
pub(crate) fn misfits(network: &Network) -> Vec<PlanError> {
    let flows = || network.masters.iter().flat_map(|master| &master.flows);
    let Some(cycle) = network.dispatcher.cycle else {
        let needed = flows().next().map(|_| PlanError::new("dispatcher.cycle", "is required when a master has flows"));
        return needed.into_iter().collect();
    };
    let misfit = |flow: &Flow| {
        let turns = Turns::of(flow, cycle);
        let (key, message) = if turns.period > MAX_TURNS {
            ("period", format!("may be at most {MAX_TURNS} dispatcher cycles"))
        } else if turns.fragments > MAX_TURNS || flow.cycle * turns.fragments > Ticks::SECOND * 60 {
            ("period", format!("needs over a minute, or over {MAX_TURNS} fragments, in one dispatcher cycle"))
        } else if flow.pinned_offset.is_some_and(|offset| offset >= turns.period) {
            ("offset", format!("must be less than the flow's period of {} dispatcher cycles", turns.period))
        } else {
            return None;
        };
        Some(PlanError::new(format!("{}.{key}", flow.path), message))
    };
    flows().filter_map(misfit).collect()
}

/// The schedules of a whole network.
pub(crate) struct Flows {
    /// T_DCY
    pub cycle: Option<Ticks>,
    /// T_IPH per master.
    pub peaks: Vec<Ticks>,
    pub schedules: Vec<Schedule>,
}

impl Flows {
    pub fn schedule(network: &Network) -> Self {
        let cycle = network.dispatcher.cycle;
        let mut flows = Self { cycle, peaks: vec![Ticks::ZERO; network.masters.len()], schedules: Vec::new() };
        let count: usize = network.masters.iter().map(|master| master.flows.len()).sum();
        for (master, peak) in network.masters.iter().zip(&mut flows.peaks) {
            if let Some(cycle) = cycle.filter(|_| !master.flows.is_empty()) {
                let (schedule, exact_peak) = schedule_master(master, cycle, count);
                flows.schedules.push(schedule);
                *peak = exact_peak;
            }
        }
        flows
    }
}

fn schedule_master(master: &Master, cycle: Ticks, flows_in_plan: usize) -> (Schedule, Ticks) {
    let turns: Vec<Turns> = master.flows.iter().map(|flow| Turns::of(flow, cycle)).collect();
    let item = |(flow, turns): (&Flow, &Turns)| Item {
        period: turns.period as usize,
        weight: (flow.cycle * turns.fragments).0,
        pinned: flow.pinned_offset.map(|offset| offset as usize),
    };
    let items: Vec<Item> = master.flows.iter().zip(&turns).map(item).collect();
    let solution = solve::solve(&items, flows_in_plan);
    let flow = |(at, (flow, turns)): (usize, (&Flow, &Turns))| {
        let period = cycle * turns.period;
        let bits =
            |bytes: i64| i128::from(bytes * 8 * turns.fragments) * i128::from(Ticks::SECOND.0) / i128::from(period.0);
        FlowSchedule {
            name: flow.name.clone(),
            offset: solution.offsets[at] as u64,
            greedy_offset: solution.greedy_offsets[at] as u64,
            period_cycles: turns.period as u64,
            fragments: turns.fragments as u64,
            cycle_us: flow.cycle.up(),
            pinned: flow.pinned_offset.is_some(),
            slips: Vec::new(),
            bit_rate: flow.fragment_bytes.and_then(|bytes| bits(bytes).try_into().ok()),
            // Fragments that share a cycle leave together instead of evenly.
            jitter_us: (cycle - cycle.part(turns.fragments)).up(),
        }
    };
    let optimal = solution.lower_bound >= solution.peak;
    let peak = Ticks(solution.peak);
    let schedule = Schedule {
        address: master.address,
        macro_cycle: periods::macro_cycle(items.iter().map(|item| item.period)),
        unshifted_peak_us: Ticks(items.iter().map(|item| item.weight).sum()).up(),
        greedy_peak_us: Ticks(solution.greedy_peak).up(),
        peak_us: peak.up(),
        lower_bound_us: if optimal { peak.up() } else { Ticks(solution.lower_bound).down() },
        optimal,
        flows: master.flows.iter().zip(&turns).enumerate().map(flow).collect(),
    };
    (schedule, peak)
}
