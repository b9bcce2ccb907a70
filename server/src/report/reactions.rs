//! How reaction chains and PROFIsafe watchdogs read in pages and in the terminal.

use crate::figures::{Show, between};
use tokenplan_analysis::result::SafetyResult;
use tokenplan_analysis::{Analysis, Micros};

/// A bound for a column.
pub fn bound(time: &Option<Micros>) -> String {
    time.map_or_else(|| "no bound".into(), Show::ms_up)
}

/// What becomes of a slave's stated F_WD_Time.
pub fn fate(slave: &SafetyResult) -> String {
    let Some(stated) = slave.f_watchdog_us else {
        return "none stated".into();
    };
    let mut needs = slave.disturbances.iter();
    let verdict = if !slave.holds {
        "✗ too short"
    } else if needs.any(|need| trips(slave, &need.least_f_watchdog_us)) {
        "can trip in a disturbance"
    } else {
        "✓ holds"
    };
    format!("{}: {verdict}", stated.down())
}

/// Whether its stated F_WD_Time is shorter than `least`.
pub fn trips(slave: &SafetyResult, least: &Option<Micros>) -> bool {
    slave
        .f_watchdog_us
        .is_some_and(|stated| least.is_none_or(|least| stated < least))
}

/// The chain or F_WD_Time that has the plan's least slack, if one does, with that slack.
pub fn tightest(analysis: &Analysis) -> Option<(String, Micros)> {
    let least = analysis.chosen()?.least_slack_us?;
    let chains = analysis
        .chains
        .iter()
        .filter_map(|chain| Some((format!("the chain “{}”", chain.name), chain.slack_us?)));
    let slaves = analysis.safety.iter().filter_map(|slave| {
        let slack = between(slave.least_f_watchdog_us?, slave.f_watchdog_us?);
        Some((format!("the F_WD_Time of “{}”", slave.name), slack))
    });
    chains.chain(slaves).find(|&(_, slack)| slack <= least)
}
