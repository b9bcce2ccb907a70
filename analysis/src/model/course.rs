//! A timetable for a run in which one slave waits long. Exploring a ring proposes it, and the simulator tries to keep it.

use super::Ticks;

/// "Just before" and "just after": enough to survive the rounding of a trace to nanoseconds.
pub(crate) const INSTANT: Ticks = Ticks(6);

pub(crate) struct Course {
    /// The cycles of the master's other slaves, in the order in which they are polled during the wait.
    pub ahead: Vec<Ticks>,
    /// How many of those come after the slave in the master's list.
    pub later_in_list: usize,
    /// One for each visit of the token, from time zero.
    pub legs: Vec<Leg>,
}

#[derive(Default)]
pub(crate) struct Leg {
    pub stretches: Vec<Stretch>,
    /// Whether noise strikes its last cycle or, without one, its token pass.
    pub is_hit: bool,
    /// How long its late GAP poll takes.
    pub tail: Ticks,
    pub loses_token: bool,
}

/// Cycles that end at a set time.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub cycles: Cycles,
    pub until: Ticks,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cycles {
    /// Another master's slaves, for as long as it has holding time, and then its low-priority traffic.
    Any(Diagnosis),
    /// A whole round of the slave's master, before the one in which the wait begins.
    Round,
    /// The polls up to the one after which the wait begins.
    Opening,
    /// So many of the cycles that go before the slave's next poll.
    Ahead {
        diagnoses: usize,
        controls: usize,
        polls: usize,
    },
    /// Low-priority traffic of the slave's master, or its wait for the minimum slave interval.
    Aside,
}

/// Where another master's visit has its diagnosis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Diagnosis {
    Nowhere,
    Early,
    Last,
    /// Before all its polls, and again after them.
    Twice,
}
