//! All that this method needs to know about a ring and about one master's slaves.

use crate::model::{Outage, Ticks};

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Ring {
    /// In ring order.
    pub holders: Vec<Holder>,
    /// The master whose slaves wait.
    pub home: usize,
    pub queue: Queue,
    /// A cycle may start this long after its master's previous arrival.
    pub last_start: Ticks,
    /// From this long after it, the holding time is certainly over.
    pub used_up: Ticks,
    /// A late GAP poll.
    pub tail: Ticks,
    pub hits: Hits,
    pub outage: Option<Outage>,
}

/// The corrupted attempts that a run may have.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Hits {
    pub in_all: i64,
    pub per_visit: i64,
    /// From the start of a visit's last cycle until the token has been passed.
    pub at_the_end: i64,
}

/// What one master can do with the token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Holder {
    /// The cycle that needs no holding time.
    pub free: Ticks,
    /// The cycle that may start as the holding time ends.
    pub last: Ticks,
    /// All that it has for one visit.
    pub cap: Ticks,
    /// What a corrupted attempt wastes in any visit, and in one without holding time.
    pub hit: Ticks,
    pub free_hit: Ticks,
    pub least_pass: Ticks,
    pub pass: Ticks,
}

/// What goes before a slave's next poll at its own master.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Queue {
    /// The other polls, the services and the queued requests, for the slave whose own poll is the shortest.
    pub work: Ticks,
    pub cycles: i64,
    pub shortest_cycle: Ticks,
    pub longest_cycle: Ticks,
    /// Whether the master may pass the token on in a later visit than the one that polled the slave, since a round ends there.
    pub stops_later: bool,
    /// The longest pause before the slave is due again.
    pub rest: Ticks,
    /// The other traffic of a visit in which no slave is due: all of it, its longest cycle, and its longest that needs no holding time.
    pub aside: Ticks,
    pub longest_aside: Ticks,
    pub free_aside: Ticks,
}
