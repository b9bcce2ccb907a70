//! Guaranteed figures, per profile.

use crate::model::Micros;
use serde::{Deserialize, Serialize};

/// One profile, at the plan's T_TR if it gives one and else at the profile's own best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ProfileResult {
    /// Whether every deadline and watchdog holds at `ttr_us`.
    pub schedulable: bool,
    /// The setting that these figures are for.
    pub ttr_us: Micros,
    /// The same in whole bit times.
    pub ttr_tbit: Option<i64>,
    /// The start of a range in which every T_TR is safe; null if none was found.
    pub ttr_min_us: Option<Micros>,
    /// The end of that range; null if it has none.
    pub ttr_max_us: Option<Micros>,
    /// The slack of the stream that has least; null if one has no bound, or none has a deadline.
    pub least_slack_us: Option<Micros>,
    /// The shortest deadline that the most urgent stream could have.
    pub shortest_deadline_us: Option<Micros>,
    /// An estimate of the bus time left for low-priority streams; null if the plan has none.
    pub low_priority_percent: Option<u8>,
    /// Whether stock masters cannot run it.
    pub needs_modified_firmware: bool,
    /// The two groups of a rotating ring.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rings: Option<RingSplit>,
    /// In ring order.
    pub masters: Vec<MasterResult>,
}

/// The groups of a rotating ring.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RingSplit {
    /// The addresses that get the token in every round.
    pub fast: Vec<u8>,
    /// The addresses that take turns.
    pub slow: Vec<u8>,
    /// True if the plan left the split open.
    pub proposed: bool,
    /// The slow masters' target rotation time.
    pub slow_ttr_us: Micros,
    /// The same in whole bit times.
    pub slow_ttr_tbit: Option<i64>,
    /// The bus time lost when the last fast master fails; null without a baud rate.
    pub handoff_recovery_us: Option<Micros>,
}

/// The bounds of one master.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MasterResult {
    /// Its station address.
    pub address: u8,
    /// Its name.
    pub name: String,
    /// The longest time between two arrivals of the token.
    pub token_cycle_us: Option<Micros>,
    /// High-priority streams, then slaves.
    pub streams: Vec<StreamResult>,
    /// Low-priority streams with deadlines, which only the constrained profile guarantees.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub low_streams: Vec<StreamResult>,
}

/// The bounds of one stream or slave.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct StreamResult {
    /// Unique within its master.
    pub name: String,
    /// Its place in the plan.
    pub path: String,
    /// Present for a slave.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slave_address: Option<u8>,
    /// Its longest message cycle.
    pub cycle_us: Micros,
    /// Its generation and delivery delay.
    pub overhead_us: Micros,
    /// Its deadline, if it has one.
    pub deadline_us: Option<Micros>,
    /// From the request, or the end of a slave's last poll, to the start of transmission.
    pub wait_us: Option<Micros>,
    /// Wait, cycle and overhead. For a slave, the time between two polls.
    pub response_us: Option<Micros>,
    /// How much longer it could wait; negative if the deadline can be missed.
    pub slack_us: Option<Micros>,
    /// What makes up the wait.
    pub terms: Option<Terms>,
    /// The method that gave `wait_us`. Absent without a bound, and from the results of earlier releases.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// On request: the wait in the worst legal run that was found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness_wait_us: Option<Micros>,
    /// With that: whether it reaches `wait_us`, to a microsecond or a ten-thousandth. The bound is then the true worst case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<bool>,
}

/// How a bound was shown. Where several methods apply, it is the one that gave the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Every master does its worst at every visit.
    #[default]
    Window,
    /// The same, but the requests of one stream cannot all come at once.
    Backlog,
    /// Masters run out of long messages.
    Prices,
    /// The ring has too little traffic to pass the request over for longer.
    Draining,

    /// The longest wait was worked out for each order of visits and events.
    Rotations,
    /// All runs of the ring were followed.
    Exploring,
    /// Every visit empties the queue, so one round with all traffic bounds the wait.
    FullRound,
    /// The bus has a constant cycle.
    ConstantCycle,
}

/// The parts of a wait, which add up to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Terms {
    /// Arrivals of the token at its master until it is sent.
    pub token_visits: i64,
    /// The token passes in those rounds.
    pub token_passing_us: Micros,
    /// The time for which its own master holds the token: cycles that go first, and its GAP polls.
    pub own_master_us: Micros,
    /// The time for which other masters hold the token.
    pub other_masters_us: Micros,
    /// Retries, token repeats and time-outs.
    pub faults_us: Micros,
    /// The time before the request joins the bus's queue: a slave's pause, and the wait for the dispatcher.
    pub release_us: Micros,
}
