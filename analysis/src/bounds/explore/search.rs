//! Follows a ring from one poll of a slave to its next, and retraces the longest run.

use super::home::Home;
use super::journal::{Journal, Span, Timed};
use super::state::{Budget, Front, Kept, State};
use super::work::Taken;
use super::zone::{NOW, PREVIOUS, START};
use crate::model::{Cycles, Ticks};
use std::collections::BTreeMap;

/// Every state at which the token reaches the slave's master, and the ways in which the wait can end there.
pub(super) struct Explored<'a> {
    pub home: Home<'a>,
    arrivals: Vec<State>,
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
    /// The same if it then has holding time, and the last moment of that.
    in_time: Option<(Ticks, Ticks)>,
}

/// The longest run of one slave.
pub(super) struct Retraced {
    pub wait: Ticks,
    /// Up to the start of its poll.
    pub run: Vec<Timed>,
}

impl Ending {
    fn of(home: &Home, state: &State, arrival: u32) -> Self {
        let in_time = home.tour.in_time(&state.zone).map(|zone| {
            (zone.most(NOW, START), zone.most(PREVIOUS, START) + home.tour.last_start)
        });
        Self {
            arrival,
            taken: state.facts.taken,
            hits_left: (home.tour.hits - state.facts.hits).into(),
            turns: state.zone.most(NOW, START),
            in_time,
        }
    }

    /// The poll goes first, or after the work that is left and within the holding time. Its own retries count as waiting.
    fn wait(&self, home: &Home, own: Ticks) -> Option<Ticks> {
        let left = home.work.left(self.taken, own)?;
        let (mut earlier_hit, mut own_hit) = (Ticks::ZERO, Ticks::ZERO);
        if self.hits_left > 0 {
            earlier_hit = (home.hit)(home.work.longest_left(self.taken));
            own_hit = if home.tour.has_full_hits { Ticks::ZERO } else { (home.hit)(own) };
        }
        let with_earlier_hits = |hits: i64| {
            let last = self.in_time.map(|(turns, expiry)| (turns + left + earlier_hit * hits).min(expiry));
            last.unwrap_or(self.turns).max(self.turns) + own_hit * (self.hits_left - hits)
        };
        (0..=self.hits_left).map(with_earlier_hits).max()
    }
}

impl<'a> Explored<'a> {
    /// `None` once the budget is spent.
    ///
    /// Work is only ever taken, so states are followed in that order. Each then meets all that can cover it.
    pub fn of(home: Home<'a>, budget: &Budget) -> Option<Self> {
        let mut pending = BTreeMap::<Taken, Front>::new();
        let queue = |pending: &mut BTreeMap<Taken, Front>, states: Vec<State>| {
            states.into_iter().try_for_each(|state| pending.entry(state.facts.taken).or_default().offer(state, budget))
        };
        queue(&mut pending, home.beginnings(Journal::default(), budget)?)?;
        let (mut departures, mut arrivals, mut endings) = (Kept::default(), Kept::default(), Vec::new());
        while let Some((_, front)) = pending.pop_first() {
            let known = departures.states.len();
            for state in front.0 {
                departures.offer(state, budget)?;
            }
            for mut state in home.go_round(departures.states[known..].to_vec(), budget)? {
                let place = arrivals.states.len() as u32;
                if arrivals.offer(state.clone(), budget)? {
                    state.facts.parent = Some(place);
                    let outcomes = home.visit(state);
                    endings.extend(outcomes.ready.iter().map(|state| Ending::of(&home, state, place)));
                    queue(&mut pending, outcomes.leaving)?;
                }
            }
        }
        Some(Self { home, arrivals: arrivals.states, endings })
    }

    /// Of equal ones the first, which has taken least.
    fn worst_ending(&self, own: Ticks) -> Option<(&Ending, Ticks)> {
        let waits = self.endings.iter().filter_map(|ending| Some((ending, ending.wait(&self.home, own)?)));
        waits.min_by_key(|&(_, wait)| -wait)
    }

    /// The longest wait of a slave with that cycle.
    pub fn wait(&self, own: Ticks) -> Option<Ticks> {
        self.worst_ending(own).map(|(_, wait)| wait)
    }

    /// Goes through the arrivals that led to that wait once more, and this time keeps a journal.
    pub fn retrace(&self, own: Ticks) -> Option<Retraced> {
        let (home, unlimited) = (&self.home, Budget::new(i64::MAX));
        let (ending, wait) = self.worst_ending(own)?;
        let arrival = |place: u32| &self.arrivals[place as usize];
        let path: Vec<&State> =
            std::iter::successors(Some(arrival(ending.arrival)), |state| state.facts.parent.map(arrival)).collect();
        let (mut leaving, mut ready) = (home.beginnings(Journal::kept(), &unlimited)?, Vec::new());
        for &next in path.iter().rev() {
            leaving.retain(|state| state.facts.taken == next.facts.taken);
            let arrived = home.go_round(leaving, &unlimited)?.into_iter().find(|state| state.covers(next))?;
            let outcomes = home.visit(arrived);
            (leaving, ready) = (outcomes.leaving, outcomes.ready);
        }
        let last = ready.into_iter().max_by_key(|state| Ending::of(home, state, 0).wait(home, own))?;
        Some(Retraced { wait, run: self.finish(&last, own) })
    }

    /// The run of `state`, with the work that is left and without further retries.
    fn finish(&self, state: &State, own: Ticks) -> Vec<Timed> {
        let (home, taken) = (&self.home, state.facts.taken);
        let count = |list: usize| home.work.lists_left(taken).nth(list).map_or(0, <[Ticks]>::len);
        let cycles = Cycles::Ahead { diagnoses: count(0), controls: count(1), polls: count(2) };
        let left = home.work.left(taken, own).unwrap_or_default();
        let sent = home.tour.in_time(&state.zone).and_then(|mut zone| {
            zone.advance(Span::Cycles(cycles), Ticks::ZERO, left);
            home.tour.in_time(&zone)
        });
        let is_later = |zone: &super::zone::Zone| zone.most(NOW, START) >= state.zone.most(NOW, START);
        sent.filter(is_later).as_ref().unwrap_or(&state.zone).journal.longest_run()
    }
}
