//! The whole job: from a network to its verdict.

use crate::bounds::{self, Model};
use crate::iph::{Flows, ScheduleCache, admission};
use crate::network::{Network, Profile};
use crate::profiles::Outcome;
use crate::result::{Analysis, Severity};
use crate::{findings, parameters, published, simulation, tolerance};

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
pub fn analyze(network: &Network, options: &Options) -> Analysis {
    let flows = Flows::schedule(network, &options.schedules);
    let outcomes = outcomes(network, &flows);
    let chosen = choose(network, &outcomes);
    let dispatcher = flows.budget(network);
    let bus = parameters::of(chosen);
    let findings = findings::all(chosen, &outcomes, dispatcher.as_ref(), bus.as_ref());
    let mut analysis = Analysis {
        schedulable: findings
            .iter()
            .all(|finding| finding.severity != Severity::Error),
        profile: chosen.model.profile,
        ttr_us: chosen.ttr_us(),
        ttr_tbit: chosen.ttr_tbit(),
        findings,
        profiles: outcomes
            .iter()
            .map(|outcome| (outcome.model.profile, outcome.result()))
            .collect(),
        published: published::figures(network, chosen.ttr),
        bus,
        iph: flows.schedules.clone(),
        dispatcher,
        faults: tolerance::of(chosen),
    };
    admission::add_to(&mut analysis.iph, chosen);
    if options.witnesses {
        simulation::add_witnesses(network, &mut analysis);
    }
    analysis
}

pub(crate) fn outcomes<'a>(network: &'a Network, flows: &'a Flows) -> Vec<Outcome<'a>> {
    let offered = Profile::ALL
        .into_iter()
        .filter(|&profile| is_offered(network, profile));
    offered
        .map(|profile| Outcome::of(Model::new(network, profile, flows)))
        .collect()
}

fn is_offered(network: &Network, profile: Profile) -> bool {
    // Two masters rotate exactly as they would in one ring.
    let is_pointless = profile == Profile::RotatingRing
        && network.masters.len() < 3
        && network
            .masters
            .iter()
            .all(|master| master.on_slow_ring.is_none());
    network.profile == Some(profile) || !is_pointless && bounds::lacks(network, profile).is_empty()
}

/// The plan's profile, or else one that stock masters can run: constrained if it holds, fifo if not.
pub(crate) fn choose<'a>(network: &Network, outcomes: &'a [Outcome<'a>]) -> &'a Outcome<'a> {
    let is_wanted = |outcome: &&Outcome| match network.profile {
        Some(profile) => outcome.model.profile == profile,
        None => outcome.model.profile == Profile::Constrained && outcome.meets_deadlines(),
    };
    outcomes.iter().find(is_wanted).unwrap_or(&outcomes[0])
}
