//! Reaction chains and PROFIsafe watchdogs, under the chosen profile at its T_TR.

use crate::model::{Disturbance, Micros};
use serde::{Deserialize, Serialize};

/// The time from a sensor to an actuator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ChainResult {
    /// The chain's name.
    pub name: String,
    /// The name of its input slave.
    pub input_slave: String,
    /// The name of its output slave.
    pub output_slave: String,
    /// The guaranteed time in operation, if diagnoses are added to the polls. Null if there is no bound.
    pub reaction_us: Option<Micros>,
    /// The same if a diagnosis replaces a poll of each slave. Absent if the plan allows for no diagnoses, or there is no bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub with_skipped_polls_us: Option<Micros>,
    /// An estimate of the mean on a quiet bus. It is no bound.
    pub typical_us: Micros,
    /// Its deadline, if it has one.
    pub deadline_us: Option<Micros>,
    /// The deadline less `reaction_us`.
    pub slack_us: Option<Micros>,
    /// Whether `reaction_us` keeps the deadline; true without one.
    pub holds: bool,
    /// What the guaranteed and the typical time are made of, from sensor to actuator.
    pub parts: Vec<ChainPart>,
}

/// One step of a chain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ChainPart {
    /// Which step it is.
    pub kind: ChainPartKind,
    /// Its part of the typical time.
    pub typical_us: Micros,
    /// Its part of the guaranteed time; null if it has no bound.
    pub guaranteed_us: Option<Micros>,
}

/// The steps of a chain, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChainPartKind {
    /// From the sensor to the slave's bus interface.
    InputDelay,
    /// The PA bus behind the input slave.
    InputLink,
    /// The input slave's reply, and the retries of that poll.
    InputPoll,
    /// The time between two polls of the input slave.
    InputWait,
    /// The wait for a master that copies its inputs between two rounds.
    InputCopy,
    /// The PLC task.
    Task,
    /// The wait for a master that copies its outputs between two rounds.
    OutputCopy,
    /// The request to the output slave, and the retries of that poll.
    OutputPoll,
    /// The time between two polls of the output slave.
    OutputWait,
    /// The PA bus behind the output slave.
    OutputLink,
    /// From the slave's bus interface to the actuator.
    OutputDelay,
}

impl ChainPartKind {
    /// A few words for a table.
    pub fn title(self) -> &'static str {
        match self {
            Self::InputDelay => "Input delay",
            Self::InputLink => "PA bus behind the input",
            Self::InputPoll => "Reply of the input slave",
            Self::InputWait => "Between polls of the input",
            Self::InputCopy => "Master copies the input",
            Self::Task => "PLC task",
            Self::OutputCopy => "Master copies the output",
            Self::OutputPoll => "Request to the output slave",
            Self::OutputWait => "Between polls of the output",
            Self::OutputLink => "PA bus behind the output",
            Self::OutputDelay => "Output delay",
        }
    }
}

/// The PROFIsafe watchdog of one slave. Tokenplan is not a certified safety tool.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct SafetyResult {
    /// The slave's address.
    pub address: u8,
    /// Its name.
    pub name: String,
    /// The device's acknowledgement time.
    pub device_time_us: Micros,
    /// The host's acknowledgement time.
    pub host_time_us: Micros,
    /// Half the guaranteed time on this bus, there and back.
    pub bus_time_us: Option<Micros>,
    /// The delay behind a DP/PA link, one way. It counts twice.
    pub link_delay_us: Micros,
    /// Their sum: the least F_WD_Time in operation. Null if there is no bound.
    pub least_f_watchdog_us: Option<Micros>,
    /// That plus 30 %, in whole milliseconds.
    pub with_margin_us: Option<Micros>,
    /// The least F_WD_Time that also survives each disturbance.
    pub disturbances: Vec<SafetyDisturbance>,
    /// The longest of these, in whole milliseconds up to 65,535. Null if not even operation fits in that.
    pub proposed_f_watchdog_us: Option<Micros>,
    /// The F_WD_Time that the plan states.
    pub f_watchdog_us: Option<Micros>,
    /// Whether that holds in operation; true without one.
    pub holds: bool,
}

impl SafetyResult {
    /// Whether the stated F_WD_Time can trip in that disturbance.
    pub fn trips_in(&self, kind: Disturbance) -> bool {
        let mut needs = self.disturbances.iter().filter(|need| need.kind == kind);
        self.f_watchdog_us.is_some_and(|stated| {
            needs.any(|need| need.least_f_watchdog_us.is_none_or(|least| stated < least))
        })
    }
}

/// What one disturbance asks of a PROFIsafe watchdog.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct SafetyDisturbance {
    /// What happens.
    pub kind: Disturbance,
    /// Never less than in operation. Null if there is no bound.
    pub least_f_watchdog_us: Option<Micros>,
}
