//! Deadlines and watchdogs that can be missed, and messages that can be lost.

pub mod deadline_missed;
pub mod no_retries;
pub mod retries_exhausted;
pub mod token_can_be_lost;
pub mod watchdog_at_risk;
pub mod watchdog_off;
pub mod watchdog_too_short;

use crate::model::{Slave, Ticks};

/// What a watchdog has to cover besides the polls on DP, as a sentence that follows another; mostly nothing.
fn describe_lag(slave: &Slave) -> String {
    if slave.watchdog_lag() == Ticks::ZERO {
        return String::new();
    }
    format!(
        " Its buffering coupler hands the watchdog on to the PA device, whose bus adds {}.",
        slave.watchdog_lag().up()
    )
}
