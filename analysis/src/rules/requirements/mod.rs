//! What cable, devices and tools ask of the bus parameters. Several rules and cures share each, so that their advice agrees.

pub mod addresses;
pub mod optical_ring;
pub mod rates;
pub mod slot_time;
pub mod step7;
