//! The token's way from the slave's master back to it.

use super::work::Taken;
use super::zone::{Instant, NOW, PREVIOUS, START, Zone, arrival_at};
use crate::bounds::limits::STATE_WORK;
use crate::bounds::{Settings, System};
use crate::model::Ticks;
use std::cell::Cell;
use std::cmp::Reverse;

/// What a master may send when nothing is known of its queue.
#[derive(Clone, Copy)]
pub(super) struct Supply {
    /// The cycle that needs no holding time.
    pub free: Ticks,
    pub longest_cycle: Ticks,
    /// All that it has for one visit.
    pub cap: Ticks,
}

/// What the slave's master does about the slave.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    /// It finishes the round that polled the slave, and then stops for the rest of that visit.
    Finishing,
    /// It may leave its slaves alone until the rest is over.
    Resting,
    /// It polls for as long as it has holding time.
    Due,
}

/// The situations that some runs have in common.
#[derive(Clone)]
pub(super) struct State {
    pub zone: Zone,
    pub phase: Phase,
    pub taken: Taken,
    /// Visits that have taken something.
    pub visits: i64,
    /// Corrupted attempts so far.
    pub hits: i64,
    pub had_outage: bool,
}

impl State {
    pub fn with(&self, zone: Zone) -> Self {
        Self {
            zone,
            phase: self.phase,
            taken: self.taken,
            visits: self.visits,
            hits: self.hits,
            had_outage: self.had_outage,
        }
    }

    fn progress(&self) -> (Phase, bool, i64, Taken) {
        (self.phase, self.had_outage, self.hits, self.taken)
    }

    /// Whether every future of `other` is also one of this.
    pub fn covers(&self, other: &Self) -> bool {
        self.phase == other.phase
            && self.had_outage == other.had_outage
            && self.visits <= other.visits
            && self.hits <= other.hits
            && self.taken.is_within(other.taken)
            && self.zone.most(NOW, START) >= other.zone.most(NOW, START)
            && self.zone.includes(&other.zone)
    }
}

pub(super) struct Tour<'a> {
    pub system: &'a System<'a>,
    pub home: usize,
    pub settings: Settings,
    pub supplies: Vec<Supply>,
    /// The corrupted attempts that a run may have.
    pub hits: i64,
    /// Per master, what one of those wastes.
    pub hit_costs: Vec<Ticks>,
    /// What is left of the budget.
    pub work: Cell<i64>,
}

impl Tour<'_> {
    /// Drops each state that another covers, among those that have got equally far. `None` once the budget is spent.
    fn pruned(&self, mut states: Vec<State>) -> Option<Vec<State>> {
        self.spend(STATE_WORK * states.len() as i64)?;
        states.sort_by_cached_key(|state| {
            (state.progress(), Reverse(state.zone.extent()), state.visits)
        });
        let (mut kept, mut first_alike) = (Vec::<State>::new(), 0);
        for state in states {
            if kept
                .last()
                .is_some_and(|last| last.progress() != state.progress())
            {
                first_alike = kept.len();
            }
            self.keep_if_new(state, &mut kept, first_alike)?;
        }
        Some(kept)
    }

    /// The same among all of them. A state that has got less far comes first, since only such a one can cover another.
    fn fully_pruned(&self, states: Vec<State>) -> Option<Vec<State>> {
        let mut kept = Vec::new();
        for state in self.pruned(states)? {
            self.keep_if_new(state, &mut kept, 0)?;
        }
        Some(kept)
    }

    fn keep_if_new(&self, state: State, kept: &mut Vec<State>, from: usize) -> Option<()> {
        let covered_at = kept[from..].iter().position(|other| other.covers(&state));
        self.spend(covered_at.unwrap_or(kept.len() - from) as i64)?;
        if covered_at.is_none() {
            kept.push(state);
        }
        Some(())
    }

    pub fn spend(&self, work: i64) -> Option<()> {
        self.work.set(self.work.get() - work);
        (self.work.get() > 0).then_some(())
    }

    /// The part of `zone` in which the master whose token last came at `previous` still has holding time.
    pub fn in_time(&self, zone: &Zone, previous: Instant) -> Option<Zone> {
        zone.clone().given(NOW, previous, self.settings.most)
    }

    /// It sends for up to `cap`, and starts its last cycle within its holding time.
    pub fn send_in_time(
        &self,
        zone: &Zone,
        previous: Instant,
        cap: Ticks,
        last_cycle: Ticks,
    ) -> Option<Zone> {
        let mut zone = self.in_time(zone, previous)?;
        zone.advance(Ticks::ZERO, cap);
        zone.given(NOW, previous, self.settings.most + last_cycle)
    }

    /// A visit from its arrival: one cycle at most, or anything that its holding time allows.
    pub fn visit(
        &self,
        zone: &Zone,
        previous: Instant,
        supply: Supply,
    ) -> impl Iterator<Item = Zone> + use<> {
        let mut late = zone.clone();
        late.advance(Ticks::ZERO, supply.free);
        self.send_in_time(zone, previous, supply.cap, supply.longest_cycle)
            .into_iter()
            .chain([late])
    }

    /// From the end of a visit to the slave's master to the token's next arrival there.
    pub fn go_round(&self, states: Vec<State>) -> Option<Vec<State>> {
        let mut stranded = Vec::new();
        let mut states = self.pass(self.home, self.fully_pruned(states)?, &mut stranded);
        for master in (self.home + 1..self.supplies.len()).chain(0..self.home) {
            states = self.pass(master, self.visit_other(master, states)?, &mut stranded);
        }
        // After an outage, the ring starts again at its first master.
        for master in 0..self.home {
            stranded = self.pass(master, self.visit_other(master, stranded)?, &mut Vec::new());
        }
        states.append(&mut stranded);

        self.fully_pruned(states)
    }

    fn has_vanished(&self, master: usize, state: &State) -> bool {
        let outage = self.system.network.outage.as_ref();
        state.had_outage
            && outage
                .is_some_and(|outage| outage.vain_tries > Ticks::ZERO && outage.holders == [master])
    }

    fn visit_other(&self, master: usize, states: Vec<State>) -> Option<Vec<State>> {
        let mut after = Vec::new();
        for mut state in states {
            if self.has_vanished(master, &state) {
                after.push(state);
                continue;
            }
            state.zone.set(PREVIOUS, arrival_at(master));
            state.zone.set(arrival_at(master), NOW);
            for mut zone in self.visit(&state.zone, PREVIOUS, self.supplies[master]) {
                zone.forget(PREVIOUS);
                after.push(state.with(zone));
            }
        }
        self.pruned(after)
    }

    /// Only the time between two arrivals matters to other masters, so a visit's retries can be put with its pass.
    fn pass(&self, master: usize, states: Vec<State>, stranded: &mut Vec<State>) -> Vec<State> {
        let (ring, outage) = (
            &self.system.quickest_ring,
            self.system.network.outage.as_ref(),
        );
        let stop = ring.stops[master];
        // The master may have vanished before the wait began, so the tries to reach it can come at any time.
        let tries = outage
            .filter(|outage| outage.holders == [master])
            .map(|outage| outage.vain_tries)
            .unwrap_or_default();
        let mut passed = Vec::new();
        for state in states {
            for hits in state.hits..=self.hits {
                let mut next = State {
                    hits,
                    ..state.clone()
                };
                next.zone.advance(
                    Ticks::ZERO,
                    ring.tail + self.hit_costs[master] * (hits - state.hits),
                );
                if let Some(outage) =
                    outage.filter(|outage| !state.had_outage && outage.holders.contains(&master))
                {
                    let mut lost = State {
                        had_outage: true,
                        ..next.clone()
                    };
                    lost.zone.advance(outage.shortest, outage.longest);
                    stranded.push(lost);
                }

                next.zone.advance(stop.least_pass, stop.pass + tries);
                passed.push(next);
            }
        }
        passed
    }
}
