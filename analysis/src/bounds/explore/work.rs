//! The cycles that go before the slave's next poll, and what one visit can take of them.

use super::pool::Pool;
use crate::bounds::limits::{MAX_COUNTED_SETS, MAX_LISTS};
use crate::model::{Ticks, longest};

/// Counts are compared in seven bits.
pub(super) const MAX_COUNT: u8 = 127;

/// Lists are followed cycle by cycle, which is exact. Whatever is in none of them is a pool of time.
pub(super) struct Work {
    lists: Vec<Vec<Ticks>>,
    pool: Option<Pool>,
    /// The cycles of the slaves whose waits are wanted. One of them must stay behind. Empty if it is left out of the work.
    wanted: Vec<Ticks>,
    total: Ticks,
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
    /// Gives back what it takes from the pool beyond `other`.
    pub fn lower_to(&mut self, other: &Self) {
        let excess = (self.pool - other.pool).max(Ticks::ZERO);
        (self.pool, self.time) = (self.pool - excess, self.time - excess);
        self.counts = std::array::from_fn(|list| self.counts[list].min(other.counts[list]));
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

/// The portions that a visit has a use for.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// Shorter ones cannot use up its holding time.
    pub needed: Ticks,
    /// The holding time that longer ones need not exceed; `None` if the token is late.
    pub holding: Option<Ticks>,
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
        let alike = |cycle: Ticks| {
            all.iter()
                .copied()
                .filter(|&other| other == cycle)
                .collect()
        };
        let lists: Vec<Vec<Ticks>> = distinct(&all).into_iter().map(alike).collect();
        let fits =
            lists.len() <= MAX_LISTS && lists.iter().all(|list| list.len() <= MAX_COUNT.into());
        fits.then(|| Self::new(lists, None, distinct(polls)))
            .filter(|work| work.sets() <= MAX_COUNTED_SETS)
    }

    /// How many different sets of cycles its lists make.
    pub fn sets(&self) -> usize {
        self.lists
            .iter()
            .fold(1, |sets: usize, list| sets.saturating_mul(list.len() + 1))
    }

    /// In any order. The longest of `others`, mostly a diagnosis, can dwarf the polls, so it is kept out of the pool.
    pub fn pooled(polls: &[Ticks], others: &[Ticks], grain: Ticks) -> Self {
        let (single, pooled) = others.split_at(others.len().min(1));
        let pool = Pool::new(polls, pooled, grain);
        Self::new(vec![single.to_vec()], Some(pool), distinct(polls))
    }

    /// Each list in the order given, without the slave's own poll. Runs that take it can really happen.
    pub fn listed(lists: Vec<Vec<Ticks>>) -> Self {
        Self::new(lists, None, Vec::new())
    }

    fn new(lists: Vec<Vec<Ticks>>, pool: Option<Pool>, wanted: Vec<Ticks>) -> Self {
        let pooled = pool.as_ref().map(|pool| pool.total).unwrap_or_default();
        let total = pooled + lists.iter().flatten().copied().sum();
        Self {
            lists,
            pool,
            wanted,
            total,
        }
    }

    /// Of the work that `other` has taken beyond `own`, the most that goes on lengthening a visit by `time`.
    /// `None` if that work cannot.
    pub fn price_of(&self, time: Ticks, own: &Taken, other: &Taken) -> Option<Ticks> {
        let (pooled, chunk) = (
            other.pool - own.pool,
            self.pool
                .as_ref()
                .map(|pool| pool.shortest_poll)
                .unwrap_or_default(),
        );
        if pooled >= time.max(chunk) {
            return Some(time.max(chunk));
        }
        let spare = other.time - own.time - if pooled < chunk { pooled } else { Ticks::ZERO };
        let spare_lists = self
            .lists
            .iter()
            .enumerate()
            .filter(|&(list, _)| own.counts[list] < other.counts[list]);
        let rounding = longest(spare_lists.map(|(list, cycles)| cycles[own.counts[list] as usize]));
        (spare >= time).then(|| spare.min(time + rounding.max(chunk)))
    }

    /// How much more of the pool a state may have taken than one that it absorbs.
    /// It is less than a poll, or merging could give back all that visits take.
    pub fn rounding(&self) -> Ticks {
        self.pool
            .as_ref()
            .map(|pool| pool.grain.min(pool.shortest_poll.part(2)).max(Ticks::TICK))
            .unwrap_or_default()
    }

    /// The counts on which states must agree to be merged: in a pool, those of the diagnosis and of the short cycles.
    pub fn exact_counts(&self) -> usize {
        if self.pool.is_some() { 2 } else { MAX_LISTS }
    }

    /// States that have reached the same stage are followed together.
    pub fn stage(&self, taken: Taken) -> Taken {
        match &self.pool {
            Some(_) => Taken {
                time: taken.time.floor_to(self.rounding()),
                ..Taken::default()
            },
            None => taken,
        }
    }

    /// What is left of each list.
    pub fn lists_left(&self, taken: Taken) -> impl Iterator<Item = &[Ticks]> {
        self.lists
            .iter()
            .zip(taken.counts)
            .map(|(list, count)| &list[count.into()..])
    }

    /// The most that is left to go before a slave with that cycle; `None` if the slave itself would have been taken.
    pub fn left(&self, taken: Taken, own: Ticks) -> Option<Ticks> {
        let left = self.total - taken.time;
        let is_left = match &self.pool {
            _ if self.wanted.is_empty() => return Some(left),
            Some(pool) => pool.total - taken.pool >= own,
            None => self
                .lists_left(taken)
                .any(|list| list.first() == Some(&own)),
        };
        is_left.then_some(left - own)
    }

    pub fn longest_left(&self, taken: Taken) -> Ticks {
        let pooled = self.pool.as_ref().map(|pool| pool.longest);
        longest(self.lists_left(taken).flatten().copied().chain(pooled))
    }

    /// Every portion of one cycle or more that suits `room`. Lists are longest first, so each cycle added is the shortest so far.
    pub fn portions(&self, taken: Taken, room: Room) -> Vec<Portion> {
        let nothing = Portion {
            taken,
            longest: Ticks::ZERO,
            longest_cycle: Ticks::ZERO,
            cycles: 0,
        };
        let mut portions = vec![nothing];
        let mut in_later_lists = self.total - taken.time;
        for (index, list) in self.lists_left(taken).enumerate() {
            in_later_lists = in_later_lists - list.iter().copied().sum();
            for shorter in 0..portions.len() {
                let mut portion = portions[shorter];
                for &cycle in list {
                    let has_room = |holding| {
                        portion.cycles == 1
                            || portion.longest - portion.longest_cycle < holding + cycle
                    };
                    if portion.cycles > 0 && !room.holding.is_some_and(has_room) {
                        break;
                    }
                    portion.taken.counts[index] += 1;
                    portion.taken.time += cycle;
                    portion.longest += cycle;
                    portion.longest_cycle = portion.longest_cycle.max(cycle);
                    portion.cycles += 1;
                    if portion.longest + in_later_lists >= room.needed {
                        portions.push(portion);
                    }
                }
            }
        }
        if let Some(pool) = &self.pool {
            for portion in portions.clone() {
                pool.extend(portion, self.lists.len(), room, &mut portions);
            }
        }
        let leaves_a_slave = |taken| {
            self.wanted
                .iter()
                .rev()
                .any(|&own| self.left(taken, own).is_some())
        };
        portions.retain(|portion| {
            portion.cycles > 0
                && portion.longest >= room.needed
                && (self.wanted.is_empty() || leaves_a_slave(portion.taken))
        });
        portions
    }
}
