//! Simulated runs under the rules of a profile.

use crate::assessment::Assessment;
use crate::bounds::{Goal, Settings, System, courses};
use crate::evaluate::{Evaluator, Regime};
use crate::model::{
    Cancellation, Course, Disturbance, Incident, Micros, Network, PlanError, Profile, Ticks,
};
use crate::result::{Analysis, ProfileResult};
use crate::simulator::{self, Pilot, Run, Setup, Simulation, Target, Trace};

fn setup<'a>(
    network: &'a Network,
    analysis: &'a Analysis,
    profile: Option<Profile>,
) -> Result<Setup<'a>, PlanError> {
    if analysis.is_outdated() {
        return Err(PlanError::new(
            "",
            "the result is from an earlier release, whose bounds have been corrected since: compute it again",
        ));
    }
    let profile = profile.unwrap_or(analysis.profile);
    Setup::new(network, analysis, profile, profile.rules_in(network))
}

/// T_IPH per master.
fn peaks(setup: &Setup) -> Vec<Ticks> {
    let schedules = setup.schedules.iter();
    schedules
        .map(|schedule| {
            schedule
                .map(|schedule| schedule.peak_us.ticks())
                .unwrap_or_default()
        })
        .collect()
}

/// Explores the ring for courses.
struct Explorer<'a> {
    system: System<'a>,
    ttr: Ticks,
}

impl Pilot for Explorer<'_> {
    fn courses(
        &self,
        master: usize,
        cycle: Ticks,
        faults: bool,
    ) -> Box<dyn Iterator<Item = Course> + '_> {
        Box::new(courses(&self.system, self.ttr, master, cycle, faults))
    }
}

/// Searches for witnesses with an explorer as the pilot.
fn piloted<T>(setup: Setup, search: impl FnOnce(&Setup) -> T) -> T {
    let peaks = peaks(&setup);
    let system = System::new(setup.network, setup.rules, &peaks, setup.network.faults);
    let explorer = Explorer {
        system,
        ttr: setup.ttr,
    };
    let mut setup = setup;
    // The explorer knows nothing of a constant cycle.
    if setup.network.pace().is_none() {
        setup.pilot = Some(&explorer);
    }
    search(&setup)
}

/// Ways for a disturbance to happen that are compared to find the worst.
const MAX_COMPARED: usize = 8;

/// Makes a run in the worst way that `kind` can happen, with the bounds that hold then.
fn disturbed<T>(
    planned: &Setup,
    analysis: &Analysis,
    kind: Disturbance,
    run: impl FnOnce(Setup) -> Result<T, PlanError>,
) -> Result<T, PlanError> {
    let network = planned.network;
    if !network.has_slaves() {
        return Err(PlanError::new("disturbance", "needs a plan with slaves"));
    }
    let peaks = peaks(planned);
    let evaluator = &Evaluator::default();
    let regime = Regime::new(evaluator, network, planned.profile, &peaks);
    let (settled, settings) = (regime.settled(planned.ttr), Settings::exactly(planned.ttr));
    let incidents = Incident::all(network, kind).into_iter().take(MAX_COMPARED);
    let worst = incidents.max_by_key(|incident| {
        regime
            .gaps_in(&settled.disturbed(incident), settings, Goal::Untuned)
            .longest()
    });
    let incident = worst.unwrap_or(Incident::of(kind));

    let changed = settled.disturbed(&incident);
    let peaks = regime.peaks_in(&changed);
    let regime = Regime::new(evaluator, &changed, planned.profile, &peaks);
    let bounds = regime.evaluate_by_rules(settings, Goal::Untuned);
    let assessment = Assessment::with_bounds(regime, planned.ttr, bounds);
    let mut result = assessment.result();
    take_reported_gaps(&mut result, planned, analysis, kind);
    let mut analysis = analysis.clone();
    analysis.profiles.insert(planned.profile, result);
    let mut setup = Setup::new(&changed, &analysis, planned.profile, planned.rules)?;
    setup.culprit = incident.culprit();
    run(setup)
}

/// A run shows one way for `kind` to happen. Its slaves are held to the result's figure, which covers all ways,
/// and which is for a healthy slave even while the others restart.
fn take_reported_gaps(
    result: &mut ProfileResult,
    planned: &Setup,
    analysis: &Analysis,
    kind: Disturbance,
) {
    let reported = (analysis.disturbances.iter())
        .find(|reported| reported.kind == kind && planned.profile == analysis.profile);
    let Some(reported) = reported else { return };
    let slaves = (result.masters.iter_mut())
        .flat_map(|master| &mut master.streams)
        .filter(|stream| stream.slave_address.is_some());
    for (slave, healthy) in slaves.zip(planned.network.slaves()) {
        slave.cycle_us = slave.cycle_us.min(healthy.message.cycle.up());
        slave.response_us = reported.longest_gap_us;
    }
}

/// Runs random traffic. `analysis` must be of `network`: it supplies T_TR, the schedules and the bounds to compare with.
///
/// # Errors
/// If the run is out of range or would take more than 50 million steps.
///
/// # Examples
/// ```
/// # use tokenplan_analysis::{Network, Options, analyze};
/// # let plan = serde_json::json!({"format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": [{"address": 5, "name": "Drive", "input_bytes": 12, "deadline": "10 ms"}]}]});
/// # let network = Network::from_plan(&plan).unwrap();
/// use tokenplan_analysis::simulation::{Cycles, Run, simulate};
///
/// let analysis = analyze(&network, &Options::default());
/// let mut run = Run::default();
/// run.cycles = Cycles::Varied;
/// let simulation = simulate(&network, &analysis, &run).unwrap();
/// let waits = &simulation.masters[0].streams[0].waits;
/// assert!(Some(waits.longest_us) <= waits.bound_us);
/// ```
pub fn simulate(
    network: &Network,
    analysis: &Analysis,
    run: &Run,
) -> Result<Simulation, PlanError> {
    let setup = setup(network, analysis, run.profile)?;
    match run.disturbance {
        Some(kind) => disturbed(&setup, analysis, kind, |setup| {
            simulator::simulate(&setup, run)
        }),
        None => simulator::simulate(&setup, run),
    }
}

/// Searches for the legal run in which one stream waits longest.
///
/// # Errors
/// If the plan has no such stream or does not offer the profile.
///
/// # Examples
/// ```
/// # use tokenplan_analysis::{Network, Options, analyze};
/// # let plan = serde_json::json!({"format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": [{"address": 5, "name": "Drive", "input_bytes": 12, "deadline": "10 ms"}]}]});
/// # let network = Network::from_plan(&plan).unwrap();
/// use tokenplan_analysis::simulation::{Target, validate, witness};
///
/// let analysis = analyze(&network, &Options::default());
/// let trace = witness(&network, &analysis, &Target::new(2, "Drive")).unwrap();
/// validate(&network, &trace).unwrap();
/// let wait = trace.focus.unwrap();
/// assert!(Some(wait.wait_us) <= wait.bound_us);
/// ```
pub fn witness(
    network: &Network,
    analysis: &Analysis,
    target: &Target,
) -> Result<Trace, PlanError> {
    let setup = setup(network, analysis, target.profile)?;
    let search = |setup: Setup| piloted(setup, |setup| simulator::witness(setup, target));
    match target.disturbance {
        Some(kind) => disturbed(&setup, analysis, kind, search),
        None => search(setup),
    }
}

/// Checks that `trace` is a legal run of `network`, and that the wait it claims is in it.
///
/// # Errors
/// The first event that breaks a rule, and the rule.
pub fn validate(network: &Network, trace: &Trace) -> Result<(), PlanError> {
    let disturbed = trace
        .disturbance
        .map(|kind| network.disturbed(&Incident::caused_by(network, kind, trace.culprit)));
    simulator::validate(
        disturbed.as_ref().unwrap_or(network),
        trace.profile.rules_in(network),
        trace,
    )
}

pub(super) fn add_witnesses(
    network: &Network,
    analysis: &mut Analysis,
    cancellation: &Cancellation,
) {
    let profiles: Vec<Profile> = analysis.profiles.keys().copied().collect();
    for &profile in &profiles {
        let Ok(setup) = setup(network, analysis, Some(profile)) else {
            continue;
        };
        let waits: Vec<Option<Micros>> =
            piloted(setup, |setup| simulator::longest_waits(setup, cancellation));
        let masters = analysis
            .profiles
            .get_mut(&profile)
            .into_iter()
            .flat_map(|result| &mut result.masters);
        for (stream, wait) in masters.flat_map(|master| &mut master.streams).zip(waits) {
            stream.witness_wait_us = wait;
            stream.exact = wait.map(|wait| stream.wait_us.is_some_and(|bound| wait.reaches(bound)));
        }
    }
}
