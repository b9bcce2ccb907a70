//! A discrete-event simulator of the protocol. It shares the model with the bounds and none of their arithmetic.

mod adversary;
mod dispatcher;
mod engine;
mod fragments;
mod hooks;
mod noise;
mod queue;
mod random;
mod recorder;
mod rush;
mod search;
mod setup;
mod statistics;
mod summary;
mod trace;
mod validator;

pub use summary::{ClassTotal, Histogram, MasterRun, Simulation, StreamRun};
pub use trace::{Detail, Dispatch, Event, EventKind, Focus, Trace, Visit};
pub use validator::validate;

use crate::network::{Network, Profile};
use crate::plan::PlanError;
use crate::result::Analysis;
use crate::time::{Micros, Ticks};
use engine::Engine;
use noise::Noise;
use random::RandomTraffic;
use recorder::Recorder;
use setup::Setup;
use statistics::Statistics;

/// Token passes and message cycles in one run.
const MAX_STEPS: u64 = 50_000_000;
const MAX_TRACED_VISITS: usize = 10_000;
/// Steps of simulation in the search for one witness, and for all witnesses of a plan.
const WITNESS_STEPS: u64 = 1_000_000;
const ALL_WITNESS_STEPS: u64 = 60_000_000;

/// How long message cycles take in a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cycles {
    /// One attempt each.
    #[default]
    Typical,
    /// Their stated maximum, retries included.
    Longest,
    /// Anything up to that.
    Varied,
}

/// What to simulate. Start from `Run::default()`: ten seconds at full load.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Defaults to the analysis's choice. The run uses that profile's T_TR.
    pub profile: Option<Profile>,
    /// Bus time to simulate, up to 24 hours.
    pub duration: Micros,
    /// From 1 to 100. At 100 streams send at their periods, and low-priority ones without a period never pause.
    pub load_percent: u8,
    /// The same seed gives the same run.
    pub seed: u64,
    /// How long message cycles take.
    pub cycles: Cycles,
    /// Whether the plan's faults strike.
    pub faults: bool,
    /// How many token visits to record as a trace, up to 10,000.
    pub traced_visits: usize,
}

impl Default for Run {
    fn default() -> Self {
        let duration = (Ticks::SECOND * 10).down();
        Self {
            profile: None,
            duration,
            load_percent: 100,
            seed: 1,
            cycles: Cycles::Typical,
            faults: true,
            traced_visits: 0,
        }
    }
}

/// Whose longest wait to search for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The master's address.
    pub address: u8,
    /// The name of a high-priority stream or a slave.
    pub stream: String,
    /// Defaults to the analysis's choice.
    pub profile: Option<Profile>,
    /// Whether the plan's faults strike.
    pub faults: bool,
}

impl Target {
    /// That stream, under the chosen profile and the plan's faults.
    pub fn new(address: u8, stream: impl Into<String>) -> Self {
        Self {
            address,
            stream: stream.into(),
            profile: None,
            faults: true,
        }
    }
}

/// Runs random traffic. `analysis` must be of `network`: it supplies T_TR, the schedules and the bounds to compare with.
///
/// # Errors
/// If the run is out of range or would take more than 50 million steps.
pub fn simulate(
    network: &Network,
    analysis: &Analysis,
    run: &Run,
) -> Result<Simulation, PlanError> {
    let setup = Setup::new(network, analysis, run.profile)?;
    let end = run.duration.ticks();
    if end <= Ticks::ZERO || end > Ticks::DAY {
        return Err(PlanError::new(
            "duration",
            "must be longer than zero and at most 24 hours",
        ));
    }
    if !(1..=100).contains(&run.load_percent) {
        return Err(PlanError::new("load", "must be from 1 to 100 percent"));
    }
    let mut traffic = RandomTraffic::new(&setup, run);
    let noise = Noise::random(network, run.faults, run.seed);
    let mut engine = Engine::new(&setup, &mut traffic, noise);
    let mut observers = (Statistics::new(&setup), Recorder::default());
    for _ in 0..run.traced_visits.min(MAX_TRACED_VISITS) {
        if engine.now >= end
            || observers.1.is_full()
            || !engine.visit(&mut traffic, &mut observers, MAX_STEPS)
        {
            break;
        }
    }
    let (mut statistics, recorder) = observers;
    let trace = recorder.finish(&engine);
    while engine.now < end {
        if !engine.visit(&mut traffic, &mut statistics, MAX_STEPS) {
            let reached = engine.now.down().shown_down();
            return Err(PlanError::new(
                "duration",
                format!("is too long: the limit of {MAX_STEPS} steps is reached after {reached}"),
            ));
        }
    }
    Ok(statistics.finish(&engine, &traffic, run, trace))
}

/// Searches for the legal run in which one stream waits longest.
///
/// # Errors
/// If the plan has no such stream or does not offer the profile.
pub fn witness(
    network: &Network,
    analysis: &Analysis,
    target: &Target,
) -> Result<Trace, PlanError> {
    let setup = Setup::new(network, analysis, target.profile)?;
    let master = network
        .masters
        .iter()
        .position(|master| master.address == target.address);
    let master = master.ok_or_else(|| {
        PlanError::new(
            "address",
            format!("the plan has no master at address {}", target.address),
        )
    })?;
    let stream = network.masters[master]
        .high
        .iter()
        .position(|stream| stream.name == target.stream)
        .ok_or_else(|| {
            let message = format!(
                "master {} has no high-priority stream or slave named `{}`",
                target.address, target.stream
            );
            PlanError::new("stream", message)
        })?;
    let quarry = search::Quarry::new(&setup, master, stream, target.faults);
    quarry
        .witness(WITNESS_STEPS)
        .ok_or_else(|| PlanError::new("stream", "was not sent in any run short enough to simulate"))
}

pub(crate) fn add_witnesses(network: &Network, analysis: &mut Analysis) {
    let streams: usize = network.masters.iter().map(|master| master.high.len()).sum();
    let profiles: Vec<Profile> = analysis.profiles.keys().copied().collect();
    let steps_each =
        WITNESS_STEPS.min(ALL_WITNESS_STEPS / (streams * profiles.len()).max(1) as u64);
    for profile in profiles {
        let Ok(setup) = Setup::new(network, analysis, Some(profile)) else {
            continue;
        };
        let all = network
            .masters
            .iter()
            .enumerate()
            .flat_map(|(master, of)| (0..of.high.len()).map(move |stream| (master, stream)));
        let search = |(master, stream)| {
            Some(
                search::Quarry::new(&setup, master, stream, true)
                    .longest_wait(steps_each)?
                    .down(),
            )
        };
        let waits: Vec<Option<Micros>> = all.map(search).collect();
        let masters = analysis
            .profiles
            .get_mut(&profile)
            .into_iter()
            .flat_map(|result| &mut result.masters);
        masters
            .flat_map(|master| &mut master.streams)
            .zip(waits)
            .for_each(|(stream, wait)| stream.witness_wait_us = wait);
    }
}
