//! The settings that a running plant has.

pub mod keep_settings;
pub mod ttr_unsafe;
