//! Counts what happens in a run, in memory that does not grow with it.

use super::dispatcher::Dispatcher;
use super::engine::Engine;
use super::hooks::{Job, Moment, Observer, Sent};
use super::random::RandomTraffic;
use super::setup::Setup;
use super::summary::{ClassTotal, Histogram, MasterRun, Simulation, StreamRun};
use super::{Run, Trace};
use crate::model::{Flow, Master, Micros, Sender, Ticks};
use crate::result::StreamResult;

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
    responses: Tally,
    overhead: Ticks,
    /// The most that its own cycle counts for in a response. A restarting slave stands for a healthy one.
    own_cycle: Ticks,
    /// The time that it has to start in, or to finish in.
    allowed: Ticks,
    is_unlimited: bool,
    missed: u64,
    lost: u64,
}

impl<'a> StreamTally<'a> {
    /// Without a bound or a deadline, its bins reach `typical`.
    fn of(sender: Sender<'a>, bounds: Option<&StreamResult>, typical: Ticks) -> Self {
        let allowed = sender.deadline().map(|time| time - sender.overhead());
        let reach = allowed.map_or(typical, |allowed| allowed.max(Ticks::ZERO) * 2);
        let healthy_cycle = bounds.map(|bounds| bounds.cycle_us.ticks());
        Self {
            name: sender.name(),
            class: match sender {
                Sender::Low(stream) if stream.is_ip => IP_BEST_EFFORT,
                Sender::Low(_) => LOW,
                Sender::Stream(_) | Sender::Slave(_) => HIGH,
            },
            waits: Tally::new(bounds.and_then(|it| it.wait_us), reach),
            responses: Tally::new(
                bounds.and_then(|it| it.response_us),
                reach + sender.cycle() + sender.overhead(),
            ),
            overhead: sender.overhead(),
            own_cycle: (healthy_cycle.filter(|&cycle| cycle < sender.cycle()))
                .unwrap_or(Ticks::UNBOUNDED),
            allowed: allowed.unwrap_or(Ticks::UNBOUNDED),
            is_unlimited: matches!(sender, Sender::Low(stream) if stream.period().is_none()),
            missed: 0,
            lost: 0,
        }
    }

    fn of_flow(flow: &'a Flow, bound: Option<Micros>, dispatcher_cycle: Ticks) -> Self {
        let (cycle, reach) = (flow.message.cycle, dispatcher_cycle * 2);
        let response = bound.and_then(|wait| (wait.ticks() + cycle).bounded_up());
        Self {
            name: &flow.message.name,
            class: IP_FLOWS,
            waits: Tally::new(bound, reach),
            responses: Tally::new(response, reach + cycle),
            overhead: Ticks::ZERO,
            own_cycle: Ticks::UNBOUNDED,
            allowed: dispatcher_cycle,
            is_unlimited: false,
            missed: 0,
            lost: 0,
        }
    }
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
            let high = (master.high().zip(&bounds.streams))
                .map(|(stream, bounds)| StreamTally::of(stream, Some(bounds), typical));
            let mut low_bounds = bounds.low_streams.iter();
            let low = master.low.iter().map(|stream| {
                let bounds = stream.deadline.and_then(|_| low_bounds.next());
                StreamTally::of(Sender::Low(stream), bounds, typical)
            });
            let flow_bound = bounds
                .token_cycle_us
                .filter(|_| setup.rules.caps_low_traffic());
            let flows = (master.flows.iter())
                .map(|flow| StreamTally::of_flow(flow, flow_bound, setup.dispatcher_cycle));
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
            responses: tally.responses.histogram(),
            unlimited: tally.is_unlimited,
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
            masters.iter().map(|master| master.rotations.count).sum(),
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
            let (wait, own) = (sent.start - since, sent.end - sent.start);
            tally.waits.add(wait);
            (tally.responses).add(wait + own.min(tally.own_cycle) + tally.overhead);
            tally.missed += u64::from(sent.lost || done - since > tally.allowed);
            tally.lost += u64::from(sent.lost);
        }
    }

    fn visited(&mut self, at: &Moment) {
        self.rotations[at.master].add(at.arrival - at.previous_arrival);
    }
}
