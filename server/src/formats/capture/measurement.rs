//! What a recording shows of a bus. Times count from its start. A figure that it cannot give is absent.

use serde::{Deserialize, Serialize};
use tokenplan_analysis::Micros;
use utoipa::ToSchema;

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Measurement {
    pub baud: u32,
    pub duration_us: Micros,
    pub frames: u64,
    pub bad_frames: u64,
    /// The shortest time between two damaged frames.
    pub shortest_error_interval: Option<Extreme>,
    /// By rising address.
    pub masters: Vec<MeasuredMaster>,
    /// By rising address.
    pub slaves: Vec<MeasuredSlave>,
    /// The traffic around the longest time between two polls.
    pub excerpt: Vec<Transfer>,
    /// What could not be measured, and why.
    pub notes: Vec<String>,
}

/// The longest or shortest of some times, and the moment at which it began.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Extreme {
    pub time_us: Micros,
    pub at_us: Micros,
}

/// Counts of times in bins of equal width, from zero.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Distribution {
    pub bin_us: Micros,
    pub counts: Vec<u64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct MeasuredMaster {
    pub address: u8,
    pub first_seen_us: Micros,
    pub rotations: u64,
    pub mean_rotation_us: Option<Micros>,
    pub longest_rotation: Option<Extreme>,
    /// The longest silence before one of its frames.
    pub longest_idle: Option<Extreme>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct MeasuredSlave {
    pub address: u8,
    pub master: u8,
    pub first_seen_us: Micros,
    pub input_bytes: u8,
    pub output_bytes: u8,
    /// Answered Data_Exchange requests.
    pub polls: u64,
    /// Readable requests that were sent again.
    pub retries: u64,
    pub diagnoses: u64,
    pub longest_diagnosis_bytes: Option<u8>,
    /// Between the starts of two answered polls, and the start of the first of them.
    pub longest_gap_us: Option<Micros>,
    pub longest_gap_at_us: Option<Micros>,
    pub gaps: Distribution,
    /// From the end of a request to the start of its reply.
    pub longest_reply: Option<Extreme>,
    /// Known if the recording has its start-up. Zero if it is switched off.
    pub watchdog_us: Option<Micros>,
}

/// One message cycle, token pass or damaged frame.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
pub struct Transfer {
    pub kind: TransferKind,
    /// The holder of the token, if that is known.
    pub master: Option<u8>,
    pub station: Option<u8>,
    pub start_us: Micros,
    pub end_us: Micros,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TransferKind {
    Token,
    Poll,
    Diagnosis,
    GlobalControl,
    StatusRequest,
    /// Any other request.
    Acyclic,
    Retry,
    Damaged,
}
