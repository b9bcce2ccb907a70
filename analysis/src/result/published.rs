//! The papers' figures. None of them decides a verdict.

use crate::model::Micros;
use serde::{Deserialize, Serialize};

/// The papers' formulas for the whole ring.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Published {
    /// The largest T_TR for FIFO queues; negative if there is none.
    pub fifo_ttr_max_us: Option<Micros>,
    /// The same with each master's own token lateness.
    pub fifo_fine_ttr_max_us: Option<Micros>,
    /// The token cycle of the constrained profile.
    pub constrained_cycle_us: Option<Micros>,
    /// Its least T_TR, counting high-priority load. Not safe.
    pub constrained_ttr_min_us: Option<Micros>,
    /// Its least T_TR, counting low-priority load too. Not safe.
    pub constrained_ttr_min_with_low_us: Option<Micros>,
    /// In ring order.
    pub masters: Vec<PublishedMaster>,
}

/// The papers' formulas for one master.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PublishedMaster {
    /// Its station address.
    pub address: u8,
    /// How late the token can be.
    pub token_lateness_us: Option<Micros>,
    /// The longest time between two arrivals of the token.
    pub token_cycle_us: Option<Micros>,
    /// The largest T_TR for a deadline-ordered queue. Not safe.
    pub edf_ttr_max_us: Option<Micros>,
    /// High-priority streams, then slaves.
    pub streams: Vec<PublishedStream>,
    /// With a fault model: what each scenario adds to its longest stream's response.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inaccessibility: Vec<Inaccessibility>,
}

/// The papers' formulas for one stream.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PublishedStream {
    /// Its name.
    pub name: String,
    /// The shortest deadline that it can have.
    pub response_us: Option<Micros>,
    /// The same by the coarser FIFO test.
    pub fifo_min_deadline_us: Option<Micros>,
    /// The same by the deadline-ordered test.
    pub edf_min_deadline_us: Option<Micros>,
    /// The response that the fault analysis starts from.
    pub fault_free_response_us: Option<Micros>,
    /// The response under the plan's faults.
    pub fault_response_us: Option<Micros>,
}

/// The overhead of one fault scenario, if it strikes every frame in the window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Inaccessibility {
    /// `message`, `token_omission` or `hear_back_removal`.
    pub scenario: String,
    /// `single_bit` or `burst`.
    pub error: String,
    /// The least overhead.
    pub best_us: Option<Micros>,
    /// The most.
    pub worst_us: Option<Micros>,
}
