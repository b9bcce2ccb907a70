//! The answer to "is my bus all right?", in the same words on every page and on the command line.

use super::reactions;
use super::results::{
    empty_slaves, guarantees_acyclic, has_finding, impractical_ttr, low_deadlines, low_streams,
    planned_slaves, stated_caps,
};
use super::{polls, profiles};
use crate::figures::{Show, count};
use serde_json::Value;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::{FlowSchedule, Severity};
use tokenplan_analysis::{Analysis, Micros};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    /// The limits are kept at a T_TR that the plant does not have, or that it should not get.
    Conditional,
    /// Nothing is wrong, but the plan states no time limit that could have been missed, or lacks a slave's data.
    Unchecked,
    Fails,
}

impl Outcome {
    /// As it is stored with a revision.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Conditional => "conditional",
            Self::Unchecked => "unchecked",
            Self::Fails => "fails",
        }
    }

    /// Its class in the style sheets.
    pub fn class(self) -> &'static str {
        match self {
            Self::Holds => "good",
            Self::Conditional => "caution",
            Self::Unchecked => "neutral",
            Self::Fails => "bad",
        }
    }

    pub fn mark(self) -> &'static str {
        match self {
            Self::Holds => "✓",
            Self::Conditional => "!",
            Self::Unchecked => "○",
            Self::Fails => "✗",
        }
    }
}

pub struct Verdict {
    pub outcome: Outcome,
    pub headline: &'static str,
    /// What was checked, and what was not.
    pub checked: String,
}

impl Verdict {
    pub fn of(plan: &Value, analysis: &Analysis) -> Self {
        let (limits, hardware) = (limits(plan, analysis), hardware(plan, analysis));
        let unguaranteed = unguaranteed(plan, analysis);
        let (outcome, headline) = match (limits.is_empty(), unguaranteed.is_empty()) {
            _ if !analysis.schedulable => (Outcome::Fails, "This bus can fail as planned"),
            (true, true) => (Outcome::Unchecked, "No deadline or watchdog to check"),
            (true, false) => (
                Outcome::Unchecked,
                "None of the stated limits is guaranteed",
            ),
            (false, true) => (Outcome::Holds, "This bus keeps every stated limit"),
            (false, false) => (
                Outcome::Holds,
                "This bus keeps the limits that were checked",
            ),
        };
        // Findings of one kind are cut off, so their number would understate it.
        let errors = match number_of(Severity::Error, analysis) {
            1 => "an error",
            _ => "errors",
        };
        let everything = listed(&[limits.as_slice(), &hardware].concat());
        let (limits, hardware) = (listed(&limits), listed(&hardware));
        let mut sentences = vec![match outcome {
            Outcome::Fails if everything.is_empty() => format!("Found {errors}."),
            Outcome::Fails => format!("Checked {everything}, and found {errors}."),
            Outcome::Holds | Outcome::Conditional if hardware.is_empty() => {
                format!("Checked {limits} against the worst case.")
            }
            Outcome::Holds | Outcome::Conditional => {
                format!("Checked {limits} against the worst case, and also {hardware}.")
            }
            Outcome::Unchecked if hardware.is_empty() => "Nothing was checked.".into(),
            Outcome::Unchecked => format!("Checked only {hardware}, and found no error."),
        }];
        if !unguaranteed.is_empty() {
            sentences.push(format!("Not guaranteed: {}.", listed(&unguaranteed)));
        } else if outcome == Outcome::Unchecked {
            sentences.push("The plan does not say how fast the bus must be: state a watchdog or a deadline to have its times checked.".into());
        }
        let verdict = Self {
            outcome,
            headline,
            checked: sentences.join(" "),
        };
        verdict
            .unless_the_ttr_is_a_catch(analysis)
            .unless_a_slave_is_empty(plan)
    }

    /// Green says that the bus is all right, and not that it would be with another or a harmful setting.
    fn unless_the_ttr_is_a_catch(self, analysis: &Analysis) -> Self {
        if self.outcome != Outcome::Holds {
            return self;
        }
        let installed = has_finding(analysis, "installed_ttr_unsafe")
            .then(|| "With the installed T_TR, a limit can be missed.".to_owned());
        let (headline, basis) = match impractical_ttr(analysis) {
            Some(flaw) => (
                "The limits are kept, but with an impractical T_TR",
                format!("The figures here are for a T_TR that {flaw}."),
            ),
            None if installed.is_some() => (
                "This bus needs another T_TR",
                "The figures here are for the one to enter.".into(),
            ),
            None => return self,
        };
        let sentences: Vec<String> = installed.into_iter().chain([basis, self.checked]).collect();
        Self {
            outcome: Outcome::Conditional,
            headline,
            checked: sentences.join(" "),
        }
    }

    /// Times that leave out a slave's data say nothing about the real bus.
    fn unless_a_slave_is_empty(self, plan: &Value) -> Self {
        let empty = empty_slaves(plan);
        if empty == 0 || self.outcome == Outcome::Fails {
            return self;
        }
        Self {
            outcome: Outcome::Unchecked,
            headline: "A slave has no data yet",
            checked: format!(
                "Enter the input and output bytes of {}, or 0 where there are none. Until then the times are too short.",
                count(empty, "slave")
            ),
        }
    }
}

/// What a report adds to the verdict: the narrowest margin, what it rests on, and the warnings.
pub fn remarks(plan: &Plan, analysis: &Analysis) -> Vec<String> {
    if !analysis.schedulable {
        return late_slaves(plan, analysis).into_iter().collect();
    }
    let plan = plan.document();
    if empty_slaves(plan) > 0 {
        return Vec::new();
    }
    let tightest = tightest(analysis).map(|(what, slack)| {
        format!(
            "The tightest is {what}, with {} to spare.",
            slack.brief_down()
        )
    });
    let asks_more = analysis.profile.needs_modified_firmware()
        || analysis.used_dispatcher().is_some()
        || !stated_caps(plan, analysis).is_empty();
    let demand = asks_more.then(|| profiles::describe(analysis.profile, analysis).demand);
    let can_trip = (analysis.disturbances.iter()).any(|result| !result.watchdogs_hold);
    let risk = can_trip.then(|| "A rare disturbance can still trip a watchdog.".to_owned());
    let warnings = match number_of(Severity::Warning, analysis) {
        0 => None,
        1 => Some("See the warning below.".to_owned()),
        number => Some(format!("See the {number} warnings below.")),
    };
    [tightest, demand, risk, warnings]
        .into_iter()
        .flatten()
        .collect()
}

fn late_slaves(plan: &Plan, analysis: &Analysis) -> Option<String> {
    let slaves = polls::slaves(plan, analysis);
    let late = slaves.iter().filter(|slave| slave.times.is_missed).count();
    (late > 0).then(|| {
        format!(
            "{late} of {} can be polled too late.",
            count(slaves.len(), "slave")
        )
    })
}

fn tightest(analysis: &Analysis) -> Option<(String, Micros)> {
    reactions::tightest(analysis).or_else(|| {
        let low = low_streams(analysis);
        let (stream, slack) = (analysis.chosen()?.by_slack().into_iter().chain(low))
            .filter_map(|(_, stream)| Some((stream, stream.slack_us?)))
            .min_by_key(|&(_, slack)| slack)?;
        Some((format!("“{}”", stream.name), slack))
    })
}

fn number_of(severity: Severity, analysis: &Analysis) -> usize {
    let findings = analysis.findings.iter();
    findings.filter(|it| it.severity == severity).count()
}

/// The limits on time that the analysis had to keep, each kind in words.
fn limits(plan: &Value, analysis: &Analysis) -> Vec<String> {
    let slaves_with = |key: &str| {
        planned_slaves(plan)
            .filter_map(|slave| slave[key].as_str())
            .filter(|text| !text.trim().eq_ignore_ascii_case("off"))
            .count()
    };
    let masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
    let streams = masters
        .flat_map(|master| &master.streams)
        .filter(|stream| stream.slave_address.is_none() && stream.deadline_us.is_some());
    let low = low_streams(analysis);
    let chains = (analysis.chains.iter()).filter(|chain| chain.deadline_us.is_some());
    let safety = (analysis.safety.iter()).filter(|slave| slave.f_watchdog_us.is_some());
    let flows = flows(analysis).filter(|_| guarantees_flows(analysis));
    let mut limits = counted([
        (
            slaves_with("deadline") + streams.count() + low.count(),
            "deadline",
        ),
        (slaves_with("watchdog"), "watchdog"),
        (chains.count(), "reaction time"),
        (safety.count(), "PROFIsafe watchdog"),
        (flows.count(), "IP flow"),
    ]);
    limits.extend((analysis.constant_cycle.iter()).map(|_| "the constant cycle".to_owned()));
    limits
}

/// The stated limits that the chosen profile or T_TR gives no guarantee for.
fn unguaranteed(plan: &Value, analysis: &Analysis) -> Vec<String> {
    let low = low_deadlines(plan).saturating_sub(low_streams(analysis).count());
    let flows = flows(analysis).filter(|_| !guarantees_flows(analysis));
    counted([(low, "low-priority deadline"), (flows.count(), "IP flow")])
}

fn flows(analysis: &Analysis) -> impl Iterator<Item = &FlowSchedule> {
    analysis.iph.iter().flat_map(|schedule| &schedule.flows)
}

fn guarantees_flows(analysis: &Analysis) -> bool {
    guarantees_acyclic(analysis) && !has_finding(analysis, "flows_not_guaranteed")
}

/// What was checked besides times.
fn hardware(plan: &Value, analysis: &Analysis) -> Vec<String> {
    let has_rate = analysis.bus.is_some();
    let has_lengths = (plan["segments"].as_array().into_iter().flatten())
        .any(|segment| !segment["length"].is_null());
    let segments = || analysis.pa.iter().flat_map(|pa| &pa.segments);
    let has_current = segments().any(|segment| segment.supply_microamps.is_some());
    let has_voltage = (segments().flat_map(|it| &it.devices)).any(|it| it.millivolts.is_some());
    [
        (has_rate, "the bus parameters"),
        (has_rate && has_lengths, "the cabling"),
        (has_current && has_voltage, "the PA supply"),
        (has_current && !has_voltage, "the PA supply's current"),
        (!has_current && has_voltage, "the PA supply's voltage"),
    ]
    .into_iter()
    .filter(|&(was_checked, _)| was_checked)
    .map(|(_, what)| what.to_owned())
    .collect()
}

fn counted<const N: usize>(kinds: [(usize, &str); N]) -> Vec<String> {
    (kinds.into_iter())
        .filter(|&(number, _)| number > 0)
        .map(|(number, noun)| count(number, noun))
        .collect()
}

fn listed(items: &[String]) -> String {
    match items {
        [all @ .., last] if !all.is_empty() => format!("{} and {last}", all.join(", ")),
        _ => items.concat(),
    }
}
