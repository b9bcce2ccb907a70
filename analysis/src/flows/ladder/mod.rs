//! Schedules flows whose periods divide one another, such as 2, 4, 8 and 16.
//!
//! Their cycles form a tree, with a level per period. A node's height is the load of its own flows plus the height of its
//! tallest child, and the root's height is the peak. That exceeds the mean load only where siblings differ. So the
//! levels are balanced one at a time, from the longest period up, each free to arrange the finished subtrees below it.

mod level;

use super::solve::Item;
use level::{Balancer, Level};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const MAX_PERIOD: usize = 1024;
const MAX_SIBLINGS: usize = 16;
/// A level gets this much work per pair of its flows and per node, counting eight nodes at most.
const PAIR_WORK: i64 = 1800;
/// A run has the work to balance at least this many levels.
const LEVELS_PER_RUN: i64 = 7;

/// The flows of one period.
struct Rung {
    period: usize,
    /// This period over the next shorter one.
    siblings: usize,
    flows: Vec<usize>,
    weights: Vec<i64>,
}

pub(super) struct Ladder {
    /// Longest period first.
    rungs: Vec<Rung>,
    heaviest: i64,
    /// The best tree so far, and its height.
    levels: Vec<Level>,
    peak: i64,
    chance: Xoshiro256PlusPlus,
}

impl Ladder {
    /// `None` unless the periods divide one another and every flow may move.
    pub fn new(items: &[Item]) -> Option<Self> {
        if items.iter().any(|item| item.pinned.is_some()) {
            return None;
        }
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_key(|&at| items[at].period);
        let mut rungs: Vec<Rung> = Vec::new();
        for flows in order.chunk_by(|&a, &b| items[a].period == items[b].period) {
            let (period, shorter) = (
                items[flows[0]].period,
                rungs.last().map_or(1, |rung| rung.period),
            );
            let siblings = period / shorter;
            if period > MAX_PERIOD || siblings * shorter != period || siblings > MAX_SIBLINGS {
                return None;
            }
            let weights = flows.iter().map(|&at| items[at].weight).collect();
            rungs.push(Rung {
                period,
                siblings,
                flows: flows.to_vec(),
                weights,
            });
        }
        rungs.reverse();
        let heaviest = items.iter().map(|item| item.weight).max()?;
        Some(Self {
            rungs,
            heaviest,
            levels: Vec::new(),
            peak: i64::MAX,
            chance: Xoshiro256PlusPlus::seed_from_u64(2),
        })
    }

    /// Rebuilds the tree from one level or another, until `work` is spent or the peak is down to `enough`.
    pub fn run(&mut self, work: i64, enough: i64) -> (i64, Vec<usize>) {
        let mut spent = 0;
        while self.levels.is_empty() || spent < work && self.peak > enough {
            let kept = self.chance.next_u32() as usize % self.levels.len().max(1);
            spent += self.climb(kept, work / LEVELS_PER_RUN);
        }
        (self.peak, self.offsets())
    }

    /// Balances all but the lowest `kept` levels afresh, unless that turns out worse. Returns the work spent.
    fn climb(&mut self, kept: usize, most_per_level: i64) -> i64 {
        let (mut fresh, mut spent) = (Vec::new(), 0);
        for (index, rung) in self.rungs.iter().enumerate().skip(kept) {
            let pairs = (rung.flows.len().pow(2) * rung.period.min(8)) as i64;
            let mut balancer = Balancer::new(
                rung,
                fresh.last().or(self.levels[..kept].last()),
                &mut self.chance,
            );
            let level = balancer.anneal(most_per_level.min(PAIR_WORK * pairs), self.heaviest);
            spent += balancer.spent;
            let mean = |loads: &[i64], cycles: usize| loads.iter().sum::<i64>() / cycles as i64;
            let above: i64 = self.rungs[index + 1..]
                .iter()
                .map(|rung| mean(&rung.weights, rung.period))
                .sum();
            if mean(&level.family_heights, level.family_heights.len()) + above > self.peak {
                return spent;
            }
            fresh.push(level);
        }
        self.levels.splice(kept.., fresh);
        self.peak = self.levels[self.levels.len() - 1].family_heights[0];
        spent
    }

    /// Numbers the nodes from the root down.
    fn offsets(&self) -> Vec<usize> {
        let mut offsets = vec![0; self.rungs.iter().map(|rung| rung.flows.len()).sum()];
        let mut parents = vec![0];
        for (level, rung) in self.levels.iter().zip(&self.rungs).rev() {
            let offset =
                |node: usize| parents[node / rung.siblings] + node % rung.siblings * parents.len();
            rung.flows
                .iter()
                .zip(&level.nodes)
                .for_each(|(&flow, &node)| offsets[flow] = offset(node));
            let mut by_family = vec![0; rung.period];
            level
                .children
                .iter()
                .enumerate()
                .for_each(|(node, &family)| by_family[family] = offset(node));
            parents = by_family;
        }
        offsets
    }
}

#[cfg(test)]
mod tests {
    use super::super::layout::{Layout, Loads};
    use super::super::solve::mean_or_heaviest;
    use super::*;

    fn items(seed: u64, count: usize, periods: &[usize]) -> Vec<Item> {
        let mut chance = Xoshiro256PlusPlus::seed_from_u64(seed);
        let item = |at: usize| Item {
            period: periods[at % periods.len()],
            weight: 100 + i64::from(chance.next_u32() % 1900),
            pinned: None,
        };
        (0..count).map(item).collect()
    }

    #[test]
    fn its_offsets_give_its_peak_which_is_close_to_the_mean_load() {
        for (seed, periods) in (0..).zip([&[2, 4, 8, 16, 32][..], &[3, 6, 18], &[2, 10, 20], &[4]])
        {
            let items = items(seed, 90, periods);
            let (peak, offsets) = Ladder::new(&items).unwrap().run(60_000_000, 0);
            assert_eq!(
                Loads::placed(&Layout::of(&items, 100).unwrap(), &items, &offsets).peak(),
                peak
            );
            let mean = mean_or_heaviest(items.iter());
            assert!(
                peak - mean < mean / 400,
                "{peak} against {mean} for {periods:?}"
            );
        }
    }

    #[test]
    fn other_periods_and_pinned_flows_are_left_to_the_general_methods() {
        assert!(Ladder::new(&items(0, 6, &[2, 4, 6])).is_none());
        assert!(
            Ladder::new(&[Item {
                period: 2,
                weight: 1,
                pinned: Some(1)
            }])
            .is_none()
        );
    }
}
