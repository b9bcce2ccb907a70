//! Guaranteed figures: no legal run exceeds them. `docs/internals/methods.md` and `docs/internals/tight-bounds.md` have the arguments.
//!
//! | File | Section of the docs |
//! |---|---|
//! | `recurrence`, `window` | The window W(m) |
//! | `round` | One round with every allocation, on which the capped profiles rest |
//! | `paced` | A constant cycle |
//! | `faults` | Transient faults |
//! | `budget`, `effort`, `limits` | The budget |
//! | `confirm` | Assume and confirm: it drives the files below |
//! | `prices`, `drain` | Prices, Draining |
//! | `rotations` | Rotations |
//! | `explore` | Exploring a DP ring |
//! | `fifo`, `edf` | Blocking, Backlog, and each queue's use of the refinements |

mod budget;
mod confirm;
mod drain;
mod edf;
mod effort;
mod explore;
mod faults;
mod fifo;
mod fixed_point;
pub(crate) mod limits;
mod load;
mod paced;
mod prices;
mod recurrence;
mod rotations;
mod round;
mod system;

mod window;

pub use effort::Refinement;

pub(crate) use budget::Budget;
pub(crate) use confirm::{Passed, queueing_bounds};
pub(crate) use effort::{Effort, Goal};
pub(crate) use explore::{Explorations, courses, is_explorable};
pub(crate) use faults::FaultCost;
pub(crate) use rotations::Rotations;
pub(crate) use round::FullRound;
pub(crate) use system::System;

use crate::model::Ticks;
use crate::result::Method;

/// A bound on one wait, with what it is made of. What these parts and the token passes leave is the other masters' time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub wait: Ticks,
    /// Token visits to its master, up to the one in which it starts.
    pub visits: i64,
    /// The time for which its own master holds the token before it, late GAP polls included.
    pub own: Ticks,
    pub faults: Ticks,
    /// Time before the request joins the queue: a slave's pause, and the wait for the dispatcher.
    pub release: Ticks,
    pub method: Method,
}

impl Bound {
    pub const NONE: Self = Self {
        wait: Ticks::UNBOUNDED,
        visits: 0,
        own: Ticks::ZERO,
        faults: Ticks::ZERO,
        release: Ticks::ZERO,
        method: Method::Window,
    };

    fn tighter(self, other: Self) -> Self {
        if other.wait < self.wait { other } else { self }
    }

    fn longer(self, other: Self) -> Self {
        if other.wait > self.wait { other } else { self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MasterBound {
    pub token_cycle: Ticks,
    /// The longest stretch of time that any of these bounds reasons about. With a constant cycle, the worst round.
    pub span: Ticks,
    pub high: Vec<Bound>,
    /// Per low-priority stream; only the capped profiles have any.
    pub low: Vec<Bound>,
}

impl MasterBound {
    /// With the same bound for each of `count` streams and slaves.
    fn uniform(token_cycle: Ticks, bound: Bound, count: usize) -> Self {
        Self {
            token_cycle,
            span: token_cycle.max(bound.wait),
            high: vec![bound; count],
            low: Vec::new(),
        }
    }

    /// The better of two sound bounds, figure by figure.
    pub fn tighter(&self, other: &Self) -> Self {
        Self {
            token_cycle: self.token_cycle.min(other.token_cycle),
            span: self.span.min(other.span),
            high: self
                .high
                .iter()
                .zip(&other.high)
                .map(|(own, &other)| own.tighter(other))
                .collect(),
            low: Vec::new(),
        }
    }
}

/// The settings of T_TR for which one evaluation holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub least: Ticks,
    pub most: Ticks,
}

impl Settings {
    pub fn exactly(ttr: Ticks) -> Self {
        Self {
            least: ttr,
            most: ttr,
        }
    }
}
