//! From the bytes that users send to documents.

mod document;
pub mod text;
pub mod typed;

pub use document::{MAX_PLAN_BYTES, document, to_yaml};

use crate::problem::Result;
use tokenplan_analysis::Network;

/// Reads and validates a plan in JSON or YAML.
pub fn network(bytes: &[u8]) -> Result<Network> {
    Ok(Network::from_plan(&document(bytes)?)?)
}
