//! The whole job: from a network to its verdict.

use super::verdict::Verdict;
use super::{admission, hardening, pa, runs, tolerance};
use crate::assessment::Assessment;
use crate::assessment::{chains, cycle, safety};
use crate::bounds::Refinement;
use crate::bounds::limits::ANALYSES_PER_WHAT_IF;
use crate::evaluate::Evaluator;
use crate::flows::{self, ScheduleCache, Timetable};
use crate::model::{Cancellation, Network};
use crate::published;
use crate::result::{Analysis, BOUNDS_EDITION, Outcome, Severity};
use crate::rules::{self, Facts, Settled};

/// What to work out besides the verdict. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Search for the longest wait of every stream, and report it beside the bound.
    pub witnesses: bool,
    /// Work out no more than the verdict needs, for a check while the user types. The outcome and the findings are the same,
    /// but cures that take a search, the other profiles, `hardening`, `pa`, `faults` and the room for more flows are left out.
    /// Times between polls that decide nothing may be longer.
    pub verdict_only: bool,
    /// Pass the same cache to later analyses, and flows that have not changed are not solved again.
    pub schedules: ScheduleCache,
    /// Stops the analysis from another thread.
    pub cancellation: Cancellation,
    /// For the tightness benchmark.
    #[doc(hidden)]
    pub without: Vec<Refinement>,
}

impl Options {
    pub(super) fn timetable(&self, network: &Network) -> Timetable {
        flows::schedule_unless(&self.cancellation, network, &self.schedules)
    }

    /// With a whole budget.
    pub(super) fn evaluator(&self) -> Evaluator {
        Evaluator::new(&self.cancellation, &self.without, 1)
    }

    pub(super) fn evaluator_for_what_if(&self) -> Evaluator {
        Evaluator::new(&self.cancellation, &self.without, ANALYSES_PER_WHAT_IF)
    }
}

/// Analyses a network. The same network always gives the same result.
///
/// # Examples
/// A finding may come with a cure, which is a list of edits to the plan.
/// ```
/// use tokenplan_analysis::{Network, Options, analyze};
///
/// let mut plan = serde_json::json!({
///     "format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000, "ttr": "20 ms"},
///     "masters": [
///         {"address": 1, "kind": "panel"},
///         {"address": 2, "slaves": [{"address": 5, "input_bytes": 12, "watchdog": "20 ms"}]},
///     ],
/// });
/// let analysis = analyze(&Network::from_plan(&plan).unwrap(), &Options::default());
/// assert!(!analysis.schedulable);
///
/// for edit in &analysis.findings[0].cure {
///     edit.apply(&mut plan).unwrap();
/// }
/// assert!(analyze(&Network::from_plan(&plan).unwrap(), &Options::default()).schedulable);
/// ```
pub fn analyze(network: &Network, options: &Options) -> Analysis {
    let timetable = options.timetable(network);
    // The verdict has first claim on the budget, so it is the same with and without all that follows.
    let evaluator = options.evaluator();
    let chosen = Assessment::of_chosen_profile(&evaluator, network, &timetable.peaks);
    let settled = Settled::of(&chosen);
    let assessments = if options.verdict_only {
        vec![chosen]
    } else {
        chosen.with_other_profiles()
    };
    let chosen = Assessment::chosen(&assessments);
    let mut facts = Facts::new(chosen, &timetable.schedules)
        .given(settled)
        .among(&assessments);
    if !options.verdict_only {
        facts.hardening = hardening::of(&facts, options);
    }
    let disturbances = facts.disturbances();
    let findings = if options.verdict_only {
        rules::without_searches(&facts)
    } else {
        rules::with_cures(&facts)
    };
    let Verdict { outcome, checks } = Verdict::of(network, &findings);
    let mut analysis = Analysis {
        outcome,
        checks,
        schedulable: findings
            .iter()
            .all(|finding| finding.severity != Severity::Error),
        profile: chosen.profile(),
        ttr_us: chosen.ttr_us(),
        ttr_tbit: chosen.ttr_tbit(),
        findings,
        profiles: assessments
            .iter()
            .map(|assessment| (assessment.profile(), assessment.result()))
            .collect(),
        published: published::figures(network, chosen.ttr),
        bus: facts.bus().cloned(),
        iph: timetable.schedules.clone(),
        dispatcher: facts.dispatcher.clone(),
        faults: None,
        pa: None,
        chains: chains::results(chosen),
        safety: safety::results(chosen, disturbances),
        disturbances: disturbances.results(network),
        hardening: facts.hardening.filter(|_| outcome == Outcome::Holds),
        bounds_edition: BOUNDS_EDITION,
        constant_cycle: cycle::of(chosen),
    };
    if !options.verdict_only {
        analysis.pa = pa::of(chosen, disturbances);
        analysis.faults = tolerance::of(chosen);
        admission::add_to(&mut analysis.iph, chosen);
    }
    if options.witnesses {
        runs::add_witnesses(network, &mut analysis, &options.cancellation);
    }
    analysis
}
