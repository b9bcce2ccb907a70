//! The fifo profile on a bus with a constant cycle. See "A constant cycle" in `docs/internals/methods.md`.

use super::fifo::{Fifo, overloaded};
use super::{Description, Policy};
use crate::bounds::{Effort, MasterBound, Passed, Settings, System};
use crate::model::{Master, Network, PlanError, Profile, Rules, Sender, Ticks};

/// The name under which plans and results know it.
pub(super) const PROFILE: Profile = Profile::Fifo;

pub(super) struct Paced;

/// A constant cycle leaves no choice of profile.
pub(super) fn excludes(network: &Network, profile: Profile) -> Option<PlanError> {
    let message = "must be fifo or left out, since the bus has a constant cycle";
    (network.pace().is_some() && profile != PROFILE).then(|| PlanError::new("profile", message))
}

impl Policy for Paced {
    fn description(&self) -> Description {
        Fifo.description()
    }

    fn rules(&self, network: &Network) -> Rules {
        Fifo.rules(network)
    }

    fn lacks(&self, _network: &Network) -> Vec<PlanError> {
        Vec::new()
    }

    fn is_worth_comparing(&self, _network: &Network) -> bool {
        true
    }

    fn bounds(
        &self,
        system: &System,
        settings: Settings,
        effort: Effort,
        passed: &mut Passed,
    ) -> Vec<MasterBound> {
        Fifo.bounds(system, settings, effort, passed)
    }

    fn threshold(&self, _system: &System) -> Option<Ticks> {
        None
    }

    fn why_unbounded(
        &self,
        system: &System,
        _ttr: Ticks,
        master: &Master,
        _sender: Sender,
    ) -> String {
        format!("with a constant cycle, {}", overloaded(system, master))
    }

    /// The keeper's allowance, and one message of each other master if T_TR leaves it any holding time.
    fn low_priority_percent(&self, system: &System, ttr: Ticks) -> f64 {
        let Some(pace) = system.network.pace() else {
            return 0.0;
        };
        let share = |(index, master): (usize, &Master)| {
            let attempts = master.low.iter().map(|low| low.message.attempt.answered);
            let cycles = if index == pace.master {
                master.low_cycles_when_paced()
            } else {
                i64::from(ttr > pace.cycle)
            };
            attempts.max().unwrap_or_default() * cycles
        };
        let low: Ticks = system.network.masters.iter().enumerate().map(share).sum();
        let period = system.worst_cycle(pace, ttr).length().ceil_to(pace.cycle);
        100.0 * low.estimate() / period.estimate()
    }
}
