//! Deadlines and watchdogs that can be missed, and messages that can be lost.

pub mod deadline_missed;
pub mod retries_exhausted;
pub mod token_can_be_lost;
pub mod watchdog_at_risk;
pub mod watchdog_off;
pub mod watchdog_too_short;
