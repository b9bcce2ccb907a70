//! How disturbances read in pages and in the terminal.

use crate::figures::Show;
use tokenplan_analysis::result::{Disturbance, DisturbanceResult, Outcome, Subject};
use tokenplan_analysis::{Analysis, Micros};

/// `token_lost` as “Token lost”.
pub fn title(kind: &Disturbance) -> String {
    let words = kind.name().replace('_', " ");
    words[..1].to_uppercase() + &words[1..]
}

/// What becomes of the watchdogs in one disturbance.
#[derive(Clone, Copy, PartialEq)]
pub enum Watchdogs {
    Survive,
    CanTrip,
    /// Only an F_WD_Time can.
    SafetyCanTrip,
    /// The plan states none, and the proposed one is long enough.
    ProposalSurvives(Micros),
    NoneChecked,
}

impl Watchdogs {
    pub fn of(result: &DisturbanceResult, analysis: &Analysis) -> Self {
        if !result.watchdogs_hold {
            return Self::CanTrip;
        }
        if analysis.trips_a_watchdog(result) {
            return Self::SafetyCanTrip;
        }
        if was_checked(analysis, Subject::Watchdogs) {
            return Self::Survive;
        }
        let setting = analysis.bus.as_ref().and_then(|bus| bus.watchdog.as_ref());
        match (setting, result.longest_gap_us) {
            (Some(setting), Some(gap)) if gap <= setting.proposed_us => {
                Self::ProposalSurvives(setting.proposed_us)
            }
            _ => Self::NoneChecked,
        }
    }

    pub fn words(self) -> String {
        match self {
            Self::Survive => "✓ survive".into(),
            Self::CanTrip => "✗ can trip".into(),
            Self::SafetyCanTrip => "✗ an F_WD_Time can trip".into(),
            Self::ProposalSurvives(time) => format!("✓ the proposed {time} survives"),
            Self::NoneChecked => "none checked".into(),
        }
    }
}

fn was_checked(analysis: &Analysis, subject: Subject) -> bool {
    analysis
        .check(subject)
        .is_some_and(|check| check.outcome != Outcome::Unchecked)
}

/// What the disturbances come to, in a sentence.
pub fn outcome(analysis: &Analysis) -> Option<String> {
    let all = &analysis.disturbances;
    let tripping = all
        .iter()
        .filter(|result| analysis.trips_a_watchdog(result))
        .count();
    let gaps: Option<Vec<Micros>> = all.iter().map(|result| result.longest_gap_us).collect();
    let pause = match gaps {
        Some(gaps) => format!(
            "A slave can go {} without a poll.",
            gaps.into_iter().max()?.brief_up()
        ),
        None => "A slave's time without a poll has no bound.".into(),
    };
    let events = format!("these {} rare events", all.len());
    let subjects = [Subject::Watchdogs, Subject::FWatchdogs];
    Some(if tripping > 0 {
        format!("{tripping} of {events} can trip a watchdog. {pause}")
    } else if subjects
        .iter()
        .any(|&subject| was_checked(analysis, subject))
    {
        format!("None of {events} trips a watchdog that the plan states. {pause}")
    } else if subjects
        .iter()
        .any(|&subject| analysis.check(subject).is_some())
    {
        format!("The watchdogs were not checked against {events}. {pause}")
    } else {
        format!("The plan has no watchdog that {events} could trip. {pause}")
    })
}

/// A sentence on the longest time without fresh data, where that exceeds the time between polls.
pub fn data_gap(analysis: &Analysis) -> Option<String> {
    let mut results = analysis.disturbances.iter();
    let gap = results
        .find_map(|result| result.longest_data_gap_us)?
        .brief_up();
    Some(format!(
        "Where a diagnosis replaces a slave's poll, its data skips a round: in a storm, up to {gap} pass between two exchanges of data."
    ))
}

/// What to know about a random run with a disturbance in it.
pub fn injected(kind: &Disturbance) -> String {
    format!(
        "The run has a disturbance. {} Deadlines are guaranteed only without one.",
        kind.summary()
    )
}

/// Those that were worked out for a plan: none if it has no slaves.
pub fn kinds(analysis: &Analysis) -> Vec<Disturbance> {
    analysis
        .disturbances
        .iter()
        .map(|result| result.kind)
        .collect()
}
