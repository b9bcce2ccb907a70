//! The whole job: from a network to its verdict.

use super::{admission, pa, runs, tolerance};
use crate::assessment::Assessment;
use crate::assessment::disturbances::Disturbances;
use crate::assessment::{budget, chains, cycle, parameters, safety};
use crate::flows::{self, ScheduleCache};
use crate::model::Network;
use crate::published;
use crate::result::{Analysis, Severity};
use crate::rules;

/// What to work out besides the verdict. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Search for the longest wait of every stream, and report it beside the bound.
    pub witnesses: bool,
    /// Pass the same cache to later analyses, and flows that have not changed are not solved again.
    pub schedules: ScheduleCache,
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
    let timetable = flows::schedule(network, &options.schedules);
    let assessments = Assessment::of_each_profile(network, &timetable.peaks);
    let chosen = Assessment::chosen(&assessments);
    let dispatcher = budget::of(network, &timetable.peaks);
    let disturbances = Disturbances::of(chosen);
    let bus = parameters::of(chosen, disturbances.watchdog.clone());
    let findings = rules::all(
        chosen,
        &assessments,
        &timetable.schedules,
        dispatcher.as_ref(),
        bus.as_ref(),
        &disturbances,
    );
    let mut analysis = Analysis {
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
        bus,
        iph: timetable.schedules.clone(),
        dispatcher,
        faults: tolerance::of(chosen),
        pa: pa::of(chosen, &disturbances),
        chains: chains::results(chosen),
        safety: safety::results(chosen, &disturbances),
        disturbances: disturbances.results(network),
        constant_cycle: cycle::of(chosen),
    };
    admission::add_to(&mut analysis.iph, chosen);
    if options.witnesses {
        runs::add_witnesses(network, &mut analysis);
    }
    analysis
}
