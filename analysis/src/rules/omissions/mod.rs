//! What a plan leaves out, and the figures then assume.

pub mod diagnosis_length_assumed;
pub mod master_without_traffic;
pub mod slave_without_data;

use crate::assessment::Assessment;
use crate::evaluate::Regime;
use crate::model::{MAX_DATA_BYTES, Network, SHORTEST_DIAGNOSIS, last_passing};

/// Stops of the token × streams beyond which other lengths of diagnoses are not tried.
pub const MAX_SIZE_FOR_OTHER_LENGTHS: usize = 10_000;

/// The network if each diagnosis of unknown length had so many bytes.
pub fn with_assumed_diagnoses(network: &Network, bytes: i64) -> Network {
    let mut network = network.clone();
    network.bus.services.assumed_diagnosis_bytes = bytes;
    network.plan_services();
    network
}

/// A sentence on the length of unstated diagnoses up to which the watchdogs hold by `survives`, if there is one.
pub fn diagnosis_premise(
    chosen: &Assessment,
    survives: impl Fn(&Regime) -> bool,
) -> Option<String> {
    let holds = |bytes: i64| {
        survives(
            &chosen
                .regime
                .moved_to(&with_assumed_diagnoses(chosen.network(), bytes)),
        )
    };
    let mut slaves = chosen.network().slaves();
    let is_the_cause = slaves.any(|slave| slave.diagnosis_bytes.is_none())
        && chosen.system().size() <= MAX_SIZE_FOR_OTHER_LENGTHS
        && holds(SHORTEST_DIAGNOSIS);
    is_the_cause.then(|| {
        format!(
            "That rests on diagnoses of {MAX_DATA_BYTES} bytes where the plan states no length: the watchdogs hold up to {} bytes.",
            last_passing(SHORTEST_DIAGNOSIS, MAX_DATA_BYTES, holds)
        )
    })
}
