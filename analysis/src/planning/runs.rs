//! Simulated runs under the rules of a profile.

use crate::model::{Micros, Network, PlanError, Profile};
use crate::result::Analysis;
use crate::simulator::{self, Run, Setup, Simulation, Target, Trace};

fn setup<'a>(
    network: &'a Network,
    analysis: &'a Analysis,
    profile: Option<Profile>,
) -> Result<Setup<'a>, PlanError> {
    let profile = profile.unwrap_or(analysis.profile);
    Setup::new(network, analysis, profile, profile.rules_in(network))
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
    simulator::simulate(&setup(network, analysis, run.profile)?, run)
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
    simulator::witness(&setup(network, analysis, target.profile)?, target)
}

/// Checks that `trace` is a legal run of `network`, and that the wait it claims is in it.
///
/// # Errors
/// The first event that breaks a rule, and the rule.
pub fn validate(network: &Network, trace: &Trace) -> Result<(), PlanError> {
    simulator::validate(network, trace.profile.rules_in(network), trace)
}

pub(super) fn add_witnesses(network: &Network, analysis: &mut Analysis) {
    let profiles: Vec<Profile> = analysis.profiles.keys().copied().collect();
    for &profile in &profiles {
        let Ok(setup) = setup(network, analysis, Some(profile)) else {
            continue;
        };
        let waits: Vec<Option<Micros>> = simulator::longest_waits(&setup, profiles.len());
        let masters = analysis
            .profiles
            .get_mut(&profile)
            .into_iter()
            .flat_map(|result| &mut result.masters);
        for (stream, wait) in masters.flat_map(|master| &mut master.streams).zip(waits) {
            stream.witness_wait_us = wait;
        }
    }
}
