//! Reads recordings of the bus, and measures what they show.

pub mod frame;
pub mod measurement;
mod recording;

pub use frame::{Content, Frame, Message};
pub use recording::{MAX_RECORDING_BYTES, Recording, is_recording};
