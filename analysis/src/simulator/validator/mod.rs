//! Checks a trace against the protocol's rules. It reads only the events and the plan, and shares no code with the engine.

mod choices;
mod handovers;
mod lengths;
mod low_periods;
mod pace;
mod services;
mod updates;

use super::trace::{Detail, Event, EventKind, Trace};
use crate::model::{Master, Micros, Network, PlanError, Rules, Sender, Ticks};
use handovers::Handovers;
use low_periods::LowPeriods;
use pace::Clock;
use services::Services;
use std::collections::{HashMap, VecDeque};
use updates::Periods;

/// Times in a trace are rounded to nanoseconds, so anything closer than this may go either way.
const ROUNDING: Ticks = Ticks(4);

type Check = Result<(), String>;

fn require(holds: bool, rule: &str) -> Check {
    if holds { Ok(()) } else { Err(rule.to_owned()) }
}

/// The first event that breaks a rule, and the rule.
pub(crate) fn validate(network: &Network, rules: Rules, trace: &Trace) -> Result<(), PlanError> {
    let mut referee =
        Referee::new(network, rules, trace).map_err(|rule| PlanError::new("", rule))?;
    let each = |judge: &mut dyn FnMut(&Event) -> Check| {
        let mut events = trace.events.iter().enumerate();
        events.try_for_each(|(at, event)| {
            judge(event).map_err(|rule| PlanError::new(format!("events[{at}]"), rule))
        })
    };
    let mut clock = Micros::from_nanos(i64::MIN);
    each(&mut |event| {
        require(
            std::mem::replace(&mut clock, event.start_us) <= event.start_us,
            "events must be in time order",
        )?;
        referee.note(event)
    })?;
    each(&mut |event| referee.judge(event))?;
    let shown = trace.focus.as_ref().is_none_or(|focus| {
        let measured = focus.start_us.ticks() - focus.since_us.ticks();
        let wait = (
            focus.master,
            focus.stream.as_str(),
            focus.since_us.ticks(),
            focus.start_us.ticks(),
        );
        referee.waits.contains(&wait) && near(measured, focus.wait_us.ticks())
    });
    require(shown, "the run has no such wait").map_err(|rule| PlanError::new("focus", rule))
}

fn near(a: Ticks, b: Ticks) -> bool {
    (a - b).max(b - a) <= ROUNDING
}

struct CheckedMaster<'a> {
    master: &'a Master,
    by_name: HashMap<&'a str, usize>,
    target: Ticks,
    last_arrival: Ticks,
    /// Per high-priority stream, the releases that have not been served.
    pending: Vec<VecDeque<Ticks>>,
    last_ends: Vec<Option<Ticks>>,
    last_poll_start: Option<Ticks>,
    /// Whether it is a visitor that has yet to join the ring.
    is_absent: bool,
    /// Present if it is a panel that states its load.
    periods: Option<Periods>,
    services: Services,
    low_periods: LowPeriods,
    /// If it polls in whole rounds, the slaves that this round has polled.
    round: Option<Vec<usize>>,
    /// Present if its dispatcher holds all traffic.
    handovers: Option<Handovers<'a>>,
}

/// What the token's holder has done so far in this visit.
#[derive(Default)]
struct Turn {
    expiry: Ticks,
    cycles: i64,
    polled: Vec<usize>,
    low_cycles: i64,
    once_each: Vec<Option<Detail>>,
    live_list_polls: i64,
    /// The time for which it has kept the token for its minimum slave interval.
    waited: Ticks,
    /// When the cycle before this one began, if that was a GAP poll with which the visit may end.
    closing_gap: Option<Ticks>,
    is_over: bool,
}

struct Referee<'a> {
    network: &'a Network,
    rules: Rules,
    stations: Vec<CheckedMaster<'a>>,
    /// Each round of the token, as indices of stations.
    rounds: Vec<Vec<usize>>,
    round: usize,
    place: usize,
    clock: Ticks,
    turn: Turn,
    /// The corrupted attempt that must now be repeated, and how many have failed.
    unfinished: Option<(Event, i64)>,
    noise: Vec<(Detail, Ticks, Ticks)>,
    waits: Vec<(u8, &'a str, Ticks, Ticks)>,
    had_outage: bool,
    vanished: Option<usize>,
    /// Present with a constant cycle.
    keeper: Option<Clock<'a>>,
}

impl<'a> Referee<'a> {
    fn new(network: &'a Network, rules: Rules, trace: &'a Trace) -> Result<Self, String> {
        let is_slow = |index: &usize| {
            trace
                .slow_masters
                .contains(&network.masters[*index].address)
        };
        let (slow, fast): (Vec<usize>, Vec<usize>) = (0..network.masters.len()).partition(is_slow);
        require(!fast.is_empty(), "a ring needs a fast master")?;
        let mut rounds: Vec<Vec<usize>> = slow
            .iter()
            .map(|&last| [&fast[..], &[last]].concat())
            .collect();
        rounds.extend(slow.is_empty().then_some(fast));
        let station = |(index, master): (usize, &'a Master)| {
            let starts_queued =
                |sender: Sender| sender.as_slave().is_some() && rules.requeues_slaves();
            let goes_on = trace.continuous_masters.contains(&master.address);
            require(
                !goes_on || master.may_go_on || !master.has_rounds,
                "a master goes on polling although the plan says that it stops",
            )?;
            Ok(CheckedMaster {
                master,
                by_name: master
                    .high()
                    .enumerate()
                    .map(|(at, stream)| (stream.name(), at))
                    .collect(),
                target: trace
                    .slow_ttr_us
                    .filter(|_| is_slow(&index))
                    .unwrap_or(trace.ttr_us)
                    .ticks(),
                last_arrival: Ticks::ZERO,
                pending: master
                    .high()
                    .map(|stream| {
                        starts_queued(stream)
                            .then_some(-Ticks::DAY)
                            .into_iter()
                            .collect()
                    })
                    .collect(),
                last_ends: vec![None; master.high_count()],
                last_poll_start: None,
                is_absent: master.is_visitor && network.pace().is_none(),
                periods: master.updates.map(Periods::new),
                services: Services::default(),
                low_periods: LowPeriods::new(master),
                round: (master.has_rounds && !goes_on && rules.requeues_slaves()).then(Vec::new),
                handovers: rules
                    .hold()
                    .map(|cycle| Handovers::new(master, cycle, trace))
                    .transpose()?,
            })
        };
        let mut stations: Vec<CheckedMaster> = network
            .masters
            .iter()
            .enumerate()
            .map(station)
            .collect::<Result<_, String>>()?;
        let mut before = Ticks::ZERO;
        let mut seen = vec![false; stations.len()];
        for &index in rounds.iter().flatten().rev() {
            if !stations[index].is_absent {
                before = before - stations[index].master.pass;
            }
            if !std::mem::replace(&mut seen[index], true) {
                stations[index].last_arrival = before;
            }
        }

        let keeper = Clock::of(network);
        if let Some(Clock { pace, .. }) = &keeper {
            let pause = (-before).ceil_to(pace.cycle) + before;
            for ahead in &mut stations[..pace.master] {
                ahead.last_arrival = ahead.last_arrival - pause;
            }
        }

        let mut referee = Self {
            keeper,
            network,
            rules,
            stations,
            rounds,
            round: 0,
            place: 0,
            clock: Ticks::ZERO,
            turn: Turn::default(),
            unfinished: None,
            noise: Vec::new(),
            waits: Vec::new(),
            had_outage: false,
            vanished: None,
        };
        referee.arrive();
        Ok(referee)
    }

    fn holder(&self) -> usize {
        self.rounds[self.round][self.place]
    }

    fn arrive(&mut self) {
        let holder = self.holder();
        let station = &mut self.stations[holder];
        let expiry = std::mem::replace(&mut station.last_arrival, self.clock) + station.target;
        self.turn = Turn {
            expiry,
            ..Turn::default()
        };
        if let Some(clock) = self.holder_clock() {
            clock.arrive();
            self.turn.expiry = Ticks::HORIZON;
        }
    }

    /// Present while the master that keeps a constant cycle has the token.
    fn holder_clock(&mut self) -> Option<&mut Clock<'a>> {
        let holder = self.holder();
        self.keeper
            .as_mut()
            .filter(|clock| clock.pace.master == holder)
    }

    /// The first pass: releases keep their periods, and faults their intervals.
    fn note(&mut self, event: &Event) -> Check {
        let (start, end) = (event.start_us.ticks(), event.end_us.ticks());
        match (event.kind, event.detail) {
            (EventKind::Release, _) => {
                let station = self
                    .stations
                    .iter_mut()
                    .find(|station| station.master.address == event.master)
                    .ok_or("no such master")?;
                let index = *station
                    .by_name
                    .get(event.stream.as_deref().unwrap_or_default())
                    .ok_or("no such high-priority stream")?;
                let stream = station.master.high_at(index);
                require(
                    stream.as_slave().is_none() || !self.rules.requeues_slaves(),
                    "a slave is always queued, never released",
                )?;
                if let Some(&previous) = station.pending[index].back() {
                    let due = previous + stream.edf_period();
                    require(
                        start + ROUNDING >= due,
                        "a stream is released again within its period",
                    )?;
                    require(
                        stream.as_slave().is_none() || near(start, due),
                        "a slave is released every half deadline",
                    )?;
                }
                station.pending[index].push_back(start);
            }
            (EventKind::Fault, Some(kind @ (Detail::BitError | Detail::Burst))) => {
                let limits = self.network.faults.and_then(|faults| match kind {
                    Detail::Burst => faults.burst.map(|burst| (burst.interval, burst.length)),
                    _ => faults
                        .bit_error_interval
                        .zip(self.network.bus.line.as_ref().map(|line| line.bit)),
                });
                let (interval, length) = limits.ok_or("the plan has no such fault")?;
                let previous = self.noise.iter().rfind(|&&(other, ..)| other == kind);
                require(
                    previous.is_none_or(|&(_, then, _)| start + ROUNDING >= then + interval),
                    "faults come too close together",
                )?;
                require(end - start <= length + ROUNDING, "a fault lasts too long")?;
                self.noise.push((kind, start, end));
            }
            _ => {}
        }
        Ok(())
    }

    /// The second pass: whatever uses the bus.
    fn judge(&mut self, event: &Event) -> Check {
        let is_timeout = event.detail == Some(Detail::TokenTimeout);
        if event.kind == EventKind::Release || event.kind == EventKind::Fault && !is_timeout {
            return Ok(());
        }
        let (start, end) = (event.start_us.ticks(), event.end_us.ticks());
        require(
            start == self.clock && end >= start,
            "the bus is neither idle nor used twice at once",
        )?;
        self.skip_absent_masters(event.master);
        require(
            event.master == self.stations[self.holder()].master.address,
            "only the token's holder may send",
        )?;
        let (first, failures) = match self.unfinished.take() {
            Some((first, 3)) if first.kind == EventKind::Token => {
                require(
                    is_timeout && near(end - start, self.network.token_recovery()),
                    "a lost token is claimed after the time-out",
                )?;
                self.place = self.rounds[self.round].len() - 1;
                self.pass_on(end);
                return Ok(());
            }
            Some((first, failures)) => {
                require(
                    event.kind == EventKind::Retry && event.stream == first.stream,
                    "a corrupted attempt is repeated",
                )?;
                (first, failures)
            }
            None if is_timeout => return self.judge_outage(event),
            None => {
                if let Some(clock) = self.holder_clock() {
                    clock.admit(event)?;
                    if event.detail == Some(Detail::Pause) {
                        self.clock = end;
                        return Ok(());
                    }
                }
                require(
                    event.detail != Some(Detail::Pause),
                    "only a constant cycle has a pause",
                )?;
                self.judge_choice(event, start)?;
                (event.clone(), 0)
            }
        };
        self.judge_length(&first, end - start, event.corrupted)?;
        self.clock = end;
        if event.corrupted {
            let overlaps = |&(_, from, to): &(Detail, Ticks, Ticks)| from <= end && to >= start;
            require(
                self.noise.iter().any(overlaps),
                "an attempt is corrupted without a fault",
            )?;
            let retries = self
                .network
                .bus
                .line
                .as_ref()
                .map_or(0, |line| line.max_retries);
            if first.kind == EventKind::Token || failures < retries {
                self.unfinished = Some((first, failures + 1));
                return Ok(());
            }
        }
        match first.kind {
            EventKind::Token => self.pass_on(end),
            EventKind::High => self.finish_high(&first, end),
            _ => {}
        }
        Ok(())
    }

    /// A disturbance takes the token once, where it could have been passed.
    fn judge_outage(&mut self, event: &Event) -> Check {
        let (start, end, holder) = (event.start_us.ticks(), event.end_us.ticks(), self.holder());
        let outage = self
            .network
            .outage
            .as_ref()
            .filter(|outage| !self.had_outage && outage.holders.contains(&holder))
            .ok_or("nothing was corrupted or lost")?;
        require(
            near(end - start, outage.longest),
            "an outage lasts until the token is claimed",
        )?;
        self.judge_choice(
            &Event {
                kind: EventKind::Token,
                ..event.clone()
            },
            start,
        )?;
        self.had_outage = true;
        self.vanished = (outage.vain_tries > Ticks::ZERO).then_some(holder);
        self.place = self.rounds[self.round].len() - 1;
        self.pass_on(end);
        Ok(())
    }

    /// The token goes past visitors until they first use it.
    fn skip_absent_masters(&mut self, sender: u8) {
        loop {
            let holder = self.holder();
            let station = &mut self.stations[holder];
            station.is_absent &= station.master.address != sender;
            if !station.is_absent {
                return;
            }
            self.pass_on(self.clock);
        }
    }

    fn pass_on(&mut self, time: Ticks) {
        self.clock = time;
        self.place += 1;
        if self.place == self.rounds[self.round].len() {
            (self.round, self.place) = ((self.round + 1) % self.rounds.len(), 0);
        }
        self.arrive();
    }

    fn finish_high(&mut self, first: &Event, end: Ticks) {
        let holder = self.holder();
        let station = &mut self.stations[holder];
        let Some(&index) = first
            .stream
            .as_deref()
            .and_then(|name| station.by_name.get(name))
        else {
            return;
        };
        let (stream, start) = (station.master.high_at(index), first.start_us.ticks());
        let mut since = station.pending[index].pop_front();
        let last_end = station.last_ends[index].replace(end);
        if let Some(clock) = self
            .keeper
            .as_mut()
            .filter(|clock| clock.pace.master == holder)
        {
            // A constant cycle has one place for each stream and slave, and the slaves go first.
            self.turn.polled.push(index);
            if stream.as_slave().is_some() {
                since = last_end;
                clock.end_poll(end);
                station.pending[index].push_back(-Ticks::DAY);
            }
        } else if stream.as_slave().is_some() {
            since = last_end;
            station.last_poll_start = Some(start);
            self.turn.polled.push(index);
            if let Some(round) = &mut station.round {
                round.push(index);
                if round.len() == station.master.slaves.len() {
                    let due = (end + station.master.processing_time)
                        .max(start + self.network.bus.min_slave_interval);
                    for slave in round.drain(..) {
                        station.pending[slave].push_back(due);
                        self.turn.polled.push(slave);
                    }
                }
            } else if self.rules.requeues_slaves() {
                station.pending[index]
                    .push_back(end.max(start + self.network.bus.min_slave_interval));
            }
        }
        self.waits
            .extend(since.map(|since| (first.master, stream.name(), since, start)));
    }
}
