//! The discrete-event simulator behind [`crate::simulation`]. It shares none of the bounds' arithmetic.

mod adversary;
mod burst;
mod dispatcher;
mod engine;
mod follower;
mod fragments;
mod hooks;
mod noise;
mod pacer;
mod piloted;
mod queue;
mod quota;
mod random;
mod recorder;
mod rounds;
mod rush;
mod search;
mod setup;
mod statistics;
mod summary;
mod trace;
mod twins;
mod validator;

pub use summary::{ClassTotal, Histogram, MasterRun, Simulation, StreamRun};
pub use trace::{Detail, Dispatch, Event, EventKind, Focus, Trace, Visit};

pub(crate) use piloted::Pilot;
pub(crate) use setup::Setup;
pub(crate) use validator::validate;

use crate::model::{Cancellation, Disturbance, Micros, PlanError, Profile, Ticks};
use engine::Engine;
use noise::Noise;
use random::RandomTraffic;
use recorder::Recorder;
use statistics::Statistics;

/// Token passes and message cycles in one run.
const MAX_STEPS: u64 = 50_000_000;
const MAX_TRACED_VISITS: usize = 10_000;
/// Steps of simulation in the search for one witness, and for all witnesses of a plan.
const WITNESS_STEPS: u64 = 1_000_000;
const ALL_WITNESS_STEPS: u64 = 60_000_000;
/// Slaves keep the queues full, which makes each step dearer.
const ALL_WITNESS_STEPS_WITH_SLAVES: u64 = 30_000_000;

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
    /// A disturbance to inject. The bounds in the result are then those of that disturbance.
    pub disturbance: Option<Disturbance>,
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
            disturbance: None,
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
    /// A disturbance to inject.
    pub disturbance: Option<Disturbance>,
}

impl Target {
    /// That stream, under the chosen profile and the plan's faults.
    pub fn new(address: u8, stream: impl Into<String>) -> Self {
        Self {
            address,
            stream: stream.into(),
            profile: None,
            faults: true,
            disturbance: None,
        }
    }
}

/// Runs random traffic.
pub(crate) fn simulate(setup: &Setup, run: &Run) -> Result<Simulation, PlanError> {
    let network = setup.network;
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
    let mut traffic = RandomTraffic::new(setup, run);
    let noise = Noise::random(network, run.faults, run.seed);
    let mut engine = Engine::new(setup, &mut traffic, noise);
    let mut observers = (Statistics::new(setup), Recorder::default());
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
pub(crate) fn witness(setup: &Setup, target: &Target) -> Result<Trace, PlanError> {
    let network = setup.network;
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
        .high()
        .position(|stream| stream.name() == target.stream)
        .ok_or_else(|| {
            let message = format!(
                "master {} has no high-priority stream or slave named `{}`",
                target.address, target.stream
            );
            PlanError::new("stream", message)
        })?;
    let quarry = search::Quarry::new(setup, master, stream, target.faults);
    // Where the shared steps give no witness at all, there is no figure to disagree with.
    quarry
        .witness(witness_steps(setup))
        .or_else(|| quarry.witness(WITNESS_STEPS))
        .ok_or_else(|| PlanError::new("stream", "was not sent in any run short enough to simulate"))
}

/// The steps for one search. They are the same for a single witness as for all of a plan's, so both find the same run.
fn witness_steps(setup: &Setup) -> u64 {
    let searches = setup.twins.searches() * setup.profiles;
    let all = if setup.network.has_slaves() {
        ALL_WITNESS_STEPS_WITH_SLAVES
    } else {
        ALL_WITNESS_STEPS
    };
    WITNESS_STEPS.min(all / searches.max(1) as u64)
}

/// The longest wait found for each high-priority stream and slave.
pub(crate) fn longest_waits(setup: &Setup, cancellation: &Cancellation) -> Vec<Option<Micros>> {
    let steps = witness_steps(setup);
    let search = |(master, stream)| {
        cancellation.poll();
        Some(
            search::Quarry::new(setup, master, stream, true)
                .longest_wait(steps)?
                .down(),
        )
    };
    setup.network.high_indices().map(search).collect()
}
