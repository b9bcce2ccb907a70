//! What masters send: streams, slaves' polls and IP flows.

use super::{Attempt, CycleLimits, Exchange, Line, Safety, Tap, Ticks};

/// What every kind of traffic has.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    /// Its place in the plan.
    pub path: String,
    pub name: String,
    /// C
    pub cycle: Ticks,
    pub attempt: Attempt,
    /// Whether the cycle follows from the sizes of its frames, instead of being given outright.
    pub is_framed: bool,
}

/// High-priority requests that come at least a period apart.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub message: Message,
    /// D
    pub deadline: Ticks,
    /// T, unless it is the deadline.
    pub stated_period: Option<Ticks>,
    pub overhead: Ticks,
}

impl Stream {
    /// T
    pub fn period(&self) -> Ticks {
        self.stated_period.unwrap_or(self.deadline)
    }
}

/// Low-priority requests. Without a deadline they are best effort.
#[derive(Clone, Debug)]
pub(crate) struct LowStream {
    pub message: Message,
    pub deadline: Option<Ticks>,
    pub stated_period: Option<Ticks>,
    pub overhead: Ticks,
    /// Best-effort IP traffic has a queue of its own in the dispatcher.
    pub is_ip: bool,
}

impl LowStream {
    pub fn period(&self) -> Option<Ticks> {
        self.stated_period.or(self.deadline)
    }
}

/// A DP slave, which its master polls at high priority.
#[derive(Clone, Debug)]
pub(crate) struct Slave {
    pub message: Message,
    pub address: u8,
    pub input_bytes: i64,
    pub output_bytes: i64,
    /// Whether the plan gives either, instead of leaving both at 0.
    pub states_bytes: bool,
    /// Its longest diagnosis, if the plan says.
    pub diagnosis_bytes: Option<i64>,
    /// Present if it is on a PA segment.
    pub tap: Option<Tap>,
    pub max_tsdr: Ticks,
    /// Whether that is its own figure, and not the bus's.
    pub states_max_tsdr: bool,
    pub stated_deadline: Option<Ticks>,
    pub watchdog: Watchdog,
    /// Whether that is the installed one, since it states none.
    pub has_installed_watchdog: bool,
    /// Present if it runs in step with a constant cycle.
    pub isochronous: Option<CycleLimits>,
    /// The baud rates that it supports; empty if they are unknown.
    pub rates: Vec<i64>,
    pub min_interval: Ticks,
    /// What the PA bus behind a DP/PA link adds to the age of its values.
    pub link_delay: Ticks,
    pub behind: Behind,
    pub safety: Option<Safety>,
    /// A time between polls within which its chains and its F_WD_Time hold. A longer one may do too.
    pub reaction_gap: Option<Ticks>,
}

/// What stands between DP and a slave's PA bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Behind {
    /// A DP/PA link, whose watchdog concerns only its own polls on DP.
    #[default]
    Link,
    /// A coupler that answers DP from a buffer, but hands the watchdog on to the PA device.
    BufferingCoupler,
}

impl Behind {
    /// From one of the words that the field table allows.
    pub(crate) fn named(word: &str) -> Self {
        match word {
            "buffering_coupler" => Self::BufferingCoupler,
            _ => Self::Link,
        }
    }
}

impl Slave {
    /// What its watchdog must cover besides the time between two polls on DP.
    pub fn watchdog_lag(&self) -> Ticks {
        match self.behind {
            Behind::Link => Ticks::ZERO,
            Behind::BufferingCoupler => self.link_delay,
        }
    }

    /// The longest time between two polls that its watchdog outlasts.
    pub fn survived_gap(&self) -> Option<Ticks> {
        Some(self.watchdog.time()? - self.watchdog_lag())
    }

    /// The longest tolerable time between two polls.
    pub fn deadline(&self) -> Option<Ticks> {
        self.stated_deadline.or(self.watchdog.time())
    }

    /// The part of its poll that is spent waiting for the reply.
    pub fn reply_delay(&self, line: &Line) -> Ticks {
        let poll = Exchange::poll(self.output_bytes, self.input_bytes);
        line.towards(self.tap).reply_delay(poll, self.max_tsdr)
    }

    /// How often an edf queue releases it: twice per deadline.
    pub fn edf_period(&self) -> Ticks {
        self.deadline().unwrap_or(Ticks::DAY).part(2)
    }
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

/// Anything that can have a deadline and a bound on its wait.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sender<'a> {
    Stream(&'a Stream),
    Slave(&'a Slave),
    Low(&'a LowStream),
}

impl<'a> Sender<'a> {
    pub fn message(self) -> &'a Message {
        match self {
            Self::Stream(stream) => &stream.message,
            Self::Slave(slave) => &slave.message,
            Self::Low(stream) => &stream.message,
        }
    }

    pub fn name(self) -> &'a str {
        &self.message().name
    }

    pub fn path(self) -> &'a str {
        &self.message().path
    }

    /// C
    pub fn cycle(self) -> Ticks {
        self.message().cycle
    }

    /// D
    pub fn deadline(self) -> Option<Ticks> {
        match self {
            Self::Stream(stream) => Some(stream.deadline),
            Self::Slave(slave) => slave.deadline(),
            Self::Low(stream) => stream.deadline,
        }
    }

    /// T. A slave has none.
    pub fn period(self) -> Option<Ticks> {
        match self {
            Self::Stream(stream) => Some(stream.period()),
            Self::Slave(_) => None,
            Self::Low(stream) => stream.period(),
        }
    }

    /// The time between two releases in an edf queue.
    pub fn edf_period(self) -> Ticks {
        match self {
            Self::Slave(slave) => slave.edf_period(),
            Self::Stream(_) | Self::Low(_) => self.period().unwrap_or(Ticks::DAY),
        }
    }

    pub fn overhead(self) -> Ticks {
        match self {
            Self::Stream(stream) => stream.overhead,
            Self::Slave(_) => Ticks::ZERO,
            Self::Low(stream) => stream.overhead,
        }
    }

    pub fn as_slave(self) -> Option<&'a Slave> {
        match self {
            Self::Slave(slave) => Some(slave),
            Self::Stream(_) | Self::Low(_) => None,
        }
    }
}

/// An IP flow that needs `fragments` message cycles in every `span`.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    /// One fragment.
    pub message: Message,
    pub span: Ticks,
    pub fragments: i64,
    pub fragment_bytes: Option<i64>,
    pub jitter: Ticks,
    pub pinned_offset: Option<i64>,
}

/// A flow's demand in whole dispatcher cycles, never less than it asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turns {
    pub period: i64,
    pub fragments: i64,
    pub is_rounded: bool,
}

impl Turns {
    pub fn of(flow: &Flow, cycle: Ticks) -> Self {
        let (span, per_span) = (
            i128::from(flow.span.0),
            i128::from(cycle.0) * i128::from(flow.fragments),
        );
        let whole = |count: i128| i64::try_from(count).unwrap_or(i64::MAX);
        if span >= per_span {
            Self {
                period: whole(span / per_span),
                fragments: 1,
                is_rounded: span % per_span != 0,
            }
        } else {
            Self {
                period: 1,
                fragments: whole((per_span + span - 1) / span),
                is_rounded: per_span % span != 0,
            }
        }
    }
}
