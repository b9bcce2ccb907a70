//! What a plan states about the bus as a whole.

use crate::model::{Medium, Micros};
use crate::plan::Place;

/// The rate and parameters that all stations share.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bus {
    /// In bit/s.
    pub baud: Option<i64>,
    /// T_TR.
    pub ttr: Option<Micros>,
    /// T_DP.
    pub constant_cycle: Option<Micros>,
    /// One round of the token on an idle bus.
    pub ring_latency: Option<Micros>,
    /// One GAP poll.
    pub gap_cycle: Option<Micros>,
    /// Whether masters poll the GAP when their holding time is over.
    pub late_gap_polls: Option<bool>,
    /// T_SL.
    pub slot_time: Option<Micros>,
    /// T_ID1.
    pub idle_time: Option<Micros>,
    /// The soonest that a station answers.
    pub min_tsdr: Option<Micros>,
    /// The latest that a station answers, unless it states its own.
    pub max_tsdr: Option<Micros>,
    /// T_SET.
    pub setup_time: Option<Micros>,
    /// T_QUI.
    pub quiet_time: Option<Micros>,
    /// The retry limit.
    pub max_retries: Option<i64>,
    /// The highest station address.
    pub hsa: Option<i64>,
    /// The GAP factor.
    pub gap_factor: Option<i64>,
    /// T_TD.
    pub line_delay: Option<Micros>,
    /// Between the starts of two polls of one slave.
    pub min_slave_interval: Option<Micros>,
    /// The T_TR of the slow masters in a rotating ring.
    pub slow_ttr: Option<Micros>,
    /// Whether masters announce their mode in each round.
    pub global_control: Option<bool>,
    /// Whether a round may hold a broadcast of the bus parameters.
    pub parameter_broadcast: Option<bool>,
    /// How many a master may fetch between two polls of a slave.
    pub diagnoses_per_round: Option<i64>,
    /// Whether a master scans its GAP after claiming a lost token.
    pub gap_scan_after_claim: Option<bool>,
}

/// The cycle in which masters send their IP flows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dispatcher {
    /// T_DCY.
    pub cycle: Option<Micros>,
    /// Whether streams and slaves wait for it too.
    pub holds_all_traffic: Option<bool>,
    /// The work for the schedule search.
    pub effort: Option<i64>,
}

/// The interference that the deadlines must survive.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// The least time between single-bit errors.
    pub bit_error_interval: Option<Micros>,
    /// The least time between the starts of bursts.
    pub burst_interval: Option<Micros>,
    /// The longest burst.
    pub burst_bits: Option<i64>,
}

/// What the master's project has now.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Installed {
    /// Its T_TR.
    pub ttr: Option<Micros>,
    /// Its watchdog time.
    pub watchdog: Option<Micros>,
    /// The DP cycle that its tool expects.
    pub typical_cycle: Option<Micros>,
}

/// A stretch of cable or fibre.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Where it is in the plan.
    pub place: Place,
    /// What findings call it.
    pub name: String,
    /// Copper if left out, or MBP on a PA bus.
    pub medium: Option<Medium>,
    /// In metres.
    pub length: Option<i64>,
    /// Everything connected to it.
    pub stations: Option<i64>,
    /// Along a fibre.
    pub optical_modules: Option<i64>,
    /// Of a PA supply.
    pub supply_volts: Option<f64>,
    /// Of a PA supply.
    pub supply_milliamps: Option<f64>,
    /// The loop resistance of its cable.
    pub ohms_per_km: Option<f64>,
    /// Whether it is intrinsically safe.
    pub fisco: Option<bool>,
}

/// A path from a sensor through a PLC task to an actuator.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// Where it is in the plan.
    pub place: Place,
    /// Unique among the chains.
    pub name: String,
    /// The address of the sensor's slave.
    pub input: u8,
    /// The address of the actuator's slave.
    pub output: u8,
    /// Of the PLC task.
    pub task_cycle: Option<Micros>,
    /// From the sensor to the bus interface.
    pub input_delay: Option<Micros>,
    /// From the bus interface to the actuator.
    pub output_delay: Option<Micros>,
    /// From sensor to actuator.
    pub deadline: Option<Micros>,
}
