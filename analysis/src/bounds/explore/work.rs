//! The cycles that go before the slave's next poll, and what one visit can take of them. They may come in any order.

use crate::bounds::Settings;
use crate::bounds::limits::MAX_GRAINS;
use crate::model::{Ticks, longest};

pub(super) struct Work {
    /// The longest cycle besides the polls, mostly a diagnosis. It can dwarf them, so it is followed by itself.
    single: Option<Ticks>,
    /// All the others, the slave's own included, are a pool of time.
    pool: Ticks,
    shortest: Ticks,
    longest: Ticks,
    /// The pool is taken in slices of this. A visit is charged the bottom of its slice, and may last to the top.
    grain: Ticks,
    ttr: Ticks,
    /// All cycles but the slave's own.
    pub count: i64,
}

/// What visits have taken.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Taken {
    single: bool,
    /// At least this much.
    pool: Ticks,
}

impl Taken {
    pub fn is_within(self, other: Self) -> bool {
        self.single <= other.single && self.pool <= other.pool
    }
}

/// One visit's part of the work.
pub(super) struct Portion {
    /// With this portion.
    pub taken: Taken,
    pub longest: Ticks,
    pub longest_cycle: Ticks,
    /// Whether it can be a single cycle, which needs no holding time.
    pub can_be_one: bool,
}

impl Work {
    /// `others` are the services and the queued requests, longest first. A grain is that part of T_TR.
    pub fn new(polls: &[Ticks], others: &[Ticks], grains: i64, settings: Settings) -> Self {
        let cycles = || polls.iter().chain(others.iter().skip(1)).copied();
        let pool: Ticks = cycles().sum();
        Self {
            single: others.first().copied(),
            pool,
            shortest: cycles().min().unwrap_or_default(),
            longest: longest(cycles()),
            grain: settings
                .least
                .part(grains)
                .max(pool.part(MAX_GRAINS))
                .max(Ticks::TICK),
            ttr: settings.most,
            count: (polls.len() + others.len()) as i64 - 1,
        }
    }

    /// The most that is left to go before a slave with that cycle; `None` if the slave itself would have been taken.
    pub fn left(&self, taken: Taken, own: Ticks) -> Option<Ticks> {
        let pool = self.pool - taken.pool - own;
        (pool >= Ticks::ZERO)
            .then(|| pool + self.single.filter(|_| !taken.single).unwrap_or_default())
    }

    /// Every portion of one cycle or more.
    pub fn portions(&self, taken: Taken) -> Vec<Portion> {
        // The shortest cycle stays behind, in place of the slave's own.
        let left = self.pool - taken.pool - self.shortest;
        let single = self.single.filter(|_| !taken.single);
        let portion = |single: Option<Ticks>, least: Ticks, most: Ticks| Portion {
            taken: Taken {
                single: taken.single || single.is_some(),
                pool: taken.pool + least,
            },
            longest: most + single.unwrap_or_default(),
            longest_cycle: most.min(self.longest).max(single.unwrap_or_default()),
            can_be_one: if single.is_some() {
                most == Ticks::ZERO
            } else {
                least <= self.longest
            },
        };
        let mut portions =
            Vec::from_iter(single.map(|_| portion(single, Ticks::ZERO, Ticks::ZERO)));
        let mut least = self.shortest;
        // No visit lasts longer than T_TR and a cycle, and charging it for more would only leave less for later.
        while least <= left.min(self.ttr + self.longest) {
            let top = least.floor_to(self.grain) + self.grain;
            portions.push(portion(None, least, top.min(left)));
            portions.extend(single.map(|_| portion(single, least, top.min(left))));
            least = top;
        }
        portions
    }
}
