//! A set of situations, as upper bounds on the differences between a few instants.
//!
//! A later arrival at another master, or a later start of a rest, only ever allows more. So nothing needs to bound
//! those instants from below, and only four instants are ever subtracted.

use super::journal::{Entry, Journal, Span};
use crate::bounds::limits::MAX_EXPLORED_MASTERS;
use crate::model::Ticks;

/// An instant that a zone knows about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Instant(pub usize);

pub(super) const NOW: Instant = Instant(0);
/// The token's latest arrival at the slave's master.
pub(super) const HOME_ARRIVAL: Instant = Instant(1);
/// During a visit, the previous arrival at that master.
pub(super) const PREVIOUS: Instant = Instant(2);
/// The end of the slave's last poll.
pub(super) const START: Instant = Instant(3);
const SUBTRACTED: usize = 4;
/// When the slave's master began to rest.
pub(super) const REST: Instant = Instant(4);
const NAMED: usize = 5;
pub(super) const INSTANTS: usize = NAMED + MAX_EXPLORED_MASTERS - 1;

/// The token's latest arrival at a master, if the slave belongs to `home`.
pub(super) fn arrival_at(master: usize, home: usize) -> Instant {
    if master == home {
        HOME_ARRIVAL
    } else {
        Instant(NAMED + master - usize::from(master > home))
    }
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
    /// `most[a][b]` is the most that a − b can be. It is boxed, since zones are moved far more often than made.
    most: Box<[[Ticks; SUBTRACTED]; INSTANTS]>,
    pub journal: Journal,
}

impl Zone {
    pub fn new(journal: Journal) -> Self {
        let mut most = [OPEN; INSTANTS];
        most[NOW.0][NOW.0] = Ticks::ZERO;
        Self {
            most: Box::new(most),
            journal,
        }
    }

    /// The most that `a` can lie after `b`, which is one of the first four instants.
    pub fn most(&self, a: Instant, b: Instant) -> Ticks {
        self.most[a.0][b.0]
    }

    /// Time passes.
    pub fn advance(&mut self, span: Span, least: Ticks, most: Ticks) {
        self.journal.add(|| Entry::Advance { span, least, most });
        if least > Ticks::ZERO {
            for row in &mut self.most[1..] {
                row[NOW.0] = plus(row[NOW.0], -least);
            }
        }
        for bound in &mut self.most[NOW.0][1..] {
            *bound = plus(*bound, most);
        }
    }

    /// Lets now lie before the instants that it has followed.
    pub fn loosen_now(&mut self) {
        for row in &mut self.most[1..] {
            row[NOW.0] = Ticks::UNBOUNDED;
        }
    }

    /// Whether a − b ≤ `limit` in any situation. `a` is one of the first four instants.
    pub fn allows(&self, a: Instant, b: Instant, limit: Ticks) -> bool {
        plus(limit, self.most[b.0][a.0]) >= Ticks::ZERO
    }

    /// Keeps those situations; `None` if there are none.
    pub fn given(mut self, a: Instant, b: Instant, limit: Ticks) -> Option<Self> {
        if !self.allows(a, b, limit) {
            return None;
        }
        self.journal.add(|| Entry::Given { a, b, limit });
        let from_b = self.most[b.0];
        for row in self.most.iter_mut() {
            // x − y = (x − a) + (a − b) + (b − y)
            let to_b = plus(row[a.0], limit);
            if to_b != Ticks::UNBOUNDED {
                for (bound, &rest) in row.iter_mut().zip(&from_b) {
                    *bound = plus(to_b, rest).min(*bound);
                }
            }
        }
        Some(self)
    }

    /// `instant` becomes `other`. If only `instant` is one of the first four, it must have been forgotten.
    pub fn set(&mut self, instant: Instant, other: Instant) {
        self.journal.add(|| Entry::Set { instant, other });
        self.most[instant.0] = self.most[other.0];
        if instant.0 < SUBTRACTED && other.0 < SUBTRACTED {
            for row in self.most.iter_mut() {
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
            for row in self.most.iter_mut() {
                row[instant.0] = Ticks::UNBOUNDED;
            }
        }
    }

    /// The token reaches the master whose latest arrival is `arrival`.
    pub fn arrive(&mut self, arrival: Instant) {
        self.journal.add(|| Entry::Arrival);
        self.set(PREVIOUS, arrival);
        self.set(arrival, NOW);
    }

    /// By how much each of its bounds that count from `instant` is below that of `other`.
    /// Zones are compared between visits, when no previous arrival is known.
    fn lacks(&self, other: &Self, instant: Instant) -> impl Iterator<Item = Ticks> {
        self.most
            .iter()
            .zip(other.most.iter())
            .filter(move |(own, _)| own[instant.0] != Ticks::UNBOUNDED)
            .map(move |(own, other)| other[instant.0] - own[instant.0])
    }

    /// The most of those.
    pub fn lack(&self, other: &Self, instant: Instant) -> Ticks {
        self.lacks(other, instant).fold(-Ticks::HORIZON, Ticks::max)
    }

    /// Whether none is more than `most`.
    pub fn lacks_at_most(&self, other: &Self, instant: Instant, most: Ticks) -> bool {
        self.lacks(other, instant).all(|lack| lack <= most)
    }

    /// Lets the wait begin that much later.
    pub fn postpone_start(&mut self, time: Ticks) {
        for row in self.most.iter_mut() {
            row[START.0] = plus(row[START.0], -time);
        }
    }

    /// Grows just enough to include `other`.
    pub fn absorb(&mut self, other: &Self) {
        for (own, &other) in self
            .most
            .iter_mut()
            .flatten()
            .zip(other.most.iter().flatten())
        {
            *own = other.max(*own);
        }
    }

    /// By how much it would have to grow, over all of its bounds.
    pub fn shortfall(&self, other: &Self) -> Ticks {
        let bounds = self.most.iter().flatten().zip(other.most.iter().flatten());
        bounds
            .map(|(&own, &other)| {
                if own < other && other.is_bounded() {
                    other - own
                } else {
                    Ticks::ZERO
                }
            })
            .sum()
    }
}
