//! Lowers the peak further by sending single turns late, as IM Table 3 does, for flows that allow jitter.

use super::periods::macro_cycle;
use super::solve::{Budget, Item, Solution, mean_or_heaviest, solve};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Slips are listed turn by turn, so the macro-cycle must be short.
const MAX_CYCLES: u64 = 5_000;
const MAX_TURNS: usize = 50_000;
/// Slips longer than this gain next to nothing.
const MAX_SLIP: usize = 16;
const TURN_WORK: i64 = 40;
const RESTARTS: i64 = 8;

struct SlipTable<'a> {
    items: &'a [Item],
    loads: Vec<i64>,
    offsets: Vec<usize>,
    slips: Vec<Vec<usize>>,
    target: i64,
    /// The load above the target, summed over the cycles.
    excess: i64,
}

impl SlipTable<'_> {
    fn cycle(&self, flow: usize, turn: usize, slip: usize) -> usize {
        (self.offsets[flow] + turn * self.items[flow].period + slip) % self.loads.len()
    }

    fn add_turn(&mut self, flow: usize, turn: usize, sign: i64) {
        let cycle = self.cycle(flow, turn, self.slips[flow][turn]);
        self.excess -= (self.loads[cycle] - self.target).max(0);
        self.loads[cycle] += sign * self.items[flow].weight;
        self.excess += (self.loads[cycle] - self.target).max(0);
    }

    fn add_flow(&mut self, flow: usize, sign: i64) {
        (0..self.slips[flow].len()).for_each(|turn| self.add_turn(flow, turn, sign));
    }

    /// The slips that keep this turn between its neighbours.
    fn range(&self, flow: usize, turn: usize, most: usize) -> std::ops::RangeInclusive<usize> {
        let (slips, period) = (&self.slips[flow], self.items[flow].period);
        slips[(turn + slips.len() - 1) % slips.len()].saturating_sub(period)
            ..=most.min(slips[(turn + 1) % slips.len()] + period)
    }

    fn slip(&mut self, flow: usize, turn: usize, slip: usize) -> usize {
        self.add_turn(flow, turn, -1);
        let before = std::mem::replace(&mut self.slips[flow][turn], slip);
        self.add_turn(flow, turn, 1);
        before
    }

    fn shift(&mut self, flow: usize, offset: usize) -> usize {
        self.add_flow(flow, -1);
        let before = std::mem::replace(&mut self.offsets[flow], offset);
        self.add_flow(flow, 1);
        before
    }

    fn aim_below(&mut self, peak: i64) {
        self.target = peak - 1;
        self.excess = self
            .loads
            .iter()
            .map(|load| (load - self.target).max(0))
            .sum();
    }

    /// Takes back every slip that the peak does not need.
    fn straighten(&mut self, peak: i64) {
        self.aim_below(peak + 1);
        for (flow, turn) in (0..self.items.len())
            .flat_map(|flow| {
                (0..self.loads.len() / self.items[flow].period).map(move |turn| (flow, turn))
            })
            .collect::<Vec<_>>()
        {
            for less in *self.range(flow, turn, 0).start()..self.slips[flow][turn] {
                let before = self.slip(flow, turn, less);
                if self.excess == 0 {
                    break;
                }
                self.slip(flow, turn, before);
            }
        }
    }
}

fn table<'a>(
    items: &'a [Item],
    cycles: usize,
    offsets: Vec<usize>,
    slips: Vec<Vec<usize>>,
) -> SlipTable<'a> {
    let mut table = SlipTable {
        items,
        loads: vec![0; cycles],
        offsets,
        slips,
        target: 0,
        excess: 0,
    };
    (0..items.len()).for_each(|flow| table.add_flow(flow, 1));
    table
}

/// `allowed` is the longest slip of each flow, in cycles.
pub(super) fn improve(items: &[Item], allowed: &[usize], solution: &mut Solution, budget: Budget) {
    // What was proved for strict periods no longer holds, except among the flows that stay strict.
    let strict: Vec<Item> = items
        .iter()
        .zip(allowed)
        .filter(|&(_, &slip)| slip == 0)
        .map(|(item, _)| *item)
        .collect();
    let unit = items
        .iter()
        .fold(0, |unit, item| num_integer::gcd(unit, item.weight));
    let in_units: Vec<Item> = items
        .iter()
        .map(|item| Item {
            weight: item.weight / unit,
            ..*item
        })
        .collect();
    let among_strict = solve(
        &strict,
        Budget {
            work: budget.work / 8,
            ..budget
        },
    )
    .lower_bound;
    solution.lower_bound = among_strict.max(unit * mean_or_heaviest(in_units.iter()));

    let Some(cycles) =
        macro_cycle(items.iter().map(|item| item.period)).filter(|&cycles| cycles <= MAX_CYCLES)
    else {
        return;
    };
    let none: Vec<Vec<usize>> = items
        .iter()
        .map(|item| vec![0; cycles as usize / item.period])
        .collect();
    if none.iter().map(Vec::len).sum::<usize>() > MAX_TURNS {
        return;
    }
    let mut current = table(
        items,
        cycles as usize,
        solution.offsets.clone(),
        none.clone(),
    );
    let mut slips = none;
    current.aim_below(solution.peak);
    let mut chance = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut below = |limit: usize| (chance.next_u64() % limit as u64) as usize;
    let heaviest = items.iter().map(|item| item.weight).max().unwrap_or(0);
    let each = budget.work / RESTARTS;
    for restart in 0..RESTARTS {
        let mut work = each;
        while work > 0 && solution.peak > solution.lower_bound {
            let (flow, before) = (below(items.len()), current.excess);
            // Each restart cools from its own heat, and accepts a worse table up to a random part of that.
            let leeway = (heaviest >> (restart % 4)) / 1000 * (work * 1000 / each) / 1000
                * below(1000) as i64;
            let turns = current.slips[flow].len();
            if allowed[flow] > 0 && below(turns + 1) > 0 {
                let turn = below(turns);
                let range = current.range(flow, turn, allowed[flow].min(MAX_SLIP));
                let was = current.slip(
                    flow,
                    turn,
                    range.start() + below(range.end() - range.start() + 1),
                );
                if current.excess > before + leeway {
                    current.slip(flow, turn, was);
                }
            } else if items[flow].pinned.is_none() {
                let was = current.shift(flow, below(items[flow].period));
                if current.excess > before + leeway {
                    current.shift(flow, was);
                }
                work -= TURN_WORK * turns as i64;
            }
            work -= 2 * TURN_WORK;
            if current.excess == 0 {
                solution.peak = current.loads.iter().copied().max().unwrap_or(0);
                (solution.offsets, slips) = (current.offsets.clone(), current.slips.clone());
                current.aim_below(solution.peak);
                work -= MAX_TURNS as i64;
            }
        }
    }
    let mut best = table(items, cycles as usize, solution.offsets.clone(), slips);
    best.straighten(solution.peak);
    solution.slips = best
        .slips
        .into_iter()
        .map(|slips| {
            if slips.iter().all(|&slip| slip == 0) {
                Vec::new()
            } else {
                slips
            }
        })
        .collect();
}
