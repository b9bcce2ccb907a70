//! The latest time at which the token can reach each station: the one recurrence behind every queueing bound.

use super::load::Load;
use crate::model::{Ring, Ticks};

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
        let free = price.max(load.longest_poll());
        Self {
            free,
            overrun: (target > idle_rotation).then(|| target + free.max(load.longest_low)),
            // A master whose requests cost something may have any number of them.
            cap: if price > Ticks::ZERO {
                Ticks::UNBOUNDED
            } else {
                load.poll_sum + load.low_per_visit
            },
        }
    }

    /// A master that sends for `time` at each visit, however early the token is.
    pub fn fixed(time: Ticks) -> Self {
        Self {
            free: time,
            overrun: None,
            cap: time,
        }
    }

    /// When it passes the token at the latest, given this arrival and its previous one.
    pub fn leaves(self, arrival: Ticks, previous: Ticks) -> Ticks {
        let late = arrival + self.free;
        self.overrun.map_or(late, |overrun| {
            late.max(previous + overrun).min(arrival + self.cap)
        })
    }

    /// The longest visit, which follows an idle round.
    pub fn longest_visit(self, idle_rotation: Ticks) -> Ticks {
        self.overrun
            .map_or(self.free, |overrun| self.free.max(overrun - idle_rotation))
            .min(self.cap)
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
        Self {
            place,
            lead: Ticks::ZERO,
            rest: None,
        }
    }
}

/// Times in a walk stop growing here, so that its inner loop needs no saturating arithmetic.
const CEILING: i64 = 4 * Ticks::HORIZON.0;

/// A [`Hold`] whose parts all lie within the ceiling. An overrun that cannot happen lies too far back to count.
#[derive(Clone, Copy)]
struct PlainHold {
    free: i64,
    overrun: i64,
    cap: i64,
}

impl From<&Hold> for PlainHold {
    fn from(hold: &Hold) -> Self {
        let overrun = hold
            .overrun
            .map_or(-CEILING, |overrun| overrun.0.min(CEILING));
        Self {
            free: hold.free.0.min(CEILING),
            overrun,
            cap: hold.cap.0.min(CEILING),
        }
    }
}

/// Scratch space that walks share.
#[derive(Default)]
pub(super) struct Walker {
    holds: Vec<PlainHold>,
    arrivals: Vec<i64>,
    returns: Vec<Ticks>,
}

impl Walker {
    /// Bounds the next `visits` arrivals of the token at the starting master.
    pub fn walk(&mut self, ring: &Ring, holds: &[Hold], start: Start, visits: usize) -> &[Ticks] {
        let home = ring.stops[start.place].master;
        let stride = ring.stops.len() / ring.places[home].len();
        self.holds.clear();
        self.holds.extend(holds.iter().map(PlainHold::from));
        self.arrivals
            .resize(self.arrivals.len().max(stride * visits + 1), 0);
        let (holds, arrivals) = (&self.holds[..], &mut self.arrivals[..=stride * visits]);
        let mut place = start.place;
        let mut now = -start.lead.0.min(CEILING);
        let mut idle_now = now;
        for visit in 0..arrivals.len() {
            arrivals[visit] = now;
            let stop = &ring.stops[place];
            let hold = holds[stop.master];
            let previous = match visit.checked_sub(stop.since) {
                Some(earlier) => arrivals[earlier],
                // Before the start, arrivals are latest if the ring was idle.
                None => idle_now - stop.idle_rotation.0,
            };
            // It leaves after its free cycle, or one cycle after its holding time ends, or when it has sent everything.
            let by_protocol = (now + hold.free).max(previous + hold.overrun);
            let mut leaves = by_protocol.min((now + hold.cap).min(CEILING));
            if let (0, Some(rest)) = (visit, start.rest) {
                leaves = rest.0.min(CEILING);
            }
            now = leaves + (ring.tail.0 + stop.pass.0);
            idle_now = (idle_now + stop.least_pass.0).min(CEILING);
            place = if place + 1 == ring.stops.len() {
                0
            } else {
                place + 1
            };
        }
        let returns = arrivals[stride..].iter().step_by(stride);
        self.returns.clear();
        self.returns.extend(returns.map(|&time| {
            if time < CEILING {
                Ticks(time)
            } else {
                Ticks::UNBOUNDED
            }
        }));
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
            let returns = self.walk(
                ring,
                holds,
                Start {
                    rest,
                    ..Start::on_arrival(place)
                },
                visits,
            );
            for (worst, &time) in worst.iter_mut().zip(returns) {
                *worst = time.max(*worst);
            }
        }
        worst
    }
}
