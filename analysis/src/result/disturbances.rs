//! What rare events do to the polls.

use crate::model::{Disturbance, Micros};
use serde::{Deserialize, Serialize};

/// One disturbance, under the chosen profile at its T_TR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DisturbanceResult {
    /// What happens.
    pub kind: Disturbance,
    /// The guaranteed longest time between two polls of a healthy slave.
    pub longest_gap_us: Option<Micros>,
    /// Whether every watchdog that the plan states outlasts its slave's time.
    pub watchdogs_hold: bool,
    /// The address of the master whose slave waits longest.
    pub master: u8,
    /// That slave's name.
    pub slave: String,
    /// In a storm, the longest time between two exchanges of data if each diagnosis replaces a poll.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub longest_data_gap_us: Option<Micros>,
}

/// Settings with which the slaves' watchdogs survive every disturbance. The plan holds without them too.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Hardening {
    /// The T_TR to enter. It is no longer than the present one.
    pub ttr_us: Micros,
    /// The same in bit times.
    pub ttr_tbit: i64,
    /// The watchdog for each slave that has a shorter one; null if the watchdogs can stay.
    pub watchdog_us: Option<Micros>,
    /// The longest time between two polls in any disturbance, with these entered.
    pub longest_gap_us: Option<Micros>,
}
