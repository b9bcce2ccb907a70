//! Chooses offsets: splits the flows into independent groups and schedules each.

use super::greedy;
use super::layout::{Layout, Loads};
use super::periods::{lcm, linked_groups, shared_parts};
use num_integer::gcd;

const MAX_CELLS: usize = 1 << 20;
/// Cells × flows for a whole plan.
const GREEDY_WORK: usize = 200_000_000;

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
        Self { period: divisor, pinned: self.pinned.map(|offset| offset % divisor), ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Solution {
    pub offsets: Vec<usize>,
    pub peak: i64,
    pub greedy_offsets: Vec<usize>,
    pub greedy_peak: i64,
    pub lower_bound: i64,
}

pub(super) fn solve(items: &[Item], flows_in_plan: usize) -> Solution {
    let max_cells = (GREEDY_WORK / flows_in_plan).min(MAX_CELLS);
    let periods = shared_parts(&items.iter().map(|item| item.period).collect::<Vec<_>>());
    let groups = linked_groups(&periods);
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&at| (groups[at], items[at].period));
    let mut solution =
        Solution { offsets: vec![0; items.len()], greedy_offsets: vec![0; items.len()], ..Solution::default() };
    for members in order.chunk_by(|&a, &b| groups[a] == groups[b]) {
        let mut group: Vec<Item> = members.iter().map(|&at| items[at].with_period(periods[at])).collect();
        solution.lower_bound += simple_bound(&group);
        let layout = lay_out(&mut group, max_cells);
        let offsets = greedy::offsets(&layout, &group);
        solution.greedy_peak += Loads::placed(&layout, &group, &offsets).peak();
        for (&at, offset) in members.iter().zip(offsets) {
            solution.greedy_offsets[at] = items[at].pinned.unwrap_or(offset);
        }
    }
    (solution.offsets, solution.peak) = (solution.greedy_offsets.clone(), solution.greedy_peak);
    solution
}

/// If no layout is small enough, shortens periods to divisors until one is. Peaks are then upper bounds.
fn lay_out(group: &mut [Item], max_cells: usize) -> Layout {
    loop {
        if let Some(layout) = Layout::of(group, max_cells) {
            return layout;
        }
        let mut cells = 1;
        for item in group.iter_mut() {
            let fits = |&divisor: &usize| item.period.is_multiple_of(divisor) && lcm(cells, divisor) <= max_cells / 2;
            let divisor = [item.period].into_iter().chain((2..=64).rev()).find(fits).unwrap_or(1);
            cells = lcm(cells, divisor);
            *item = item.with_period(gcd(item.period, cells));
        }
    }
}

/// The mean load, or the heaviest flow if that is more.
fn simple_bound(group: &[Item]) -> i64 {
    let mean: i64 = group.iter().map(|item| item.weight / item.period as i64).sum();
    group.iter().map(|item| item.weight).fold(mean, i64::max)
}
