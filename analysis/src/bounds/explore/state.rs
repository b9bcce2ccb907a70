//! What some runs have in common at one point, and sets of such states from which the needless ones are dropped.

use super::work::Taken;
use super::zone::{NOW, START, Zone};
use crate::bounds::limits::{MAX_EXPLORED_MASTERS, STATE_WORK};
use crate::model::Ticks;
use std::cell::Cell;

/// What the slave's master does about the slave.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// It finishes the round that polled the slave, and then stops for the rest of that visit.
    Finishing,
    /// It may leave the slave alone until the rest is over.
    Resting,
    /// It polls for as long as it has holding time.
    Due,
}

/// All of a state but its zone.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub phase: Phase,
    pub taken: Taken,
    /// Corrupted attempts so far.
    pub hits: u8,
    pub had_outage: bool,
    /// Per other master, how many polls it has yet to make before its next diagnosis.
    pub polls_owed: [u8; MAX_EXPLORED_MASTERS],
    /// The arrival at the slave's master that it follows from, among those kept.
    pub parent: Option<u32>,
}

impl Facts {
    fn cover(&self, other: &Self) -> bool {
        self.phase == other.phase
            && self.had_outage == other.had_outage
            && self.hits <= other.hits
            && self.taken.is_within(other.taken)
            && self.polls_owed.iter().zip(other.polls_owed).all(|(&own, other)| own <= other)
    }
}

#[derive(Clone)]
pub(super) struct State {
    pub zone: Zone,
    pub facts: Facts,
}

impl State {
    pub fn with(&self, zone: Zone) -> Self {
        Self { zone, facts: self.facts }
    }

    /// The longest that the wait can have lasted so far.
    fn elapsed(&self) -> Ticks {
        self.zone.most(NOW, START)
    }

    /// Whether every future of `other` is also one of this.
    pub fn covers(&self, other: &Self) -> bool {
        self.facts.cover(&other.facts) && self.zone.includes(&other.zone)
    }
}

/// What is left of the work that an exploration may take, in comparisons of two states.
pub(super) struct Budget(Cell<i64>);

impl Budget {
    pub fn new(work: i64) -> Self {
        Self(Cell::new(work))
    }

    pub fn left(&self) -> i64 {
        self.0.get()
    }

    /// `None` once it is spent.
    fn spend(&self, work: i64) -> Option<()> {
        self.0.set(self.0.get() - work);
        (self.0.get() > 0).then_some(())
    }
}

/// States in the order in which they were kept.
#[derive(Default)]
pub(super) struct Kept {
    pub states: Vec<State>,
    /// By falling `State::elapsed`, since only a state that has waited as long can cover another.
    index: Vec<(Ticks, Facts, u32)>,
}

impl Kept {
    /// Keeps `state` unless another covers it, and says whether it did. `None` once the budget is spent.
    pub fn offer(&mut self, state: State, budget: &Budget) -> Option<bool> {
        let elapsed = state.elapsed();
        let rivals = self.index.partition_point(|&(other, ..)| other >= elapsed);
        let covers = |(_, facts, at): &(Ticks, Facts, u32)| {
            facts.cover(&state.facts) && self.states[*at as usize].zone.includes(&state.zone)
        };
        let covered_at = self.index[..rivals].iter().position(covers);
        budget.spend(STATE_WORK + covered_at.unwrap_or(rivals) as i64)?;
        if covered_at.is_none() {
            self.index.insert(rivals, (elapsed, state.facts, self.states.len() as u32));
            self.states.push(state);
        }
        Some(covered_at.is_none())
    }
}

/// States of which none covers another.
#[derive(Default)]
pub(super) struct Front(pub Vec<State>);

impl Front {
    /// `None` once the budget is spent.
    pub fn offer(&mut self, state: State, budget: &Budget) -> Option<()> {
        let elapsed = state.elapsed();
        let covered_at = self.0.iter().position(|other| other.elapsed() >= elapsed && other.covers(&state));
        budget.spend(STATE_WORK + covered_at.unwrap_or(self.0.len() * 2) as i64)?;
        match covered_at {
            // A state that covers one mostly covers the next too.
            Some(at) => self.0.swap(at / 2, at),
            None => {
                self.0.retain(|other| elapsed < other.elapsed() || !state.covers(other));
                self.0.push(state);
            }
        }
        Some(())
    }
}
