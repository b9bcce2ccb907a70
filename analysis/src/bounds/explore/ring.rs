//! The token's way from the slave's master back to it.

use super::covering::{Covering, Front};
use super::journal::{Journal, Span};
use super::state::{Facts, Phase, State};
use super::supply::{Neighbour, Supply};
use super::work::Taken;
use super::zone::{NOW, PREVIOUS, Zone, arrival_at};
use crate::bounds::limits::MAX_EXPLORED_MASTERS;
use crate::model::{Cycles, Outage, Ring, Ticks};

pub(super) struct Tour<'a> {
    pub ring: &'a Ring,
    pub home: usize,
    /// A cycle may start this long after its master's previous arrival.
    pub last_start: Ticks,
    /// From this long after it, the holding time is certainly over.
    pub used_up: Ticks,
    /// Per master. That of `home` is not used.
    pub neighbours: Vec<Neighbour>,
    /// The corrupted attempts that a run may have.
    pub hits: u8,
    /// Whether each of those, and each token pass, takes all the time that it can, instead of anything up to that.
    pub takes_full_times: bool,
    pub outage: Option<Outage>,
    /// The master that is unplugged in it.
    pub vanishing: Option<usize>,
}

impl Tour<'_> {
    /// The token reaches `first` on a ring that has been idle.
    pub fn idle_until(&self, first: usize, journal: Journal) -> State {
        let mut zone = Zone::new(journal);
        for master in (first..self.neighbours.len()).chain(0..first) {
            let pass = self.ring.stops[master].least_pass;
            zone.set(arrival_at(master, self.home), NOW);
            zone.advance(Span::Pass, pass, pass);
        }
        let facts = Facts {
            phase: Phase::Due,
            taken: Taken::default(),
            hits: 0,
            had_outage: false,
            polls_owed: [0; MAX_EXPLORED_MASTERS],
            parent: None,
        };
        State { zone, facts }
    }

    /// From time zero to the first arrival at the slave's master. Visitors on the way have yet to join.
    pub fn start_up(&self, journal: Journal, covering: &Covering) -> Option<Vec<State>> {
        let mut states = vec![self.idle_until(0, journal)];
        for master in 0..self.home {
            if self.ring.stops[master].is_optional {
                for state in &mut states {
                    state.zone.arrive(arrival_at(master, self.home));
                    state.zone.forget(PREVIOUS);
                }
            } else {
                states = self
                    .visit_other(master, states, &mut Front::default(), covering)?
                    .states;
            }
        }
        Some(states)
    }

    /// The part of `zone` in which the token's holder still has holding time.
    pub fn in_time(&self, zone: &Zone) -> Option<Zone> {
        zone.allows(NOW, PREVIOUS, self.last_start)
            .then(|| zone.clone().given(NOW, PREVIOUS, self.last_start))?
    }

    /// It sends for up to `cap`. If it has a `last` cycle, that starts within its holding time.
    pub fn send(
        &self,
        zone: &Zone,
        cycles: Cycles,
        cap: Ticks,
        last: Option<Ticks>,
    ) -> Option<Zone> {
        let mut zone = match last {
            Some(_) => self.in_time(zone)?,
            None => zone.clone(),
        };
        zone.advance(Span::Cycles(cycles), Ticks::ZERO, cap);
        match last {
            Some(last) => zone.given(NOW, PREVIOUS, self.last_start + last),
            None => Some(zone),
        }
    }

    /// A visit from its arrival: one cycle at most, or anything that its holding time allows.
    pub fn visit(
        &self,
        zone: &Zone,
        cycles: Cycles,
        supply: Supply,
    ) -> impl Iterator<Item = Zone> + use<> {
        let several = (supply.cap > supply.free)
            .then(|| self.send(zone, cycles, supply.cap, Some(supply.last)));
        several
            .flatten()
            .into_iter()
            .chain(self.send(zone, cycles, supply.free, None))
    }

    /// `state` with each number of further corrupted attempts. Only the end of a visit matters to later ones, so they go there.
    pub fn with_hits(&self, state: State, cost: Ticks) -> impl Iterator<Item = State> + use<> {
        let takes_full_times = self.takes_full_times;
        let hit = move |state: &State| {
            let mut hit = state.clone();
            hit.facts.hits += 1;
            hit.zone.advance(
                Span::Retries,
                if takes_full_times { cost } else { Ticks::ZERO },
                cost,
            );
            hit
        };
        let most = self.hits;
        std::iter::successors(Some(state), move |state| {
            (state.facts.hits < most).then(|| hit(state))
        })
    }

    /// From the end of the cycles of a visit to the slave's master to the token's next arrival there.
    /// `None` once its steps are spent.
    pub fn go_round(
        &self,
        states: Vec<State>,
        hit: Ticks,
        covering: &Covering,
    ) -> Option<Vec<State>> {
        let (mut passed, mut stranded) = (Front::default(), Front::default());
        for state in states
            .into_iter()
            .flat_map(|state| self.with_hits(state, hit))
        {
            self.pass(self.home, state, &mut passed, &mut stranded, covering)?;
        }
        for master in (self.home + 1..self.neighbours.len()).chain(0..self.home) {
            passed = self.visit_other(master, passed.states, &mut stranded, covering)?;
        }
        // After an outage, the ring starts again at its first master.
        passed
            .states
            .append(&mut self.go_home(stranded.states, covering)?);
        Some(passed.states)
    }

    /// From an arrival at the first master to the next at the slave's, without an outage.
    fn go_home(&self, mut states: Vec<State>, covering: &Covering) -> Option<Vec<State>> {
        for master in 0..self.home {
            states = self
                .visit_other(master, states, &mut Front::default(), covering)?
                .states;
        }
        Some(states)
    }

    fn visit_other(
        &self,
        master: usize,
        states: Vec<State>,
        stranded: &mut Front,
        covering: &Covering,
    ) -> Option<Front> {
        let (neighbour, mut passed) = (&self.neighbours[master], Front::default());
        for mut state in states {
            state.zone.arrive(arrival_at(master, self.home));
            let has_vanished = state.facts.had_outage && self.vanishing == Some(master);
            for turn in &neighbour.turns {
                let owed = neighbour.owed_after(turn, state.facts.polls_owed[master]);
                let cap = if has_vanished { Ticks::ZERO } else { turn.cap };
                let sent = owed.and_then(|_| {
                    self.send(&state.zone, Cycles::Any(turn.diagnosis), cap, turn.last)
                });
                let Some((zone, owed)) = sent.zip(owed) else {
                    continue;
                };
                let mut sent = state.with(zone);
                sent.zone.forget(PREVIOUS);
                sent.facts.polls_owed[master] = owed;
                for state in self.with_hits(sent, turn.hit) {
                    self.pass(master, state, &mut passed, stranded, covering)?;
                }
            }
        }
        Some(passed)
    }

    fn pass(
        &self,
        master: usize,
        mut state: State,
        passed: &mut Front,
        stranded: &mut Front,
        covering: &Covering,
    ) -> Option<()> {
        let (stop, can_vanish) = (self.ring.stops[master], self.vanishing == Some(master));
        state.zone.advance(Span::Tail, Ticks::ZERO, self.ring.tail);
        let outage = self
            .outage
            .as_ref()
            .filter(|outage| outage.holders.contains(&master));
        if let Some(outage) = outage.filter(|_| !state.facts.had_outage) {
            let mut lost = state.clone();
            lost.facts.had_outage = true;
            lost.zone
                .advance(Span::Outage, outage.shortest, outage.longest);
            stranded.offer(lost, covering)?;
        }
        // The master may have vanished before the wait began, so the tries to reach it can come at any time.
        let tries = outage
            .filter(|_| can_vanish)
            .map(|outage| outage.vain_tries)
            .unwrap_or_default();
        let least = if self.takes_full_times {
            stop.pass
        } else {
            stop.least_pass
        };
        state.zone.advance(Span::Pass, least, stop.pass + tries);
        passed.offer(state, covering)
    }
}
