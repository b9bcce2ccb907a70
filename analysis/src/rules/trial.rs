//! Tries the remedies for design flaws. One becomes a cure only if it removes its finding and brings no new trouble.

use super::remedy::Flaw;
use super::{
    constant_cycle, deadlines, flows, held_apart, isochronous, optical_ring, reactions, step7,
    traffic, wiring,
};
use crate::assessment::Assessment;
use crate::assessment::{budget, cycle};
use crate::flows::{ScheduleCache, schedule};
use crate::model::{Network, Ticks};
use crate::result::Severity::Error;
use crate::result::{Edit, Finding};
use std::cell::OnceCell;

/// Each takes as long as the analysis of one profile or two.
const MAX_ANALYSES_PER_FLAW: usize = 3;
/// Warnings that no cure may bring, or two cures would undo each other.
const RULES: [&str; 3] = [
    step7::CODE,
    optical_ring::NEEDS_RETRIES,
    optical_ring::NEEDS_GAP,
];

pub(super) fn with_cures(network: &Network, flaws: Vec<Flaw>) -> Vec<Finding> {
    let mut trial = Trial {
        network,
        before: OnceCell::new(),
        analysed: Vec::new(),
    };
    flaws.into_iter().map(|flaw| trial.advise(flaw)).collect()
}

struct Trial<'a> {
    network: &'a Network,
    before: OnceCell<Vec<Finding>>,
    /// The findings after each set of edits so far, since flaws often share a remedy.
    analysed: Vec<(Vec<Edit>, Vec<Finding>)>,
}

impl Trial<'_> {
    fn advise(
        &mut self,
        Flaw {
            mut finding,
            remedies,
            otherwise,
        }: Flaw,
    ) -> Finding {
        let network = self.network;
        let design = OnceCell::new();
        let mending: Vec<_> = remedies
            .iter()
            .filter_map(|remedy| remedy.applied_to(network))
            .filter(|applied| {
                let before = || design.get_or_init(|| design_findings(network));
                is_cured(&finding, &design_findings(&applied.network), before)
            })
            .take(MAX_ANALYSES_PER_FLAW)
            .collect();
        let cure = mending
            .iter()
            .find(|applied| self.holds(&finding, &applied.edits, &applied.network));
        let advice = match (cure, mending.first()) {
            (Some(cure), _) => {
                finding.cure.clone_from(&cure.edits);
                Some(cure.advice.clone())
            }
            (None, Some(best)) => Some(format!(
                "{} That alone would upset the plan's timing, so T_TR, deadlines or watchdogs must change with it.",
                best.advice
            )),
            (None, None) => otherwise.map(str::to_owned),
        };
        finding
            .message
            .extend(advice.map(|advice| format!(" {advice}")));
        finding
    }

    fn holds(&mut self, finding: &Finding, edits: &[Edit], edited: &Network) -> bool {
        let known = self.analysed.iter().position(|(tried, _)| tried == edits);
        let index = known.unwrap_or_else(|| {
            let mut edited = edited.clone();
            // The search can only improve on the greedy schedule.
            edited.dispatcher.effort = 0;
            self.analysed.push((edits.to_vec(), all_findings(&edited)));
            self.analysed.len() - 1
        });
        let before = || self.before.get_or_init(|| all_findings(self.network));
        is_cured(finding, &self.analysed[index].1, before)
    }
}

/// `before` is worked out only if there is trouble to compare with it.
fn is_cured<'a>(
    finding: &Finding,
    after: &[Finding],
    before: impl Fn() -> &'a Vec<Finding>,
) -> bool {
    let is_same = |one: &Finding, other: &Finding| one.code == other.code && one.path == other.path;
    let is_new_trouble = |found: &Finding| {
        if found.severity == Error {
            before().iter().all(|old| old.code != found.code)
        } else {
            RULES.contains(&found.code.as_str()) && !before().iter().any(|old| is_same(old, found))
        }
    };
    !after
        .iter()
        .any(|found| is_same(found, finding) || is_new_trouble(found))
}

fn range_findings(network: &Network) -> impl Iterator<Item = Finding> {
    step7::flaws(network, None)
        .into_iter()
        .map(|flaw| flaw.finding)
}

/// Those that take no analysis. How far dispatchers hold polls apart does, so it counts as far enough.
fn design_findings(network: &Network) -> Vec<Finding> {
    let mut findings = wiring::untried(network, Ticks::UNBOUNDED);
    findings.extend(range_findings(network));
    findings
}

/// Every error and broken rule, without the searches for cures that would lead back here.
fn all_findings(network: &Network) -> Vec<Finding> {
    let timetable = schedule(network, &ScheduleCache::default());
    let chosen = &Assessment::of_chosen_profile(network, &timetable.peaks);
    let budget = budget::of(network, &timetable.peaks);

    let mut findings = wiring::untried(network, held_apart(chosen));
    findings.extend(range_findings(network));
    findings.extend(step7::ttr(chosen).map(|flaw| flaw.finding));
    findings.extend(deadlines::lost_messages(chosen));
    findings.extend(flows::check(chosen, &timetable.schedules, budget.as_ref()));
    findings.extend(traffic::check(chosen));
    findings.extend(overruns(chosen));
    findings
}

/// Stands in for `deadlines::check`, of which only the codes matter here.
pub(super) fn overruns(chosen: &Assessment) -> impl Iterator<Item = Finding> {
    let is_late = chosen.guarantees().any(|guarantee| {
        chosen
            .slack(guarantee.sender, guarantee.bound)
            .is_some_and(|slack| slack < Ticks::ZERO)
    });
    let trips = !chosen.watchdog_gaps().are_survived(chosen.network());
    [
        (constant_cycle::TOO_SHORT, cycle::overruns(chosen)),
        ("deadline_missed", is_late),
        ("watchdog_too_short", trips),
    ]
    .into_iter()
    .filter(|&(_, is_found)| is_found)
    .map(|(code, _)| Finding::new(Error, code, "", ""))
    .chain(isochronous::untried(chosen))
    .chain(reactions::overruns(chosen))
}
