//! The cycles that go before the slave's next poll, and what one visit can take of them.

use super::pool::Pool;
use crate::bounds::limits::{MAX_COUNTED_SETS, MAX_LISTS};
use crate::model::{Ticks, longest};

/// Lists are followed cycle by cycle, which is exact. Whatever is in none of them is a pool of time.
pub(super) struct Work {
    lists: Vec<Vec<Ticks>>,
    pool: Option<Pool>,
    /// The cycles of the slaves whose waits are wanted. One of them must stay behind. Empty if it is left out of the work.
    wanted: Vec<Ticks>,
    total: Ticks,
    /// From the last list, a visit takes a multiple of this many cycles, or about as many as fill its holding time.
    stride: usize,
}

/// What visits have taken.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Taken {
    /// At least this much in all. It comes first, so that what was taken earlier sorts earlier.
    pub time: Ticks,
    /// The part of that from the pool.
    pub pool: Ticks,
    /// Per list, and then per kind of cycle that the pool has given up singly.
    pub counts: [u8; MAX_LISTS],
}

impl Taken {
    pub fn is_within(self, other: Self) -> bool {
        self.pool <= other.pool && self.counts.iter().zip(other.counts).all(|(&own, other)| own <= other)
    }
}

/// One visit's part of the work.
#[derive(Clone, Copy)]
pub(super) struct Portion {
    /// With this portion.
    pub taken: Taken,
    pub longest: Ticks,
    pub longest_cycle: Ticks,
    /// A single cycle needs no holding time.
    pub cycles: usize,
}

/// The holding time that a visit can have.
#[derive(Clone, Copy)]
pub(super) struct Holding {
    pub least: Ticks,
    pub most: Ticks,
}

/// Each cycle once, longest first.
pub(super) fn distinct(cycles: &[Ticks]) -> Vec<Ticks> {
    let mut distinct = cycles.to_vec();
    distinct.sort_by_key(|&cycle| -cycle);
    distinct.dedup();
    distinct
}

impl Work {
    /// In any order, with a list for each length of cycle; `None` if that makes too many sets.
    /// `others` are the services and the queued requests, longest first.
    pub fn counted(polls: &[Ticks], others: &[Ticks]) -> Option<Self> {
        let all = [polls, others].concat();
        let alike = |cycle: Ticks| all.iter().copied().filter(|&other| other == cycle).collect();
        let lists: Vec<Vec<Ticks>> = distinct(&all).into_iter().map(alike).collect();
        let sets = lists.iter().fold(1, |sets: usize, list| sets.saturating_mul(list.len() + 1));
        let fits = lists.len() <= MAX_LISTS && all.len() <= u8::MAX.into() && sets <= MAX_COUNTED_SETS;
        fits.then(|| Self::new(lists, None, distinct(polls), 1))
    }

    /// In any order. The longest of `others`, mostly a diagnosis, can dwarf the polls, so it is kept out of the pool.
    pub fn pooled(polls: &[Ticks], others: &[Ticks], grain: Ticks) -> Self {
        let (single, pooled) = others.split_at(others.len().min(1));
        let pool = Pool::new(polls, pooled, grain);
        Self::new(vec![single.to_vec()], Some(pool), distinct(polls), 1)
    }

    /// Each list in the order given, without the slave's own poll. Runs that take it can really happen.
    pub fn listed(lists: Vec<Vec<Ticks>>, stride: usize) -> Self {
        Self::new(lists, None, Vec::new(), stride)
    }

    fn new(lists: Vec<Vec<Ticks>>, pool: Option<Pool>, wanted: Vec<Ticks>, stride: usize) -> Self {
        let pooled = pool.as_ref().map(|pool| pool.total).unwrap_or_default();
        let total = pooled + lists.iter().flatten().copied().sum();
        Self { lists, pool, wanted, total, stride }
    }

    /// What is left of each list.
    pub fn lists_left(&self, taken: Taken) -> impl Iterator<Item = &[Ticks]> {
        self.lists.iter().zip(taken.counts).map(|(list, count)| &list[count.into()..])
    }

    /// The most that is left to go before a slave with that cycle; `None` if the slave itself would have been taken.
    pub fn left(&self, taken: Taken, own: Ticks) -> Option<Ticks> {
        let left = self.total - taken.time;
        let is_left = match &self.pool {
            _ if self.wanted.is_empty() => return Some(left),
            Some(pool) => pool.total - taken.pool >= own,
            None => self.lists_left(taken).any(|list| list.first() == Some(&own)),
        };
        is_left.then_some(left - own)
    }

    pub fn longest_left(&self, taken: Taken) -> Ticks {
        let pooled = self.pool.as_ref().map(|pool| pool.longest);
        longest(self.lists_left(taken).flatten().copied().chain(pooled))
    }

    /// Every portion of one cycle or more, but for those that a smaller one lets last just as long.
    pub fn portions(&self, taken: Taken, holding: Holding) -> Vec<Portion> {
        let nothing = Portion { taken, longest: Ticks::ZERO, longest_cycle: Ticks::ZERO, cycles: 0 };
        let mut portions = vec![nothing];
        for (index, list) in self.lists_left(taken).enumerate() {
            let is_last = index + 1 == self.lists.len();
            for mut portion in portions.clone() {
                // With a stride, short services fill no holding time that polls could not.
                if self.stride > 1 && portion.cycles > 0 && portion.longest_cycle < longest(list.first().copied()) {
                    continue;
                }
                for (count, &cycle) in (1..).zip(list) {
                    if portion.cycles > 0 && portion.longest - portion.longest_cycle >= holding.most {
                        break;
                    }
                    portion.taken.counts[index] += 1;
                    portion.taken.time += cycle;
                    portion.longest += cycle;
                    portion.longest_cycle = portion.longest_cycle.max(cycle);
                    portion.cycles += 1;
                    if !is_last || count == 1 || count % self.stride == 0 || portion.just_fills(holding) {
                        portions.push(portion);
                    }
                }
            }
        }
        if let Some(pool) = &self.pool {
            for portion in portions.clone() {
                pool.extend(portion, self.lists.len(), holding, &mut portions);
            }
        }
        let leaves_a_slave = |taken| self.wanted.iter().rev().any(|&own| self.left(taken, own).is_some());
        portions.retain(|portion| portion.cycles > 0 && (self.wanted.is_empty() || leaves_a_slave(portion.taken)));
        portions
    }
}

impl Portion {
    /// Whether it ends within two cycles after the least or the most holding time.
    fn just_fills(&self, holding: Holding) -> bool {
        [holding.least, holding.most]
            .iter()
            .any(|&time| (time..=time + self.longest_cycle * 2).contains(&self.longest))
    }
}
