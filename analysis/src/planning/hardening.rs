//! Hardening is advised only after the changed plan has been analysed, as it will be when the engineer enters it.

use super::analyze::Options;
use super::verdict::Verdict;
use crate::assessment::Assessment;
use crate::assessment::hardening::{Candidate, candidates};
use crate::assessment::safety::SafetyNeeds;
use crate::plan::Change;
use crate::result::{Finding, Hardening, Outcome, Severity};
use crate::rules::{self, Facts, Settled};

/// `None` if the plan fails, if no disturbance trips a watchdog, or if no setting helps.
pub(super) fn of(facts: &Facts, options: &Options) -> Option<Hardening> {
    let (network, worst) = (facts.network(), facts.disturbances().worst());
    if worst.are_survived(network) {
        return None;
    }
    let findings = rules::without_searches(facts);
    if Verdict::of(network, &findings).outcome == Outcome::Fails {
        return None;
    }
    candidates(facts.chosen, &worst, &options.evaluator())
        .into_iter()
        .find_map(|candidate| confirmed(candidate, facts, &findings, options))
}

/// If the watchdogs survive every disturbance with it, and it brings no trouble of its own.
fn confirmed(
    candidate: Candidate,
    before: &Facts,
    known: &[Finding],
    options: &Options,
) -> Option<Hardening> {
    let edits = Change::edits(&candidate.changes(before.network()));
    let network = before.network().edited(&edits)?;
    let chosen =
        Assessment::of_chosen_profile(&options.evaluator(), &network, before.chosen.system().peaks);
    let after = Facts::new(&chosen, before.schedules).given(Settled::of(&chosen));
    let worst = after.disturbances().worst();
    let is_harmless = |finding: &Finding| {
        finding.severity == Severity::Info || known.iter().any(|old| old.code == finding.code)
    };
    let mut safety = f_watchdog_trips(before)
        .into_iter()
        .zip(f_watchdog_trips(&after));
    if !worst.are_survived(&network)
        || !rules::without_searches(&after).iter().all(is_harmless)
        || safety.any(|(tripped, trips)| trips && !tripped)
    {
        return None;
    }
    Some(Hardening {
        ttr_us: chosen.ttr_us(),
        ttr_tbit: chosen.ttr_tbit()?,
        watchdog_us: candidate.watchdog,
        longest_gap_us: worst.longest().bounded_up(),
    })
}

/// For each safety slave and each disturbance.
fn f_watchdog_trips(facts: &Facts) -> Vec<bool> {
    let all = SafetyNeeds::of_each_slave(facts.chosen, facts.disturbances());
    all.iter()
        .flat_map(|needs| {
            needs
                .disturbed
                .iter()
                .map(|&(_, least)| needs.trips_at(least))
        })
        .collect()
}
