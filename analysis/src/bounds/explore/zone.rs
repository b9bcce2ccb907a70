//! A set of situations, as upper bounds on the differences between a few instants.
//!
//! A later arrival at another master, or a later start of a rest, only ever allows more. So nothing needs to bound
//! those instants from below, and only four instants are ever subtracted.

use crate::model::Ticks;

/// An instant that a zone knows about.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Instant(usize);

pub(super) const NOW: Instant = Instant(0);
/// The token's latest arrival at the slave's master and, during a visit, the one before.
pub(super) const HOME_ARRIVAL: Instant = Instant(1);
pub(super) const HOME_PREVIOUS: Instant = Instant(2);
/// The end of the slave's last poll.
pub(super) const START: Instant = Instant(3);
const SUBTRACTED: usize = 4;
/// When the master began to rest.
pub(super) const REST: Instant = Instant(4);
/// During a visit to another master, the previous arrival there.
pub(super) const PREVIOUS: Instant = Instant(5);
const NAMED: usize = 6;

/// The token's latest arrival at another master.
pub(super) fn arrival_at(master: usize) -> Instant {
    Instant(NAMED + master)
}

const OPEN: [Ticks; SUBTRACTED] = [Ticks::UNBOUNDED; SUBTRACTED];

/// A sum in which no bound stays no bound.
fn plus(a: Ticks, b: Ticks) -> Ticks {
    if a == Ticks::UNBOUNDED || b == Ticks::UNBOUNDED {
        Ticks::UNBOUNDED
    } else {
        a + b
    }
}

#[derive(Clone)]
pub(super) struct Zone {
    /// `most[a][b]` is the most that a − b can be.
    most: Vec<[Ticks; SUBTRACTED]>,
}

impl Zone {
    pub fn new(masters: usize) -> Self {
        let mut most = vec![OPEN; NAMED + masters];
        most[NOW.0][NOW.0] = Ticks::ZERO;
        Self { most }
    }

    /// The most that `a` can lie after `b`, which is one of the first four instants.
    pub fn most(&self, a: Instant, b: Instant) -> Ticks {
        self.most[a.0][b.0]
    }

    /// Time passes.
    pub fn advance(&mut self, least: Ticks, most: Ticks) {
        for row in &mut self.most[1..] {
            row[NOW.0] = plus(row[NOW.0], -least);
        }
        for bound in &mut self.most[NOW.0][1..] {
            *bound = plus(*bound, most);
        }
    }

    /// Keeps the situations in which a − b ≤ `limit`; `None` if there are none. `a` is one of the first four instants.
    pub fn given(mut self, a: Instant, b: Instant, limit: Ticks) -> Option<Self> {
        let from_b = self.most[b.0];
        if plus(limit, from_b[a.0]) < Ticks::ZERO {
            return None;
        }
        for row in &mut self.most {
            // x − y = (x − a) + (a − b) + (b − y)
            let to_b = plus(row[a.0], limit);
            for (bound, &rest) in row.iter_mut().zip(&from_b) {
                *bound = plus(to_b, rest).min(*bound);
            }
        }
        Some(self)
    }

    /// `instant` becomes `other`, which is one of the first four instants if `instant` is.
    pub fn set(&mut self, instant: Instant, other: Instant) {
        self.most[instant.0] = self.most[other.0];
        if instant.0 < SUBTRACTED {
            for row in &mut self.most {
                row[instant.0] = row[other.0];
            }
        }
        if instant == START {
            // An earlier start only lengthens the wait.
            self.most[START.0] = OPEN;
        }
    }

    pub fn forget(&mut self, instant: Instant) {
        self.most[instant.0] = OPEN;
        if instant.0 < SUBTRACTED {
            for row in &mut self.most {
                row[instant.0] = Ticks::UNBOUNDED;
            }
        }
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.most
            .iter()
            .flatten()
            .zip(other.most.iter().flatten())
            .all(|(own, other)| own >= other)
    }

    /// A zone is at least as large by this measure as any that it includes.
    pub fn extent(&self) -> i128 {
        self.most
            .iter()
            .flatten()
            .map(|bound| i128::from(bound.0))
            .sum()
    }
}
