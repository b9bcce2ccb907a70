//! What a run of random traffic measured.

use super::trace::Trace;
use crate::model::Micros;
use serde::{Deserialize, Serialize};

/// The measurements of one run, beside the bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Simulation {
    /// The seed that it ran with.
    pub seed: u64,
    /// The load that it ran at.
    pub load_percent: u8,
    /// The bus time simulated.
    pub duration_us: Micros,
    /// Message cycles of all kinds.
    pub message_cycles: u64,
    /// High-priority requests that were late or lost.
    pub deadline_misses: u64,
    /// What the bus was used for.
    pub classes: Vec<ClassTotal>,
    /// In ring order.
    pub masters: Vec<MasterRun>,
    /// The settings, and the opening visits if they were asked for.
    #[serde(flatten)]
    pub trace: Trace,
}

/// The throughput of one class of traffic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ClassTotal {
    /// `high`, `low`, `ip_flows`, `upkeep` (poll lists, live lists, GAP polls, diagnoses and Global_Control), `token` (passes and time-outs) or,
    /// in a plan with `ip` streams, `ip_best_effort`.
    pub class: String,
    /// Cycles or passes.
    pub count: u64,
    /// The bus time that they took.
    pub busy_us: Micros,
}

/// What one master saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MasterRun {
    /// Its station address.
    pub address: u8,
    /// Its name.
    pub name: String,
    /// The times between two arrivals of the token.
    pub rotations: Histogram,
    /// High-priority streams, slaves, low-priority streams, then flows.
    pub streams: Vec<StreamRun>,
}

/// What one stream, slave or flow saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct StreamRun {
    /// Its name.
    pub name: String,
    /// `high`, `low`, `ip_flows` or `ip_best_effort`.
    pub class: String,
    /// Requests that were late or lost, or overdue and unsent at the end.
    pub missed: u64,
    /// Of those, the unsent ones. With a backlog, an estimate from the mean rate.
    pub overdue: u64,
    /// Of those, the ones whose every attempt was corrupted.
    pub lost: u64,
    /// The waits of those that were sent.
    pub waits: Histogram,
    /// The same with their own cycle and overhead, like a result's `response_us`. For a slave, the times between two polls.
    #[serde(default)]
    pub responses: Histogram,
    /// Whether it has no period, so that only the run's load limits it. At full load it never rests.
    #[serde(default)]
    pub unlimited: bool,
}

/// Measured times.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Histogram {
    /// How many there were.
    pub count: u64,
    /// Their mean.
    pub mean_us: Micros,
    /// The longest.
    pub longest_us: Micros,
    /// What is guaranteed for them.
    pub bound_us: Option<Micros>,
    /// The width of a bin.
    pub bin_us: Micros,
    /// Counts from zero upwards. The last bin also takes all longer times.
    pub bins: Vec<u64>,
}
