//! The figures that are taken from a recording. Its reader fills them in, starting from their defaults.

use crate::model::Micros;
use serde::{Deserialize, Serialize};

/// What a recording shows of a bus. Times count from its start. A figure that it cannot give is absent.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Measurement {
    /// In bit/s.
    pub baud: u32,
    /// How long the recording is.
    pub duration_us: Micros,
    /// How many frames it holds.
    pub frames: u64,
    /// How many frames were damaged.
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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
pub struct Extreme {
    /// How long it was.
    pub time_us: Micros,
    /// When, from the start of the recording.
    pub at_us: Micros,
}

/// Counts of times in bins of equal width, from zero.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
pub struct Distribution {
    /// The width of a bin.
    pub bin_us: Micros,
    /// How many times fell in each bin.
    pub counts: Vec<u64>,
}

/// A station that was seen to hold the token.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MeasuredMaster {
    /// Its station address.
    pub address: u8,
    /// When it first appears.
    pub first_seen_us: Micros,
    /// How many rotations of the token it was seen to complete.
    pub rotations: u64,
    /// The mean of those rotations.
    pub mean_rotation_us: Option<Micros>,
    /// The longest of them.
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
    /// The most diagnoses that it fetched in one round of its slaves.
    #[serde(default)]
    pub most_diagnoses_in_a_round: Option<Peak>,
    /// The most repeats of one request.
    #[serde(default)]
    pub most_retries: Option<Peak>,
    /// Its requests that are not part of polling, starting or finding stations.
    #[serde(default)]
    pub acyclic: Option<AcyclicTraffic>,
}

/// A station that was seen to answer polls.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MeasuredSlave {
    /// Its station address.
    pub address: u8,
    /// The master that polls it.
    pub master: u8,
    /// When it first appears.
    pub first_seen_us: Micros,
    /// From the slave to the master.
    pub input_bytes: u8,
    /// From the master to the slave.
    pub output_bytes: u8,
    /// Answered Data_Exchange requests.
    pub polls: u64,
    /// Readable requests that were sent again.
    pub retries: u64,
    /// How many diagnoses it sent.
    pub diagnoses: u64,
    /// The longest of them.
    pub longest_diagnosis_bytes: Option<u8>,
    /// The longest time between the starts of two answered polls.
    pub longest_gap_us: Option<Micros>,
    /// When that time began.
    pub longest_gap_at_us: Option<Micros>,
    /// All its times between polls.
    pub gaps: Distribution,
    /// From the end of a request to the start of its reply.
    pub longest_reply: Option<Extreme>,
    /// Known if the recording has its start-up. Zero if it is switched off.
    pub watchdog_us: Option<Micros>,
    /// When its watchdog was set.
    #[serde(default)]
    pub watchdog_at_us: Option<Micros>,
    /// When it sent its longest diagnosis.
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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
pub struct Peak {
    /// How many.
    pub count: u32,
    /// When, from the start of the recording.
    pub at_us: Micros,
}

/// A master's requests that are not part of polling, starting or finding stations.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct AcyclicTraffic {
    /// When it first appears.
    pub first_seen_us: Micros,
    /// The longest request.
    pub request_bytes: u8,
    /// The longest reply.
    pub response_bytes: u8,
}

/// One message cycle, token pass or damaged frame.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
pub struct Transfer {
    /// What it is for.
    pub kind: TransferKind,
    /// The holder of the token, if that is known.
    pub master: Option<u8>,
    /// The station that it is addressed to, if that is known.
    pub station: Option<u8>,
    /// When it began.
    pub start_us: Micros,
    /// When it ended.
    pub end_us: Micros,
}

/// What a transfer is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TransferKind {
    /// A token pass.
    Token,
    /// Data_Exchange.
    Poll,
    /// Slave_Diag.
    Diagnosis,
    /// Global_Control.
    GlobalControl,
    /// A GAP poll, or one for a live list.
    StatusRequest,
    /// Any other request.
    Acyclic,
    /// A request that is sent again.
    Retry,
    /// A frame that cannot be read.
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

/// A bit time in whole picoseconds, as measurements count it.
pub fn bit_picos(baud: u32) -> i64 {
    match baud {
        // The nominal 45.45 kbit/s is 500/11 kbit/s.
        45_450 => 22_000_000,
        _ => 1_000_000_000_000 / i64::from(baud.max(1)),
    }
}
