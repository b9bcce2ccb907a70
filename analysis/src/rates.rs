//! The same network at every standard baud rate.

use crate::analyze::{Options, analyze};
use crate::bus::RATES;
use crate::network::{Network, Profile};
use crate::plan::look_up;
use crate::result::{Edit, Severity};
use crate::time::{Micros, Ticks};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Bus parameters that belong to one rate, and go back to their defaults at another.
const RATE_SPECIFIC: [&str; 11] = [
    "ttr",
    "slow_ttr",
    "ring_latency",
    "gap_cycle",
    "slot_time",
    "idle_time",
    "min_tsdr",
    "max_tsdr",
    "setup_time",
    "quiet_time",
    "max_retries",
];

/// How a plan fares at one baud rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RateResult {
    /// In bit/s.
    pub baud: i64,
    /// Whether the plan holds at this rate.
    pub schedulable: bool,
    /// Whether this is the slowest rate at which it does.
    pub slowest_that_holds: bool,
    /// The profile that the verdict is for; null if the plan cannot be stated at this rate.
    pub profile: Option<Profile>,
    /// The T_TR that it is for.
    pub ttr_tbit: Option<i64>,
    /// The fault-free DP cycle.
    pub dp_cycle_us: Option<Micros>,
    /// The slack of the stream that has least.
    pub least_slack_us: Option<Micros>,
    /// The longest copper segment that this rate allows.
    pub segment_metres: i64,
    /// The codes of its errors.
    pub errors: Vec<String>,
}

/// The changes that move a plan to `baud`: default bus parameters, and limits that keep their length in time.
pub(crate) fn moved_to(network: &Network, baud: i64) -> Vec<Edit> {
    let stated = |path: &String| look_up(&network.plan, path).is_some();
    // With a fault model the retry limit was chosen for the noise, not for the rate.
    let keys = RATE_SPECIFIC
        .iter()
        .filter(|&&key| key != "max_retries" || network.faults.is_none());
    let mut edits = vec![Edit::new("bus.baud", baud)];
    edits.extend(
        keys.map(|key| format!("bus.{key}"))
            .filter(stated)
            .map(|path| Edit::new(path, Value::Null)),
    );
    let mut keep_as_time = |path: String, time: Option<Ticks>| {
        let is_in_bits = look_up(&network.plan, &path)
            .and_then(Value::as_str)
            .is_some_and(|text| text.to_lowercase().ends_with("bit"));
        edits.extend(
            time.filter(|_| is_in_bits)
                .map(|time| Edit::new(path, format!("{} ns", time.down().nanos()))),
        );
    };
    keep_as_time(
        "bus.min_slave_interval".into(),
        Some(network.bus.min_slave_interval),
    );
    for stream in network
        .masters
        .iter()
        .flat_map(|master| master.high.iter().chain(&master.low))
    {
        keep_as_time(format!("{}.deadline", stream.path), stream.deadline);
        keep_as_time(format!("{}.period", stream.path), stream.period);
        keep_as_time(
            format!("{}.watchdog", stream.path),
            stream
                .slave
                .as_ref()
                .and_then(|slave| slave.watchdog.time()),
        );
    }
    edits
}

/// Analyses the plan at each standard rate, slowest first. Empty for a plan without a baud rate.
///
/// Other rates get their default bus parameters and a T_TR of their own. Cycles that are given as times stay as they are.
pub fn compare_rates(network: &Network, options: &Options) -> Vec<RateResult> {
    let Some(line) = &network.bus.line else {
        return Vec::new();
    };
    let options = Options {
        witnesses: false,
        ..options.clone()
    };
    let mut has_held = false;
    let at_rate = |rate: &crate::bus::Rate| {
        let mut moved = if rate.baud == line.baud {
            Some(network.clone())
        } else {
            network.edited(&moved_to(network, rate.baud))
        };
        // Nine more searches would take long, and the greedy schedule is on the safe side.
        moved
            .iter_mut()
            .filter(|_| rate.baud != line.baud)
            .for_each(|moved| moved.dispatcher.effort = 0);
        let analysis = moved.map(|moved| analyze(&moved, &options));
        let analysis = analysis.as_ref();
        let schedulable = analysis.is_some_and(|analysis| analysis.schedulable);
        let findings = analysis.into_iter().flat_map(|analysis| &analysis.findings);
        let mut errors: Vec<String> = findings
            .filter(|finding| finding.severity == Severity::Error)
            .map(|finding| finding.code.clone())
            .collect();
        errors.dedup();
        RateResult {
            baud: rate.baud,
            schedulable,
            slowest_that_holds: schedulable && !std::mem::replace(&mut has_held, true),
            profile: analysis.map(|analysis| analysis.profile),
            ttr_tbit: analysis.and_then(|analysis| analysis.ttr_tbit),
            dp_cycle_us: analysis.and_then(|analysis| analysis.bus.as_ref()?.dp_cycle_us),
            least_slack_us: analysis.and_then(|analysis| analysis.chosen()?.least_slack_us),
            segment_metres: rate.segment_metres,
            errors,
        }
    };
    RATES.iter().map(at_rate).collect()
}
