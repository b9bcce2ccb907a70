//! The constant bus cycle, and the isochronous slaves that follow it.

pub mod at_risk;
mod isochronous;
pub mod isochronous_cycle_not_allowed;
pub mod isochronous_needs_cycle;
pub mod isochronous_no_common_cycle;
pub mod isochronous_without_clock;
pub mod shared;
pub mod too_short;

const PATH: &str = "bus.constant_cycle";
