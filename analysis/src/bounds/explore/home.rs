//! The visits to the slave's own master, from one poll of the slave to its next.

use super::ring::{Phase, State, Supply, Tour};
use super::work::{Taken, Work};
use super::zone::{HOME_ARRIVAL, HOME_PREVIOUS, NOW, REST, START, Zone, arrival_at};
use crate::bounds::Bound;
use crate::model::Ticks;

/// How a master goes through its slaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Polling {
    /// It stops only when its holding time is over, or this visit has polled them all.
    Continuous,
    /// It also stops at the end of its list.
    InRounds,
}

pub(super) struct Home<'a> {
    pub tour: &'a Tour<'a>,
    pub work: &'a Work,
    /// What the master has to send besides that work.
    pub aside: Supply,
    pub polling: Polling,
    /// The longest pause before slaves are due again.
    pub rest: Ticks,
    pub longest_poll: Ticks,
}

/// A visit in which the slave can be polled. Times are the latest, from the end of its last poll.
pub(super) struct Ending {
    taken: Taken,
    visit: i64,
    /// When the master turns to its slaves.
    arrival: Ticks,
    /// The same if it then has holding time, and when that ends.
    in_time: Option<(Ticks, Ticks)>,
    /// The retries that can still come, the slave's own included.
    faults_left: Ticks,
    faults: Ticks,
}

impl Ending {
    /// The poll goes first, or after the work that is left and within the holding time.
    pub fn wait(&self, work: &Work, own: Ticks) -> Option<Bound> {
        let left = work.left(self.taken, own)?;
        let last = self.in_time.map_or(self.arrival, |(arrival, expiry)| {
            (arrival + left).min(expiry)
        });
        let wait = last.max(self.arrival) + self.faults_left;
        Some(Bound {
            wait,
            visits: self.visit,
            faults: self.faults,
            ..Bound::default()
        })
    }
}

impl Home<'_> {
    /// `None` once the budget is spent.
    pub fn explore(&self) -> Option<Vec<Ending>> {
        let (mut endings, mut rested) = (Vec::new(), Vec::<State>::new());
        let mut leaving = Vec::new();
        for state in self.history()? {
            self.first_visit(state, &mut leaving);
        }
        for visit in 1.. {
            let arrivals = self.tour.go_round(std::mem::take(&mut leaving))?;
            if arrivals.is_empty() {
                break;
            }
            for mut state in arrivals {
                arrive(&mut state.zone);
                if state.phase == Phase::Resting {
                    // Idle visits go on until they show nothing new.
                    self.tour.spend(rested.len() as i64)?;
                    if rested.iter().any(|other| other.covers(&state)) {
                        continue;
                    }
                    rested.push(state.clone());
                    for woken in self.rest_in(&state, &mut leaving) {
                        endings.push(self.ending(&woken, visit));
                        self.send_work(&woken, &mut leaving);
                    }
                    state = woken(&state, state.zone.clone());
                }
                if state.phase == Phase::Due {
                    endings.push(self.ending(&state, visit));
                }
                let before = leaving.len();
                self.send_work(&state, &mut leaving);
                self.tour.spend((leaving.len() - before) as i64)?;
            }
        }
        Some(endings)
    }

    /// The arrivals for visit 0. An idle ring allows every master most, so one free rotation after it covers any past.
    fn history(&self) -> Option<Vec<State>> {
        let (tour, stops) = (self.tour, &self.tour.system.quickest_ring.stops);
        let mut zone = Zone::new(stops.len());
        for master in (tour.home..stops.len()).chain(0..tour.home) {
            zone.set(
                if master == tour.home {
                    HOME_ARRIVAL
                } else {
                    arrival_at(master)
                },
                NOW,
            );
            zone.advance(stops[master].least_pass, stops[master].least_pass);
        }
        let idle = State {
            zone,
            phase: Phase::Due,
            taken: Taken::default(),
            visits: 0,
            hits: 0,
            had_outage: false,
        };
        if self.polling == Polling::Continuous {
            // Visit 0 may then end at any time, so holding time there takes no choice away.
            return Some(vec![idle]);
        }
        let mut zone = idle.zone.clone();
        arrive(&mut zone);
        let visits = tour.visit(&zone, HOME_PREVIOUS, tour.supplies[tour.home]);
        tour.go_round(visits.map(|zone| leave(&idle, zone)).collect())
    }

    /// Visit 0, which polls the slave first or within its holding time.
    fn first_visit(&self, mut state: State, leaving: &mut Vec<State>) {
        let tour = self.tour;
        arrive(&mut state.zone);
        // Retries before the wait begins are not charged to the run.
        let retries = tour.hit_costs[tour.home] * (tour.hits - state.hits);
        let poll = self.longest_poll + retries;
        let cap = super::or_unbounded(tour.supplies[tour.home].cap + retries);
        state.phase = if self.polling == Polling::InRounds {
            Phase::Finishing
        } else {
            Phase::Due
        };
        for mut zone in tour.visit(
            &state.zone,
            HOME_PREVIOUS,
            Supply {
                free: poll,
                longest_cycle: poll,
                cap,
            },
        ) {
            zone.set(START, NOW);
            if self.polling == Polling::Continuous && self.rest > Ticks::ZERO {
                zone.set(REST, NOW);
            }
            let polled = state.with(zone);
            let further = tour
                .in_time(&polled.zone, HOME_PREVIOUS)
                .map(|zone| self.portions(&polled.with(zone)));
            for state in further.into_iter().flatten().chain([polled]) {
                match self.polling {
                    // The slaves that are left may have been polled before this one.
                    Polling::Continuous => self.stop_polling(state, leaving),
                    Polling::InRounds => self.end_visit(state, leaving),
                }
            }
        }
    }

    fn send_work(&self, state: &State, leaving: &mut Vec<State>) {
        for state in self.portions(state) {
            self.end_visit(state, leaving);
        }
    }

    /// Sends one cycle or more, but not the slave's.
    fn portions(&self, state: &State) -> Vec<State> {
        let tour = self.tour;
        let mut sent = Vec::new();
        if state.visits == self.work.count {
            return sent;
        }
        let is_early = state.zone.most(HOME_PREVIOUS, NOW) >= -tour.settings.most;
        for portion in self
            .work
            .portions(state.taken)
            .into_iter()
            .filter(|portion| is_early || portion.can_be_one)
        {
            for hits in state.hits..=tour.hits {
                // Retries use up holding time, and none of the work.
                let retries = tour.hit_costs[tour.home] * (hits - state.hits);
                let last_cycle = portion.longest_cycle + retries;
                let several = tour.send_in_time(
                    &state.zone,
                    HOME_PREVIOUS,
                    portion.longest + retries,
                    last_cycle,
                );
                let one = portion.can_be_one.then(|| {
                    let mut zone = state.zone.clone();
                    zone.advance(Ticks::ZERO, last_cycle);
                    zone
                });
                let after = |zone| State {
                    taken: portion.taken,
                    visits: state.visits + 1,
                    hits,
                    ..state.with(zone)
                };
                sent.extend(several.into_iter().chain(one).map(after));
            }
        }
        sent
    }

    /// A visit leaves work queued only by using up its holding time, or at the end of a round.
    fn end_visit(&self, state: State, leaving: &mut Vec<State>) {
        let used_up = state
            .zone
            .clone()
            .given(HOME_PREVIOUS, NOW, -self.tour.settings.least);
        leaving.extend(used_up.map(|zone| leave(&state, zone)));
        if state.phase == Phase::Finishing {
            let mut state = state;
            if self.rest > Ticks::ZERO {
                state.zone.set(REST, NOW);
            }
            self.stop_polling(state, leaving);
        }
    }

    /// The rest of this visit is for other traffic.
    fn stop_polling(&self, mut state: State, leaving: &mut Vec<State>) {
        state.phase = if self.rest > Ticks::ZERO {
            Phase::Resting
        } else {
            Phase::Due
        };
        let other = self.tour.send_in_time(
            &state.zone,
            HOME_PREVIOUS,
            self.aside.cap,
            self.aside.longest_cycle,
        );
        leaving.extend(
            other
                .into_iter()
                .chain([state.zone.clone()])
                .map(|zone| leave(&state, zone)),
        );
    }

    /// A visit that begins during the rest. Returns the states in which the rest ends before the holding time does.
    fn rest_in(&self, state: &State, leaving: &mut Vec<State>) -> Vec<State> {
        let supply = match self.polling {
            // Each slave rests by its own clock, so the others may be polled meanwhile. That is not charged to the work.
            Polling::Continuous => self.tour.supplies[self.tour.home],
            Polling::InRounds => self.aside,
        };
        let Some(resting) = state.zone.clone().given(NOW, REST, self.rest) else {
            return Vec::new();
        };
        let mut woken_in_time = Vec::new();
        for zone in self.tour.visit(&resting, HOME_PREVIOUS, supply) {
            // Other traffic starts its last cycle before the rest ends.
            let Some(zone) = zone.given(NOW, REST, self.rest + self.aside.longest_cycle) else {
                continue;
            };
            woken_in_time.extend(
                self.tour
                    .in_time(&zone, HOME_PREVIOUS)
                    .map(|zone| woken(state, zone)),
            );
            leaving.push(leave(state, zone));
        }
        woken_in_time
    }

    fn ending(&self, state: &State, visit: i64) -> Ending {
        let tour = self.tour;
        let times = |zone: Zone| {
            (
                zone.most(NOW, START),
                zone.most(HOME_PREVIOUS, START) + tour.settings.most,
            )
        };
        let outage = tour
            .system
            .network
            .outage
            .as_ref()
            .filter(|_| state.had_outage);
        let worst_hit = tour.hit_costs.iter().copied().max().unwrap_or_default();
        Ending {
            taken: state.taken,
            visit,
            arrival: state.zone.most(NOW, START),
            in_time: tour.in_time(&state.zone, HOME_PREVIOUS).map(times),
            faults_left: tour.hit_costs[tour.home] * (tour.hits - state.hits),
            faults: worst_hit * tour.hits + outage.map(|outage| outage.longest).unwrap_or_default(),
        }
    }
}

fn arrive(zone: &mut Zone) {
    zone.set(HOME_PREVIOUS, HOME_ARRIVAL);
    zone.set(HOME_ARRIVAL, NOW);
}

fn leave(state: &State, mut zone: Zone) -> State {
    zone.forget(HOME_PREVIOUS);
    state.with(zone)
}

fn woken(state: &State, mut zone: Zone) -> State {
    zone.forget(REST);
    State {
        phase: Phase::Due,
        ..state.with(zone)
    }
}
