//! Sets the ring up for a bound: every master may do all that the plan allows it.

use super::home::{Home, Polling, Runs};
use super::ring::Tour;
use super::supply::{Neighbour, Supply};
use super::work::Work;
use crate::bounds::prices::Demand;
use crate::bounds::{MasterBound, Settings, System};
use crate::model::{Master, Ticks, longest};

pub(super) struct AllRuns<'a> {
    pub system: &'a System<'a>,
    pub settings: Settings,
    pub home: usize,
    /// Sound bounds, which say how many requests there can be in `window`.
    pub bounds: &'a [MasterBound],
    pub window: Ticks,
    pub hits: u8,
}

/// Zones need to know which sums have no bound.
fn or_unbounded(time: Ticks) -> Ticks {
    if time.is_bounded() {
        time
    } else {
        Ticks::UNBOUNDED
    }
}

/// What a corrupted attempt wastes while `master` has the token, if its cycles are no longer than `cycle`.
pub(super) fn hit_cost(system: &System, master: usize, cycle: Ticks) -> Ticks {
    let cost = |faults: &crate::bounds::FaultCost| {
        faults.worst_hit_at(&system.network.masters[master], cycle)
    };
    system.faults.as_ref().map(cost).unwrap_or_default()
}

/// A master's diagnosis with its number of slaves, if a round has only one and it is longer than any poll.
pub(super) fn lone_diagnosis(master: &Master) -> Option<(Ticks, u8)> {
    let mut diagnoses = master
        .services
        .iter()
        .filter(|service| service.attempt().is_some());
    let cycle = diagnoses.next()?.cycle;
    let longest_poll = longest(master.slaves.iter().map(|slave| slave.message.cycle));
    (diagnoses.next().is_none() && cycle > longest_poll)
        .then_some((cycle, master.slaves.len() as u8))
}

pub(super) fn polling(master: &Master) -> Polling {
    if master.has_rounds {
        Polling::InRounds
    } else {
        Polling::Continuous
    }
}

/// A rest that is over before the token can be back changes nothing.
pub(super) fn rest(system: &System, master: usize) -> Ticks {
    Some(system.rest(&system.network.masters[master]))
        .filter(|&rest| rest >= system.quickest_ring.idle_rotation(master))
        .unwrap_or_default()
}

impl<'a> AllRuns<'a> {
    pub fn home(&self, work: Work, hit: &'a dyn Fn(Ticks) -> Ticks) -> Home<'a> {
        let (system, master) = (self.system, &self.system.network.masters[self.home]);
        // Retries before the wait begins are not charged to the run.
        let retries = hit(Ticks::UNBOUNDED) * self.hits.into();
        let longest_poll = longest(master.slaves.iter().map(|slave| slave.message.cycle));
        let poll = longest_poll + retries;
        let aside = self.aside(self.home);
        let cap = or_unbounded(
            aside.cap
                + system.loads[self.home].poll_sum
                + system.loads[self.home].trailing
                + retries,
        );
        Home {
            tour: self.tour(),
            work,
            runs: Runs::All,
            polling: polling(master),
            rest: rest(system, self.home),
            earlier_round: Ticks::ZERO,
            opening: Supply {
                free: poll,
                last: poll,
                cap,
            },
            longest_poll,
            longest_service: longest(master.services.iter().map(|service| service.cycle)),
            aside,
            hit,
        }
    }

    fn tour(&self) -> Tour<'a> {
        let network = self.system.network;
        let outage = network.outage.as_ref();
        Tour {
            ring: &self.system.quickest_ring,
            home: self.home,
            last_start: self.settings.most,
            used_up: self.settings.least,
            neighbours: (0..network.masters.len())
                .map(|master| self.neighbour(master))
                .collect(),
            hits: self.hits,
            takes_full_times: false,
            outage: outage.cloned(),
            vanishing: outage.and_then(|outage| outage.vanishing()),
        }
    }

    /// A master's streams and low-priority traffic.
    fn aside(&self, master: usize) -> Supply {
        let load = &self.system.loads[master];
        let streams = Demand::within(load, &self.bounds[master], self.window).work();
        Supply {
            free: load.longest_source(),
            last: load.longest_source().max(load.longest_aside()),
            cap: or_unbounded(load.low_per_visit + load.waiting + streams),
        }
    }

    fn neighbour(&self, master: usize) -> Neighbour {
        let (aside, load) = (self.aside(master), &self.system.loads[master]);
        let diagnosis = lone_diagnosis(&self.system.network.masters[master]);
        let mut polls = load.polls.clone();
        if let Some(place) =
            diagnosis.and_then(|(cycle, _)| polls.iter().position(|&poll| poll == cycle))
        {
            polls.remove(place);
        }
        let longest_poll = longest(polls.iter().copied());
        let trailing = load.trailing - diagnosis.map_or(Ticks::ZERO, |(cycle, _)| cycle);
        let supply = Supply {
            free: aside.free.max(longest_poll),
            last: aside.last.max(longest_poll),
            cap: or_unbounded(aside.cap + trailing + polls.into_iter().sum()),
        };
        Neighbour::new(supply, diagnosis, |cycle| {
            hit_cost(self.system, master, cycle)
        })
    }
}
