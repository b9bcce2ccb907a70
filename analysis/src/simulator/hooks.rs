//! What the engine asks a run's traffic, and what it tells the run's observers.

use super::dispatcher::Class;
use super::noise::Noise;
use super::queue::Queue;
use super::trace::Detail;
use crate::model::Ticks;

/// A point in a visit at which the master picks its next cycle.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub master: usize,
    /// Counts all visits since the run began.
    pub visit: usize,
    pub arrival: Ticks,
    pub previous_arrival: Ticks,
    /// When the holding time ends, which may be before the arrival.
    pub expiry: Ticks,
    pub now: Ticks,
    pub cycles: u64,
}

/// What the bus is used for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Job {
    High(usize),
    Service(usize),
    Low(usize),
    Fragment(usize),
    PollList,
    LiveList,
    Gap,
    Token,
    /// The wait for the start of a constant cycle.
    Pause,
    /// A status request that passes the time of the minimum slave interval.
    Wait,
    /// The bus parameters, in the acyclic part of a constant cycle. Elsewhere they are a service.
    Broadcast,
}

/// The low-priority traffic that the rest of this visit may still carry.
#[derive(Clone, Copy, Default)]
pub(super) struct Allowance {
    pub poll_list: bool,
    pub low_cycles: i64,
    /// The first of what the dispatcher has handed over.
    pub handed: Option<Job>,
    pub live_list_polls: i64,
    pub gap: bool,
    /// What is left of T_IPH.
    pub fragment_time: Ticks,
    /// How much longer it may keep the token for its minimum slave interval.
    pub wait: Ticks,
    /// The length of a [`Job::Broadcast`]; zero if it has none.
    pub broadcast: Ticks,
    /// Set for the late GAP poll, when the holding time no longer counts.
    pub is_over: bool,
}

pub(super) trait Traffic {
    /// A stream's first request. For a slave, its place in the first round, or its phase under edf.
    fn first_release(&mut self, master: usize, stream: usize) -> Option<Ticks>;
    fn next_release(&mut self, master: usize, stream: usize, previous: Ticks) -> Option<Ticks>;
    fn dispatcher_phase(&mut self) -> Ticks;

    /// Whether a master of which the plan does not say so stops after each round. It is asked once.
    fn stops_after_round(&mut self, _master: usize) -> bool {
        true
    }
    /// Whether a visitor that has not had the token yet takes it now.
    fn joins(&mut self, _at: &Moment) -> bool {
        true
    }
    /// Whether this visit may have its GAP poll among its low-priority traffic, even where it could have it late.
    fn polls_gap_early(&mut self, _at: &Moment) -> bool {
        false
    }

    /// Whether a service goes now, in front of the poll that is next.
    fn sends_service(&mut self, at: &Moment) -> bool;
    /// Whether one goes now, when no request can.
    fn trails_service(&mut self, _at: &Moment) -> bool {
        false
    }
    /// If either, whether it is this one, which is due.
    fn takes_service(&mut self, _at: &Moment, _service: usize) -> bool {
        true
    }
    /// Whether a disturbance's outage begins as this visit ends.
    fn starts_outage(&mut self, at: &Moment) -> bool;
    /// How many of the fragments that a dispatcher asks a flow for at `time` are there.
    fn fragments_offered(&mut self, _time: Ticks, wanted: u64) -> u64 {
        wanted
    }
    /// Takes the oldest request in one of the low-priority queues, if it came by `time` and its cycle fits in `room`.
    fn take_low(
        &mut self,
        _master: usize,
        _class: Class,
        _time: Ticks,
        _room: Ticks,
    ) -> Option<(Job, Ticks)> {
        None
    }
    /// May release requests, back to just after this master's previous moment.
    fn prepare(&mut self, _at: &Moment, _queue: &mut Queue, _noise: &mut Noise) {}
    /// A job within `allowance` and when it was asked for, or `None` to pass the token.
    fn low(&mut self, at: &Moment, allowance: &Allowance) -> Option<(Job, Ticks)>;
    /// How long this cycle takes: more than zero, and `longest` at most.
    fn length(&mut self, at: &Moment, longest: Ticks, typical: Ticks) -> Ticks;
}

/// One try at sending a message or the token.
pub(super) struct Transmission {
    pub job: Job,
    pub start: Ticks,
    pub end: Ticks,
    pub is_retry: bool,
    pub corrupted: bool,
}

/// A message cycle, retries included.
pub(super) struct Sent {
    pub job: Job,
    pub released: Ticks,
    /// The release, or for a slave the end of its last poll; `None` for a slave's first.
    pub waiting_since: Option<Ticks>,
    pub start: Ticks,
    pub end: Ticks,
    pub lost: bool,
}

pub(super) trait Observer {
    fn transmission(&mut self, _at: &Moment, _transmission: &Transmission) {}
    fn sent(&mut self, _at: &Moment, _sent: &Sent) {}
    fn fault(&mut self, _master: usize, _kind: Detail, _start: Ticks, _end: Ticks) {}
    /// The dispatcher's run at `time` hands over `load` from one queue. It is told late, when the token next comes.
    fn dispatched(&mut self, _master: usize, _time: Ticks, _class: Class, _load: Ticks) {}
    /// `at.now` is when the master starts to pass the token.
    fn visited(&mut self, _at: &Moment) {}
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    fn transmission(&mut self, at: &Moment, transmission: &Transmission) {
        self.0.transmission(at, transmission);
        self.1.transmission(at, transmission);
    }
    fn sent(&mut self, at: &Moment, sent: &Sent) {
        self.0.sent(at, sent);
        self.1.sent(at, sent);
    }
    fn fault(&mut self, master: usize, kind: Detail, start: Ticks, end: Ticks) {
        self.0.fault(master, kind, start, end);
        self.1.fault(master, kind, start, end);
    }
    fn dispatched(&mut self, master: usize, time: Ticks, class: Class, load: Ticks) {
        self.0.dispatched(master, time, class, load);
        self.1.dispatched(master, time, class, load);
    }
    fn visited(&mut self, at: &Moment) {
        self.0.visited(at);
        self.1.visited(at);
    }
}
