//! Bounds on a bus with a constant cycle. See "A constant cycle" in `docs/internals/methods.md`.
//!
//! Offsets count from the start of a cycle. While none overruns, they start T_DP apart.

use super::faults::FaultTime;
use super::fixed_point::settle;
use super::{Bound, MasterBound, System};
use crate::model::{Master, Pace, Sender, Service, Ticks};
use crate::result::Method;

/// The most that one constant cycle holds.
#[derive(Clone, Default)]
pub(crate) struct WorstCycle {
    pub global_control: Ticks,
    /// One attempt at each slave.
    pub polls: Ticks,
    pub diagnoses: Ticks,
    /// The retries of those two, unless a fault model counts them.
    pub retries: Ticks,
    pub faults: Ticks,
    /// The streams and the upkeep of the master that keeps the cycle.
    pub acyclic: Ticks,
    pub other_masters: Ticks,
    pub token_passes: Ticks,
    /// What the processing time or the minimum slave interval adds.
    pub pause: Ticks,
    /// T_DX: the offset by which every poll has ended.
    pub exchange: Ticks,
    /// Per master, the offset by which the token has come.
    arrivals: Vec<Ticks>,
}

impl WorstCycle {
    /// The offset from which the next cycle can start.
    pub fn length(&self) -> Ticks {
        self.own_visit() + self.faults + self.other_masters + self.token_passes + self.pause
    }

    fn own_visit(&self) -> Ticks {
        self.fault_free_exchange() + self.acyclic
    }

    fn fault_free_exchange(&self) -> Ticks {
        self.global_control + self.polls + self.diagnoses + self.retries
    }
}

impl System<'_> {
    pub fn worst_cycle(&self, pace: Pace, ttr: Ticks) -> WorstCycle {
        // A shorter T_TR makes room only by silencing the other masters, so it is never counted on.
        let ttr = ttr.max(self.network.ttr_for_cycle(pace.cycle));
        let on_time = self.cycle_after(pace, ttr, pace.cycle);
        if on_time.length() <= pace.cycle {
            return on_time;
        }
        // A master that catches up with its clock after an overrun leaves no time between two cycles.
        self.cycle_after(pace, ttr, Ticks::ZERO)
    }

    /// If the cycle before it started at least `spacing` earlier.
    fn cycle_after(&self, pace: Pace, ttr: Ticks, spacing: Ticks) -> WorstCycle {
        let mut worst = self.cycle_with(pace, ttr, spacing, FaultTime::default());
        let Some(faults) = &self.faults else {
            return worst;
        };
        let window = settle(worst.length(), |window| {
            if window.is_bounded() {
                worst = self.cycle_with(pace, ttr, spacing, faults.within(window));
            }
            Some((worst.length(), window))
        });
        let Some(window) = window else {
            return WorstCycle {
                faults: Ticks::UNBOUNDED,
                exchange: Ticks::UNBOUNDED,
                ..worst
            };
        };
        // Only the keeper's own attempts can fail before its last poll.
        let hit = faults.worst_hit_at(&self.network.masters[pace.master], Ticks::UNBOUNDED);
        if window.is_bounded()
            && let Some(hits) = faults.corrupted_attempts(window)
        {
            worst.exchange = worst.exchange.min(worst.fault_free_exchange() + hit * hits);
        }
        worst
    }

    /// If faults take `fault_time` at most from each cycle.
    fn cycle_with(
        &self,
        pace: Pace,
        ttr: Ticks,
        spacing: Ticks,
        fault_time: FaultTime,
    ) -> WorstCycle {
        let (bus, masters) = (&self.network.bus, &self.network.masters);
        let keeper = &masters[pace.master];
        let mut worst = own_part(keeper, bus.gap_cycle);
        worst.acyclic += self.network.keepers_broadcast(keeper);
        worst.faults = fault_time.time;
        worst.exchange = worst.fault_free_exchange() + fault_time.time - fault_time.silence;
        worst.token_passes = masters.iter().map(|master| master.pass).sum();
        worst.arrivals = vec![Ticks::ZERO; masters.len()];

        // `offset` includes the faults that are still to come in this cycle.
        let mut offset = worst.own_visit() + fault_time.time + keeper.pass;
        for index in (pace.master + 1..masters.len()).chain(0..pace.master) {
            let master = &masters[index];
            // A lost token starts the ring again at its first master, so those ahead of the keeper get further turns.
            let further_turns = if index < pace.master {
                fault_time.lost_visits
            } else {
                0
            };
            let previous_arrival = if further_turns > 0 {
                Ticks::ZERO
            } else {
                (offset - spacing).min(Ticks::ZERO)
            };
            let visit =
                self.longest_visit(master, previous_arrival + ttr + fault_time.time - offset);
            worst.arrivals[index] = offset;
            worst.other_masters += visit + self.longest_visit(master, ttr) * further_turns;
            worst.token_passes += master.pass * further_turns;
            offset += visit + master.pass;
        }
        let ready = (worst.exchange + keeper.processing_time).max(bus.min_slave_interval);
        if worst.length().is_bounded() {
            worst.pause = (ready - worst.length()).max(Ticks::ZERO);
        }
        worst
    }

    /// One high-priority cycle, or the holding time and the cycle that overruns it.
    fn longest_visit(&self, master: &Master, holding: Ticks) -> Ticks {
        let bus = &self.network.bus;
        let overrun = master.longest_high().max(master.longest_low(bus));
        let visit = master.longest_high().max(holding + overrun) + self.ring.tail;
        if master.streams.is_empty() && !master.has_open_ended_traffic() {
            visit.min(master.high_load() + master.beyond_a_round(bus) + master.upkeep(bus))
        } else {
            visit
        }
    }

    /// The least that the polls of a cycle take. A diagnosis may replace any, and in a disturbance slaves may be silent.
    fn quickest_polls(&self, keeper: &Master) -> Ticks {
        let (network, bus) = (self.network, &self.network.bus);
        let Some(line) = bus.line.as_ref().filter(|_| network.disturbance.is_none()) else {
            return Ticks::ZERO;
        };
        let slaves = keeper.slaves.iter();
        let mut polls: Vec<Ticks> = slaves.map(|slave| slave.quickest_poll(line)).collect();
        polls.sort_by_key(|&poll| -poll);
        let replaced = bus.services.diagnoses_per_round as usize;
        polls.into_iter().skip(replaced).sum()
    }

    /// How far a poll can move within the cycle. The order of the polls is fixed but unknown, so each may be the last.
    /// Not every master sends Global_Control in every cycle.
    pub fn poll_jitter(&self, pace: Pace, worst: &WorstCycle) -> Ticks {
        worst.exchange - self.quickest_polls(&self.network.masters[pace.master])
    }
}

/// What the keeper sends in one cycle.
fn own_part(keeper: &Master, gap_cycle: Ticks) -> WorstCycle {
    let polls = || keeper.slaves.iter().map(|slave| &slave.message);
    let diagnoses = || {
        let attempt = |service: &Service| Some((service.cycle, service.attempt()?.answered));
        keeper.services.iter().filter_map(attempt)
    };
    let retries = polls()
        .map(|poll| (poll.cycle, poll.attempt.answered))
        .chain(diagnoses())
        .map(|(cycle, answered)| cycle - answered);
    let unanswered = (keeper.services.iter()).filter(|service| service.attempt().is_none());
    WorstCycle {
        global_control: unanswered.map(|service| service.cycle).sum(),
        polls: polls().map(|poll| poll.attempt.answered).sum(),
        diagnoses: diagnoses().map(|(_, answered)| answered).sum(),
        retries: retries.sum(),
        acyclic: stream_load(keeper)
            + keeper.longest_low_stream() * keeper.low_cycles_when_paced()
            + keeper.longest_fragment()
            + keeper.poll_list
            + gap_cycle * (1 + keeper.live_list_polls.min(1)),
        ..WorstCycle::default()
    }
}

fn stream_load(master: &Master) -> Ticks {
    let streams = master.streams.iter();
    streams.map(|stream| stream.message.cycle).sum()
}

/// The bounds of each master for every T_TR up to `ttr`.
pub(super) fn bounds(system: &System, pace: Pace, ttr: Ticks) -> Vec<MasterBound> {
    let worst = system.worst_cycle(pace, ttr);
    // After an overrun the next cycle starts at once, or at the next tick of the clock.
    let period = worst.length().ceil_to(pace.cycle);
    let of_master = |(index, master): (usize, &Master)| {
        let (token_cycle, high) = if !worst.length().is_bounded() {
            (Ticks::UNBOUNDED, vec![Bound::NONE; master.high_count()])
        } else if index == pace.master {
            let high = keeper_bounds(system, pace, &worst, period);
            (period + worst.length(), high)
        } else {
            guest_bounds(system, master, worst.arrivals[index], period)
        };
        MasterBound {
            token_cycle,
            span: worst.length(),
            high,
            low: Vec::new(),
        }
    };
    let masters = system.network.masters.iter();
    masters.enumerate().map(of_master).collect()
}

/// Each cycle polls every slave, and then sends one request of each stream that has any.
fn keeper_bounds(system: &System, pace: Pace, worst: &WorstCycle, period: Ticks) -> Vec<Bound> {
    let keeper = &system.network.masters[pace.master];
    let (jitter, streams) = (system.poll_jitter(pace, worst), stream_load(keeper));
    let bound = |sender: Sender| {
        let wait = match sender.period() {
            None => period + jitter - sender.cycle(),
            Some(apart) if apart >= period => period + worst.exchange + streams - sender.cycle(),
            Some(_) => return Bound::NONE,
        };
        let faults = worst.faults.min(wait);
        let others = worst.other_masters + worst.token_passes;
        let own = (worst.own_visit() - sender.cycle()).max(Ticks::ZERO);
        Bound {
            wait,
            visits: 1,
            own,
            faults,
            release: (wait - own - faults - others).max(Ticks::ZERO),
            method: Method::ConstantCycle,
        }
    };
    keeper.high().map(bound).collect()
}

/// Any other master gets the token once in a cycle, and is sure of one high-priority message each time.
fn guest_bounds(
    system: &System,
    master: &Master,
    arrival: Ticks,
    period: Ticks,
) -> (Ticks, Vec<Bound>) {
    let after_visits = |visits: i64| {
        let fault_free = |lost: i64| period * visits.saturating_add(lost) + arrival;
        match &system.faults {
            Some(faults) => faults.stretch(fault_free).window,
            None => fault_free(0),
        }
    };
    let visits = (master.high_count() + master.services.len()) as i64;
    let queued = after_visits(visits);
    // The count of visits holds only while no stream has two requests in the queue.
    let keeps_up = (master.streams.iter()).all(|stream| stream.period() >= queued);
    let bound = |sender: Sender| {
        // A slave that waits for the end of a round goes through the queue twice.
        let passages = 1 + i64::from(master.has_rounds && sender.as_slave().is_some());
        let release = system.release(master, sender);
        Bound {
            wait: release + queued * passages,
            visits: visits * passages,
            own: master.high_load() * passages - sender.cycle(),
            faults: Ticks::ZERO,
            release,
            method: Method::ConstantCycle,
        }
    };
    let high = master
        .high()
        .map(|sender| if keeps_up { bound(sender) } else { Bound::NONE });
    (after_visits(1), high.collect())
}
