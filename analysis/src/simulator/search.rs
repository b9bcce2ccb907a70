//! Searches scripts for the run in which one stream waits longest.

use super::adversary::{Adversary, Move, Script, Trigger};
use super::engine::Engine;
use super::hooks::{Job, Moment, Observer, Sent, Traffic};
use super::noise::Noise;
use super::piloted::Voyage;
use super::recorder::Recorder;
use super::rush::Rush;
use super::setup::Setup;
use super::trace::{Focus, Trace};
use super::twins::Search;
use crate::model::{QueueOrder, Sender, Ticks};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::rc::Rc;

pub(super) const MAX_RUN_STEPS: u64 = 100_000;
const MAX_MOVES: usize = 2_000;
/// A witness this close to the bound cannot usefully be bettered.
const CLOSE_ENOUGH: Ticks = Ticks(300);
const RESTARTS: u64 = 4;

/// The stream to keep waiting.
pub(super) struct Quarry<'a> {
    pub setup: &'a Setup<'a>,
    pub master: usize,
    pub stream: usize,
    /// Slaves of its master.
    pub slaves: u64,
    /// Per master, the longest cycle that it can always find at low priority.
    pub longest_low: Vec<Ticks>,
    pub faults: bool,
}

/// Keeps the quarry's longest wait.
pub(super) struct Stopwatch {
    master: usize,
    stream: usize,
    pub longest: Option<(Ticks, Ticks)>,
    pub latest_since: Ticks,
    latest_start: Ticks,
}

impl Observer for Stopwatch {
    fn sent(&mut self, at: &Moment, sent: &Sent) {
        if let Some(since) = sent
            .waiting_since
            .filter(|_| at.master == self.master && sent.job == Job::High(self.stream))
        {
            (self.latest_since, self.latest_start) = (since, sent.start);
            if self
                .longest
                .is_none_or(|(from, to)| sent.start - since > to - from)
            {
                self.longest = Some((since, sent.start));
            }
        }
    }
}

impl Observer for () {}

/// A finished run, with the start and end of the quarry's longest wait.
pub(super) type Played<'a, O> = (Engine<'a>, O, Option<(Ticks, Ticks)>);

impl<'a> Quarry<'a> {
    pub fn new(setup: &'a Setup<'a>, master: usize, stream: usize, faults: bool) -> Self {
        let network = setup.network;
        let longest_low =
            network
                .masters
                .iter()
                .zip(&setup.longest_low_stream)
                .map(|(master, stream)| {
                    stream
                        .map(|stream| master.low[stream].message.cycle)
                        .unwrap_or_default()
                        .max(network.bus.gap_cycle)
                });
        let slaves = network.masters[master].slaves.len() as u64;
        Self {
            setup,
            master,
            stream,
            slaves,
            longest_low: longest_low.collect(),
            faults,
        }
    }

    /// Runs `traffic` until `is_done`; the wait is absent if that takes too long.
    pub fn run<T: Traffic, O: Observer>(
        &self,
        mut traffic: T,
        observer: O,
        max_steps: u64,
        is_done: impl Fn(&T, &Stopwatch) -> bool,
    ) -> Played<'a, O> {
        let mut engine = Engine::new(
            self.setup,
            &mut traffic,
            Noise::aimed(self.setup.network, self.faults),
        );
        let stopwatch = Stopwatch {
            master: self.master,
            stream: self.stream,
            longest: None,
            latest_since: -Ticks::DAY,
            latest_start: -Ticks::DAY,
        };
        let mut observers = (stopwatch, observer);
        while engine.visit(&mut traffic, &mut observers, max_steps.min(MAX_RUN_STEPS)) {
            if is_done(&traffic, &observers.0) {
                return (engine, observers.1, observers.0.longest);
            }
        }
        (engine, observers.1, None)
    }

    /// Plays a script until the quarry has been sent.
    fn play<O: Observer>(&self, script: &Script, observer: O, max_steps: u64) -> Played<'a, O> {
        let is_slave = self.setup.network.masters[self.master]
            .high_at(self.stream)
            .as_slave()
            .is_some();
        self.run(
            Adversary::new(self, script),
            observer,
            max_steps,
            |adversary, stopwatch| {
                if let Some(burst) = script.burst.filter(|_| is_slave) {
                    return stopwatch.latest_start >= adversary.request_after(burst.time);
                }
                let goal = if is_slave {
                    Some(adversary.opening_arrival)
                } else {
                    adversary.triggered
                };
                goal.is_some_and(|goal| stopwatch.latest_since >= goal + script.delay)
            },
        )
    }

    /// Dispatchers that hold all traffic leave the masters no moves, so there is one run to try.
    fn rush<O: Observer>(&self, observer: O, max_steps: u64) -> Played<'a, O> {
        self.run(Rush::new(self), observer, max_steps, |_, stopwatch| {
            stopwatch.longest.is_some()
        })
    }

    /// Whether a run with that wait shows the bound to be exact.
    pub fn is_exact(&self, wait: Ticks) -> bool {
        let bound = self.setup.result.masters[self.master].streams[self.stream].wait_us;
        bound.is_some_and(|bound| wait.down().reaches(bound))
    }

    /// The worst run that about `steps` steps of simulation find.
    fn worst_run<O: Observer>(&self, observer: O, steps: u64) -> Option<Played<'a, O>> {
        if self.setup.rules.hold().is_some() {
            return Some(self.rush(observer, steps));
        }
        let Some(voyage) = self.voyage(steps) else {
            return Some(self.play(&self.search(steps)?.0, observer, steps));
        };
        // A course knows nothing of streams, so a script may still beat it.
        let script = (!self.is_exact(voyage.wait))
            .then(|| self.search(steps))
            .flatten();
        Some(match script.filter(|&(_, wait)| wait > voyage.wait) {
            Some((script, _)) => self.play(&script, observer, steps),
            None => self.repeat(&voyage, observer),
        })
    }

    fn voyage(&self, steps: u64) -> Option<Rc<Voyage>> {
        self.setup
            .twins
            .voyage(self.search_of(steps), || self.best_voyage(steps))
    }

    fn search_of(&self, steps: u64) -> Search {
        Search {
            master: self.master,
            stream: self.stream,
            faults: self.faults,
            steps,
        }
    }

    /// The longest wait found within about `steps` steps of simulation.
    pub fn longest_wait(&self, steps: u64) -> Option<Ticks> {
        let (since, start) = self.worst_run((), steps)?.2?;
        Some(start - since)
    }

    /// The run that has that wait.
    pub fn witness(&self, steps: u64) -> Option<Trace> {
        let (engine, recorder, wait) = self.worst_run(Recorder::default(), steps)?;
        let (since, start) = wait?;
        let result = &self.setup.result.masters[self.master];
        let network = &self.setup.network;
        let stream = network.masters[self.master].high_at(self.stream);
        let for_deadline = network.latest_start(stream);
        let for_watchdog = network
            .watchdog_wait(stream)
            .filter(|&wait| Some(wait) <= for_deadline);
        let bounds = &result.streams[self.stream];
        let own_cycle = stream.cycle().min(bounds.cycle_us.ticks());
        let watchdog = stream.as_slave().and_then(|slave| slave.watchdog.time());
        let focus = Focus {
            master: result.address,
            stream: stream.name().to_owned(),
            since_us: since.down(),
            start_us: start.down(),
            wait_us: (start - since).down(),
            bound_us: bounds.wait_us,
            exact: self.is_exact(start - since),
            latest_start_us: for_deadline.map(|wait| (since + wait).down()),
            watchdog_start_us: for_watchdog.map(|wait| (since + wait).down()),
            watchdog_us: for_watchdog.and(watchdog).map(Ticks::down),
            response_us: Some((start - since + own_cycle + stream.overhead()).down()),
            response_bound_us: bounds.response_us,
        };
        Some(Trace {
            focus: Some(focus),
            ..recorder.finish(&engine)
        })
    }

    /// The best script found within about `steps` steps of simulation, and its wait.
    fn search(&self, steps: u64) -> Option<(Script, Ticks)> {
        let find =
            |first| Quarry::new(self.setup, self.master, first, self.faults).best_script(steps);
        let script = self.setup.twins.script(self.search_of(steps), find)?;
        let (since, start) = self.play(&script, (), steps).2?;
        Some((script, start - since))
    }

    /// No random change turns a plain script into a burst or back, so each kind has a search of its own.
    fn best_script(&self, steps: u64) -> Option<Script> {
        let bursts = self.burst_openings(&self.openings().next()?);
        let best = if bursts.is_empty() {
            self.improved(self.openings(), steps)
        } else {
            let plain = self.improved(self.openings(), steps / 2);
            let burst = self.improved(bursts.into_iter(), steps / 2);
            plain.into_iter().chain(burst).max_by_key(|&(_, wait)| wait)
        };
        best.map(|(script, _)| script)
    }

    /// The best that random changes make of the best of `openings`, and its wait.
    fn improved(
        &self,
        openings: impl Iterator<Item = Script>,
        steps: u64,
    ) -> Option<(Script, Ticks)> {
        let bound = self.setup.result.masters[self.master].streams[self.stream].wait_us;
        let good_enough = bound.map_or(Ticks::UNBOUNDED, |bound| bound.ticks() - CLOSE_ENOUGH);
        let spent = std::cell::Cell::new(0);
        let score = |script: &Script| {
            let (engine, (), wait) = self.play(script, (), steps);
            spent.set(spent.get() + engine.steps + self.setup.streams / 8);
            wait.map(|(since, start)| start - since)
        };
        let mut starts: Vec<(Script, Ticks)> = Vec::new();
        for script in openings {
            starts.extend(score(&script).map(|wait| (script, wait)));
            let has_enough = starts
                .last()
                .is_some_and(|&(_, wait)| wait >= good_enough || spent.get() > steps / 2);
            if has_enough || spent.get() > steps * 2 {
                break;
            }
        }
        starts.sort_by_key(|&(_, wait)| -wait);
        let mut best = starts.first()?.clone();
        let mut chance =
            Xoshiro256PlusPlus::seed_from_u64((self.master * 10_007 + self.stream) as u64);
        for (round, (mut script, mut wait)) in (1..=RESTARTS).zip(starts.into_iter().cycle()) {
            let (began, until) = (spent.get(), steps * round / RESTARTS);
            while spent.get() < until && best.1 < good_enough {
                let changed = self.mutated(&script, &mut chance);
                // Early on, a slightly worse script is taken too, to get out of dead ends.
                let leeway = best.1.part(25_000)
                    * ((until - spent.get()) * (chance.next_u64() % 1000) / (until - began)) as i64;
                if let Some(found) = score(&changed).filter(|&found| found >= wait - leeway) {
                    (script, wait) = (changed, found);
                    if wait > best.1 {
                        best = (script.clone(), wait);
                    }
                }
            }
        }
        Some(best)
    }

    /// The number of the visit at `place` once the ring has settled.
    fn opening_at(&self, place: usize) -> usize {
        let laps = if self.setup.network.slaves().next().is_some() {
            2
        } else {
            1
        };
        self.setup.ring.stops.len() * laps + place
    }

    /// Scripts to start from, likeliest first: the ring is quiet, then from some visit on everyone does the same.
    fn openings(&self) -> impl Iterator<Item = Script> {
        let ring = &self.setup.ring;
        let streams: Vec<Sender> = self.setup.network.masters[self.master].high().collect();
        let mut rivals: Vec<usize> = (0..streams.len())
            .filter(|&stream| stream != self.stream)
            .collect();
        rivals.sort_by_key(|&stream| streams[stream].cycle());
        let between_visits = ring.stops.len() / ring.places[self.master].len();
        let length = (ring.round + between_visits * (streams.len() + 1) + 1)
            .min(MAX_MOVES.max(ring.round + 2));
        let script = move |(own, trigger), rest: Move, late_by: usize, rivals: &[usize]| {
            let mut moves = vec![rest; length];
            moves[..ring.round].fill(Move::Idle);
            moves[ring.round..(ring.round + 1 + late_by).min(length)].fill(Move::Idle);
            moves[ring.round] = own;
            let opening = self.opening_at(ring.places[self.master][0]);
            Script {
                opening,
                trigger,
                moves,
                rivals: rivals.to_vec(),
                delay: Ticks::ZERO,
                first_fault: ring.round,
                outage: ring.round + between_visits - 1,

                slaves_behind: 0,
                burst: None,
            }
        };
        let for_streams = [
            (Move::OneLow, Trigger::InLastCycle),
            (Move::Idle, Trigger::AfterLeaving),
            (Move::FillWithLow, Trigger::InLastCycle),
            (Move::One(0), Trigger::InLastCycle),
        ];
        let for_slaves = [
            (Move::Flood, Trigger::OnArrival),
            (Move::FillWithLow, Trigger::OnArrival),
            (Move::Fill, Trigger::OnArrival),
            for_streams[1],
        ];
        let beginnings = if streams[self.stream].as_slave().is_some() {
            for_slaves
        } else {
            for_streams
        };
        let rests = if self.setup.rules.caps_low_traffic() {
            [Move::Flood, Move::Fill]
        } else {
            [Move::Fill, Move::Flood]
        };
        // With too many rivals to simulate, a few still make a witness.
        let affordable = (MAX_RUN_STEPS as usize / 8 / between_visits).min(rivals.len());
        let modest = script(
            for_streams[1],
            Move::One(0),
            0,
            &rivals[..affordable.min(20)],
        );
        let all =
            (0..ring.round.min(16)).flat_map(move |late_by| rests.map(|rest| (late_by, rest)));
        let mut scripts = all.flat_map(move |(late_by, rest)| {
            beginnings.map(|beginning| script(beginning, rest, late_by, &rivals[..affordable]))
        });
        scripts.next().into_iter().chain([modest]).chain(scripts)
    }

    fn mutated(&self, script: &Script, chance: &mut Xoshiro256PlusPlus) -> Script {
        let mut below = |limit: usize| (chance.next_u64() % limit.max(1) as u64) as usize;
        let mut script = script.clone();
        let (ring, network) = (&self.setup.ring, self.setup.network);
        let master = &network.masters[self.master];
        for _ in 0..=below(3) {
            let (at, rivals) = (below(script.moves.len()), script.rivals.len());
            match below(20) {
                0..=2 | 5 if script.burst.is_some() => self.vary_burst(&mut script, &mut below),
                0 | 1 if rivals > 1 => script.rivals.swap(below(rivals), below(rivals)),
                2 => {
                    script.trigger = [
                        Trigger::OnArrival,
                        Trigger::InLastCycle,
                        Trigger::AfterLeaving,
                    ][below(3)]
                }
                3 => script.moves[ring.round] = random_move(&mut below),
                4 if network.faults.is_some() => script.first_fault = at,
                5 => {
                    script.opening = self
                        .opening_at(ring.places[self.master][below(ring.places[self.master].len())])
                }
                6 | 7 if self.setup.rules.order == QueueOrder::LatestStart => {
                    // A request due just after a rival's goes behind it.
                    let rival = master.high_at(below(master.high_count()));
                    let (period, latest) = (rival.edf_period(), network.edf_latest_start(rival));
                    let own_latest = network.edf_latest_start(master.high_at(self.stream));
                    script.delay =
                        (latest + period * [0, 0, 0, 1, 2][below(5)] - own_latest).max(Ticks::ZERO);
                }
                9 if network.outage.is_some() => {
                    script.outage = below(script.moves.len().min(ring.stops.len() * 6))
                }
                10 if master.has_rounds => script.slaves_behind = below(master.slaves.len()),
                8 => {
                    let end = (at + 1 + below(ring.round * 2)).min(script.moves.len());
                    script.moves[at..end].fill(random_move(&mut below));
                }
                _ => script.moves[at] = random_move(&mut below),
            }
        }
        script
    }
}

fn random_move(below: &mut impl FnMut(usize) -> usize) -> Move {
    match below(12) {
        0 | 1 => Move::Idle,
        2 | 3 => Move::One(0),
        4 => Move::One(below(6) as u8),
        5..=7 => Move::Fill,
        8 => Move::FillWithLow,
        9 => Move::Part(below(256) as u8),
        10 => Move::OneLow,
        _ => Move::Flood,
    }
}
