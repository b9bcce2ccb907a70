//! The figures that need a baud rate.

use crate::model::{Line, Micros, Ticks};
use serde::{Deserialize, Serialize};

/// What to enter in a master, and the cycle that follows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct BusParameters {
    /// In bit/s.
    pub baud: i64,
    /// The fault-free cycle with every reply at its latest: one attempt per slave, a token pass and a GAP poll per master, and processing time.
    pub dp_cycle_us: Option<Micros>,
    /// The cycle that an analyser would measure, with DP slaves replying after 32 bit times; never a bound. Absent without slaves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub usual_cycle_us: Option<Micros>,
    /// Felser's estimate of that cycle, or Pepperl+Fuchs' for a PA bus; never a bound. Null without slaves.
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
    /// T_TD, one way.
    pub line_delay_us: Micros,
    /// A watchdog time that suits every slave; null without slaves or without a bound.
    pub watchdog: Option<WatchdogSetting>,
    /// What the master's project has now, if the plan says.
    pub installed: Option<InstalledSettings>,
}

impl BusParameters {
    /// The length of so many bit times, rounded up.
    pub fn time_of(&self, bits: i64) -> Micros {
        (Line::with_defaults(self.baud.max(1)).bit * bits).up()
    }

    /// How many bit times cover `time`.
    pub fn bits_in(&self, time: Micros) -> i64 {
        // A time in a result is at most a nanosecond above the whole bit times that it came from.
        (time.ticks() - Ticks(2))
            .ceil_div(Line::with_defaults(self.baud.max(1)).bit)
            .max(0)
    }
}

/// A watchdog time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct WatchdogSetting {
    /// The longest time between two polls of any slave, in any disturbance or with a laptop added to the plan.
    /// Behind a buffering coupler, the delay of the PA bus is added.
    pub least_us: Micros,
    /// A tenth more, and at least 1.25 T_TR, two minimum slave intervals and 20 ms, rounded up to 10 ms times the two factors.
    pub proposed_us: Micros,
    /// WD_Fact_1 and WD_Fact_2.
    pub factors: [u8; 2],
}

/// The settings in the master's project.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct InstalledSettings {
    /// Its T_TR.
    pub ttr_us: Option<Micros>,
    /// The same in bit times.
    pub ttr_tbit: Option<i64>,
    /// Whether every deadline and watchdog holds at that T_TR.
    pub ttr_holds: Option<bool>,
    /// Its watchdog time.
    pub watchdog_us: Option<Micros>,
    /// The DP cycle that its tool expects.
    pub typical_cycle_us: Option<Micros>,
}
