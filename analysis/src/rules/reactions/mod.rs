//! Chains that can be too slow, and PROFIsafe watchdogs that can trip.

pub mod at_risk;
pub mod f_watchdog_at_risk;
pub mod f_watchdog_out_of_reach;
pub mod f_watchdog_too_short;
pub mod too_slow;

use crate::model::{Slave, Ticks};

fn describe_need(least: Ticks) -> String {
    match least.bounded_up() {
        Some(least) => format!("a safety telegram and its answer can take {least}"),
        None => "no time can be guaranteed for a safety telegram and its answer".into(),
    }
}

fn f_watchdog_path(slave: &Slave) -> String {
    format!("{}.f_watchdog", slave.message.path)
}
