//! The same network at every standard baud rate.

use super::analyze::Options;
use super::verdict::Verdict;
use crate::assessment::Assessment;
use crate::assessment::choice::{has_practical_ttr, miss, nearest_practical};
use crate::evaluate::Regime;

use crate::model::{Micros, Network, Profile, Rate, Ticks};
use crate::plan::{self, Change, moved_to};
use crate::result::{Check, Outcome, Schedule, Severity};
use crate::rules::{self, Facts};
use serde::{Deserialize, Serialize};
use std::ops::Not;

/// How a plan fares at one baud rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RateResult {
    /// In bit/s.
    pub baud: i64,
    /// The verdict at this rate.
    #[serde(default)]
    pub outcome: Outcome,
    /// What it rests on.
    #[serde(default)]
    pub checks: Vec<Check>,
    /// Whether the plan has no error at this rate.
    pub schedulable: bool,
    /// Whether this is the slowest rate at which it keeps its limits. Never true if it states none.
    pub slowest_that_holds: bool,
    /// The profile that the verdict is for; null if the plan cannot be stated at this rate.
    pub profile: Option<Profile>,
    /// The T_TR that it is for. If the plan fails, the one that comes nearest among those that a plant can use,
    /// unless the plan states its own for this rate.
    pub ttr_tbit: Option<i64>,
    /// The fault-free DP cycle.
    pub dp_cycle_us: Option<Micros>,
    /// The slack of the stream that has least.
    pub least_slack_us: Option<Micros>,
    /// The longest copper or PA segment that this rate allows.
    pub segment_metres: i64,
    /// The codes of its errors.
    pub errors: Vec<String>,
    /// Whether the plan states no deadline, watchdog or other limit on time, so that no rate is too slow for it.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub unchecked: bool,
    /// Whether `ttr_tbit` is no longer than a cycle, or outside the range that STEP 7 accepts.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub impractical_ttr: bool,
}

/// Nine more searches would take long, and the greedy schedule is on the safe side.
/// The installed T_TR belongs to the present rate.
fn as_a_new_bus(mut network: Network) -> Network {
    network.installed = None;
    network.dispatcher.effort = 0;
    network
}

/// Analyses the plan at each standard rate, slowest first. Empty for a plan without a baud rate. A PA bus has only its own.
///
/// Other rates get their default bus parameters and a T_TR of their own. Cycles that are given as times stay as they are.
pub fn compare_rates(network: &Network, options: &Options) -> Vec<RateResult> {
    compared(network, options, None)
}

/// `present` is the plan's chosen profile at its own rate, if that is worked out already.
pub(super) fn compared(
    network: &Network,
    options: &Options,
    present: Option<&Assessment>,
) -> Vec<RateResult> {
    let Some(line) = &network.bus.line else {
        return Vec::new();
    };
    let assessed = |rate: &Rate, network: &Network| {
        let timetable = options.timetable(network);
        let chosen = Assessment::of_chosen_profile(&options.evaluator(), network, &timetable.peaks);
        RateResult::at_best(rate, &chosen, &timetable.schedules, rate.baud == line.baud)
    };
    // The other rates' documents differ in the rate alone, so one copy serves them all.
    let mut document = plan::edited(network, &moved_to(network, line.baud)).ok();
    let mut moved = |baud: i64| {
        let document = document.as_mut()?;
        Change::Baud(baud).edit().apply(document).ok()?;
        Network::from_plan(document).ok()
    };
    let at_rate = |rate: &Rate| {
        if rate.baud == line.baud {
            return match present {
                Some(present) => {
                    let timetable = options.timetable(network);
                    RateResult::at_best(rate, present, &timetable.schedules, true)
                }
                None => assessed(rate, network),
            };
        }
        match moved(rate.baud) {
            Some(moved) => assessed(rate, &as_a_new_bus(moved)),
            None => RateResult::of(rate, None, &[]),
        }
    };
    let mut results: Vec<RateResult> = Rate::open_to(line.baud).iter().map(at_rate).collect();
    if let Some(slowest) = results
        .iter_mut()
        .find(|result| result.schedulable && !result.unchecked)
    {
        slowest.slowest_that_holds = true;
    }
    results
}

/// The verdict, with the codes of its errors.
fn judged(chosen: &Assessment, schedules: &[Schedule]) -> (Verdict, Vec<String>) {
    let findings = rules::decisive(&Facts::new(chosen, schedules));
    let verdict = Verdict::of(chosen.network(), &findings);
    let errors = findings
        .into_iter()
        .filter(|finding| finding.severity == Severity::Error);
    let mut codes: Vec<String> = errors.map(|finding| finding.code).collect();
    codes.dedup();
    (verdict, codes)
}

/// A plan that fails is left with fifo, though its caps may bring it much nearer.
fn nearer_with_caps<'a>(chosen: &Assessment<'a>) -> Option<Assessment<'a>> {
    let network = chosen.network();
    let is_open = network.profile.is_none()
        && !chosen.meets_deadlines()
        && !chosen.caps_nothing()
        && Profile::Constrained.is_offered(network);
    let missed_by = |assessment: &Assessment| miss(assessment.system(), &assessment.bounds);
    is_open
        .then(|| {
            Assessment::of(Regime::new(
                chosen.evaluator(),
                network,
                Profile::Constrained,
                chosen.system().peaks,
            ))
        })
        .filter(|capped| missed_by(capped) < missed_by(chosen))
}

impl RateResult {
    /// The verdict or, if that fails, the practical setting that comes nearest. The present rate keeps the verdict's profile.
    fn at_best(rate: &Rate, chosen: &Assessment, schedules: &[Schedule], is_present: bool) -> Self {
        let verdict = Self::of(rate, Some(chosen), schedules);
        if verdict.schedulable || chosen.network().bus.ttr.is_some() {
            return verdict;
        }
        let capped = (!is_present).then(|| nearer_with_caps(chosen)).flatten();
        let nearest = capped.as_ref().unwrap_or(chosen);
        if has_practical_ttr(nearest) {
            return Self::of(rate, Some(nearest), schedules);
        }
        Self::of(
            rate,
            Some(&nearest.retuned(nearest_practical(&nearest.regime))),
            schedules,
        )
    }

    /// `chosen` is `None` if the plan cannot be stated at this rate.
    fn of(rate: &Rate, chosen: Option<&Assessment>, schedules: &[Schedule]) -> Self {
        let (verdict, errors) = chosen.map(|chosen| judged(chosen, schedules)).unzip();
        let outcome = verdict.as_ref().map_or(Outcome::Fails, |it| it.outcome);
        let checks = verdict.map(|verdict| verdict.checks).unwrap_or_default();
        let is_stated = |check: &Check| {
            check.subject.is_time_limit() && !check.omitted && check.count != Some(0)
        };
        Self {
            baud: rate.baud,
            outcome,
            schedulable: outcome != Outcome::Fails,
            slowest_that_holds: false,
            profile: chosen.map(Assessment::profile),
            ttr_tbit: chosen.and_then(Assessment::ttr_tbit),
            dp_cycle_us: chosen.and_then(|chosen| chosen.network().dp_cycle().bounded_up()),
            least_slack_us: chosen
                .and_then(|chosen| chosen.system().least_slack(&chosen.bounds))
                .and_then(Ticks::bounded_down),
            segment_metres: rate.segment_metres,
            errors: errors.unwrap_or_default(),
            unchecked: chosen.is_some() && !checks.iter().any(is_stated),
            checks,
            impractical_ttr: chosen.is_some_and(|chosen| !has_practical_ttr(chosen)),
        }
    }
}
