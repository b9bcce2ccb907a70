//! Traffic that follows a script to keep one stream waiting. It can only choose; the engine keeps it legal.

use super::burst::{BRIEF, Burst};
use super::hooks::{Allowance, Job, Moment, Traffic};
use super::noise::Noise;
use super::queue::Queue;
use super::search::Quarry;
use crate::model::{INSTANT, QueueOrder, Ticks};

/// How many of a master's longest streams it chooses from.
const CHOICE: usize = 200;

/// What a master does with one visit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    /// As little as it can.
    Idle,
    /// One high-priority cycle: the longest that is ready, or a shorter one by rank.
    One(u8),
    /// Uses up its holding time, then overruns with its longest cycle.
    Fill,
    /// The same, but it keeps its high-priority requests for late tokens.
    FillWithLow,
    /// Uses this many 256ths of its holding time.
    Part(u8),
    /// Its longest low-priority cycle and nothing else.
    OneLow,
    /// All that it has, at full length.
    Flood,
}

/// When the quarry's master gets its requests, relative to the opening visit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trigger {
    OnArrival,
    InLastCycle,
    AfterLeaving,
}

#[derive(Clone, Debug)]
pub(super) struct Script {
    /// The number of the opening visit, which is to the quarry's master.
    pub opening: usize,
    pub trigger: Trigger,
    /// One per visit, from a round before the opening; the last repeats.
    pub moves: Vec<Move>,
    /// The streams and slaves of the quarry's master that go first, in order.
    pub rivals: Vec<usize>,
    /// How long after them the quarry's request comes.
    pub delay: Ticks,
    /// The move at which faults begin.
    pub first_fault: usize,
    /// The move from which a disturbance's outage begins.
    pub outage: usize,

    /// How many of its master's slaves come after the quarry in the list.
    pub slaves_behind: usize,
    /// Under edf with slaves, when all requests come. It takes the place of the trigger.
    pub burst: Option<Burst>,
}

pub(super) struct Adversary<'a> {
    quarry: &'a Quarry<'a>,
    script: &'a Script,
    /// Per master and stream, when it may next be released.
    free_from: Vec<Vec<Ticks>>,
    /// The same for low-priority streams, whose periods bind only under a cap.
    low_free_from: Vec<Vec<Ticks>>,
    last_moments: Vec<Ticks>,
    /// Whether the cycle now being chosen should run at full length past the holding time.
    closing: bool,
    last_low_done: bool,
    is_armed: bool,
    planned_trigger: Option<Ticks>,
    /// When the requests were released, once they have been.
    pub triggered: Option<Ticks>,
    pub opening_arrival: Ticks,
}

impl<'a> Adversary<'a> {
    pub fn new(quarry: &'a Quarry<'a>, script: &'a Script) -> Self {
        let masters = &quarry.setup.network.masters;
        Self {
            quarry,
            script,
            free_from: masters
                .iter()
                .map(|master| vec![Ticks::ZERO; master.high_count()])
                .collect(),
            low_free_from: masters
                .iter()
                .map(|master| vec![Ticks::ZERO; master.low.len()])
                .collect(),
            last_moments: vec![Ticks::ZERO; masters.len()],
            closing: false,
            last_low_done: false,
            is_armed: false,
            planned_trigger: None,
            triggered: None,
            opening_arrival: Ticks::UNBOUNDED,
        }
    }

    fn move_number(&self, at: &Moment) -> Option<usize> {
        (at.visit + self.quarry.setup.ring.round).checked_sub(self.script.opening)
    }

    fn move_at(&self, at: &Moment) -> Move {
        let moves = &self.script.moves;
        self.move_number(at)
            .map_or(Move::Idle, |number| moves[number.min(moves.len() - 1)])
    }

    /// When the move wants the last cycle of the visit to start.
    fn aim(&self, at: &Moment) -> Ticks {
        match self.move_at(at) {
            Move::Part(part) => at.arrival + (at.expiry - at.arrival).part(256) * i64::from(part),
            _ => at.expiry - INSTANT,
        }
    }

    fn ready_streams(&self, at: &Moment) -> impl Iterator<Item = usize> {
        let streams = self.quarry.setup.by_cycle[at.master]
            .iter()
            .copied()
            .take(CHOICE);
        let is_quarry =
            move |stream: usize| (at.master, stream) == (self.quarry.master, self.quarry.stream);
        streams.filter(move |&stream| {
            self.free_from[at.master][stream] <= at.now && !is_quarry(stream)
        })
    }

    /// The longest low-priority stream that can have a request now.
    fn ready_low_stream(&self, at: &Moment) -> Option<usize> {
        let setup = self.quarry.setup;
        let (streams, free_from) = (
            &setup.network.masters[at.master].low,
            &self.low_free_from[at.master],
        );
        let is_ready = |&stream: &usize| free_from[stream] <= at.now;
        setup.longest_low_stream[at.master]
            .filter(is_ready)
            .or_else(|| {
                let ready = (0..streams.len().min(CHOICE)).filter(is_ready);
                ready.max_by_key(|&stream| streams[stream].message.cycle)
            })
    }

    /// When the quarry's request comes, if the others come at `time`.
    pub fn request_after(&self, time: Ticks) -> Ticks {
        let behind_equals = if self.script.burst.is_some() {
            INSTANT
        } else {
            Ticks::ZERO
        };
        time + self.script.delay + behind_equals
    }

    fn choose_high(&mut self, at: &Moment) -> Option<usize> {
        let network = self.quarry.setup.network;
        let master = &network.masters[at.master];
        let longest = self.ready_streams(at).next()?;
        let chosen = self.move_at(at);
        let can_fill_with_low =
            !master.low.is_empty() && !self.quarry.setup.rules.caps_low_traffic();
        match chosen {
            Move::Idle => None,
            Move::One(rank) if at.cycles == 0 => {
                self.ready_streams(at).take(usize::from(rank) + 1).last()
            }
            _ if at.now >= at.expiry => (at.cycles == 0).then_some(longest),
            Move::Flood => Some(longest),
            Move::Fill if at.now >= self.aim(at) => {
                let longest_low = self.quarry.longest_low[at.master];
                (master.high_at(longest).cycle() > longest_low).then_some(longest)
            }
            Move::Fill if !can_fill_with_low => {
                let filler = self.ready_streams(at).nth(1);
                self.closing = filler.is_none();
                filler.or(Some(longest))
            }
            _ => None,
        }
    }

    fn release(&mut self, master: usize, stream: usize, wanted: Ticks, queue: &mut Queue) {
        let released = wanted.max(self.free_from[master][stream]);
        let period = self.quarry.setup.network.masters[master]
            .high_at(stream)
            .period();
        self.free_from[master][stream] = released + period.unwrap_or_default();
        queue.release(stream, released);
    }

    fn pull_trigger(&mut self, time: Ticks, queue: &mut Queue) {
        let (quarry, script) = (self.quarry, self.script);
        let master = &quarry.setup.network.masters[quarry.master];
        for &rival in script
            .rivals
            .iter()
            .filter(|&&rival| rival < master.streams.len())
        {
            self.release(quarry.master, rival, time, queue);
        }
        if let Some(period) = master.high_at(quarry.stream).period() {
            self.release(
                quarry.master,
                quarry.stream,
                self.request_after(time) - script.delay.floor_to(period),
                queue,
            );
        }
        self.triggered = Some(time);
    }

    fn watch_trigger(&mut self, at: &Moment, queue: &mut Queue) {
        let last_moment = self.last_moments[at.master];
        let is_opening = at.visit >= self.script.opening && self.opening_arrival >= at.arrival;
        if is_opening && at.cycles == 0 {
            self.opening_arrival = at.arrival;
        }
        if let Some(burst) = self.script.burst {
            if burst.time <= at.now {
                self.pull_trigger(burst.time, queue);
            }
            return;
        }
        let time = match self.script.trigger {
            _ if self.opening_arrival > at.now => None,
            _ if !is_opening => Some(last_moment + INSTANT),
            Trigger::OnArrival => Some(at.now),
            Trigger::InLastCycle => self.planned_trigger,
            Trigger::AfterLeaving => None,
        };
        if let Some(time) = time {
            self.pull_trigger(time, queue);
        }
    }
}

impl Traffic for Adversary<'_> {
    fn first_release(&mut self, master: usize, stream: usize) -> Option<Ticks> {
        let (quarry, network) = (self.quarry, self.quarry.setup.network);
        let slave = network.masters[master].high_at(stream).as_slave()?;
        if let Some(burst) = self.script.burst {
            let release = match (master == quarry.master, stream == quarry.stream) {
                (true, true) => self.request_after(burst.time),
                (true, false) if burst.blocker == Some(stream) => burst.before_opening,
                (true, false) => burst.time,
                (false, _) => burst.time + burst.others_later_by,
            };
            return Some(release - release.floor_to(slave.edf_period()));
        }
        let rank = match master == quarry.master {
            true => self
                .script
                .rivals
                .iter()
                .position(|&rival| rival == stream)
                .unwrap_or(self.script.rivals.len()),
            false => 0,
        };
        let places = self.script.rivals.len() + 1;
        let rank = (rank + places - self.script.slaves_behind % places) % places;
        let period = slave.edf_period();
        Some(match quarry.setup.rules.order {
            QueueOrder::LatestStart if (master, stream) == (quarry.master, quarry.stream) => {
                self.script.delay - self.script.delay.floor_to(period)
            }
            QueueOrder::LatestStart => Ticks::ZERO,
            QueueOrder::Arrival => INSTANT * (rank as i64 - self.script.rivals.len() as i64),
        })
    }

    fn next_release(&mut self, master: usize, stream: usize, previous: Ticks) -> Option<Ticks> {
        let period = self.quarry.setup.network.masters[master]
            .high_at(stream)
            .period()?;
        (master == self.quarry.master && previous >= self.triggered?).then_some(previous + period)
    }

    fn dispatcher_phase(&mut self) -> Ticks {
        Ticks::ZERO
    }

    fn stops_after_round(&mut self, master: usize) -> bool {
        master == self.quarry.master
    }

    fn joins(&mut self, at: &Moment) -> bool {
        self.move_at(at) != Move::Idle
            || self.quarry.setup.network.outage.is_some() && self.starts_outage(at)
    }

    /// Other moves keep a service for the next visit, whose token may be late.
    fn trails_service(&mut self, at: &Moment) -> bool {
        match self.move_at(at) {
            Move::Flood => self.sends_service(at),
            Move::One(_) => at.cycles == 0 && self.sends_service(at),
            _ => false,
        }
    }

    fn sends_service(&mut self, at: &Moment) -> bool {
        // A service before the quarry's opening poll could not go again within its wait.
        if at.master == self.quarry.master {
            at.visit > self.script.opening
                || self.script.burst.is_some() && self.triggered.is_some()
        } else {
            self.move_at(at) != Move::Idle
        }
    }

    fn starts_outage(&mut self, at: &Moment) -> bool {
        self.move_number(at) >= Some(self.script.outage)
    }

    fn prepare(&mut self, at: &Moment, queue: &mut Queue, noise: &mut Noise) {
        if at.cycles == 0 {
            self.last_low_done = false;
            if !self.is_armed && self.move_number(at) >= Some(self.script.first_fault) {
                self.is_armed = true;
                noise.arm(at.now);
            }
        }
        self.closing = at.now >= self.aim(at)
            || !matches!(
                self.move_at(at),
                Move::Fill | Move::FillWithLow | Move::Part(_)
            );
        let is_home = at.master == self.quarry.master;
        if is_home && self.triggered.is_none() {
            self.watch_trigger(at, queue);
        }
        // A stream that goes before a burst misses it, so only a move that asks for one sends it.
        let saves_streams =
            self.script.burst.is_some() && !matches!(self.move_at(at), Move::One(_) | Move::Fill);
        let may_release =
            (!is_home || self.triggered.is_none() && !saves_streams) && !queue.has_ready(at.now);
        if let Some(stream) = may_release.then(|| self.choose_high(at)).flatten() {
            self.release(
                at.master,
                stream,
                (self.last_moments[at.master] + INSTANT).min(at.now),
                queue,
            );
        }
        self.last_moments[at.master] = at.now;
    }

    fn low(&mut self, at: &Moment, allowance: &Allowance) -> Option<(Job, Ticks)> {
        let setup = self.quarry.setup;
        let master = &setup.network.masters[at.master];
        let chosen = self.move_at(at);
        let has_enough = matches!(chosen, Move::Part(_)) && at.now >= self.aim(at);
        if allowance.is_over {
            self.closing = true;
            return (chosen != Move::Idle).then_some((Job::Gap, at.now));
        }
        if matches!(chosen, Move::Idle | Move::One(_)) || has_enough || self.last_low_done {
            return None;
        }
        self.last_low_done = chosen == Move::OneLow;
        // The interval runs out whatever else is sent, so the wait goes first.
        if allowance.wait > Ticks::ZERO && (chosen == Move::Flood || !self.closing) {
            return Some((Job::Wait, at.now));
        }
        let stream = self
            .ready_low_stream(at)
            .filter(|_| allowance.low_cycles > 0);
        let fragment = match allowance.handed {
            Some(job @ Job::Fragment(flow)) => Some((master.flows[flow].message.cycle, job)),
            _ => None,
        };
        let options = [
            stream.map(|stream| (master.low[stream].message.cycle, Job::Low(stream))),
            fragment,
            (allowance.broadcast > Ticks::ZERO).then_some((allowance.broadcast, Job::Broadcast)),
            allowance
                .poll_list
                .then_some((master.poll_list, Job::PollList)),
            (allowance.live_list_polls > 0).then_some((setup.network.bus.gap_cycle, Job::LiveList)),
            allowance
                .gap
                .then_some((setup.network.bus.gap_cycle, Job::Gap)),
        ];
        let mut options = options.into_iter().flatten();
        let job = if self.closing {
            options.max_by_key(|&(cycle, _)| cycle)
        } else {
            options.next()
        };
        let (_, job) = job?;
        if let Job::Low(stream) = job
            && setup.rules.caps_low_traffic()
        {
            self.low_free_from[at.master][stream] =
                at.now + master.low[stream].period().unwrap_or_default();
        }
        Some((job, at.now))
    }

    fn length(&mut self, at: &Moment, longest: Ticks, _typical: Ticks) -> Ticks {
        let is_home = at.master == self.quarry.master;
        if is_home && self.closing && self.opening_arrival == at.arrival {
            self.planned_trigger = Some(at.now + INSTANT);
        }
        let is_draining = is_home && self.triggered.is_some() && self.opening_arrival < at.arrival;
        match self.move_at(at) {
            _ if is_draining => longest,
            Move::Idle if self.script.burst.is_some() => longest.min(BRIEF),
            Move::Idle => longest.min(Ticks::MICROSECOND),
            // Cycles that come before a filling one take nothing from it if they are short.
            Move::FillWithLow if is_home && at.cycles < self.quarry.slaves => {
                longest.min(Ticks::MICROSECOND)
            }
            _ if self.closing => longest,
            _ => longest.min(self.aim(at) - at.now),
        }
    }
}
