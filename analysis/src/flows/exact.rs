//! Branch and bound: finds a schedule whose peak is at most some limit, or proves that there is none.

use super::layout::{Layout, Loads, fold_max};
use super::periods::{divisors_among, prime_powers};
use super::solve::Item;
use std::collections::BTreeMap;
use std::ops::Range;

/// Beyond this many free flows it has no chance.
pub(super) const MAX_FLOWS: usize = 64;
/// Work for one node and for each class that it looks at, beyond the cells that they read.
const NODE_WORK: i64 = 150;
const CLASS_WORK: i64 = 120;

/// Which flow to place next. Each favours heavy flows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// Those with few offsets left.
    Tightest,
    /// Those with short periods, somewhat.
    Busiest,
    /// Those with short periods, strongly.
    MostFrequent,
}

impl Order {
    /// How soon to place a flow that has `fits` offsets left.
    pub fn urgency(self, weight: i64, period: usize, fits: usize) -> f64 {
        match (fits, self) {
            (0, _) => f64::INFINITY,
            (1, _) => f64::MAX,
            (_, Self::Tightest) => weight as f64 / fits as f64,
            (_, Self::Busiest) => weight as f64 / (period as f64).sqrt(),
            (_, Self::MostFrequent) => weight as f64 / period as f64,
        }
    }
}

pub(super) struct Searched {
    /// Whether the search ended before its work did.
    pub is_complete: bool,
    pub spent: i64,
    /// The lowest peak found, with its offsets.
    pub best: Option<(i64, Vec<usize>)>,
}

/// The flows of one period, heaviest first.
struct Class {
    period: usize,
    block: usize,
    members: Vec<usize>,
    /// Members are placed in order; this many have been.
    placed: usize,
    /// Where its offsets lie in `Search::fullest`.
    offsets: Range<usize>,
    /// Classes whose period divides this one's, with the quotient.
    divisors: Vec<(usize, i64)>,
    /// Per offset, its path through the tree of each prime's digits, as (node, digit).
    digits: Vec<Vec<(usize, usize)>>,
    unplaced_weight: i64,
}

impl Class {
    fn unplaced(&self) -> &[usize] {
        &self.members[self.placed..]
    }
}

pub(super) struct Search<'a> {
    items: &'a [Item],
    loads: Loads<'a>,
    classes: Vec<Class>,
    offsets: Vec<Option<usize>>,
    /// Per class and offset, the fullest cycle that it would send in.
    fullest: Vec<i64>,
    by_cell: Vec<i64>,
    /// Per node and digit, how many placed flows go that way.
    digit_uses: Vec<usize>,
    /// Class, weight and offset that a finished sibling branch has ruled out for all flows that are alike.
    ruled_out: Vec<(usize, i64, usize)>,
    limit: i64,
    enough: i64,
    work: i64,
    order: Order,
    best: Option<(i64, Vec<usize>)>,
}

impl<'a> Search<'a> {
    pub fn new(layout: &'a Layout, items: &'a [Item]) -> Self {
        let mut by_period: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        (0..items.len()).for_each(|at| by_period.entry(items[at].period).or_default().push(at));
        let periods: Vec<usize> = by_period.keys().copied().collect();
        let (mut classes, mut end, mut nodes, mut digit_count) =
            (Vec::new(), 0, BTreeMap::new(), 0);
        for (period, mut members) in by_period {
            members.sort_by_key(|&at| -items[at].weight);
            let powers = prime_powers(period);
            let mut path = |offset: usize| {
                let levels = powers.iter().flat_map(|&(prime, power)| {
                    (0..power.ilog(prime)).map(move |level| (prime, prime.pow(level)))
                });
                let step = |(prime, below): (usize, usize)| {
                    let node = *nodes
                        .entry((prime, below, offset % below))
                        .or_insert_with(|| {
                            digit_count += prime;
                            digit_count - prime
                        });
                    (node, offset / below % prime)
                };
                levels.map(step).collect()
            };
            classes.push(Class {
                period,
                block: layout.block_of[members[0]],
                offsets: end..end + period,
                divisors: divisors_among(&periods, period),
                digits: (0..period).map(&mut path).collect(),
                unplaced_weight: members.iter().map(|&at| items[at].weight).sum(),
                members,
                placed: 0,
            });
            end += period;
        }
        classes
            .iter_mut()
            .for_each(|class| class.members.retain(|&at| items[at].pinned.is_none()));
        let mut search = Self {
            items,
            loads: Loads::empty(layout),
            offsets: vec![None; items.len()],
            fullest: vec![0; end],
            by_cell: Vec::new(),
            digit_uses: vec![0; digit_count],
            ruled_out: Vec::new(),
            classes,
            limit: 0,
            enough: 0,
            work: 0,
            order: Order::Tightest,
            best: None,
        };
        for (at, offset) in items
            .iter()
            .enumerate()
            .filter_map(|(at, item)| Some((at, item.pinned?)))
        {
            search.place(
                periods.partition_point(|&period| period < items[at].period),
                at,
                offset,
                true,
            );
        }
        search
    }

    /// Looks for ever lower peaks from `limit` down, stopping at `enough`.
    pub fn run(&mut self, limit: i64, enough: i64, work: i64, order: Order) -> Searched {
        (self.limit, self.enough, self.work, self.order) = (limit, enough, work, order);
        self.branch();
        Searched {
            is_complete: self.work > 0,
            spent: work - self.work,
            best: self.best.take(),
        }
    }

    /// What `new` cost.
    pub fn set_up_work(&self) -> i64 {
        let digits: usize = self
            .classes
            .iter()
            .map(|class| class.period * (1 + class.digits[0].len()))
            .sum();
        (digits * 70
            + self.items.len() * (100 + 2 * self.loads.cells.len())
            + self.classes.len().pow(2) * 10) as i64
            + 10_000
    }

    fn place(&mut self, class: usize, at: usize, offset: usize, put: bool) {
        let class = &mut self.classes[class];
        let weight = if put {
            self.items[at].weight
        } else {
            -self.items[at].weight
        };
        self.loads.add(class.block, class.period, offset, weight);
        class.unplaced_weight -= weight;
        self.offsets[at] = put.then_some(offset);
        for &(node, digit) in &class.digits[offset] {
            let uses = &mut self.digit_uses[node + digit];
            *uses = if put { *uses + 1 } else { *uses - 1 };
        }
    }

    /// Digits that no placed flow uses are interchangeable, so only the first of them is worth a try.
    fn is_canonical(&self, class: &Class, offset: usize) -> bool {
        class.digits[offset].iter().all(|&(node, digit)| {
            let uses = &self.digit_uses[node..=node + digit];
            uses[digit] > 0 || !uses[..digit].contains(&0)
        })
    }

    /// Works out `fullest`. False if the unplaced flows cannot fit in the room that is left.
    fn has_room(&mut self) -> bool {
        let mut block = usize::MAX;
        for class in self
            .classes
            .iter()
            .filter(|class| !class.unplaced().is_empty())
        {
            if class.block != block {
                block = class.block;
                self.loads.fullest_by_cell(block, &mut self.by_cell);
            }
            self.work -= self.by_cell.len() as i64 + CLASS_WORK;
            let fullest = &mut self.fullest[class.offsets.clone()];
            fold_max(&self.by_cell, fullest);
            let (mut needed, mut lightest) = (0_i64, i64::MAX);
            for &(divisor, turns) in &class.divisors {
                let divisor = &self.classes[divisor];
                needed = needed.saturating_add(divisor.unplaced_weight.saturating_mul(turns));
                lightest = divisor
                    .unplaced()
                    .last()
                    .map_or(lightest, |&at| lightest.min(self.items[at].weight));
            }
            let rooms = fullest
                .iter()
                .map(|load| self.limit - load)
                .filter(|&room| room >= lightest);
            if rooms.fold(0, i64::saturating_add) < needed {
                return false;
            }
        }
        true
    }

    /// The class and flow to place next: each class offers its heaviest.
    fn hardest(&self) -> Option<(usize, usize)> {
        let offer = |(index, class): (usize, &Class)| {
            let at = *class.unplaced().first()?;
            let weight = self.items[at].weight;
            let fits = self.fullest[class.offsets.clone()]
                .iter()
                .filter(|&&load| load + weight <= self.limit)
                .count();
            Some((self.order.urgency(weight, class.period, fits), index, at))
        };
        let hardest = self
            .classes
            .iter()
            .enumerate()
            .filter_map(offer)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        hardest.map(|(_, class, at)| (class, at))
    }

    fn branch(&mut self) {
        self.work -= NODE_WORK + (self.loads.cells.len() + 10 * self.classes.len()) as i64;
        if self.loads.peak() > self.limit || !self.has_room() {
            return;
        }
        let Some((class, at)) = self.hardest() else {
            self.limit = self.loads.peak() - 1;
            self.best = Some((
                self.limit + 1,
                self.offsets.iter().flatten().copied().collect(),
            ));
            return;
        };
        let (weight, of_class) = (self.items[at].weight, &self.classes[class]);
        let loads = self.fullest[of_class.offsets.clone()]
            .iter()
            .copied()
            .zip(0..);
        let is_open = |&(load, offset): &(i64, usize)| {
            load + weight <= self.limit
                && self.is_canonical(of_class, offset)
                && !self.ruled_out.contains(&(class, weight, offset))
        };
        let mut choices: Vec<(i64, usize)> = loads.filter(is_open).collect();
        choices.sort_unstable();
        let has_twins = of_class
            .members
            .iter()
            .any(|&other| other != at && self.items[other].weight == weight);
        let known = self.ruled_out.len();
        self.work -= (known * choices.len()) as i64;
        self.classes[class].placed += 1;
        for (load, offset) in choices {
            if self.work <= 0 || self.limit < self.enough || load + weight > self.limit {
                break;
            }
            self.place(class, at, offset, true);
            self.branch();
            self.place(class, at, offset, false);
            self.ruled_out
                .extend(has_twins.then_some((class, weight, offset)));
        }
        self.classes[class].placed -= 1;
        self.ruled_out.truncate(known);
    }
}
