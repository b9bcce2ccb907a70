//! The validated model that the bounds and the simulator share.

use crate::bus::{Attempt, Bus};
use crate::cabling::Segment;
use crate::time::{Ticks, longest};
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

impl Profile {
    pub(crate) const ALL: [Self; 4] =
        [Self::Fifo, Self::Edf, Self::Constrained, Self::RotatingRing];

    /// The name in plans and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fifo => "fifo",
            Self::Edf => "edf",
            Self::Constrained => "constrained",
            Self::RotatingRing => "rotating_ring",
        }
    }

    /// The profile with that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|profile| profile.name() == name)
    }

    /// Whether stock masters cannot run it.
    pub fn needs_modified_firmware(self) -> bool {
        matches!(self, Self::Edf | Self::RotatingRing)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// A plan that has passed validation. Make one with [`Network::from_plan`].
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) plan: std::sync::Arc<serde_json::Value>,
    pub(crate) name: String,
    pub(crate) profile: Option<Profile>,
    pub(crate) deadline_covers_cycle: bool,
    pub(crate) bus: Bus,
    pub(crate) dispatcher: Dispatcher,
    pub(crate) faults: Option<Faults>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) installed: Option<Installed>,
    /// In ring order: by rising address.
    pub(crate) masters: Vec<Master>,
}

/// What the master's project has now. It is shown beside our figures and affects none of them.
#[derive(Clone, Debug)]
pub(crate) struct Installed {
    pub ttr: Option<Ticks>,
    pub watchdog: Option<Ticks>,
    pub typical_cycle: Option<Ticks>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dispatcher {
    /// T_DCY
    pub cycle: Option<Ticks>,
    pub is_proposed: bool,
    /// Whether streams and slaves wait for the cycle as flows do (IM 3.3).
    pub holds_all_traffic: bool,
    /// The multiple of the default work that the schedule search may do.
    pub effort: i64,
}

impl Dispatcher {
    /// T_DCY, if all traffic waits for it.
    pub fn hold(&self) -> Option<Ticks> {
        self.cycle.filter(|_| self.holds_all_traffic)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Faults {
    pub bit_error_interval: Option<Ticks>,
    pub burst: Option<Burst>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    /// From the start of one burst to the start of the next.
    pub interval: Ticks,
    pub length: Ticks,
}

#[derive(Clone, Debug)]
pub(crate) struct Master {
    pub path: String,
    pub address: u8,
    pub name: String,
    /// δ: the time to hand the token on.
    pub pass: Ticks,
    pub low_per_visit: Option<i64>,
    pub poll_list: Ticks,
    /// Status requests in one pass of its live list, each as long as a GAP poll.
    pub live_list_polls: i64,
    pub on_slow_ring: Option<bool>,
    /// High-priority streams, then slaves.
    pub high: Vec<Stream>,
    pub low: Vec<Stream>,
    pub flows: Vec<Flow>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub path: String,
    pub name: String,
    /// C
    pub cycle: Ticks,
    pub attempt: Attempt,
    /// T. High-priority streams always have one; slaves never do.
    pub period: Option<Ticks>,
    /// D
    pub deadline: Option<Ticks>,
    pub overhead: Ticks,
    pub slave: Option<Slave>,
    /// Best-effort IP traffic, which has a queue of its own in the dispatcher.
    pub is_ip: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Slave {
    pub address: u8,
    /// Inputs and outputs together.
    pub data_bytes: i64,
    pub max_tsdr: Ticks,
    pub watchdog: Watchdog,
    /// The baud rates that it supports; empty if they are unknown.
    pub rates: Vec<i64>,
    pub min_interval: Ticks,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Watchdog {
    Unstated,
    Off,
    After(Ticks),
}

impl Watchdog {
    pub fn time(self) -> Option<Ticks> {
        match self {
            Self::After(time) => Some(time),
            Self::Off | Self::Unstated => None,
        }
    }
}

/// An IP flow that needs `fragments` message cycles in every `span`.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub path: String,
    pub name: String,
    pub span: Ticks,
    pub fragments: i64,
    pub cycle: Ticks,
    pub attempt: Attempt,
    pub fragment_bytes: Option<i64>,
    pub jitter: Ticks,
    pub pinned_offset: Option<i64>,
}

impl Network {
    /// The plan's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The plan as it was given, with keys, choices and numbers in their standard spelling.
    pub fn plan(&self) -> &serde_json::Value {
        &self.plan
    }

    /// The part of `stream`'s deadline that is not left for waiting: D − D'.
    pub(crate) fn after_wait(&self, stream: &Stream) -> Ticks {
        stream.overhead
            + if self.deadline_covers_cycle {
                stream.cycle
            } else {
                Ticks::ZERO
            }
    }

    /// D'
    pub(crate) fn latest_start(&self, stream: &Stream) -> Option<Ticks> {
        Some(stream.deadline? - self.after_wait(stream))
    }

    /// The period and latest start of a stream in an edf queue, where a slave is released twice per deadline.
    pub(crate) fn edf_timing(&self, stream: &Stream) -> (Ticks, Ticks) {
        let deadline = stream.deadline.unwrap_or(Ticks::DAY);
        match stream.period {
            Some(period) => (period, deadline - self.after_wait(stream)),
            None => (
                deadline.part(2),
                deadline - deadline.part(2) - self.after_wait(stream),
            ),
        }
    }

    /// How long a lost token keeps the bus silent: the lowest address claims it.
    pub(crate) fn token_recovery(&self) -> Ticks {
        let timeout = self
            .bus
            .line
            .as_ref()
            .map(|line| line.token_timeout(self.masters[0].address));
        timeout.unwrap_or_default()
    }

    pub(crate) fn slaves(&self) -> impl Iterator<Item = (&Stream, &Slave)> {
        let streams = self.masters.iter().flat_map(|master| &master.high);
        streams.filter_map(|stream| Some((stream, stream.slave.as_ref()?)))
    }
}

impl Master {
    /// H
    pub fn longest_high(&self) -> Ticks {
        longest(self.high.iter().map(|stream| stream.cycle))
    }

    pub fn longest_low_stream(&self) -> Ticks {
        longest(self.low.iter().map(|stream| stream.cycle))
    }

    /// Its longest cycle at low priority. The poll list counts as one, since its entries are unknown.
    pub fn longest_low(&self, bus: &Bus) -> Ticks {
        let fragment = longest(self.flows.iter().map(|flow| flow.cycle));
        longest([
            self.longest_low_stream(),
            fragment,
            self.poll_list,
            bus.gap_cycle,
        ])
    }

    /// Every high-priority stream and slave once.
    pub fn high_load(&self) -> Ticks {
        self.high.iter().map(|stream| stream.cycle).sum()
    }

    /// What `low_per_visit` lets its low-priority streams take, if they are capped or absent.
    pub fn capped_low_load(&self) -> Option<Ticks> {
        let cap = if self.low.is_empty() {
            0
        } else {
            self.low_per_visit?
        };
        Some(self.longest_low_stream() * cap)
    }

    /// The same, or without a cap one cycle for each stream that has a deadline.
    pub fn low_allocation(&self) -> Ticks {
        self.capped_low_load()
            .unwrap_or_else(|| self.dpl_streams().map(|stream| stream.cycle).sum())
    }

    /// Its low-priority streams with deadlines.
    pub fn dpl_streams(&self) -> impl Iterator<Item = &Stream> {
        self.low.iter().filter(|stream| stream.deadline.is_some())
    }

    /// T_DPL: their part of the low-priority allocation.
    pub fn dpl_allocation(&self) -> Ticks {
        self.dpl_streams()
            .map(|stream| stream.cycle)
            .sum::<Ticks>()
            .min(self.low_allocation())
    }

    pub fn best_effort_streams(&self) -> impl Iterator<Item = &Stream> {
        self.low.iter().filter(|stream| stream.deadline.is_none())
    }

    /// What T_DPL leaves of the low-priority allocation.
    pub fn best_effort_allocation(&self) -> Ticks {
        self.low_allocation() - self.dpl_allocation()
    }

    /// The poll list, the live list and a GAP poll: each at most once per visit.
    pub fn upkeep(&self, bus: &Bus) -> Ticks {
        self.poll_list + bus.gap_cycle * (self.live_list_polls + 1)
    }

    pub fn has_open_ended_traffic(&self) -> bool {
        !self.low.is_empty() || !self.flows.is_empty()
    }
}
