//! One visit to the slave's own master.

use super::covering::Covering;
use super::journal::{Entry, Journal, Span};
use super::ring::Tour;
use super::state::{Facts, Phase, State};
use super::supply::Supply;
use super::work::{Portion, Room, Taken, Work};
use super::zone::{HOME_ARRIVAL, NOW, PREVIOUS, REST, START, Zone};
use crate::model::{Cycles, Diagnosis, Ticks};

/// The list of a course's work that has the polls.
const POLLS: usize = 2;

/// How a master goes through its slaves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Polling {
    /// It stops only when its holding time is over, or this visit has polled them all.
    Continuous,
    /// It may also stop at the end of its list.
    InRounds,
}

/// Which runs an exploration follows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Runs {
    /// Every one, and perhaps some that cannot happen.
    All,
    /// Some that begin at time zero, and that the simulator can play.
    Playable,
}

/// What a visit that sends a portion must do.
#[derive(Clone, Copy, PartialEq)]
enum Duty {
    UseUp,
    Free,
}

pub(super) struct Home<'a> {
    pub tour: Tour<'a>,
    pub work: Work,
    pub runs: Runs,
    pub polling: Polling,
    /// The longest pause before the slave is due again.
    pub rest: Ticks,
    /// The longest round that a playable run has before visit 0; zero if it has none.
    pub earlier_round: Ticks,
    /// What visit 0 can send up to the end of the slave's poll.
    pub opening: Supply,
    /// The longest poll.
    pub longest_poll: Ticks,
    /// The longest cycle of the work that can follow other traffic in a visit.
    pub longest_service: Ticks,
    /// What the master has to send besides the work.
    pub aside: Supply,
    /// What a corrupted attempt wastes in a visit whose longest cycle is that long.
    pub hit: &'a dyn Fn(Ticks) -> Ticks,
}

/// What can come of a visit.
#[derive(Default)]
pub(super) struct Outcomes {
    /// The master turns to its slaves, and this one may be among those that it polls.
    pub ready: Vec<State>,
    /// It has sent its last cycle, and not polled the slave.
    pub leaving: Vec<State>,
}

impl Home<'_> {
    /// The ends of visit 0. `None` once its steps are spent.
    pub fn beginnings(&self, journal: Journal, covering: &Covering) -> Option<Vec<State>> {
        let mut outcomes = Outcomes::default();
        for state in self.history(journal, covering)? {
            self.first_visit(state, &mut outcomes);
        }
        Some(outcomes.leaving)
    }

    pub fn go_round(&self, states: Vec<State>, covering: &Covering) -> Option<Vec<State>> {
        self.tour
            .go_round(states, (self.hit)(self.aside.last), covering)
    }

    /// The arrivals for visit 0. An idle ring allows every master most, so one free rotation after it covers any past.
    fn history(&self, journal: Journal, covering: &Covering) -> Option<Vec<State>> {
        let tour = &self.tour;
        if self.runs == Runs::Playable {
            return self.warm_up(tour.start_up(journal, covering)?, covering);
        }
        let mut idle = tour.idle_until(tour.home, journal);
        if self.polling == Polling::Continuous {
            // Visit 0 may then end at any time, so holding time there takes no choice away.
            return Some(vec![idle]);
        }
        idle.zone.arrive(HOME_ARRIVAL);
        let neighbour = &tour.neighbours[tour.home];
        let sent = neighbour.turns.iter().filter_map(|turn| {
            tour.send(
                &idle.zone,
                Cycles::Any(Diagnosis::Nowhere),
                turn.cap,
                turn.last,
            )
        });
        let leaving = sent.map(|zone| leave(idle.with(zone))).collect();
        tour.go_round(leaving, (self.hit)(Ticks::UNBOUNDED), covering)
    }

    /// A long round leaves visit 0 little holding time, and the other masters all of theirs.
    fn warm_up(&self, arrivals: Vec<State>, covering: &Covering) -> Option<Vec<State>> {
        if self.earlier_round == Ticks::ZERO {
            return Some(arrivals);
        }
        let round = |mut state: State| {
            state.zone.arrive(HOME_ARRIVAL);
            let zone = self.tour.send(
                &state.zone,
                Cycles::Round,
                self.earlier_round,
                Some(Ticks::ZERO),
            )?;
            Some(leave(state.with(zone)))
        };
        self.go_round(arrivals.into_iter().filter_map(round).collect(), covering)
    }

    /// Visit 0, which polls the slave first or within its holding time.
    fn first_visit(&self, mut state: State, outcomes: &mut Outcomes) {
        let tour = &self.tour;
        state.zone.arrive(HOME_ARRIVAL);
        state.facts.phase = Phase::Finishing;
        for mut zone in tour.visit(&state.zone, Cycles::Opening, self.opening) {
            zone.set(START, NOW);
            if self.polling == Polling::Continuous && self.rest > Ticks::ZERO {
                zone.set(REST, NOW);
            }
            if let Some(in_time) = tour.in_time(&zone) {
                self.overrun_first_visit(&state.with(in_time), outcomes);
            }
            if self.polling == Polling::InRounds {
                let used_up = zone.clone().given(PREVIOUS, NOW, -tour.used_up);
                outcomes
                    .leaving
                    .extend(used_up.map(|zone| leave(state.with(zone))));
            }
            // The slaves that are left may have been polled before this one.
            self.stop_polling(state.with(zone), outcomes);
        }
    }

    /// Whatever follows the slave's poll in visit 0 does more harm if it goes before that poll, and again in the wait.
    /// So only a last cycle that is longer than any poll can follow it.
    fn overrun_first_visit(&self, state: &State, outcomes: &mut Outcomes) {
        if self.polling == Polling::InRounds {
            let used_up = self.one_longer_than(self.longest_poll, state, Duty::UseUp);
            outcomes.leaving.extend(used_up.into_iter().map(leave));
        }
        for sent in self.one_longer_than(self.longest_poll, state, Duty::Free) {
            self.stop_polling(sent, outcomes);
        }
    }

    /// Sends a single cycle of the work that is longer than `cycle`.
    fn one_longer_than(&self, cycle: Ticks, state: &State, duty: Duty) -> Vec<State> {
        let room = Room {
            needed: cycle + Ticks::TICK,
            holding: None,
        };
        let mut sent = Vec::new();
        for portion in self.work.portions(state.facts.taken, room) {
            let hit = (self.hit)(portion.longest_cycle);
            sent.extend(
                (0..=self.tour.hits - state.facts.hits)
                    .filter_map(|hits| self.send_portion(state, &portion, (hits, hit), duty)),
            );
        }
        sent
    }

    /// A later visit, from the token's arrival.
    pub fn visit(&self, mut state: State) -> Outcomes {
        let mut outcomes = Outcomes::default();
        state.zone.arrive(HOME_ARRIVAL);
        let holding = self.holding_when_latest(&state.zone);
        match state.facts.phase {
            Phase::Finishing => self.send_work(&state, holding, &mut outcomes),
            Phase::Resting => {
                self.rest_in(&state, &mut outcomes);
                self.turn_to_slaves(state, holding, &mut outcomes);
            }
            Phase::Due => self.turn_to_slaves(state, holding, &mut outcomes),
        }
        outcomes
    }

    /// The most holding time that is left.
    fn any_holding(&self, zone: &Zone) -> Option<Ticks> {
        let holding = self.tour.last_start + zone.most(PREVIOUS, NOW).min(Ticks::ZERO);
        (holding >= Ticks::ZERO).then_some(holding)
    }

    /// The holding time if the token comes as late as it can. A run in which it comes sooner, and the visit takes more of
    /// the work, is no longer than the one that leaves this work to the next visit. See "The exchange" in the docs.
    fn holding_when_latest(&self, zone: &Zone) -> Option<Ticks> {
        let rotation = zone
            .most(NOW, PREVIOUS)
            .min(zone.most(NOW, START) - zone.most(PREVIOUS, START));
        Some((self.tour.last_start - rotation).clamp(Ticks::ZERO, self.any_holding(zone)?))
    }

    /// The slave is due.
    fn turn_to_slaves(&self, mut state: State, holding: Option<Ticks>, outcomes: &mut Outcomes) {
        if state.facts.phase == Phase::Resting && self.runs == Runs::Playable {
            let Some(zone) = state.zone.given(START, NOW, -self.rest) else {
                return;
            };
            state.zone = zone;
        }
        state.zone.forget(REST);
        state.facts.phase = Phase::Due;
        self.send_work(&state, holding, outcomes);
        outcomes.ready.push(state);
    }

    /// A visit leaves work queued only by using up its holding time, or at the end of a round.
    fn send_work(&self, state: &State, holding: Option<Ticks>, outcomes: &mut Outcomes) {
        if state.facts.phase == Phase::Finishing {
            for sent in self.portions(state, holding, Duty::Free) {
                // Only a poll really ends a round.
                if self.runs == Runs::Playable
                    && sent.facts.taken.counts[POLLS] == state.facts.taken.counts[POLLS]
                {
                    continue;
                }
                self.overrun_after_round(&sent, outcomes);
                self.stop_polling(sent, outcomes);
            }
        }
        outcomes.leaving.extend(
            self.portions(state, holding, Duty::UseUp)
                .into_iter()
                .map(leave),
        );
    }

    /// Sends one cycle or more, but not the slave's.
    fn portions(&self, state: &State, holding: Option<Ticks>, duty: Duty) -> Vec<State> {
        let hits_left = self.tour.hits - state.facts.hits;
        // During a rest, other traffic can go before the portion, and be hit too.
        let aside = if self.rest > Ticks::ZERO {
            self.aside.last
        } else {
            Ticks::ZERO
        };
        let hit = |cycle: Ticks| {
            if hits_left > 0 {
                (self.hit)(cycle.max(aside))
            } else {
                Ticks::ZERO
            }
        };
        let needed = match duty {
            Duty::Free => Ticks::ZERO,
            // Retries use up holding time, and none of the work.
            Duty::UseUp => {
                self.tour.used_up
                    - state.zone.most(NOW, PREVIOUS)
                    - hit(Ticks::UNBOUNDED) * hits_left.into()
            }
        };
        let mut sent = Vec::new();
        for portion in self
            .work
            .portions(state.facts.taken, Room { needed, holding })
        {
            let hit = hit(portion.longest_cycle);
            sent.extend(
                (0..=hits_left)
                    .filter_map(|hits| self.send_portion(state, &portion, (hits, hit), duty)),
            );
        }
        sent
    }

    /// With so many corrupted attempts, each of which wastes `hit`.
    fn send_portion(
        &self,
        state: &State,
        portion: &Portion,
        (hits, hit): (u8, Ticks),
        duty: Duty,
    ) -> Option<State> {
        let (tour, mut zone, retries) = (&self.tour, state.zone.clone(), hit * hits.into());
        if duty == Duty::UseUp {
            // For the exchange, a visit need only have enough to use up its holding time.
            zone = zone.given(PREVIOUS, NOW, portion.longest + retries - tour.used_up)?;
        }
        let last = (portion.cycles > 1).then_some(portion.longest_cycle);
        zone = tour.send(
            &zone,
            ahead(state.facts.taken, portion),
            portion.longest,
            last,
        )?;
        if hits > 0 {
            zone.advance(
                Span::Retries,
                if tour.takes_full_times {
                    retries
                } else {
                    Ticks::ZERO
                },
                retries,
            );
        }
        match self.runs {
            Runs::Playable if duty == Duty::UseUp => {
                zone = zone.given(PREVIOUS, NOW, -tour.used_up)?
            }
            Runs::All if portion.cycles > 1 => zone.loosen_now(),
            Runs::Playable | Runs::All => {}
        }
        let facts = Facts {
            taken: portion.taken,
            hits: state.facts.hits + hits,
            ..state.facts
        };
        Some(State { zone, facts })
    }

    /// Other traffic fills the holding time that a round has left, and a service overruns it by more than that traffic can.
    fn overrun_after_round(&self, state: &State, outcomes: &mut Outcomes) {
        if self.runs == Runs::Playable || self.longest_service <= self.aside.last {
            return;
        }
        let state = self.end_list(state.clone());
        let filled = self.send_aside(&state.zone);
        let Some(zone) = filled.and_then(|zone| self.tour.in_time(&zone)) else {
            return;
        };
        let sent = self.one_longer_than(self.aside.last, &state.with(zone), Duty::Free);
        outcomes.leaving.extend(sent.into_iter().map(leave));
    }

    fn end_list(&self, mut state: State) -> State {
        state.zone.journal.add(|| Entry::EndOfList);
        if self.polling == Polling::InRounds && self.rest > Ticks::ZERO {
            state.zone.set(REST, NOW);
        }
        state.facts.phase = if self.rest > Ticks::ZERO {
            Phase::Resting
        } else {
            Phase::Due
        };
        state
    }

    /// The rest of this visit is for other traffic.
    fn stop_polling(&self, state: State, outcomes: &mut Outcomes) {
        let state = self.end_list(state);
        let aside = self.send_aside(&state.zone);
        outcomes
            .leaving
            .extend(aside.map(|zone| leave(state.with(zone))));
        outcomes.leaving.push(leave(state));
    }

    fn send_aside(&self, zone: &Zone) -> Option<Zone> {
        let Supply { cap, last, .. } = self.aside;
        (cap > Ticks::ZERO).then(|| self.tour.send(zone, Cycles::Aside, cap, Some(last)))?
    }

    /// A visit that begins during the rest.
    fn rest_in(&self, state: &State, outcomes: &mut Outcomes) {
        let Some(resting) = state.zone.clone().given(NOW, REST, self.rest) else {
            return;
        };
        // Other traffic starts its last cycle before the rest ends.
        let ends_in_time = |zone: Zone| zone.given(NOW, REST, self.rest + self.aside.last);
        let mut before_polls = vec![resting.clone()];
        for zone in self
            .tour
            .visit(&resting, Cycles::Aside, self.aside)
            .filter_map(ends_in_time)
        {
            if let Some(in_time) = self
                .tour
                .in_time(&zone)
                .filter(|_| self.aside.cap > Ticks::ZERO)
            {
                self.turn_to_slaves(
                    state.with(in_time.clone()),
                    self.any_holding(&in_time),
                    outcomes,
                );
                before_polls.push(in_time);
            }
            outcomes.leaving.push(leave(state.with(zone)));
        }
        if self.runs == Runs::Playable {
            return;
        }
        // A service needs no poll to follow it. And if the master goes on, each slave rests by its own clock,
        // so those ahead may be due already. None is due twice before this one.
        for zone in before_polls {
            let holding = self.any_holding(&zone);
            for sent in self.portions(&state.with(zone), holding, Duty::Free) {
                let Some(zone) = sent.zone.clone().given(NOW, REST, self.rest) else {
                    continue;
                };
                let aside = self.send_aside(&zone).and_then(ends_in_time);
                outcomes.leaving.extend(
                    [zone]
                        .into_iter()
                        .chain(aside)
                        .map(|zone| leave(sent.with(zone))),
                );
            }
        }
    }
}

/// The name of a portion in a course, whose lists are the diagnoses, the broadcasts and the polls.
fn ahead(before: Taken, portion: &Portion) -> Cycles {
    let count = |list: usize| usize::from(portion.taken.counts[list] - before.counts[list]);
    Cycles::Ahead {
        diagnoses: count(0),
        controls: count(1),
        polls: count(POLLS),
    }
}

fn leave(mut state: State) -> State {
    state.zone.forget(PREVIOUS);
    state
}
