//! The latest time at which the token can reach each station: the one recurrence behind every queueing bound.

use super::load::Load;
use crate::model::{Ring, Stop, Ticks};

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
                load.longest_visit()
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

/// A master during a walk. Its times count up to the token's arrival at the next stop, and lie within the ceiling.
#[derive(Clone, Copy)]
struct Holder {
    free: i64,
    /// An overrun that cannot happen lies too far back to count.
    overrun: i64,
    cap: i64,
    last_arrival: i64,
}

impl Holder {
    fn new(hold: &Hold, handover: Ticks, last_arrival: Ticks) -> Self {
        let plain = |time: Ticks| (time + handover).0.min(CEILING);
        Self {
            free: plain(hold.free),
            overrun: hold.overrun.map_or(-CEILING, plain),
            cap: plain(hold.cap),
            last_arrival: last_arrival.0.max(-CEILING),
        }
    }

    /// When the token reaches the next stop at the latest. Nearly all the time of a large plan goes here.
    /// The ceiling rules out overflow, so none is checked for.
    fn visit(&mut self, now: i64) -> i64 {
        let previous = std::mem::replace(&mut self.last_arrival, now);
        let by_protocol = now
            .wrapping_add(self.free)
            .max(previous.wrapping_add(self.overrun));
        by_protocol.min(now.wrapping_add(self.cap).min(CEILING))
    }
}

/// An arrival of the token at the master where a walk began.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Return {
    pub time: Ticks,
    /// How much of that time the walk gave to that master.
    pub own: Ticks,
}

/// A walk round the ring, which can be taken further at any time.
#[derive(Default)]
pub(super) struct Walk {
    holders: Vec<Holder>,
    home: usize,
    /// The token has just left this one of that master's places, and reaches the next stop at `now`.
    place: usize,
    now: i64,
    /// How long that master has held the token so far.
    own: Ticks,
}

impl Walk {
    pub fn begin(&mut self, ring: &Ring, holds: &[Hold], start: Start) {
        let home = ring.stops[start.place].master;
        let handover = |master: usize| ring.tail + ring.stops[ring.places[master][0]].pass;
        self.holders.clear();
        self.holders
            .extend(holds.iter().enumerate().map(|(master, hold)| {
                // Before the start, arrivals are latest if the ring was idle.
                let last_arrival = -start.lead - ring.idle_since(master, start.place);
                Holder::new(hold, handover(master), last_arrival)
            }));
        let after_whole_visit = self.holders[home].visit(-start.lead.0.min(CEILING));
        self.now = start.rest.map_or(after_whole_visit, |rest| {
            (rest + handover(home)).0.clamp(-CEILING, CEILING)
        });
        self.home = home;
        self.own = Ticks(self.now) - ring.stops[start.place].pass;
        self.place = ring.places[home].partition_point(|&place| place < start.place);
    }

    /// Bounds the token's next arrival at the starting master.
    pub fn next_return(&mut self, ring: &Ring) -> Return {
        let places = &ring.places[self.home];
        let mut next = places[self.place] + 1;
        self.place += 1;
        if self.place == places.len() {
            self.pass_through(&ring.stops[next..]);
            (self.place, next) = (0, 0);
        }
        self.pass_through(&ring.stops[next..places[self.place]]);
        let arrival = self.now;
        self.now = self.holders[self.home].visit(arrival);
        let own = self.own;
        self.own += Ticks(self.now - arrival) - ring.stops[places[self.place]].pass;
        let time = if arrival < CEILING {
            Ticks(arrival)
        } else {
            Ticks::UNBOUNDED
        };
        Return { time, own }
    }

    fn pass_through(&mut self, stops: &[Stop]) {
        let holders = &mut self.holders[..];
        self.now = stops
            .iter()
            .fold(self.now, |now, stop| holders[stop.master].visit(now));
    }
}

/// Scratch space that walks share.
#[derive(Default)]
pub(super) struct Walker {
    walk: Walk,
    returns: Vec<Ticks>,
    /// The visits of all its walks.
    pub visits: usize,
}

impl Walker {
    /// Bounds the next `visits` arrivals of the token at the starting master.
    pub fn walk(&mut self, ring: &Ring, holds: &[Hold], start: Start, visits: usize) -> &[Ticks] {
        self.walk.begin(ring, holds, start);
        self.visits += visits * ring.stops.len() / ring.places[self.walk.home].len();
        self.returns.clear();
        self.returns
            .extend((0..visits).map(|_| self.walk.next_return(ring).time));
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
    ) -> Vec<Return> {
        self.visits += visits * ring.stops.len();
        let mut worst = vec![Return::default(); visits];
        for &place in &ring.places[master] {
            let start = Start {
                rest,
                ..Start::on_arrival(place)
            };
            self.walk.begin(ring, holds, start);
            for worst in &mut worst {
                *worst = self.walk.next_return(ring).max(*worst);
            }
        }
        worst
    }
}
