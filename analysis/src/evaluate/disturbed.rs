//! The time between polls when a ring is disturbed. No profile's own conditions survive that, only its rules.

use super::Regime;
use crate::bounds::limits::DISTURBANCE_STEPS;
use crate::bounds::{Goal, Passed, Settings, System, is_explorable, queueing_bounds};
use crate::model::{Disturbance, Incident, Network, Slave, Ticks, longest};

/// Places in the ring that are tried one by one. With more, a single ring has a visitor in each.
const MAX_INCIDENTS: usize = 5;

/// The longest time between two polls of each slave, in the order of `Network::slaves`.
#[derive(Clone, Default)]
pub(crate) struct Gaps(pub Vec<Ticks>);

impl Gaps {
    pub fn longest(&self) -> Ticks {
        longest(self.0.iter().copied())
    }

    #[must_use]
    pub fn or_longer(mut self, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), Ticks::ZERO);
        for (gap, &other) in self.0.iter_mut().zip(&other.0) {
            *gap = other.max(*gap);
        }
        self
    }

    fn covers(&self, other: &Self) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(own, other)| own >= other)
    }

    /// The slaves whose watchdogs trip, each with its time.
    pub fn tripped<'a>(&self, network: &'a Network) -> impl Iterator<Item = (&'a Slave, Ticks)> {
        let slaves = network.slaves().zip(self.0.iter().copied());
        slaves.filter(|(slave, gap)| slave.survived_gap().is_some_and(|most| *gap > most))
    }

    pub fn are_survived(&self, network: &Network) -> bool {
        self.tripped(network).next().is_none()
    }
}

impl Regime<'_> {
    /// The network with the rings of this regime fixed, so that a further master does not move them.
    pub fn settled(&self, ttr: Ticks) -> Network {
        let (mut network, ring) = (self.network().clone(), &self.system.ring);
        if let Some(slow_ttr) = ring.slow_target(self.network(), ttr) {
            network.bus.slow_ttr = Some(slow_ttr);
            for (master, &slow) in network.masters.iter_mut().zip(&ring.slow) {
                master.on_slow_ring = Some(slow);
            }
        }
        network
    }

    /// T_IPH per master of `changed`, which may have further masters.
    pub fn peaks_in(&self, changed: &Network) -> Vec<Ticks> {
        let planned = || self.network().masters.iter().zip(self.system.peaks);
        let peak = |address: u8| {
            planned()
                .find(|(master, _)| master.address == address)
                .map(|(_, &peak)| peak)
        };
        changed
            .masters
            .iter()
            .map(|master| peak(master.address).unwrap_or_default())
            .collect()
    }

    /// In a network that has the same slaves as this one.
    pub fn gaps_in(&self, changed: &Network, settings: Settings, goal: Goal) -> Gaps {
        let peaks = self.peaks_in(changed);
        let system = System::new(changed, self.system.rules, &peaks, changed.faults);
        let bounds = queueing_bounds(
            &system,
            settings,
            self.evaluator.effort(goal),
            &mut Passed::default(),
        );
        let waits = changed
            .masters
            .iter()
            .zip(&bounds)
            .flat_map(|(master, bounds)| &bounds.high[master.streams.len()..]);
        let gap = |((bound, changed_slave), healthy): ((&crate::bounds::Bound, &Slave), &Slave)| {
            bound.wait + changed_slave.message.cycle.min(healthy.message.cycle)
        };
        Gaps(
            waits
                .zip(changed.slaves())
                .zip(self.network().slaves())
                .map(gap)
                .collect(),
        )
    }

    /// The worst over all the ways in which `kind` can happen.
    pub fn gaps_during(&self, kind: Disturbance, settings: Settings, goal: Goal) -> Gaps {
        let networks = self.disturbed_by(kind, settings);
        self.worst_of_each(&[networks], settings, goal).remove(0)
    }

    /// The same on a quiet bus, for a disturbance that takes no visitor.
    pub fn quiet_gaps_during(&self, kind: Disturbance, settings: Settings, goal: Goal) -> Gaps {
        if self.is_quiet() {
            return self.gaps_during(kind, settings, goal);
        }
        let quiet = self.settled(settings.most).quietened(self.system.rules);
        self.moved_to(&quiet).gaps_during(kind, settings, goal)
    }

    /// Whether no panel has an unknown load.
    pub fn is_quiet(&self) -> bool {
        let mut masters = self.network().masters.iter();
        !masters.any(|master| master.has_unknown_load(self.system.rules))
    }

    /// The worst of all disturbances together.
    pub fn gaps_during_any(&self, settings: Settings) -> Gaps {
        let disturbed = |&kind| self.disturbed_by(kind, settings);
        let networks = Disturbance::ALL.iter().flat_map(disturbed).collect();
        self.worst_of_each(&[networks], settings, Goal::Untuned)
            .remove(0)
    }

    /// The worst of each of `kinds`, and last with a laptop as part of the plan.
    pub fn gaps_during_each(&self, kinds: &[Disturbance], settings: Settings) -> Vec<Gaps> {
        let disturbed = kinds.iter().map(|&kind| self.disturbed_by(kind, settings));
        let groups: Vec<_> = disturbed.chain([self.with_laptop(settings)]).collect();
        self.worst_of_each(&groups, settings, Goal::Untuned)
    }

    /// The worst of each group. The longest times are explored first, since they decide the watchdog,
    /// and a network is not explored at all if it cannot be the worst of its group for any slave.
    fn worst_of_each(&self, groups: &[Vec<Network>], settings: Settings, goal: Goal) -> Vec<Gaps> {
        let gaps = |network| self.gaps_in(network, settings, goal);
        if let [group] = groups
            && let [network] = &group[..]
        {
            return vec![gaps(network)];
        }
        let mut unexplored = Vec::new();
        for (group, networks) in groups.iter().enumerate() {
            for network in networks {
                unexplored.push((group, network, self.evaluator.within(0, || gaps(network))));
            }
        }
        unexplored.sort_by_key(|(_, _, gaps)| -gaps.longest());
        let mut worst = vec![Gaps::default(); groups.len()];
        self.evaluator.within(DISTURBANCE_STEPS, || {
            for (group, network, mut found) in unexplored {
                if is_explorable(network) && !worst[group].covers(&found) {
                    found = gaps(network);
                }
                worst[group] = found.or_longer(&worst[group]);
            }
        });
        worst
    }

    fn disturbed_by(&self, kind: Disturbance, settings: Settings) -> Vec<Network> {
        let mut incidents = Incident::all(self.network(), kind);
        if incidents.len() > MAX_INCIDENTS {
            incidents = vec![Incident::covering(kind, &incidents)];
        }
        let disturbed = |incident: &Incident| {
            if incident.visitors.is_empty() {
                self.network().disturbed(incident)
            } else {
                self.settled(settings.most).disturbed(incident)
            }
        };
        incidents.iter().map(disturbed).collect()
    }

    /// With a laptop as part of the plan, at any address: in operation, and on a lost token.
    fn with_laptop(&self, settings: Settings) -> Vec<Network> {
        let network = self.settled(settings.most);
        let joined = |addresses: Vec<u8>| -> Vec<Network> {
            let together = if addresses.len() > MAX_INCIDENTS {
                addresses.len()
            } else {
                1
            };
            addresses
                .chunks(together)
                .map(|addresses| network.with_visitors(addresses))
                .collect()
        };
        let lost_token = Incident::of(Disturbance::TokenLost);
        let disturbed = joined(network.visitor_addresses())
            .into_iter()
            .map(|network| network.disturbed(&lost_token));
        joined(network.visitor_places())
            .into_iter()
            .chain(disturbed)
            .collect()
    }

    /// Whether every stated watchdog outlasts a lost token on a quiet bus.
    pub fn survives_lost_token(&self, settings: Settings, goal: Goal) -> bool {
        !self.network().has_watchdogs()
            || self
                .quiet_gaps_during(Disturbance::TokenLost, settings, goal)
                .are_survived(self.network())
    }
}
