//! The latest time at which the token can reach each station: the one recurrence behind every queueing bound.

use super::load::Load;
use crate::ring::Ring;
use crate::time::{Ticks, longest};

/// How long one master can keep the token.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hold {
    /// The cycle that it may always run.
    pub free: Ticks,
    /// T_TR and one overrunning cycle, counted from its previous arrival; `None` if its token is never early.
    pub overrun: Option<Ticks>,
    /// All that it has to send in one visit.
    pub cap: Ticks,
}

impl Hold {
    /// With each cycle of its sources counted as `price` at most. The caller adds what they cost beyond that.
    pub fn priced(load: &Load, price: Ticks, target: Ticks, idle_rotation: Ticks) -> Self {
        let free = price.max(longest(load.polls.first().copied()));
        Self {
            free,
            overrun: (target > idle_rotation).then(|| target + free.max(load.longest_low)),
            cap: if price > Ticks::ZERO { Ticks::UNBOUNDED } else { load.poll_sum + load.low_per_visit },
        }
    }

    /// A master that sends for `time` at each visit, however early the token is.
    pub fn fixed(time: Ticks) -> Self {
        Self { free: time, overrun: None, cap: time }
    }

    /// When it passes the token at the latest, given this arrival and its previous one.
    pub fn leaves(self, arrival: Ticks, previous: Ticks) -> Ticks {
        let late = arrival + self.free;
        self.overrun.map_or(late, |overrun| late.max(previous + overrun).min(arrival + self.cap))
    }

    /// The longest visit, which follows an idle round.
    pub fn longest_visit(self, idle_rotation: Ticks) -> Ticks {
        self.overrun.map_or(self.free, |overrun| self.free.max(overrun - idle_rotation)).min(self.cap)
    }
}

/// Where a walk round the ring begins: in a visit to the master at `place`, at time zero.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub place: usize,
    /// How long that visit has been going on, at least.
    pub lead: Ticks,
    /// How long it goes on, at most; `None` for as long as its `Hold` allows.
    pub rest: Option<Ticks>,
}

impl Start {
    pub fn on_arrival(place: usize) -> Self {
        Self { place, lead: Ticks::ZERO, rest: None }
    }
}

/// Scratch space that walks share.
#[derive(Default)]
pub(super) struct Walker {
    arrivals: Vec<Ticks>,
    returns: Vec<Ticks>,
}

impl Walker {
    /// Bounds the next `visits` arrivals of the token at the starting master.
    pub fn walk(&mut self, ring: &Ring, holds: &[Hold], start: Start, visits: usize) -> &[Ticks] {
        self.arrivals.clear();
        self.returns.clear();
        let home = ring.stops[start.place].master;
        let mut place = start.place;
        let mut now = -start.lead;
        let mut idle_now = now;
        while self.returns.len() < visits {
            let stop = &ring.stops[place];
            let hold = &holds[stop.master];
            // Before the start, arrivals are latest if the ring was idle.
            let previous = match self.arrivals.len().checked_sub(stop.since) {
                Some(visit) => self.arrivals[visit],
                None => idle_now - stop.idle_rotation,
            };
            let mut leaves = hold.leaves(now, previous);
            if self.arrivals.is_empty() {
                leaves = start.rest.unwrap_or(leaves);
            }
            self.arrivals.push(now);
            now = leaves + stop.pass;
            if stop.idle_rotation > Ticks::ZERO {
                idle_now += stop.pass;
            }
            place = if place + 1 == ring.stops.len() { 0 } else { place + 1 };
            if ring.stops[place].master == home {
                self.returns.push(now);
            }
        }
        &self.returns
    }

    /// The same from whichever place of `master` is worst, for each number of visits.
    pub fn worst(
        &mut self,
        ring: &Ring,
        holds: &[Hold],
        master: usize,
        rest: Option<Ticks>,
        visits: usize,
    ) -> Vec<Ticks> {
        let mut worst = vec![Ticks::ZERO; visits];
        for &place in &ring.places[master] {
            let returns = self.walk(ring, holds, Start { rest, ..Start::on_arrival(place) }, visits);
            worst.iter_mut().zip(returns).for_each(|(worst, &time)| *worst = time.max(*worst));
        }
        worst
    }
}
