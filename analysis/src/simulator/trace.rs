//! A run, event by event.

use crate::model::Micros;
use crate::model::{Disturbance, Profile};
use serde::{Deserialize, Serialize};
use std::ops::Not;

/// What happened on the bus, from time zero. Before that the ring was idle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Trace {
    /// The profile that the masters ran.
    pub profile: Profile,
    /// Their target rotation time.
    pub ttr_us: Micros,
    /// In a rotating ring, the slow masters' target.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slow_ttr_us: Option<Micros>,
    /// In a rotating ring, the slow masters' addresses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slow_masters: Vec<u8>,
    /// The masters that go on polling after a round in this run, where the plan does not say whether they stop.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub continuous_masters: Vec<u8>,
    /// The disturbance that was injected.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub disturbance: Option<Disturbance>,
    /// The address of the master that joins or vanishes in it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub culprit: Option<u8>,

    /// In a witness, the wait that it shows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub focus: Option<Focus>,
    /// In time order.
    pub events: Vec<Event>,
    /// In time order.
    pub visits: Vec<Visit>,
    /// The runs of the masters' dispatchers, in time order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dispatches: Vec<Dispatch>,
}

/// What one run of a dispatcher hands the bus from each of its queues, counting every cycle at its longest.
///
/// Unless the plan has `dispatcher.traffic: all`, that is only IP fragments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Dispatch {
    /// The master's address.
    pub master: u8,
    /// When it runs.
    pub time_us: Micros,
    /// High-priority streams and slaves.
    pub dph_us: Micros,
    /// Low-priority streams with deadlines.
    pub dpl_us: Micros,
    /// Fragments of guaranteed IP flows.
    pub iph_us: Micros,
    /// DP streams without deadlines.
    pub dp_best_effort_us: Micros,
    /// IP streams.
    pub ip_best_effort_us: Micros,
}

/// The wait that a witness shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Focus {
    /// The master's address.
    pub master: u8,
    /// The stream's name.
    pub stream: String,
    /// Its release, or the end of a slave's last poll.
    pub since_us: Micros,
    /// When its transmission starts.
    pub start_us: Micros,
    /// The time between.
    pub wait_us: Micros,
    /// The guaranteed bound on that wait.
    pub bound_us: Option<Micros>,
    /// Whether the wait reaches that bound, to a microsecond or a ten-thousandth. No run is then worse.
    #[serde(default)]
    pub exact: bool,
    /// When it had to start to meet its deadline.
    pub latest_start_us: Option<Micros>,
    /// When a slave's poll had to start to keep its watchdog. Absent if a deadline comes sooner.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub watchdog_start_us: Option<Micros>,
    /// That watchdog.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub watchdog_us: Option<Micros>,
    /// The wait, its own cycle at its longest, and its overhead. For a slave, the time between two polls.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_us: Option<Micros>,
    /// The guaranteed bound on that: the result's `response_us`, or for a slave in a disturbance its `longest_gap_us`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_bound_us: Option<Micros>,
}

/// One release, transmission or fault.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Event {
    /// What it is.
    pub kind: EventKind,
    /// The address of the master that sends, or that holds the token.
    pub master: u8,
    /// The stream, slave or flow, if there is one.
    pub stream: Option<String>,
    /// When it starts.
    pub start_us: Micros,
    /// When it ends.
    pub end_us: Micros,
    /// Tells apart events of one kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<Detail>,
    /// Whether the cycle began within the holding time and ran past it.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub overrun: bool,
    /// Whether a fault destroyed this attempt.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub corrupted: bool,
}

/// The kinds of event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// A high-priority request joins the queue.
    Release,
    /// The pass from `master` to its successor.
    Token,
    /// A high-priority message cycle.
    High,
    /// A low-priority message cycle.
    Low,
    /// A GAP poll.
    Gap,
    /// A further attempt at the message or token before it.
    Retry,
    /// Noise on the wire, or the silence after a lost token.
    Fault,
}

/// Finer kinds of event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Detail {
    /// A fragment of a guaranteed IP flow.
    IpFlow,
    /// One pass of the poll list.
    PollList,
    /// One status request of the live list.
    LiveList,
    /// The token is sent again.
    TokenRepeat,
    /// The bus is silent until a lost token is claimed.
    TokenTimeout,
    /// A single corrupted bit.
    BitError,
    /// A burst of noise.
    Burst,
    /// A cycle of a best-effort IP stream.
    IpBestEffort,
    /// A master fetches a slave's diagnosis.
    Diagnosis,
    /// A master announces its mode to all of its slaves.
    GlobalControl,
    /// A master keeps the token until its constant cycle starts, by asking for its own status.
    Pause,
    /// A master sends the bus parameters to all stations.
    ParameterBroadcast,
    /// A master keeps the token while its minimum slave interval runs, by asking for its own status.
    IntervalWait,
}

/// One master's turn with the token.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Visit {
    /// The master's address.
    pub master: u8,
    /// When the token arrives.
    pub arrival_us: Micros,
    /// When the master starts to pass it on.
    pub departure_us: Micros,
    /// T_RR: the time since its last arrival here.
    pub rotation_us: Micros,
    /// T_TH = T_TR − T_RR. The token is late if this is not positive.
    pub holding_us: Micros,
}
