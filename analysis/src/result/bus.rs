//! The figures that need a baud rate.

use crate::time::Micros;
use serde::{Deserialize, Serialize};

/// What to enter in a master, and the cycle that follows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct BusParameters {
    /// In bit/s.
    pub baud: i64,
    /// The fault-free cycle: one attempt per slave, a token pass and a GAP poll per master.
    pub dp_cycle_us: Option<Micros>,
    /// Felser's estimate of that cycle; never a bound. Null without slaves.
    pub rule_of_thumb_cycle_us: Option<Micros>,
    /// One round of the token on an idle bus.
    pub ring_latency_us: Micros,
    /// One GAP poll.
    pub gap_cycle_us: Micros,
    /// The silence after which a lost token is claimed.
    pub token_recovery_us: Option<Micros>,
    /// T_SL
    pub slot_time_tbit: i64,
    /// min T_SDR
    pub min_tsdr_tbit: i64,
    /// max T_SDR, the slowest station's included.
    pub max_tsdr_tbit: i64,
    /// T_SET
    pub setup_time_tbit: i64,
    /// T_QUI
    pub quiet_time_tbit: i64,
    /// T_ID1
    pub idle_time_tbit: i64,
    /// The least time between two polls of one slave.
    pub min_slave_interval_tbit: i64,
    /// The retry limit.
    pub max_retries: i64,
    /// The highest station address.
    pub hsa: i64,
    /// The GAP update factor.
    pub gap_factor: i64,
}
