//! The hardening of a result as a cure: what to enter, what it gains and what it costs.

use super::Cure;
use crate::assessment::hardening::Candidate;
use crate::plan::Change;
use crate::rules::Facts;
use crate::rules::words::{count, describe_setting};

const SHORTER_TTR: &str = " Panels and laptops then get less time in each turn, so large updates and downloads take longer.";
const LONGER_WATCHDOG: &str = " Outputs then stay on for longer after a real failure.";

pub fn cure(facts: &Facts) -> Option<Cure> {
    let (network, hardening) = (facts.network(), facts.hardening?);
    let candidate = Candidate {
        ttr: network.bus.ttr_step() * hardening.ttr_tbit,
        watchdog: hardening.watchdog_us,
    };
    let changes = candidate.changes(network);
    let ttr = describe_setting(network, candidate.ttr);
    let (for_ttr, cost_of_ttr) = if candidate.ttr < facts.chosen.entered {
        (format!("shorten T_TR to {ttr}"), SHORTER_TTR)
    } else {
        (format!("leave T_TR at {ttr}"), "")
    };
    let (for_watchdogs, cost_of_watchdogs) = match candidate.watchdog {
        Some(time) => (
            format!(
                "set the watchdog of {} to {time}",
                count(changes.len() - 1, "slave")
            ),
            LONGER_WATCHDOG,
        ),
        None => ("leave the watchdogs as they are".into(), ""),
    };
    let gain = hardening
        .longest_gap_us
        .map(|gap| format!(", with polls at most {gap} apart"));
    Some(Cure {
        advice: format!(
            "To harden the bus, {for_ttr} and {for_watchdogs}. The slaves' watchdogs then survive every disturbance{}.{cost_of_ttr}{cost_of_watchdogs}",
            gain.unwrap_or_default()
        ),
        edits: Change::edits(&changes),
    })
}
