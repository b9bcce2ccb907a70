//! The library's answer to "is my bus all right?", in the same words on every page and on the command line.

use super::{changes, findings, polls, profiles, reactions, streams};
use crate::figures::{Show, count};
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::{Check, Outcome, Severity, Subject};
use tokenplan_analysis::{Analysis, Micros};

/// How an outcome looks.
#[derive(Clone, Copy)]
pub struct Badge {
    /// In the style sheets.
    pub class: &'static str,
    pub mark: &'static str,
    pub word: &'static str,
}

impl Badge {
    pub fn of(outcome: Outcome) -> Self {
        let (class, mark) = match outcome {
            Outcome::Holds => ("good", "✓"),
            Outcome::Conditional => ("caution", "!"),
            Outcome::Fails => ("bad", "✗"),
            _ => ("neutral", "○"),
        };
        Self {
            class,
            mark,
            word: outcome.name(),
        }
    }
}

pub struct Verdict {
    pub badge: Badge,
    pub headline: &'static str,
    /// Why it is not green, what was checked, and what was not.
    pub checked: String,
}

impl Verdict {
    pub fn of(analysis: &Analysis) -> Self {
        let sentences: Vec<String> = reasons(analysis)
            .into_iter()
            .chain([what_was_checked(analysis)])
            .chain(what_was_not(analysis))
            .collect();
        Self {
            badge: Badge::of(analysis.outcome),
            headline: headline(analysis),
            checked: sentences.join(" "),
        }
    }
}

/// Whether the check of `subject` keeps the verdict from being green.
pub fn is_in_doubt(analysis: &Analysis, subject: Subject) -> bool {
    analysis
        .check(subject)
        .is_some_and(|check| check.outcome != Outcome::Holds)
}

fn headline(analysis: &Analysis) -> &'static str {
    let doubts = |subject| is_in_doubt(analysis, subject);
    let mut limits = asked_for(analysis).filter(|check| check.subject.is_time_limit());
    match analysis.outcome {
        Outcome::Holds => "This bus keeps every stated limit",
        Outcome::Fails => "This bus can fail as planned",
        Outcome::Conditional if doubts(Subject::Ttr) => {
            "The limits are kept, but with an impractical T_TR"
        }
        Outcome::Conditional if doubts(Subject::InstalledTtr) => "This bus needs another T_TR",
        Outcome::Conditional => "The limits are kept only if every device is quick enough",
        _ if doubts(Subject::StoredResult) => "This revision has to be recomputed",
        _ if doubts(Subject::SlaveData) => "A slave has no data yet",
        _ if limits.clone().next().is_none() => "No deadline or watchdog to check",
        _ if limits.any(|check| check.outcome == Outcome::Holds) => {
            "Not every stated limit is guaranteed"
        }
        _ => "None of the stated limits is guaranteed",
    }
}

fn asked_for(analysis: &Analysis) -> impl Iterator<Item = &Check> + Clone {
    analysis
        .checks
        .iter()
        .filter(|check| !check.omitted && check.count != Some(0))
}

/// Each kind of error, in a few words.
fn cause_of_failure(analysis: &Analysis) -> String {
    let mut titles: Vec<String> = (analysis.findings.iter())
        .filter(|finding| finding.severity == Severity::Error)
        .map(|finding| findings::title(&finding.code))
        .collect();
    titles.dedup();
    let noun = if titles.len() == 1 { "Cause" } else { "Causes" };
    format!("{noun}: {}.", titles.join("; "))
}

/// Until an error is cured, nothing else matters.
fn reasons(analysis: &Analysis) -> Vec<String> {
    if analysis.outcome == Outcome::Fails {
        return vec![cause_of_failure(analysis)];
    }
    let mut reasons: Vec<String> = Vec::new();
    let checks = analysis.checks.iter().filter(|check| !check.omitted);
    for reason in checks.filter_map(|check| check.reason.as_ref()) {
        if !reasons.contains(reason) {
            reasons.push(reason.clone());
        }
    }
    reasons
}

fn what_was_checked(analysis: &Analysis) -> String {
    let checked = || asked_for(analysis).filter(|check| check.outcome != Outcome::Unchecked);
    let limits = listed(checked().filter(|check| check.subject.is_time_limit()));
    let others = listed(checked().filter(|check| !check.subject.is_time_limit()));
    if analysis.outcome == Outcome::Fails {
        // Findings of one kind are cut off, so their number would understate it.
        let errors = match number_of(Severity::Error, analysis) {
            1 => "an error",
            _ => "errors",
        };
        return match listed(checked()) {
            Some(everything) => format!("Checked {everything}, and found {errors}."),
            None => format!("Found {errors}."),
        };
    }
    match (limits, others) {
        (Some(limits), None) => format!("Checked {limits} against the worst case."),
        (Some(limits), Some(others)) => {
            format!("Checked {limits} against the worst case, and also {others}.")
        }
        (None, Some(others)) => format!("Checked only {others}, and found no error."),
        (None, None) => "Nothing was checked.".into(),
    }
}

fn what_was_not(analysis: &Analysis) -> impl Iterator<Item = String> {
    let unguaranteed = asked_for(analysis)
        .filter(|check| check.outcome == Outcome::Unchecked && check.subject.is_time_limit());
    let omitted = analysis.checks.iter().filter(|check| check.omitted);
    let unguaranteed = listed(unguaranteed).map(|list| format!("Not guaranteed: {list}."));
    let omitted =
        listed(omitted).map(|list| format!("Not checked, for want of data in the plan: {list}."));
    unguaranteed.into_iter().chain(omitted)
}

fn listed<'a>(checks: impl Iterator<Item = &'a Check>) -> Option<String> {
    let names: Vec<String> = checks.filter_map(name).collect();
    let (last, others) = names.split_last()?;
    Some(match others {
        [] => last.clone(),
        _ => format!("{} and {last}", others.join(", ")),
    })
}

/// `None` for those that a reader takes to be part of another, or that are named by their reason.
fn name(check: &Check) -> Option<String> {
    let counted = |noun| Some(count(check.count?, noun));
    match check.subject {
        Subject::Deadlines => counted("deadline"),
        Subject::LowPriorityDeadlines => counted("low-priority deadline"),
        Subject::Watchdogs => counted("watchdog"),
        Subject::ReactionTimes => counted("reaction time"),
        Subject::FWatchdogs => counted("PROFIsafe watchdog"),
        Subject::IpFlows => counted("IP flow"),
        Subject::ConstantCycle => Some("the constant cycle".into()),
        Subject::BusParameters => Some("the bus parameters".into()),
        Subject::Cabling => Some("the cabling".into()),
        Subject::PaCurrent => Some("the PA current".into()),
        Subject::PaVoltage => Some("the PA voltage".into()),
        _ => None,
    }
}

/// What a report adds to the verdict: the narrowest margin, what it rests on, and the warnings.
pub fn remarks(plan: &Plan, analysis: &Analysis) -> Vec<String> {
    if analysis.outcome == Outcome::Fails {
        return late_slaves(plan, analysis).into_iter().collect();
    }
    if is_in_doubt(analysis, Subject::SlaveData) {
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
        || !changes::stated_caps(plan, analysis).is_empty();
    let demand = asks_more.then(|| profiles::describe(analysis.profile, analysis).demand);
    let warnings = match number_of(Severity::Warning, analysis) {
        0 => None,
        1 => Some("See the warning below.".to_owned()),
        number => Some(format!("See the {number} warnings below.")),
    };
    [tightest, demand, remaining_risk(analysis), warnings]
        .into_iter()
        .flatten()
        .collect()
}

/// What a verdict that holds does not promise of the watchdogs.
fn remaining_risk(analysis: &Analysis) -> Option<String> {
    let all = &analysis.disturbances;
    let trips_safety = |kind| analysis.safety.iter().any(|slave| slave.trips_in(kind));
    if findings::warns_of_watchdogs(analysis) || all.iter().any(|it| trips_safety(it.kind)) {
        return Some("A rare disturbance can still trip a watchdog.".into());
    }
    all.iter().any(|it| !it.watchdogs_hold).then(|| {
        "A laptop, or a rare disturbance while a panel sends all that it can, can still trip a watchdog.".into()
    })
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
        let high = analysis.chosen()?.by_slack().into_iter();
        let (stream, slack) = high
            .chain(streams::low_streams(analysis))
            .map(|(_, stream)| stream)
            .filter_map(|stream| Some((stream, stream.slack_us?)))
            .min_by_key(|&(_, slack)| slack)?;
        Some((format!("“{}”", stream.name), slack))
    })
}

fn number_of(severity: Severity, analysis: &Analysis) -> usize {
    let findings = analysis.findings.iter();
    findings.filter(|it| it.severity == severity).count()
}
