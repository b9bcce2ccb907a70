//! The traffic that keeps a request waiting longest behind dispatchers that hold all traffic.
//!
//! The request just misses one run of its dispatcher. The next run, the *rush*, comes just after the token has left its
//! master, and all other dispatchers then hand over all they may. Until the rush the bus is as quiet as it can be.

use super::dispatcher::Class;
use super::hooks::{Allowance, Job, Moment, Traffic};
use super::noise::Noise;
use super::queue::Queue;
use super::search::Quarry;
use crate::model::{INSTANT, Ticks};

/// How long a slave's poll takes before the rush.
const BRIEF: Ticks = Ticks::NANOSECOND;

pub(super) struct Rush<'a> {
    quarry: &'a Quarry<'a>,
    time: Ticks,
    /// Per master and class, the cycles and indices of the low-priority streams that may still be requested, shortest first.
    low: Vec<[Vec<(Ticks, usize)>; Class::COUNT]>,
    is_armed: bool,
}

impl<'a> Rush<'a> {
    pub fn new(quarry: &'a Quarry<'a>) -> Self {
        let (network, ring) = (quarry.setup.network, &quarry.setup.ring);
        let (cycle, rotation) = (quarry.setup.dispatcher_cycle, network.bus.ring_latency);
        let polls = BRIEF * network.slaves().count() as i64;
        let departure = polls
            + ring.stops[..quarry.master]
                .iter()
                .map(|stop| stop.pass)
                .sum();
        // Slaves are polled after the first run, and are next handed over once their pause has ended.
        let pause = if polls > Ticks::ZERO {
            network.bus.min_slave_interval
        } else {
            Ticks::ZERO
        };
        let earliest = (pause + Ticks(1)).ceil_to(cycle);
        let time = departure + (earliest - departure).ceil_to(rotation.max(Ticks(1))) + INSTANT;
        let low = network.masters.iter().map(|master| {
            let mut queues: [Vec<(Ticks, usize)>; Class::COUNT] = Default::default();
            for (index, stream) in master.low.iter().enumerate() {
                queues[Class::of_low(stream, quarry.setup.rules) as usize]
                    .push((stream.message.cycle, index));
            }
            queues
                .iter_mut()
                .for_each(|streams| streams.sort_unstable());
            queues
        });
        Self {
            quarry,
            time,
            low: low.collect(),
            is_armed: false,
        }
    }

    /// Just after the run before the rush.
    fn missed_run(&self) -> Ticks {
        self.time - self.quarry.setup.dispatcher_cycle + INSTANT
    }
}

impl Traffic for Rush<'_> {
    fn first_release(&mut self, master: usize, stream: usize) -> Option<Ticks> {
        let (quarry, network) = (self.quarry, self.quarry.setup.network);
        let is_quarry = (master, stream) == (quarry.master, quarry.stream);
        Some(match network.masters[master].high_at(stream).as_slave() {
            Some(_) if is_quarry => Ticks::ZERO,
            Some(_) => -INSTANT,
            None if !is_quarry => self.missed_run(),
            None if quarry.slaves == 0 => self.missed_run() + INSTANT,
            // Its master's slaves go first only if their polls have ended by then.
            None => {
                self.missed_run()
                    + network.bus.ring_latency
                    + BRIEF * network.slaves().count() as i64
                    + INSTANT
            }
        })
    }

    fn next_release(&mut self, _master: usize, _stream: usize, _previous: Ticks) -> Option<Ticks> {
        None
    }

    fn dispatcher_phase(&mut self) -> Ticks {
        self.time - self.time.floor_to(self.quarry.setup.dispatcher_cycle)
    }

    fn sends_service(&mut self, at: &Moment) -> bool {
        at.now >= self.time
    }

    fn starts_outage(&mut self, at: &Moment) -> bool {
        at.now >= self.time
    }

    fn fragments_offered(&mut self, time: Ticks, wanted: u64) -> u64 {
        if time >= self.time { wanted } else { 0 }
    }

    fn take_low(
        &mut self,
        master: usize,
        class: Class,
        time: Ticks,
        room: Ticks,
    ) -> Option<(Job, Ticks)> {
        let streams = (time == self.time).then_some(&mut self.low[master][class as usize])?;
        let longest = streams
            .partition_point(|&(cycle, _)| cycle <= room)
            .checked_sub(1)?;
        let (_, stream) = streams[longest];
        if self.quarry.setup.network.masters[master].low[stream]
            .period()
            .is_some()
        {
            streams.remove(longest);
        }
        Some((Job::Low(stream), time))
    }

    fn prepare(&mut self, at: &Moment, _queue: &mut Queue, noise: &mut Noise) {
        if at.now >= self.time && !std::mem::replace(&mut self.is_armed, true) {
            noise.arm(at.now);
        }
    }

    fn low(&mut self, at: &Moment, allowance: &Allowance) -> Option<(Job, Ticks)> {
        let upkeep = [
            (allowance.poll_list, Job::PollList),
            (allowance.live_list_polls > 0, Job::LiveList),
            (allowance.gap, Job::Gap),
        ];
        let upkeep = upkeep
            .into_iter()
            .find_map(|(is_allowed, job)| is_allowed.then_some(job));
        allowance
            .handed
            .or(upkeep.filter(|_| at.now >= self.time))
            .map(|job| (job, at.now))
    }

    fn length(&mut self, at: &Moment, longest: Ticks, _typical: Ticks) -> Ticks {
        if at.now >= self.time {
            longest
        } else {
            longest.min(BRIEF)
        }
    }
}
