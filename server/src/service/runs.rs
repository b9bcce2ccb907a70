//! Simulations as the command line, the API and the pages ask for them.

use crate::problem::{Problem, Result};
use serde::{Deserialize, Serialize};
use tokenplan_analysis::result::Disturbance;
use tokenplan_analysis::simulation::{self, Cycles, Run, Simulation, Target, Trace};
use tokenplan_analysis::{Analysis, Micros, Network, Profile};
use utoipa::{IntoParams, ToSchema};

/// How long message cycles take.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum CycleLengths {
    /// One attempt each.
    #[default]
    Typical,
    /// Their stated maximum, retries included.
    Longest,
    /// Anything up to that.
    Varied,
}

#[derive(Clone, Default, Deserialize, IntoParams, clap::Args)]
#[into_params(parameter_in = Query)]
pub struct RunRequest {
    /// fifo, edf, constrained or rotating_ring; by default the plan's or the recommended one
    #[arg(long, value_parser = profile_named)]
    #[param(inline)]
    pub profile: Option<Profile>,
    /// Bus time to simulate, such as `30 s`; by default 10 s
    #[arg(long)]
    #[param(example = "2 s")]
    pub duration: Option<String>,
    /// Percent of the planned traffic, from 1 to 100 (the default)
    #[arg(long)]
    #[param(minimum = 1, maximum = 100)]
    pub load: Option<u8>,
    /// The same seed gives the same run; by default 1
    #[arg(long)]
    #[param(format = "uint64")]
    pub seed: Option<u64>,
    /// How long message cycles take
    #[arg(long)]
    #[param(inline)]
    pub cycles: Option<CycleLengths>,
    /// Whether the plan's faults strike; by default they do
    #[arg(long)]
    pub faults: Option<bool>,
    /// One to inject: token_lost, master_vanishes, visitor, diagnosis_storm or slaves_restart
    #[arg(long, value_parser = disturbance_named)]
    #[param(inline)]
    pub disturbance: Option<Disturbance>,
    /// How many opening token visits to list as events, up to 10,000; by default 100
    #[arg(long)]
    #[param(maximum = 10000)]
    pub visits: Option<u16>,
}

fn profile_named(name: &str) -> std::result::Result<Profile, String> {
    let names: Vec<&str> = Profile::ALL.iter().map(|profile| profile.name()).collect();
    Profile::named(name).ok_or_else(|| must_be_one_of(&names))
}

pub fn disturbance_named(name: &str) -> std::result::Result<Disturbance, String> {
    let names: Vec<&str> = Disturbance::ALL.iter().map(|kind| kind.name()).collect();
    Disturbance::named(name).ok_or_else(|| must_be_one_of(&names))
}

fn must_be_one_of(names: &[&str]) -> String {
    let (others, last) = names.split_at(names.len() - 1);
    format!("must be {} or {}", others.join(", "), last.concat())
}

/// What a timeline is drawn under. By default that is the chosen profile and the plan's faults.
#[derive(Clone, Copy, Default)]
pub struct Conditions {
    pub profile: Option<Profile>,
    pub faults: Option<bool>,
    pub disturbance: Option<Disturbance>,
}

impl RunRequest {
    pub fn conditions(&self) -> Conditions {
        Conditions {
            profile: self.profile,
            faults: self.faults,
            disturbance: self.disturbance,
        }
    }

    pub fn simulate(&self, network: &Network, analysis: &Analysis) -> Result<Simulation> {
        let mut run = Run::default();
        if let Some(text) = &self.duration {
            run.duration = text
                .parse::<Micros>()
                .map_err(|error| Problem::invalid("duration", error.message))?;
        }
        run.profile = self.profile;
        run.disturbance = self.disturbance;
        run.load_percent = self.load.unwrap_or(run.load_percent);
        run.seed = self.seed.unwrap_or(run.seed);
        run.faults = self.faults.unwrap_or(run.faults);
        run.traced_visits = self.visits.unwrap_or(100).into();
        if self.visits.is_some_and(|visits| visits > 10_000) {
            return Err(Problem::invalid("visits", "may be at most 10000"));
        }
        run.cycles = match self.cycles.unwrap_or_default() {
            CycleLengths::Typical => Cycles::Typical,
            CycleLengths::Longest => Cycles::Longest,
            CycleLengths::Varied => Cycles::Varied,
        };
        Ok(simulation::simulate(network, analysis, &run)?)
    }
}

/// The worst run found for `stream`, which is written `ADDRESS:NAME`.
pub fn witness(
    network: &Network,
    analysis: &Analysis,
    stream: &str,
    conditions: Conditions,
) -> Result<Trace> {
    let parts = stream
        .split_once(':')
        .and_then(|(address, name)| Some((address.trim().parse().ok()?, name.trim())));
    let (address, name) = parts.ok_or_else(|| {
        Problem::invalid(
            "stream",
            "write the master's address and the name, such as `2:alarm`",
        )
    })?;
    let mut target = Target::new(address, name);
    target.profile = conditions.profile;
    target.faults = conditions.faults.unwrap_or(target.faults);
    target.disturbance = conditions.disturbance;
    Ok(simulation::witness(network, analysis, &target)?)
}

/// The opening rounds of a run at full load: enough for a timeline.
pub fn typical(network: &Network, analysis: &Analysis, conditions: Conditions) -> Result<Trace> {
    let profile = conditions.profile.unwrap_or(analysis.profile);
    let result = analysis.profiles.get(&profile);
    let mut run = Run::default();
    let masters = result.map_or(1, |result| result.masters.len());
    let longest_round = result.and_then(|result| {
        result
            .masters
            .iter()
            .filter_map(|master| master.token_cycle_us)
            .max()
    });
    let (visits, nanos) = match analysis.used_dispatcher() {
        // An idle token makes many rounds between two runs of a dispatcher.
        Some(plan) => (2_000, plan.cycle_us.nanos() * 3),
        None => (
            (masters * 8).clamp(24, 400),
            longest_round.map_or(i64::MAX, |round| round.nanos() * 8),
        ),
    };
    run.profile = conditions.profile;
    run.faults = conditions.faults.unwrap_or(run.faults);
    run.disturbance = conditions.disturbance;
    run.traced_visits = visits;
    run.duration = Micros::from_nanos(nanos.clamp(1, run.duration.nanos()));
    Ok(simulation::simulate(network, analysis, &run)?.trace)
}

/// The run that a report shows: the worst case of the stream with least slack, or a typical run if there is none.
pub fn headline(network: &Network, analysis: &Analysis) -> Option<Trace> {
    let tightest = analysis
        .chosen()?
        .by_slack()
        .first()
        .map(|(master, stream)| master.stream_key(stream));
    let conditions = Conditions::default();
    let worst = tightest.and_then(|stream| witness(network, analysis, &stream, conditions).ok());
    worst.or_else(|| typical(network, analysis, conditions).ok())
}
