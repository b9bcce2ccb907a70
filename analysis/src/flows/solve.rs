//! Chooses offsets: splits the flows into independent groups and schedules each.

use super::greedy;
use super::improve::{Best, improve};
use super::layout::{Layout, Loads};
use super::periods::{lcm, linked_groups, prime_powers, shared_parts};
use num_integer::gcd;
use std::collections::BTreeMap;

/// A flow as the solver sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub period: usize,
    pub weight: i64,
    pub pinned: Option<usize>,
}

impl Item {
    /// The same flow as if it sent every `divisor` cycles, which can only add load.
    fn with_period(self, divisor: usize) -> Self {
        Self {
            period: divisor,
            pinned: self.pinned.map(|offset| offset % divisor),
            ..self
        }
    }
}

/// What a solution may cost. A unit of work is about half a nanosecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Budget {
    pub cells: usize,
    pub work: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Solution {
    pub offsets: Vec<usize>,
    pub peak: i64,
    pub greedy_offsets: Vec<usize>,
    pub greedy_peak: i64,
    pub lower_bound: i64,
    /// Per flow and turn, how late it is sent; empty where nothing slips.
    pub slips: Vec<Vec<usize>>,
}

pub(super) fn solve(items: &[Item], budget: Budget) -> Solution {
    let periods = shared_parts(&items.iter().map(|item| item.period).collect::<Vec<_>>());
    let groups = linked_groups(&periods);
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&at| (groups[at], items[at].period));
    let linked = periods.iter().filter(|&&period| period > 1).count().max(1) as i64;
    let zeros = vec![0; items.len()];
    let mut solution = Solution {
        offsets: zeros.clone(),
        greedy_offsets: zeros,
        slips: vec![Vec::new(); items.len()],
        ..Solution::default()
    };
    for members in order.chunk_by(|&a, &b| groups[a] == groups[b]) {
        let unit = members
            .iter()
            .fold(0, |unit, &at| gcd(unit, items[at].weight));
        let in_units = |&at: &usize| Item {
            weight: items[at].weight / unit,
            ..items[at].with_period(periods[at])
        };
        let group: Vec<Item> = members.iter().map(in_units).collect();
        let (layout, laid_out) = lay_out(&group, budget.cells);
        let greedy = greedy::offsets(&layout, &laid_out);
        let greedy_peak = Loads::placed(&layout, &laid_out, &greedy).peak();
        let simple = simple_bound(&group);
        let mut best = Best {
            peak: greedy_peak,
            offsets: greedy.clone(),
            lower_bound: simple,
        };
        improve(
            &layout,
            &laid_out,
            &mut best,
            budget.work / linked * (members.len() as i64).min(linked),
        );
        solution.peak += unit * best.peak;
        solution.greedy_peak += unit * greedy_peak;
        solution.lower_bound += unit
            * if laid_out == group {
                best.lower_bound
            } else {
                simple
            };
        for ((&at, greedy), best) in members.iter().zip(greedy).zip(best.offsets) {
            solution.greedy_offsets[at] = items[at].pinned.unwrap_or(greedy);
            solution.offsets[at] = items[at].pinned.unwrap_or(best);
        }
    }
    solution
}

/// If no layout is small enough, shortens periods to divisors until one is. Peaks are then upper bounds.
fn lay_out(group: &[Item], max_cells: usize) -> (Layout, Vec<Item>) {
    let mut group = group.to_vec();
    loop {
        if let Some(layout) = Layout::of(&group, max_cells) {
            return (layout, group);
        }
        let mut cells = 1;
        for item in &mut group {
            let fits = |&divisor: &usize| {
                item.period.is_multiple_of(divisor) && lcm(cells, divisor) <= max_cells / 2
            };
            let divisor = [item.period]
                .into_iter()
                .chain((2..=64).rev())
                .find(fits)
                .unwrap_or(1);
            cells = lcm(cells, divisor);
            *item = item.with_period(gcd(item.period, cells));
        }
    }
}

/// The mean load, or the heaviest flow if that is more. It holds even if turns slip.
pub(super) fn mean_or_heaviest<'a>(items: impl Iterator<Item = &'a Item> + Clone) -> i64 {
    const FRACTION_BITS: u32 = 40;
    let scaled: u128 = items
        .clone()
        .map(|item| ((item.weight as u128) << FRACTION_BITS) / item.period as u128)
        .sum();
    items
        .map(|item| item.weight)
        .fold(scaled.div_ceil(1 << FRACTION_BITS) as i64, i64::max)
}

/// Flows whose periods are powers of different primes always meet, so their bounds add up.
fn simple_bound(group: &[Item]) -> i64 {
    let mut by_prime: BTreeMap<usize, Vec<&Item>> = BTreeMap::new();
    for item in group {
        if let [(prime, _)] = prime_powers(item.period)[..] {
            by_prime.entry(prime).or_default().push(item);
        }
    }
    mean_or_heaviest(group.iter()).max(
        by_prime
            .values()
            .map(|items| mean_or_heaviest(items.iter().copied()))
            .sum(),
    )
}

#[cfg(test)]
mod tests {
    use super::super::exact::{Order, Search};
    use super::super::table::Table;
    use super::*;
    use rand_core::{RngCore, SeedableRng};

    fn laid_out_peak(items: &[Item], offsets: &[usize]) -> i64 {
        let cycles = items
            .iter()
            .fold(1, |cycles, item| lcm(cycles, item.period));
        let load = |cycle: usize| {
            items
                .iter()
                .zip(offsets)
                .filter(|&(item, &offset)| cycle % item.period == offset)
                .map(|(item, _)| item.weight)
                .sum()
        };
        (0..cycles).map(load).max().unwrap()
    }

    fn brute_force(items: &[Item], offsets: &mut Vec<usize>) -> i64 {
        let Some(item) = items.get(offsets.len()) else {
            return laid_out_peak(items, offsets);
        };
        let try_offset = |offset| {
            offsets.push(offset);
            let peak = brute_force(items, offsets);
            offsets.pop();
            peak
        };
        item.pinned
            .map_or(0..item.period, |offset| offset..offset + 1)
            .map(try_offset)
            .min()
            .unwrap()
    }

    fn plain_greedy(items: &[Item]) -> Vec<usize> {
        let mut load = vec![
            0;
            items
                .iter()
                .fold(1, |cycles, item| lcm(cycles, item.period))
        ];
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_key(|&at| (items[at].pinned.is_none(), items[at].period));
        let mut offsets = vec![0; items.len()];
        for at in order {
            let Item {
                period,
                weight,
                pinned,
            } = items[at];
            offsets[at] = pinned.unwrap_or_else(|| {
                (0..period)
                    .min_by_key(|&offset| load[offset..].iter().step_by(period).max())
                    .unwrap()
            });
            load[offsets[at]..]
                .iter_mut()
                .step_by(period)
                .for_each(|load| *load += weight);
        }
        offsets
    }

    fn random_items(seed: u64, count: u64, periods: &[usize]) -> Vec<Item> {
        let mut chance = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut below = |limit: usize| chance.next_u64() as usize % limit;
        let item = |_| {
            let period = periods[below(periods.len())];
            // Few distinct weights, for some seeds, make flows interchangeable.
            Item {
                period,
                weight: 1 + below([2, 40][seed as usize % 2]) as i64,
                pinned: (below(7) == 0).then(|| below(period)),
            }
        };
        (0..count).map(item).collect()
    }

    const AMPLE: Budget = Budget {
        cells: 1 << 20,
        work: 30_000_000,
    };

    #[test]
    fn small_sets_match_brute_force() {
        for seed in 0..300 {
            let periods: &[usize] = [
                &[2, 4][..],
                &[1, 2, 3, 4, 6],
                &[2, 3, 5, 6, 10],
                &[2, 3, 4, 8, 9],
            ][seed as usize / 2 % 4];
            let items = random_items(seed, if periods.len() == 2 { 8 } else { 6 }, periods);
            let (solution, optimum) = (solve(&items, AMPLE), brute_force(&items, &mut Vec::new()));
            assert_eq!(
                [
                    solution.peak,
                    solution.lower_bound,
                    laid_out_peak(&items, &solution.offsets)
                ],
                [optimum; 3],
                "{items:?}"
            );
            // Either branch and bound must also get there alone, with no good schedule to start from.
            let layout = Layout::of(&items, AMPLE.cells).unwrap();
            let by_layout = Search::new(&layout, &items).run(1000, 0, AMPLE.work, Order::Tightest);
            let by_table =
                Table::new(&items)
                    .unwrap()
                    .run(&items, 1000, 0, AMPLE.work, Order::MostFrequent);
            for outcome in [by_layout, by_table] {
                let (peak, offsets) = outcome.best.unwrap();
                assert!(outcome.is_complete);
                assert_eq!(
                    [peak, laid_out_peak(&items, &offsets)],
                    [optimum; 2],
                    "{items:?}"
                );
            }
        }
    }

    #[test]
    fn larger_sets_have_the_peaks_and_the_greedy_offsets_that_a_full_table_gives() {
        for seed in 0..20 {
            let items = random_items(seed, 40, &[1, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14]);
            let solution = solve(&items, AMPLE);
            assert_eq!(solution.greedy_offsets, plain_greedy(&items));
            assert_eq!(
                solution.greedy_peak,
                laid_out_peak(&items, &solution.greedy_offsets)
            );
            assert_eq!(solution.peak, laid_out_peak(&items, &solution.offsets));
            assert!(solution.lower_bound <= solution.peak && solution.peak <= solution.greedy_peak);
        }
    }

    #[test]
    fn with_too_few_cells_the_peak_is_still_an_upper_bound_and_the_bound_a_lower_one() {
        for seed in 0..20 {
            let items = random_items(seed, 12, &[6, 10, 14, 15, 21, 35]);
            let (cramped, ample) = (
                solve(&items, Budget { cells: 30, ..AMPLE }),
                solve(&items, AMPLE),
            );
            assert!(
                cramped.lower_bound <= ample.peak
                    && laid_out_peak(&items, &cramped.offsets) <= cramped.peak
            );
        }
    }
}
