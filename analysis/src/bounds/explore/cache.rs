//! Remembers explorations by all that they depend on. A trial network that differs only in its limits is then not explored again.

use super::cuts::Cuts;
use super::home::{Home, Polling};
use super::ring::Tour;
use super::supply::{Neighbour, Supply};
use super::work::Work;
use crate::bounds::{Bound, Goal};
use crate::model::{Outage, Stop, Ticks};
use std::cell::RefCell;
use std::collections::HashMap;

/// The waits of one master's slaves; `None` where no cut fitted.
type Waits = Option<Vec<Bound>>;

/// Those of one analysis. The budget bounds their number.
#[derive(Default)]
pub(crate) struct Explorations(RefCell<HashMap<Key, Known>>);

struct Known {
    waits: Waits,
    /// The steps that it had, if more might have given shorter waits.
    short_of: Option<i64>,
}

impl Explorations {
    pub(super) fn known_or(&self, cuts: &Cuts, explore: impl FnOnce() -> Waits) -> Waits {
        let (mut all, key, budget) = (self.0.borrow_mut(), Key::of(cuts), cuts.effort.budget);
        let steps = budget.left_to_explore();
        let known = all.get(&key);
        // A few more steps would end in the same place.
        let stands = |known: &Known| known.short_of.is_none_or(|had| steps < had * 2);
        if steps == 0 || known.is_some_and(stands) {
            return known?.waits.clone();
        }
        let waits = explore();
        let short_of = (budget.left_to_explore() < cuts.most_for_one_cut()).then_some(steps);
        all.insert(
            key,
            Known {
                waits: waits.clone(),
                short_of,
            },
        );
        waits
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    goal: Goal,
    stops: Vec<Stop>,
    home: usize,
    neighbours: Vec<Neighbour>,
    outage: Option<Outage>,
    polling: Polling,
    supplies: [Supply; 2],
    times: [Ticks; 6],
    polls: Vec<Ticks>,
    others: Vec<Ticks>,
    hits: u8,
    hit_costs: Vec<(Ticks, Ticks)>,
}

impl Key {
    fn of(cuts: &Cuts) -> Self {
        // Every field is named, so that a new one cannot be left out of the key unnoticed.
        let Home {
            tour,
            work: _,
            runs: _,
            polling,
            rest,
            earlier_round: _,
            opening,
            longest_poll,
            longest_service,
            aside,
            hit: _,
        } = cuts.runs.home(Work::listed(Vec::new()), cuts.hit);
        let Tour {
            ring,
            home,
            last_start,
            used_up,
            neighbours,
            hits,
            takes_full_times: _,
            outage,
            vanishing: _,
        } = tour;
        let system = cuts.runs.system;
        let hit_costs = system
            .faults
            .as_ref()
            .map(|faults| faults.hit_costs(&system.network.masters[home]));
        Self {
            goal: cuts.effort.goal,
            stops: ring.stops.clone(),
            home,
            neighbours,
            outage,
            polling,
            supplies: [opening, aside],
            times: [
                ring.tail,
                last_start,
                used_up,
                rest,
                longest_poll,
                longest_service,
            ],
            polls: cuts.polls.to_vec(),
            others: cuts.others.to_vec(),
            hits,
            hit_costs: hit_costs.unwrap_or_default(),
        }
    }
}
