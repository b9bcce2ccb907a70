//! The changes that a cure can make, and how a plan spells each.

use crate::model::{Bus, Flow, Micros, Network, Profile, Sender, Ticks};
use crate::result::Edit;
use serde_json::Value;
use std::fmt;

/// One change to a plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    Profile(Profile),
    Baud(i64),
    /// `None` leaves it to the planner.
    Ttr(Option<Setting>),
    SlotTime(Setting),
    /// In bit times; `None` is the default of the rate.
    Delay(Delay, Option<i64>),
    /// The idle time of the master at `owner`.
    OwnIdleTime {
        owner: String,
        bits: i64,
    },
    MaxRetries(i64),
    Hsa(i64),
    MinSlaveInterval(Micros),
    DispatcherCycle(Micros),
    ConstantCycle(Micros),
    BitErrorInterval(Micros),
    /// The master at `owner` becomes a panel.
    Panel {
        owner: String,
    },
    /// The load of the panel at `owner`.
    UpdateBytes {
        owner: String,
        bytes: i64,
    },
    UpdatePeriod {
        owner: String,
        period: Micros,
    },
    /// A limit of the stream, slave or chain at `owner`.
    Limit {
        owner: String,
        limit: Limit,
        time: Micros,
    },
    /// The offset of the flow at `owner`.
    Offset {
        owner: String,
        cycles: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    Deadline,
    Period,
    Watchdog,
    FWatchdog,
}

impl Limit {
    pub fn key(self) -> &'static str {
        match self {
            Self::Deadline => "deadline",
            Self::Period => "period",
            Self::Watchdog => "watchdog",
            Self::FWatchdog => "f_watchdog",
        }
    }
}

/// One of the short times that stations leave between frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Delay {
    Setup,
    Quiet,
    Idle,
    MinTsdr,
    MaxTsdr,
}

impl Delay {
    pub const ALL: [Self; 5] = [
        Self::Setup,
        Self::Quiet,
        Self::Idle,
        Self::MinTsdr,
        Self::MaxTsdr,
    ];

    /// Those that the plan does not leave at their defaults.
    pub fn stated_in(network: &Network) -> impl Iterator<Item = Self> {
        let is_stated = |delay: &Self| super::look_up(network.plan(), delay.path()).is_some();
        Self::ALL.into_iter().filter(is_stated)
    }

    pub const fn path(self) -> &'static str {
        match self {
            Self::Setup => "bus.setup_time",
            Self::Quiet => "bus.quiet_time",
            Self::Idle => "bus.idle_time",
            Self::MinTsdr => "bus.min_tsdr",
            Self::MaxTsdr => "bus.max_tsdr",
        }
    }
}

/// A bus parameter in the unit in which it is entered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Setting {
    Bits(i64),
    Time(Micros),
}

impl Setting {
    /// Never longer than `time`.
    pub fn of(bus: &Bus, time: Ticks) -> Self {
        match &bus.line {
            Some(line) => Self::Bits(time.floor_div(line.bit)),
            None => Self::Time(time.down().shown_down()),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bits(bits) => write!(out, "{bits} tbit"),
            Self::Time(time) => time.fmt(out),
        }
    }
}

impl Change {
    pub fn ttr(bus: &Bus, ttr: Ticks) -> Self {
        Self::Ttr(Some(Setting::of(bus, ttr)))
    }

    pub fn limit(sender: Sender, limit: Limit, time: Micros) -> Self {
        Self::Limit {
            owner: sender.path().to_owned(),
            limit,
            time,
        }
    }

    pub fn offset(flow: &Flow, cycles: u64) -> Self {
        Self::Offset {
            owner: flow.message.path.clone(),
            cycles,
        }
    }

    pub fn sets_same_limit(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Limit { owner, limit, .. },
                Self::Limit {
                    owner: other_owner,
                    limit: other_limit,
                    ..
                },
            ) => limit == other_limit && owner == other_owner,
            _ => false,
        }
    }

    pub fn edit(&self) -> Edit {
        match self {
            Self::Profile(profile) => Edit::new("profile", profile.name()),
            Self::Baud(baud) => Edit::new("bus.baud", *baud),
            Self::Ttr(Some(setting)) => Edit::new("bus.ttr", setting.to_string()),
            Self::Ttr(None) => Edit::new("bus.ttr", Value::Null),
            Self::SlotTime(setting) => Edit::new("bus.slot_time", setting.to_string()),
            Self::Delay(delay, bits) => Edit::new(
                delay.path(),
                bits.map(|bits| Setting::Bits(bits).to_string()),
            ),
            Self::OwnIdleTime { owner, bits } => Edit::new(
                format!("{owner}.idle_time"),
                Setting::Bits(*bits).to_string(),
            ),
            Self::MaxRetries(retries) => Edit::new("bus.max_retries", *retries),
            Self::Hsa(address) => Edit::new("bus.hsa", *address),
            Self::MinSlaveInterval(time) => Edit::new("bus.min_slave_interval", time.to_string()),
            Self::ConstantCycle(time) => Edit::new("bus.constant_cycle", time.in_full()),
            Self::DispatcherCycle(time) => Edit::new("dispatcher.cycle", time.to_string()),
            Self::Limit { owner, limit, time } => {
                Edit::new(format!("{owner}.{}", limit.key()), time.to_string())
            }
            Self::BitErrorInterval(time) => {
                Edit::new("faults.bit_error_interval", time.to_string())
            }
            Self::Panel { owner } => Edit::new(format!("{owner}.kind"), "panel"),
            Self::UpdateBytes { owner, bytes } => {
                Edit::new(format!("{owner}.update_bytes"), *bytes)
            }
            Self::UpdatePeriod { owner, period } => {
                Edit::new(format!("{owner}.update_period"), period.to_string())
            }
            Self::Offset { owner, cycles } => Edit::new(format!("{owner}.offset"), *cycles),
        }
    }

    pub fn edits(changes: &[Self]) -> Vec<Edit> {
        changes.iter().map(Self::edit).collect()
    }
}
