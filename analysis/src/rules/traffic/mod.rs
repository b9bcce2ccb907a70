//! Traffic that meets no guarantee, and what the chosen profile asks of the masters.

pub mod cap_must_be_kept;
pub mod low_priority_not_guaranteed;
pub mod low_priority_starved;
pub mod modified_firmware;
