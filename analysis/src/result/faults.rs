//! How a plan fares under transient faults.

use crate::model::Micros;
use serde::{Deserialize, Serialize};

/// Figures for the chosen profile at its T_TR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FaultTolerance {
    /// The retry limit under which no guaranteed message is lost; null if no limit would do.
    pub retries_needed: Option<i64>,
    /// Whether the faults can defeat all three attempts to pass the token.
    pub token_can_be_lost: bool,
    /// The shortest interval, for bit errors and bursts alike, that the plan was shown to survive.
    pub shortest_interval_us: Option<Micros>,
    /// The path of the stream that the curves follow: the one with least slack.
    pub stream: Option<String>,
    /// Its response as the interval of the faults varies.
    pub by_interval: Vec<FaultPoint>,
    /// Its response as the length of bursts varies.
    pub by_burst_length: Vec<FaultPoint>,
    /// The same bus without `faults`. Null if it has no slaves, or has IP flows.
    #[serde(default)]
    pub every_retry: Option<EveryRetry>,
}

/// A bus on which every frame needs all its retries, in operation and at the same T_TR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct EveryRetry {
    /// The longest time between two polls of any slave; null if there is no bound.
    pub longest_gap_us: Option<Micros>,
    /// Whether no deadline or watchdog can be missed.
    pub keeps_limits: bool,
}

/// One stream's response under one variation of the fault model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FaultPoint {
    /// The shortest time between two faults of one kind.
    pub interval_us: Micros,
    /// The longest burst.
    pub burst_bits: Option<i64>,
    /// The guaranteed response.
    pub response_us: Option<Micros>,
    /// The response by the paper's formula.
    pub published_response_us: Option<Micros>,
    /// Whether the message can be lost, not just late.
    pub lost: bool,
}
