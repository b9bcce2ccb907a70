//! Seeded traffic at a chosen load, in the order of the dispatcher's queues (IM 3.1).

use super::dispatcher::{BestEffortTurn, Class};
use super::hooks::{Allowance, Job, Moment, Traffic};
use super::setup::Setup;
use super::{Cycles, Run};
use crate::model::{Disturbance, Sender, Ticks};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each stream's next request, earliest first: its release, a ticket that breaks ties, and the stream.
type Requests = BinaryHeap<Reverse<(Ticks, u64, usize)>>;

pub(super) struct RandomTraffic<'a> {
    setup: &'a Setup<'a>,
    chance: Xoshiro256PlusPlus,
    load: f64,
    cycles: Cycles,
    /// Per master and class, the requests of low-priority streams.
    low: Vec<[Requests; Class::COUNT]>,
    tickets: u64,
    turns: Vec<BestEffortTurn>,
    streams_without_period: f64,
    /// What the present visit does before its low-priority traffic.
    polls_gap_first: bool,
    waits: bool,
}

impl<'a> RandomTraffic<'a> {
    pub fn new(setup: &'a Setup<'a>, run: &Run) -> Self {
        let masters = &setup.network.masters;
        let mut traffic = Self {
            setup,
            chance: Xoshiro256PlusPlus::seed_from_u64(run.seed),
            load: f64::from(run.load_percent) / 100.0,
            cycles: run.cycles,
            low: Vec::new(),
            tickets: 0,
            polls_gap_first: false,
            waits: false,
            turns: vec![BestEffortTurn::default(); masters.len()],
            streams_without_period: masters
                .iter()
                .flat_map(|master| &master.low)
                .filter(|stream| stream.period().is_none())
                .count() as f64,
        };
        for master in masters {
            let mut queues: [Requests; Class::COUNT] = Default::default();
            for (index, stream) in master.low.iter().enumerate() {
                let first = traffic.below(traffic.mean_interval(Sender::Low(stream)));
                queues[Class::of_low(stream, setup.rules) as usize]
                    .push(Reverse((first, 0, index)));
            }
            traffic.low.push(queues);
        }
        traffic
    }

    /// Streams without a period share the load between them, as a fraction of the bus; at full load they never pause.
    pub fn mean_interval(&self, stream: Sender) -> Ticks {
        match stream.period() {
            Some(period) => Ticks((period.0 as f64 / self.load) as i64),
            None if self.load == 1.0 => Ticks::ZERO,
            None => Ticks(
                (stream.message().attempt.answered.0 as f64 * self.streams_without_period
                    / self.load) as i64,
            ),
        }
    }

    pub fn unsent_low(&self, master: usize) -> impl Iterator<Item = (Ticks, usize)> {
        self.low[master]
            .iter()
            .flatten()
            .map(|&Reverse((released, _, stream))| (released, stream))
    }

    fn below(&mut self, limit: Ticks) -> Ticks {
        Ticks(((u128::from(self.chance.next_u64()) * limit.0 as u128) >> 64) as i64)
    }

    /// One of the choices that masters differ in. A typical run makes none of them.
    fn departs_from_typical(&mut self) -> bool {
        self.cycles != Cycles::Typical && self.chance.next_u64().is_multiple_of(2)
    }

    fn exponential(&mut self, mean: Ticks) -> Ticks {
        if mean <= Ticks::ZERO {
            return Ticks::ZERO;
        }
        let uniform = ((self.chance.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64;
        Ticks((-uniform.ln() * mean.0 as f64) as i64)
    }

    /// Never less than the period, and the mean interval on average.
    fn sporadic(&mut self, stream: Sender) -> Ticks {
        let period = stream.period().unwrap_or_default();
        if self.load == 1.0 {
            period
        } else {
            period + self.exponential(self.mean_interval(stream) - period)
        }
    }
}

impl Traffic for RandomTraffic<'_> {
    fn first_release(&mut self, master: usize, stream: usize) -> Option<Ticks> {
        let network = self.setup.network;
        let stream = network.masters[master].high_at(stream);
        let is_queued_from_the_start =
            stream.as_slave().is_some() && self.setup.rules.requeues_slaves();
        Some(if is_queued_from_the_start {
            Ticks::ZERO
        } else {
            self.below(stream.edf_period())
        })
    }

    fn next_release(&mut self, master: usize, stream: usize, previous: Ticks) -> Option<Ticks> {
        Some(previous + self.sporadic(self.setup.network.masters[master].high_at(stream)))
    }

    fn dispatcher_phase(&mut self) -> Ticks {
        self.below(self.setup.dispatcher_cycle)
    }

    fn stops_after_round(&mut self, _master: usize) -> bool {
        !self.departs_from_typical()
    }

    fn joins(&mut self, _at: &Moment) -> bool {
        !self.departs_from_typical()
    }

    fn polls_gap_early(&mut self, at: &Moment) -> bool {
        let network = self.setup.network;
        let can_wait = network.masters[at.master].token_wait(&network.bus) > Ticks::ZERO;
        self.waits = can_wait && self.departs_from_typical();
        self.polls_gap_first = network.bus.gap_cycle > Ticks::ZERO && self.departs_from_typical();
        self.polls_gap_first
    }

    fn trails_service(&mut self, at: &Moment) -> bool {
        self.departs_from_typical() && self.sends_service(at)
    }

    fn sends_service(&mut self, _at: &Moment) -> bool {
        match self.cycles {
            Cycles::Typical => self.setup.network.disturbance == Some(Disturbance::DiagnosisStorm),
            Cycles::Longest => true,
            Cycles::Varied => self.chance.next_u64().is_multiple_of(4),
        }
    }

    /// Soon enough for a trace to show it, and late enough for every slave to have been polled.
    fn starts_outage(&mut self, at: &Moment) -> bool {
        at.visit >= self.setup.ring.stops.len() * 3 && self.chance.next_u64().is_multiple_of(2)
    }

    fn fragments_offered(&mut self, _time: Ticks, wanted: u64) -> u64 {
        if (self.below(Ticks(100)).0 as f64) < self.load * 100.0 {
            wanted
        } else {
            0
        }
    }

    fn take_low(
        &mut self,
        master: usize,
        class: Class,
        time: Ticks,
        room: Ticks,
    ) -> Option<(Job, Ticks)> {
        let Reverse((released, _, index)) = *self.low[master][class as usize].peek()?;
        let stream = Sender::Low(&self.setup.network.masters[master].low[index]);
        if released > time || stream.cycle() > room {
            return None;
        }
        let keeps_period = self.setup.rules.caps_low_traffic() && stream.period().is_some();
        let again = match self.mean_interval(stream) {
            _ if class == Class::Dpl || keeps_period => released + self.sporadic(stream),
            Ticks::ZERO => time,
            mean => released + self.exponential(mean),
        };
        self.tickets += 1;
        *self.low[master][class as usize].peek_mut()? = Reverse((again, self.tickets, index));
        Some((Job::Low(index), released))
    }

    fn low(&mut self, at: &Moment, allowance: &Allowance) -> Option<(Job, Ticks)> {
        let when = |allowed: bool, job: Job| allowed.then_some((job, at.now));
        let first = when(allowance.gap && self.polls_gap_first, Job::Gap)
            .or(when(allowance.wait > Ticks::ZERO && self.waits, Job::Wait))
            .or_else(|| {
                when(
                    allowance.broadcast > Ticks::ZERO && self.departs_from_typical(),
                    Job::Broadcast,
                )
            });
        if first.is_some() {
            return first;
        }
        let mut turn = self.turns[at.master];
        let mut take = |class: Class| {
            (allowance.low_cycles > 0)
                .then(|| self.take_low(at.master, class, at.now, Ticks::UNBOUNDED))
                .flatten()
        };
        let next = when(allowance.poll_list, Job::PollList)
            .or_else(|| take(Class::Dpl))
            .or(allowance.handed.map(|job| (job, at.now)))
            .or_else(|| turn.take(take))
            .or(when(allowance.live_list_polls > 0, Job::LiveList))
            .or(when(allowance.gap, Job::Gap));
        self.turns[at.master] = turn;
        next
    }

    fn length(&mut self, _at: &Moment, longest: Ticks, typical: Ticks) -> Ticks {
        match self.cycles {
            Cycles::Typical => typical,
            Cycles::Varied if self.chance.next_u64().is_multiple_of(3) => {
                longest - self.below(longest)
            }
            Cycles::Varied | Cycles::Longest => longest,
        }
    }
}
