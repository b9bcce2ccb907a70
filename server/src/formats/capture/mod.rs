//! Reads recordings of the bus, and measures what they show.

pub mod frame;
mod measure;
mod recording;

pub use measure::measure;
pub use recording::{MAX_RECORDING_BYTES, Recording, is_recording};

/// Whether a recording was refused only for want of its baud rate.
pub fn lacks_baud(problem: &crate::problem::Problem) -> bool {
    problem.errors.iter().any(|error| error.path == "baud")
}
