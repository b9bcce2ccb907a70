//! The names of the profiles, and the rules in which they differ.

use super::Ticks;
use serde::{Deserialize, Serialize};
use std::fmt;

/// How masters order and limit their traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Profile {
    /// Stock masters, with no limit on low-priority traffic.
    Fifo,
    /// The high-priority queue is ordered by latest start.
    Edf,
    /// Low-priority traffic is capped, so that every visit empties the queue.
    Constrained,
    /// The token visits all fast masters, then one slow master.
    RotatingRing,
}

/// Makes the list of profiles and their names from one table, whose match the compiler keeps complete.
macro_rules! profile_names {
    ($($profile:ident => $name:literal,)*) => {
        impl Profile {
            /// Every profile. Later releases may add to it.
            pub const ALL: &[Self] = &[$(Self::$profile),*];
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            /// The name in plans and results.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$profile => $name,)*
                }
            }
        }
    };
}

profile_names! {
    Fifo => "fifo",
    Edf => "edf",
    Constrained => "constrained",
    RotatingRing => "rotating_ring",
}

impl Profile {
    /// The profile with that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|profile| profile.name() == name)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// What the masters of a profile do. The bounds, the simulator and the validator know a profile only by these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub order: QueueOrder,
    pub low_limit: LowLimit,
    pub ring: RingShape,
}

/// Which high-priority request goes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum QueueOrder {
    /// The oldest. A slave is always queued.
    Arrival,
    /// The one with the earliest latest start. A slave is released twice per deadline.
    LatestStart,
}

/// What limits low-priority traffic, besides the holding time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LowLimit {
    Unlimited,
    /// `low_per_visit` cycles and T_IPH in each visit.
    PerVisit,
    /// All traffic waits for a dispatcher that runs once in this time, and hands the bus T_MA at most (IM 3.3).
    PerRun(Ticks),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RingShape {
    Single,
    Rotating,
}

impl Rules {
    /// Whether low-priority traffic keeps to an allocation. Only then can any of it be guaranteed.
    pub fn caps_low_traffic(self) -> bool {
        match self.low_limit {
            LowLimit::Unlimited => false,
            LowLimit::PerVisit | LowLimit::PerRun(_) => true,
        }
    }

    /// T_DCY, if all traffic waits for it.
    pub fn hold(self) -> Option<Ticks> {
        match self.low_limit {
            LowLimit::Unlimited | LowLimit::PerVisit => None,
            LowLimit::PerRun(cycle) => Some(cycle),
        }
    }

    /// Whether a slave joins the queue again as its poll ends, instead of being released by a clock.
    pub fn requeues_slaves(self) -> bool {
        match self.order {
            QueueOrder::Arrival => true,
            QueueOrder::LatestStart => false,
        }
    }
}
