//! One visit to the slave's own master.

use super::journal::{Entry, Journal};
use super::ring::Tour;
use super::state::{Budget, Front, Phase, State};
use super::supply::Supply;
use super::work::{Holding, Portion, Taken, Work};
use super::zone::{HOME_ARRIVAL, NOW, PREVIOUS, REST, START, Zone};
use crate::model::{Cycles, Diagnosis, Ticks};

/// How a master goes through its slaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Polling {
    /// It stops only when its holding time is over, or this visit has polled them all.
    Continuous,
    /// It also stops at the end of its list.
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

pub(super) struct Home<'a> {
    pub tour: Tour<'a>,
    pub work: Work,
    pub runs: Runs,
    pub polling: Polling,
    /// The longest pause before the slave is due again.
    pub rest: Ticks,
    /// What visit 0 can send up to the end of the slave's poll.
    pub opening: Supply,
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
    /// The ends of visit 0. `None` once the budget is spent.
    pub fn beginnings(&self, journal: Journal, budget: &Budget) -> Option<Vec<State>> {
        let mut outcomes = Outcomes::default();
        for state in self.history(journal, budget)? {
            self.first_visit(state, &mut outcomes);
        }
        Some(outcomes.leaving)
    }

    pub fn go_round(&self, states: Vec<State>, budget: &Budget) -> Option<Vec<State>> {
        self.tour.go_round(states, (self.hit)(self.aside.last), budget)
    }

    /// The arrivals for visit 0. An idle ring allows every master most, so one free rotation after it covers any past.
    fn history(&self, journal: Journal, budget: &Budget) -> Option<Vec<State>> {
        let tour = &self.tour;
        if self.runs == Runs::Playable {
            return tour.go_home(Front(vec![tour.idle_until(0, journal)]), budget);
        }
        let mut idle = tour.idle_until(tour.home, journal);
        if self.polling == Polling::Continuous {
            // Visit 0 may then end at any time, so holding time there takes no choice away.
            return Some(vec![idle]);
        }
        idle.zone.arrive(HOME_ARRIVAL);
        let neighbour = &tour.neighbours[tour.home];
        let sent = neighbour.turns.iter().filter_map(|turn| {
            tour.send(&idle.zone, Cycles::Any(Diagnosis::Nowhere), turn.cap, turn.last)
        });
        let leaving = sent.map(|zone| leave(idle.with(zone))).collect();
        tour.go_round(leaving, (self.hit)(Ticks::UNBOUNDED), budget)
    }

    /// Visit 0, which polls the slave first or within its holding time.
    fn first_visit(&self, mut state: State, outcomes: &mut Outcomes) {
        let tour = &self.tour;
        state.zone.arrive(HOME_ARRIVAL);
        state.facts.phase = match self.polling {
            Polling::Continuous => Phase::Due,
            Polling::InRounds => Phase::Finishing,
        };
        for mut zone in tour.visit(&state.zone, Cycles::Opening, self.opening) {
            zone.set(START, NOW);
            if self.polling == Polling::Continuous && self.rest > Ticks::ZERO {
                zone.set(REST, NOW);
            }
            let further = tour.in_time(&zone).map(|zone| self.portions(&state.with(zone), Ticks::ZERO));
            for state in [state.with(zone)].into_iter().chain(further.into_iter().flatten()) {
                match self.polling {
                    // The slaves that are left may have been polled before this one.
                    Polling::Continuous => self.stop_polling(state, outcomes),
                    Polling::InRounds => self.end_visit(state, outcomes),
                }
            }
        }
    }

    /// A later visit, from the token's arrival.
    pub fn visit(&self, mut state: State) -> Outcomes {
        let mut outcomes = Outcomes::default();
        state.zone.arrive(HOME_ARRIVAL);
        if state.facts.phase == Phase::Resting {
            self.rest_in(&state, &mut outcomes);
            self.wake(state, &mut outcomes);
        } else {
            self.send_work(state, &mut outcomes);
        }
        outcomes
    }

    fn wake(&self, mut state: State, outcomes: &mut Outcomes) {
        state.zone.forget(REST);
        state.facts.phase = Phase::Due;
        if self.runs == Runs::Playable {
            let Some(zone) = state.zone.given(START, NOW, -self.rest) else {
                return;
            };
            state.zone = zone;
        }
        self.send_work(state, outcomes);
    }

    fn send_work(&self, state: State, outcomes: &mut Outcomes) {
        let needed = match state.facts.phase {
            Phase::Due => self.holding(&state.zone).least,
            Phase::Finishing | Phase::Resting => Ticks::ZERO,
        };
        for sent in self.portions(&state, needed) {
            self.end_visit(sent, outcomes);
        }
        if state.facts.phase == Phase::Due {
            outcomes.ready.push(state);
        }
    }

    fn holding(&self, zone: &Zone) -> Holding {
        Holding {
            least: self.tour.used_up - zone.most(NOW, PREVIOUS),
            most: self.tour.last_start + zone.most(PREVIOUS, NOW),
        }
    }

    /// Sends one cycle or more, but not the slave's. Portions that cannot last for `needed` are left out.
    fn portions(&self, state: &State, needed: Ticks) -> Vec<State> {
        let (tour, mut sent) = (&self.tour, Vec::new());
        let hits_left = i64::from(tour.hits - state.facts.hits);
        for portion in self.work.portions(state.facts.taken, self.holding(&state.zone)) {
            // Retries use up holding time, and none of the work.
            let hit = if hits_left > 0 { (self.hit)(portion.longest_cycle) } else { Ticks::ZERO };
            if portion.longest + hit * hits_left < needed {
                continue;
            }
            let last = (portion.cycles > 1).then_some(portion.longest_cycle);
            let cycles = ahead(state.facts.taken, &portion);
            if let Some(zone) = tour.send(&state.zone, cycles, portion.longest, last) {
                let mut state = state.with(zone);
                state.facts.taken = portion.taken;
                sent.extend(tour.with_hits(state, hit));
            }
        }
        sent
    }

    /// A visit leaves work queued only by using up its holding time, or at the end of a round.
    fn end_visit(&self, mut state: State, outcomes: &mut Outcomes) {
        let used_up = state.zone.clone().given(PREVIOUS, NOW, -self.tour.used_up);
        outcomes.leaving.extend(used_up.map(|zone| leave(state.with(zone))));
        if state.facts.phase == Phase::Finishing {
            if self.rest > Ticks::ZERO {
                state.zone.set(REST, NOW);
            }
            self.stop_polling(state, outcomes);
        }
    }

    /// The rest of this visit is for other traffic.
    fn stop_polling(&self, mut state: State, outcomes: &mut Outcomes) {
        state.zone.journal.add(|| Entry::EndOfList);
        state.facts.phase = if self.rest > Ticks::ZERO { Phase::Resting } else { Phase::Due };
        let aside = self.send_aside(&state.zone);
        outcomes.leaving.extend(aside.map(|zone| leave(state.with(zone))));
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
        for zone in self.tour.visit(&resting, Cycles::Aside, self.aside).filter_map(ends_in_time) {
            if let Some(in_time) = self.tour.in_time(&zone).filter(|_| self.aside.cap > Ticks::ZERO) {
                self.wake(state.with(in_time.clone()), outcomes);
                before_polls.push(in_time);
            }
            outcomes.leaving.push(leave(state.with(zone)));
        }
        if self.polling == Polling::InRounds || self.runs == Runs::Playable {
            return;
        }
        // Each slave rests by its own clock, so those ahead may be due already. None is due twice before this one.
        for zone in before_polls {
            for sent in self.portions(&state.with(zone), Ticks::ZERO) {
                let Some(zone) = sent.zone.clone().given(NOW, REST, self.rest) else {
                    continue;
                };
                let aside = self.send_aside(&zone).and_then(ends_in_time);
                outcomes.leaving.extend([zone].into_iter().chain(aside).map(|zone| leave(sent.with(zone))));
            }
        }
    }
}

/// The name of a portion in a course, whose lists are the diagnoses, the Global_Controls and the polls.
fn ahead(before: Taken, portion: &Portion) -> Cycles {
    let count = |list: usize| usize::from(portion.taken.counts[list] - before.counts[list]);
    Cycles::Ahead { diagnoses: count(0), controls: count(1), polls: count(2) }
}

fn leave(mut state: State) -> State {
    state.zone.forget(PREVIOUS);
    state
}
