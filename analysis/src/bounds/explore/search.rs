//! Follows a ring from one poll of a slave to its next, and retraces the longest run.

use super::covering::{Covering, Front, Kept};
use super::home::Home;
use super::journal::{Journal, Timed};
use super::state::State;
use super::work::Taken;
use super::zone::{NOW, START};
use crate::bounds::Budget;
use crate::model::Ticks;
use std::collections::BTreeMap;

/// Every state at which the token reaches the slave's master, and the ways in which the wait can end there.
pub(super) struct Explored<'a> {
    home: Home<'a>,
    /// What it took.
    pub comparisons: i64,
    pub arrivals: Vec<State>,
    endings: Vec<Ending>,
}

/// A visit in which the slave can be polled. Times are the latest, from the end of its last poll.
struct Ending {
    /// Its place in `Explored::arrivals`.
    arrival: u32,
    taken: Taken,
    hits_left: i64,
    /// When the master turns to its slaves.
    turns: Ticks,
}

/// The longest run of one slave.
pub(super) struct Retraced {
    pub wait: Ticks,
    /// The work that is left at the end of `run`.
    pub left: Ticks,
    /// Up to where its master turns to that work.
    pub run: Vec<Timed>,
}

impl Ending {
    fn of(home: &Home, state: &State, arrival: u32) -> Self {
        Self {
            arrival,
            taken: state.facts.taken,
            hits_left: (home.tour.hits - state.facts.hits).into(),
            turns: state.zone.most(NOW, START),
        }
    }

    /// All the work that is left goes first, in this visit or in later ones. The poll's own retries count as waiting.
    fn wait(&self, home: &Home, own: Ticks) -> Option<Ticks> {
        let left = home.work.left(self.taken, own)?;
        let retries = (self.hits_left > 0)
            .then(|| (home.hit)(home.work.longest_left(self.taken)) * self.hits_left);
        Some(self.turns + left + retries.unwrap_or_default())
    }
}

impl<'a> Explored<'a> {
    /// `None` once its steps are spent.
    ///
    /// Work is only ever taken, so states are followed in that order. Each then meets all that can cover it.
    pub fn of(home: Home<'a>, budget: &Budget, comparisons: i64, leeway: Ticks) -> Option<Self> {
        let covering = &Covering::new(&home.work, budget, comparisons, leeway, home.runs);
        let mut pending = BTreeMap::<Taken, Front>::new();
        let queue = |pending: &mut BTreeMap<Taken, Front>, states: Vec<State>| {
            states.into_iter().try_for_each(|state| {
                pending
                    .entry(home.work.stage(state.facts.taken))
                    .or_default()
                    .offer(state, covering)
            })
        };
        queue(&mut pending, home.beginnings(Journal::default(), covering)?)?;
        let (mut departures, mut arrivals, mut endings) =
            (Kept::default(), Kept::default(), Vec::new());
        while let Some((_, front)) = pending.pop_first() {
            let known = departures.states.len();
            for state in &front.states {
                departures.offer(state, covering)?;
            }
            for mut state in home.go_round(departures.states[known..].to_vec(), covering)? {
                let place = arrivals.states.len() as u32;
                if arrivals.offer(&state, covering)? {
                    state.facts.parent = Some(place);
                    let outcomes = home.visit(state);
                    endings.extend(
                        outcomes
                            .ready
                            .iter()
                            .map(|state| Ending::of(&home, state, place)),
                    );
                    queue(&mut pending, outcomes.leaving)?;
                }
            }
        }
        Some(Self {
            comparisons: comparisons - covering.left(),
            home,
            arrivals: arrivals.states,
            endings,
        })
    }

    /// Of equal ones the first, which has taken least.
    fn worst_ending(&self, own: Ticks) -> Option<(&Ending, Ticks)> {
        let waits = self
            .endings
            .iter()
            .filter_map(|ending| Some((ending, ending.wait(&self.home, own)?)));
        waits.min_by_key(|&(_, wait)| -wait)
    }

    /// The longest wait of a slave with that cycle.
    pub fn wait(&self, own: Ticks) -> Option<Ticks> {
        self.worst_ending(own).map(|(_, wait)| wait)
    }

    /// Goes through the arrivals that led to that wait once more, and this time keeps a journal.
    pub fn retrace(&self, budget: &Budget, own: Ticks) -> Option<Retraced> {
        let (home, unlimited) = (
            &self.home,
            Covering::new(
                &self.home.work,
                budget,
                i64::MAX,
                Ticks::ZERO,
                self.home.runs,
            ),
        );
        let (ending, wait) = self.worst_ending(own)?;
        let arrival = |place: u32| &self.arrivals[place as usize];
        let path: Vec<&State> = std::iter::successors(Some(arrival(ending.arrival)), |state| {
            state.facts.parent.map(arrival)
        })
        .collect();
        let (mut leaving, mut ready) = (home.beginnings(Journal::kept(), &unlimited)?, Vec::new());
        for &next in path.iter().rev() {
            // A state that has absorbed others is matched by the nearest.
            let beyond = |state: &State| {
                (state.facts.taken.time - next.facts.taken.time)
                    .max(next.facts.taken.time - state.facts.taken.time)
            };
            let nearest = leaving.iter().map(beyond).min()?;
            leaving.retain(|state| beyond(state) <= nearest + home.work.rounding());
            let arrived = home
                .go_round(leaving, &unlimited)?
                .into_iter()
                .filter(|state| state.facts.spent(0).is_within(next.facts.spent(0)));
            let arrived =
                arrived.min_by_key(|state| beyond(state) + state.zone.shortfall(&next.zone))?;
            let outcomes = home.visit(arrived);
            (leaving, ready) = (outcomes.leaving, outcomes.ready);
        }
        let last = ready
            .into_iter()
            .max_by_key(|state| Ending::of(home, state, 0).wait(home, own))?;
        let left = home.work.left(last.facts.taken, own)?;
        Some(Retraced {
            wait,
            left,
            run: last.zone.journal.longest_run(),
        })
    }
}
