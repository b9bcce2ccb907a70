//! The same network at every standard baud rate.

use super::analyze::{Options, analyze};
use crate::model::{Micros, Network, Profile, RATES, Rate};
use crate::plan::moved_to;
use crate::result::Severity;
use serde::{Deserialize, Serialize};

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

/// Nine more searches would take long, and the greedy schedule is on the safe side.
fn with_greedy_schedules(mut network: Network) -> Network {
    network.dispatcher.effort = 0;
    network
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
    let at_rate = |rate: &Rate| {
        let moved = if rate.baud == line.baud {
            Some(network.clone())
        } else {
            network
                .edited(&moved_to(network, rate.baud))
                .map(with_greedy_schedules)
        };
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
