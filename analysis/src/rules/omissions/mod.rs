//! What a plan leaves out, and the figures then assume.

pub mod diagnosis_length_assumed;
pub mod master_without_traffic;
pub mod slave_without_data;

use crate::model::Network;

/// Stops of the token × streams beyond which other lengths of diagnoses are not tried.
pub const MAX_SIZE_FOR_OTHER_LENGTHS: usize = 10_000;

/// The network if each diagnosis of unknown length had so many bytes.
pub fn with_assumed_diagnoses(network: &Network, bytes: i64) -> Network {
    let mut network = network.clone();
    network.bus.services.assumed_diagnosis_bytes = bytes;
    network.plan_services();
    network
}
