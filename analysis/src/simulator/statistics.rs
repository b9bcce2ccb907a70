//! Counts what happens in a run, in memory that does not grow with it.

use super::dispatcher::Dispatcher;
use super::engine::Engine;
use super::hooks::{Job, Moment, Observer, Sent};
use super::random::RandomTraffic;
use super::setup::Setup;
use super::summary::{ClassTotal, Histogram, MasterRun, Simulation, StreamRun};
use super::{Run, Trace};
use crate::model::{Master, Micros, Sender, Ticks};

const BINS: usize = 40;
const CLASSES: [&str; 6] = [
    "high",
    "low",
    "ip_flows",
    "upkeep",
    "token",
    "ip_best_effort",
];
const HIGH: usize = 0;
const LOW: usize = 1;
const IP_FLOWS: usize = 2;
const UPKEEP: usize = 3;
const TOKEN: usize = 4;
const IP_BEST_EFFORT: usize = 5;

struct Tally {
    bound: Option<Micros>,
    bin: Ticks,
    bins: [u64; BINS],
    total: i128,
    longest: Ticks,
}

impl Tally {
    /// The bins reach the bound, or `fallback` without one.
    fn new(bound: Option<Micros>, fallback: Ticks) -> Self {
        let reach = bound.map_or(fallback, Micros::ticks);
        let bin = (reach.part(BINS as i64) + Ticks(1)).ceil_to(Ticks::NANOSECOND);
        Self {
            bound,
            bin,
            bins: [0; BINS],
            total: 0,
            longest: Ticks::ZERO,
        }
    }

    fn add(&mut self, time: Ticks) {
        self.bins[((time.0 as u64 / self.bin.0 as u64) as usize).min(BINS - 1)] += 1;
        self.total += i128::from(time.0);
        self.longest = self.longest.max(time);
    }

    fn histogram(&self) -> Histogram {
        let count: u64 = self.bins.iter().sum();
        Histogram {
            count,
            mean_us: Ticks((self.total / i128::from(count.max(1))) as i64).down(),
            longest_us: self.longest.down(),
            bound_us: self.bound,
            bin_us: self.bin.down(),
            bins: self.bins.to_vec(),
        }
    }
}

struct StreamTally<'a> {
    name: &'a str,
    class: usize,
    waits: Tally,
    /// The time that it has to start in, or to finish in.
    allowed: Ticks,
    missed: u64,
    lost: u64,
}

pub(super) struct Statistics<'a> {
    setup: &'a Setup<'a>,
    rotations: Vec<Tally>,
    /// Per master: high-priority streams, low-priority streams, flows.
    streams: Vec<Vec<StreamTally<'a>>>,
    classes: [(u64, Ticks); CLASSES.len()],
}

impl<'a> Statistics<'a> {
    pub fn new(setup: &'a Setup<'a>) -> Self {
        let network = setup.network;
        let mut statistics = Self {
            setup,
            rotations: Vec::new(),
            streams: Vec::new(),
            classes: Default::default(),
        };
        for ((master, bounds), &target) in network
            .masters
            .iter()
            .zip(&setup.result.masters)
            .zip(&setup.targets)
        {
            let typical = bounds
                .token_cycle_us
                .map_or(target + network.bus.ring_latency, Micros::ticks)
                * 4;
            let tally =
                |name: &'a str, class: usize, bound: Option<Micros>, allowed: Option<Ticks>| {
                    let waits = Tally::new(
                        bound,
                        allowed.map_or(typical, |allowed| allowed.max(Ticks::ZERO) * 2),
                    );
                    StreamTally {
                        name,
                        class,
                        waits,
                        allowed: allowed.unwrap_or(Ticks::UNBOUNDED),
                        missed: 0,
                        lost: 0,
                    }
                };
            let allowed = |sender: Sender| Some(sender.deadline()? - sender.overhead());
            let high = master
                .high()
                .zip(&bounds.streams)
                .map(|(stream, bound)| tally(stream.name(), HIGH, bound.wait_us, allowed(stream)));
            let mut low_bounds = bounds.low_streams.iter();
            let low = master.low.iter().map(|stream| {
                let bound = stream.deadline.and_then(|_| low_bounds.next()?.wait_us);
                tally(
                    &stream.message.name,
                    if stream.is_ip { IP_BEST_EFFORT } else { LOW },
                    bound,
                    allowed(Sender::Low(stream)),
                )
            });
            let flow_bound = bounds
                .token_cycle_us
                .filter(|_| setup.rules.caps_low_traffic());
            let flows = master.flows.iter().map(|flow| {
                tally(
                    &flow.message.name,
                    IP_FLOWS,
                    flow_bound,
                    Some(setup.dispatcher_cycle),
                )
            });
            statistics
                .streams
                .push(high.chain(low).chain(flows).collect());
            statistics
                .rotations
                .push(Tally::new(bounds.token_cycle_us, typical));
        }
        statistics
    }

    /// Per stream and flow of one master, the requests that are unsent and past their deadlines when the run ends.
    fn overdue(&self, index: usize, engine: &Engine, traffic: &RandomTraffic) -> Vec<u64> {
        let (master, station) = (&self.setup.network.masters[index], &engine.stations[index]);
        let high = station.unsent_high().map(|request| {
            (
                request.released,
                request.stream,
                master.high_at(request.stream),
            )
        });
        let low = station
            .dispatcher
            .iter()
            .flat_map(Dispatcher::unsent_dpl)
            .chain(traffic.unsent_low(index));
        let low = low.map(|(released, stream)| {
            (
                released,
                master.high_count() + stream,
                Sender::Low(&master.low[stream]),
            )
        });
        let mut overdue = vec![0; master.high_count() + master.low.len()];
        for (released, at, stream) in high.chain(low) {
            let past_due = engine.now - released - self.streams[index][at].allowed;
            if past_due > Ticks::ZERO {
                let backlog = stream
                    .period()
                    .map_or(0, |_| past_due.floor_div(traffic.mean_interval(stream)));
                overdue[at] = overdue[at].max(1 + backlog as u64);
            }
        }
        let fragments = station
            .dispatcher
            .iter()
            .flat_map(|dispatcher| dispatcher.overdue_fragments(engine.now));
        overdue.into_iter().chain(fragments).collect()
    }

    pub fn finish(
        mut self,
        engine: &Engine,
        traffic: &RandomTraffic,
        run: &Run,
        trace: Trace,
    ) -> Simulation {
        let network = self.setup.network;
        let stream_run = |(tally, overdue): (&StreamTally, u64)| StreamRun {
            name: tally.name.to_owned(),
            class: CLASSES[tally.class].into(),
            missed: tally.missed.saturating_add(overdue),
            overdue,
            lost: tally.lost,
            waits: tally.waits.histogram(),
        };
        let master_run = |(index, master): (usize, &Master)| MasterRun {
            address: master.address,
            name: master.name.clone(),
            rotations: self.rotations[index].histogram(),
            streams: self.streams[index]
                .iter()
                .zip(self.overdue(index, engine, traffic))
                .map(stream_run)
                .collect(),
        };
        let masters: Vec<MasterRun> = network.masters.iter().enumerate().map(master_run).collect();
        let message_cycles = self.classes.iter().map(|&(count, _)| count).sum();
        self.classes[TOKEN] = (
            engine.visits as u64,
            engine.now - self.classes.iter().map(|&(_, busy)| busy).sum(),
        );
        let has_ip_streams = self
            .streams
            .iter()
            .flatten()
            .any(|tally| tally.class == IP_BEST_EFFORT);
        let classes = CLASSES
            .into_iter()
            .zip(self.classes)
            .take(IP_BEST_EFFORT + usize::from(has_ip_streams));
        let high = masters
            .iter()
            .flat_map(|master| &master.streams)
            .filter(|stream| stream.class == CLASSES[HIGH]);
        Simulation {
            seed: run.seed,
            load_percent: run.load_percent,
            duration_us: engine.now.down(),
            message_cycles,
            deadline_misses: high.map(|stream| stream.missed).sum(),
            classes: classes
                .map(|(class, (count, busy))| ClassTotal {
                    class: class.into(),
                    count,
                    busy_us: busy.down(),
                })
                .collect(),
            masters,
            trace,
        }
    }
}

impl Observer for Statistics<'_> {
    fn sent(&mut self, at: &Moment, sent: &Sent) {
        let master = &self.setup.network.masters[at.master];
        let index = match sent.job {
            Job::High(stream) => Some(stream),
            Job::Low(stream) => Some(master.high_count() + stream),
            Job::Fragment(flow) => Some(master.high_count() + master.low.len() + flow),
            _ => None,
        };
        let class = index.map_or(UPKEEP, |index| self.streams[at.master][index].class);
        self.classes[class].0 += 1;
        self.classes[class].1 += sent.end - sent.start;
        if let (Some(index), Some(since)) = (index, sent.waiting_since) {
            let tally = &mut self.streams[at.master][index];
            let done = if self.setup.network.deadline_covers_cycle {
                sent.end
            } else {
                sent.start
            };
            tally.waits.add(sent.start - since);
            tally.missed += u64::from(sent.lost || done - since > tally.allowed);
            tally.lost += u64::from(sent.lost);
        }
    }

    fn visited(&mut self, at: &Moment) {
        self.rotations[at.master].add(at.arrival - at.previous_arrival);
    }
}
