//! Sets of states from which the needless ones are dropped, and what that costs. See "Covering" in `docs/internals/tight-bounds.md`.

use super::home::Runs;
use super::state::{Spent, State};
use super::work::Work;
use super::zone::{HOME_ARRIVAL, NOW};
use crate::bounds::Budget;
use crate::bounds::limits::{MAX_LISTS, STATE_WORK};
use crate::model::Ticks;
use std::cell::Cell;

/// Moving this many outlines aside costs as much as one comparison.
const MOVES_PER_COMPARISON: i64 = 16;

/// How states are compared, and how many more comparisons an exploration may take.
pub(super) struct Covering<'a> {
    work: &'a Work,
    left: Cell<i64>,
    budget: &'a Budget,
    /// States that differ by no more than this are merged, which saves comparisons and can only lengthen a wait.
    leeway: Ticks,
    runs: Runs,
}

impl<'a> Covering<'a> {
    pub fn new(
        work: &'a Work,
        budget: &'a Budget,
        comparisons: i64,
        leeway: Ticks,
        runs: Runs,
    ) -> Self {
        Self {
            work,
            left: Cell::new(comparisons),
            budget,
            leeway,
            runs,
        }
    }

    /// Makes one state of two that are nearly alike.
    fn merge(&self, state: &mut State, other: State) {
        match self.runs {
            Runs::All => state.absorb(other),
            Runs::Playable if other.net(NOW) > state.net(NOW) => *state = other,
            Runs::Playable => {}
        }
    }

    pub fn left(&self) -> i64 {
        self.left.get()
    }

    /// `None` once it is spent.
    fn spend(&self, work: i64) -> Option<()> {
        self.budget.spend(work);
        self.left.set(self.left.get() - work);
        (self.left.get() > 0).then_some(())
    }
}

/// What settles most comparisons without a look at the zone.
#[derive(Clone, Copy)]
struct Outline {
    spent: Spent,
    elapsed: Ticks,
    last_arrival: Ticks,
}

impl Outline {
    fn of(state: &State, lists: usize) -> Self {
        Self {
            spent: state.facts.spent(lists),
            elapsed: state.net(NOW),
            last_arrival: state.net(HOME_ARRIVAL),
        }
    }

    fn may_cover(&self, other: &Self, leeway: Ticks) -> bool {
        self.spent.is_within(other.spent)
            & (self.elapsed + leeway >= other.elapsed)
            & (self.last_arrival + leeway >= other.last_arrival)
    }
}

/// States in the order in which they were kept.
#[derive(Default)]
pub(super) struct Kept {
    pub states: Vec<State>,
    /// With their places, longest wait first: only a state that has waited as long can cover another.
    outlines: Vec<(Outline, usize)>,
}

impl Kept {
    /// Keeps `state` unless another covers it, and says whether it did. `None` once its steps are spent.
    pub fn offer(&mut self, state: &State, covering: &Covering) -> Option<bool> {
        let outline = Outline::of(state, MAX_LISTS);
        let rivals = self
            .outlines
            .partition_point(|(other, _)| other.elapsed >= outline.elapsed);
        let covers = |(other, at): &(Outline, usize)| {
            other.may_cover(&outline, Ticks::ZERO) && self.states[*at].covers(state, covering.work)
        };
        let covered_at = self.outlines[..rivals].iter().rev().position(covers);
        covering.spend(STATE_WORK + covered_at.unwrap_or(rivals) as i64)?;
        if covered_at.is_none() {
            covering.spend((self.outlines.len() - rivals) as i64 / MOVES_PER_COMPARISON)?;
            self.outlines.insert(rivals, (outline, self.states.len()));
            self.states.push(state.clone());
        }
        Some(covered_at.is_none())
    }
}

/// States of which none covers another.
#[derive(Default)]
pub(super) struct Front {
    pub states: Vec<State>,
    outlines: Vec<Outline>,
}

impl Front {
    /// `None` once its steps are spent.
    pub fn offer(&mut self, mut state: State, covering: &Covering) -> Option<()> {
        let leeway = covering.leeway;
        let lists = if leeway == Ticks::ZERO {
            MAX_LISTS
        } else {
            covering.work.exact_counts()
        };
        let outline = Outline::of(&state, lists);
        let known = || self.outlines.iter().zip(&self.states);
        let cover = known().rposition(|(known, other)| {
            known.may_cover(&outline, Ticks::ZERO)
                && other.covers(&state, covering.work)
                && other
                    .facts
                    .spent(MAX_LISTS)
                    .is_within(state.facts.spent(MAX_LISTS))
        });
        covering.spend(STATE_WORK + (self.states.len() - cover.unwrap_or_default()) as i64 * 2)?;
        if cover.is_some() {
            return Some(());
        }
        let merges = leeway > Ticks::ZERO;
        let is_near = |(known, other): (&Outline, &State)| {
            known.may_cover(&outline, leeway) && other.nearly_covers(&state, covering.work, leeway)
        };
        if let Some(at) = merges.then(|| known().rposition(is_near)).flatten() {
            covering.merge(&mut self.states[at], state);
            self.outlines[at] = Outline::of(&self.states[at], lists);
            return Some(());
        }
        for at in (0..self.states.len()).rev() {
            let other = &self.states[at];
            let is_needless = || {
                if merges {
                    state.nearly_covers(other, covering.work, leeway)
                } else {
                    state.covers(other, covering.work)
                }
            };
            if outline.may_cover(&self.outlines[at], leeway) && is_needless() {
                self.outlines.swap_remove(at);
                let needless = self.states.swap_remove(at);
                if merges {
                    covering.merge(&mut state, needless);
                }
            }
        }
        self.outlines.push(Outline::of(&state, lists));
        self.states.push(state);
        Some(())
    }
}
