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
    /// The step of the time stamps.
    #[serde(default)]
    pub resolution_us: Micros,
    /// Whether a computer's clock stamped the frames, so that any time may be off.
    #[serde(default)]
    pub has_host_times: bool,
    /// The shortest times that held 2, 3, 4… errors, from the start of the first spoilt frame to the end of the last.
    #[serde(default)]
    pub error_runs: Vec<Extreme>,
    /// The longest silence after a broadcast or a damaged frame, which no station's figures hold.
    #[serde(default)]
    pub longest_other_silence: Option<Extreme>,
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
    /// The longest silence before one of its frames, after a reply or the token.
    pub longest_idle: Option<Extreme>,
    /// The longest silence after a request that nobody answered: its slot time and its idle time.
    #[serde(default)]
    pub longest_timeout: Option<Extreme>,
    /// The longest time after a poll for which it still passed the token on unused.
    #[serde(default)]
    pub longest_pause: Option<Extreme>,
    /// The longest that such a pause can have been: until its next poll.
    #[serde(default)]
    pub pause_at_most_us: Option<Micros>,
    #[serde(default)]
    pub most_diagnoses_in_a_round: Option<Peak>,
    /// The most repeats of one request.
    #[serde(default)]
    pub most_retries: Option<Peak>,
    /// Its requests that are not part of polling, starting or finding stations.
    #[serde(default)]
    pub acyclic: Option<AcyclicTraffic>,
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
    #[serde(default)]
    pub watchdog_at_us: Option<Micros>,
    #[serde(default)]
    pub longest_diagnosis_at_us: Option<Micros>,
    /// What a plan's bound is about: a diagnosis counts as a poll, and nothing disturbed the bus.
    #[serde(default)]
    pub longest_steady_gap: Option<Extreme>,
    /// The same while another slave failed or started, or the token was repeated or lost.
    #[serde(default)]
    pub longest_disturbed_gap: Option<Extreme>,
}

/// The highest of some counts, and when it was reached.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Peak {
    pub count: u32,
    pub at_us: Micros,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct AcyclicTraffic {
    pub first_seen_us: Micros,
    /// The longest request.
    pub request_bytes: u8,
    /// The longest reply.
    pub response_bytes: u8,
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

impl Measurement {
    /// A length in bit times, in nanoseconds.
    pub fn nanos_of(&self, bits: i64) -> i64 {
        bits.saturating_mul(bit_picos(self.baud)) / 1000
    }

    /// How many bit times cover `time`.
    pub fn bits_in(&self, time: Micros) -> i64 {
        let picos = time.nanos().max(0).saturating_mul(1000).unsigned_abs();
        picos.div_ceil(bit_picos(self.baud).unsigned_abs()) as i64
    }

    /// Whether a measured time is above `limit_ns` by more than the time stamps can be wrong.
    pub fn exceeds(&self, measured: Extreme, limit_ns: i64) -> bool {
        let doubt = self.resolution_us.nanos().saturating_add(self.nanos_of(1));
        measured.time_us.nanos() > limit_ns.saturating_add(doubt)
    }
}

pub(super) fn bit_picos(baud: u32) -> i64 {
    match baud {
        // The nominal 45.45 kbit/s is 500/11 kbit/s.
        45_450 => 22_000_000,
        _ => 1_000_000_000_000 / i64::from(baud.max(1)),
    }
}
