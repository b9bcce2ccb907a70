//! What some runs have in common at one point.

use super::work::{Taken, Work};
use super::zone::{HOME_ARRIVAL, Instant, NOW, START, Zone};
use crate::bounds::limits::{MAX_EXPLORED_MASTERS, MAX_LISTS};
use crate::model::Ticks;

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

/// Facts as small counts of which fewer is never worse, so that one instruction compares them all.
#[derive(Clone, Copy)]
pub(super) struct Spent(u128);

impl Spent {
    pub fn is_within(self, other: Self) -> bool {
        // No count reaches 128, so the top bit of each byte survives the subtraction only if that count is within the other's.
        const TOP_BITS: u128 = u128::from_ne_bytes([0x80; 16]);
        ((other.0 | TOP_BITS) - self.0) & TOP_BITS == TOP_BITS
    }
}

impl Facts {
    /// With the counts of the first `lists` of the work.
    pub fn spent(&self, lists: usize) -> Spent {
        // What must be equal is counted both ways.
        let stage = self.phase as u8 * 2 + u8::from(self.had_outage);
        const LAST_STAGE: u8 = 5;
        let mut spent = [0; 16];
        spent[..3].copy_from_slice(&[stage, LAST_STAGE - stage, self.hits]);
        spent[3..][..MAX_EXPLORED_MASTERS].copy_from_slice(&self.polls_owed);
        spent[16 - MAX_LISTS..][..lists].copy_from_slice(&self.taken.counts[..lists]);
        Spent(u128::from_ne_bytes(spent))
    }
}

#[derive(Clone)]
pub(super) struct State {
    pub zone: Zone,
    pub facts: Facts,
}

impl State {
    pub fn with(&self, zone: Zone) -> Self {
        Self {
            zone,
            facts: self.facts,
        }
    }

    /// The latest that `instant` can be, less the work taken. Work that is left lengthens the wait by its own time at least.
    pub fn net(&self, instant: Instant) -> Ticks {
        self.zone.most(instant, START) - self.facts.taken.time
    }

    /// If it has spent no more than `other`: whether no future of that is longer than all of its own.
    /// Work that it has to spare makes up for a shorter wait so far, or pays for more holding time.
    pub fn covers(&self, other: &Self, work: &Work) -> bool {
        let (own, taken) = (&self.facts.taken, &other.facts.taken);
        let spare = taken.time - own.time;
        let is_near = |instant, most| self.zone.lacks_at_most(&other.zone, instant, most);
        if own.pool > taken.pool || !is_near(START, spare) || !is_near(NOW, Ticks::ZERO) {
            return false;
        }
        let price = match self.zone.lack(&other.zone, HOME_ARRIVAL) {
            time if time <= Ticks::ZERO => return true,
            time => work.price_of(time, own, taken),
        };
        price.is_some_and(|price| is_near(START, spare - price))
    }

    /// The same but for `leeway`.
    pub fn nearly_covers(&self, other: &Self, work: &Work, leeway: Ticks) -> bool {
        let (own, taken) = (&self.facts.taken, &other.facts.taken);
        let is_near = |instant, most| self.zone.lacks_at_most(&other.zone, instant, most);
        own.pool <= taken.pool + work.rounding()
            && is_near(START, leeway + (taken.time - own.time))
            && is_near(HOME_ARRIVAL, leeway)
            && is_near(NOW, leeway)
    }

    /// Grows until it covers `other`.
    pub fn absorb(&mut self, mut other: Self) {
        let before = self.facts.taken.time;
        self.facts.taken.lower_to(&other.facts.taken);
        self.zone.postpone_start(before - self.facts.taken.time);
        other
            .zone
            .postpone_start(other.facts.taken.time - self.facts.taken.time);
        self.zone.absorb(&other.zone);
    }
}
