//! The cycles that go before the slave's next poll, and what one visit can take of them. They may come in any order.

use crate::bounds::limits::MAX_SINGLES;
use crate::model::{Ticks, longest};

pub(super) struct Work {
    /// A few cycles that are followed one by one.
    singles: Vec<Ticks>,
    /// All the others, the slave's own included, are a pool of time.
    pool: Ticks,
    shortest: Ticks,
    longest: Ticks,
    /// The pool is taken in multiples of this.
    grain: Ticks,
    /// How much more than so many grains a visit may have taken. Zero if each grain is a whole cycle.
    slack: Ticks,
    /// All cycles but the slave's own.
    pub count: i64,
}

/// What visits have taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Taken {
    /// One bit for each.
    singles: u32,
    /// At least this much.
    pub pool: Ticks,
}

impl Taken {
    pub fn is_within(self, other: Self) -> bool {
        self.singles & !other.singles == 0 && self.pool <= other.pool
    }

    pub fn singles(self) -> u32 {
        self.singles.count_ones()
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
    /// `others` are the services and the queued requests. The pool gets `grains` grains at most.
    pub fn new(polls: &[Ticks], others: &[Ticks], grains: i64) -> Self {
        let (singles, pooled) = if others.len() <= MAX_SINGLES {
            (others, &[][..])
        } else {
            (&[][..], others)
        };
        let cycles = || polls.iter().chain(pooled).copied();
        let (pool, shortest, longest) = (
            cycles().sum::<Ticks>(),
            cycles().min().unwrap_or_default(),
            longest(cycles()),
        );
        let is_whole = shortest == longest && cycles().count() as i64 <= grains;
        let grain = if is_whole { longest } else { pool.part(grains) }.max(Ticks::TICK);
        let slack = if is_whole { Ticks::ZERO } else { grain };
        Self {
            singles: singles.to_vec(),
            pool,
            shortest,
            longest,
            grain,
            slack,
            count: (polls.len() + others.len()) as i64 - 1,
        }
    }

    /// The most that is left to go before a slave with that cycle; `None` if the slave itself would have been taken.
    pub fn left(&self, taken: Taken, own: Ticks) -> Option<Ticks> {
        let pool = self.pool - taken.pool - own;
        (pool >= Ticks::ZERO).then(|| pool + self.cycles_in(!taken.singles).sum())
    }

    fn cycles_in(&self, singles: u32) -> impl Iterator<Item = Ticks> {
        self.singles
            .iter()
            .enumerate()
            .filter(move |(bit, _)| singles >> bit & 1 == 1)
            .map(|(_, &cycle)| cycle)
    }

    /// Every portion of one cycle or more.
    pub fn portions(&self, taken: Taken) -> Vec<Portion> {
        // The shortest cycle stays behind, in place of the slave's own.
        let left = self.pool - taken.pool - self.shortest;
        let slices = (0..=left.floor_div(self.grain)).map(|grains| {
            let least = self.grain * grains;
            (least.max(self.shortest), (least + self.slack).min(left))
        });
        let nothing = (Ticks::ZERO, Ticks::ZERO);
        let from_pool: Vec<(Ticks, Ticks)> = [nothing]
            .into_iter()
            .chain(slices.filter(|(least, most)| least <= most))
            .collect();
        let mut portions = Vec::new();
        for singles in
            (0..1_u32 << self.singles.len()).filter(|singles| singles & taken.singles == 0)
        {
            for &(least, most) in from_pool.iter().skip(usize::from(singles == 0)) {
                portions.push(Portion {
                    taken: Taken {
                        singles: taken.singles | singles,
                        pool: taken.pool + least,
                    },
                    longest: most + self.cycles_in(singles).sum(),
                    longest_cycle: longest(self.cycles_in(singles)).max(most.min(self.longest)),
                    can_be_one: singles.count_ones() + u32::from(least > Ticks::ZERO) == 1
                        && least <= self.longest,
                });
            }
        }
        portions
    }
}
