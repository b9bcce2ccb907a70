//! A running plant whose T_TR is kept, and whether its watchdogs can be too.

use crate::assessment::safety::SafetyNeeds;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info(
    "keep_settings",
    "keep the installed T_TR",
    Timing(|facts| flaws(detect(facts))),
);

/// What becomes of the watchdogs. Advice on them is left to `watchdog_at_risk`.
enum KeepSettings {
    AllSurvive,
    AtRisk,
    /// A slave has none, or only an F_WD_Time can trip.
    NotAllCovered,
}

fn detect(facts: &Facts) -> Option<KeepSettings> {
    let (chosen, network) = (facts.chosen, facts.network());
    if !chosen.keeps_installed_ttr() || !chosen.meets_deadlines() {
        return None;
    }
    let disturbances = facts.disturbances();
    disturbances.watchdog.as_ref()?;
    let safety = SafetyNeeds::of_each_slave(chosen, disturbances);
    let can_trip = |needs: &SafetyNeeds| {
        needs
            .disturbed
            .iter()
            .any(|&(_, least)| needs.trips_at(least))
    };
    let all_have_one = network
        .slaves()
        .all(|slave| slave.watchdog.time().is_some());
    Some(if !disturbances.worst().are_survived(network) {
        KeepSettings::AtRisk
    } else if all_have_one && !safety.iter().any(can_trip) {
        KeepSettings::AllSurvive
    } else {
        KeepSettings::NotAllCovered
    })
}

impl Flaw for KeepSettings {
    fn path(&self) -> String {
        "installed.ttr".into()
    }

    /// It speaks of T_TR and the watchdogs alone, since another rule may have found fault with another setting.
    fn words(&self) -> String {
        match self {
            Self::AllSurvive => {
                "Keep the installed T_TR and the watchdogs: they survive every disturbance."
            }
            Self::AtRisk => {
                "The installed T_TR can stay: it keeps every stated limit in operation."
            }
            Self::NotAllCovered => "Keep the installed T_TR: no stated limit asks for another.",
        }
        .into()
    }
}
