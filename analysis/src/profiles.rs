//! One profile worked out in full: its safe range, its setting and its bounds there.

use crate::bounds::{Bound, MasterBound, Model, SafeRange, Settings};
use crate::network::{Master, Network, Profile, Stream};
use crate::result::{MasterResult, ProfileResult, RingSplit, StreamResult, Terms};
use crate::time::{Micros, Ticks};

pub(crate) struct Outcome<'a> {
    pub model: Model<'a>,
    pub range: SafeRange,
    pub ttr: Ticks,
    /// `ttr` in whole steps, rounded to a side that `bounds` also cover.
    entered: Ticks,
    pub bounds: Vec<MasterBound>,
}

impl<'a> Outcome<'a> {
    pub fn of(model: Model<'a>) -> Self {
        let range = model.safe_range();
        let bus = &model.network.bus;
        let ttr = bus.ttr.unwrap_or_else(|| model.choose(&range));
        let step = bus.line.as_ref().map_or(Ticks(1), |line| line.bit);
        let round_up = model.profile == Profile::Constrained
            || range
                .least()
                .is_some_and(|least| ttr.floor_to(step) < least && least <= ttr);
        let entered = if round_up {
            ttr.ceil_to(step)
        } else {
            ttr.floor_to(step)
        };
        let bounds = model.evaluate_in(
            &range,
            Settings {
                least: ttr.min(entered),
                most: ttr.max(entered),
            },
        );
        Self {
            model,
            range,
            ttr,
            entered,
            bounds,
        }
    }

    /// Only the bounds at one setting.
    pub fn at(model: Model<'a>, ttr: Ticks) -> Self {
        let bounds = model.evaluate(Settings::exactly(ttr));
        Self {
            model,
            range: SafeRange::default(),
            ttr,
            entered: ttr,
            bounds,
        }
    }

    pub fn ttr_us(&self) -> Micros {
        if self.model.profile == Profile::Constrained {
            self.ttr.up()
        } else {
            self.ttr.down()
        }
    }

    pub fn ttr_tbit(&self) -> Option<i64> {
        self.model
            .network
            .bus
            .line
            .as_ref()
            .map(|line| self.entered.floor_div(line.bit))
    }

    pub fn meets_deadlines(&self) -> bool {
        self.model.margin(&self.bounds) >= Ticks::ZERO
    }

    /// Whether every batch of fragments is sent within its dispatcher cycle.
    pub fn guarantees_flows(&self) -> bool {
        self.model.profile == Profile::Constrained && self.bounds[0].token_cycle.is_bounded()
    }

    /// Every stream whose deadline binds under this profile, or whose wait is only reported.
    pub fn streams(&self) -> impl Iterator<Item = (&'a Master, &'a Stream, Bound)> + '_ {
        self.model
            .network
            .masters
            .iter()
            .zip(&self.bounds)
            .flat_map(|(master, bounds)| {
                let low = master
                    .low
                    .iter()
                    .zip(&bounds.low)
                    .filter(|(stream, _)| stream.deadline.is_some());
                master
                    .high
                    .iter()
                    .zip(&bounds.high)
                    .chain(low)
                    .map(move |(stream, &bound)| (master, stream, bound))
            })
    }

    /// The name and the failed attempt of each of those streams and, where the profile guarantees them, of each flow.
    pub fn guaranteed_messages(&self) -> impl Iterator<Item = (&'a Master, &'a str, Ticks)> + '_ {
        let streams = self
            .streams()
            .map(|(master, stream, _)| (master, stream.name.as_str(), stream.attempt.failed));
        let masters = self
            .model
            .network
            .masters
            .iter()
            .filter(|_| self.model.profile == Profile::Constrained);
        let flows = |master: &'a Master| {
            master
                .flows
                .iter()
                .map(move |flow| (master, flow.name.as_str(), flow.attempt.failed))
        };
        streams.chain(masters.flat_map(flows))
    }

    pub fn slack(&self, stream: &Stream, bound: Bound) -> Option<Ticks> {
        Some(self.model.network.latest_start(stream)? - bound.wait)
    }

    pub fn result(&self) -> ProfileResult {
        let network = self.model.network;
        let most_urgent = self
            .streams()
            .filter(|(_, stream, _)| stream.deadline.is_some())
            .min_by_key(|(_, stream, _)| stream.deadline);
        let least_slack = self.model.least_slack(&self.bounds);
        let delivers = !self
            .guaranteed_messages()
            .any(|(_, _, failed_attempt)| self.model.can_lose(failed_attempt));
        ProfileResult {
            schedulable: self.meets_deadlines() && delivers,
            ttr_us: self.ttr_us(),
            ttr_tbit: self.ttr_tbit(),
            ttr_min_us: self.range.least().filter(|_| delivers).map(Ticks::up),
            ttr_max_us: self.range.most().filter(|_| delivers).map(Ticks::down),
            least_slack_us: least_slack.and_then(Ticks::bounded_down),
            shortest_deadline_us: most_urgent.and_then(|(_, stream, bound)| {
                (bound.wait + network.after_wait(stream)).bounded_up()
            }),
            low_priority_percent: self.low_priority_percent(),
            needs_modified_firmware: self.model.profile.needs_modified_firmware(),
            rings: self.rings(),
            masters: (0..network.masters.len())
                .map(|master| self.master_result(master))
                .collect(),
        }
    }

    fn master_result(&self, index: usize) -> MasterResult {
        let (master, bounds) = (&self.model.network.masters[index], &self.bounds[index]);
        let idle_rotation = self.model.real_ring.idle_rotation(index);
        let result = |(stream, &bound): (&Stream, &Bound)| StreamResult {
            name: stream.name.clone(),
            path: stream.path.clone(),
            slave_address: stream.slave.as_ref().map(|slave| slave.address),
            cycle_us: stream.cycle.up(),
            overhead_us: stream.overhead.up(),
            deadline_us: stream.deadline.map(Ticks::down),
            wait_us: bound.wait.bounded_up(),
            response_us: (bound.wait + stream.cycle + stream.overhead).bounded_up(),
            slack_us: self
                .slack(stream, bound)
                .filter(|_| bound.wait.is_bounded())
                .map(Ticks::down),
            terms: terms(bound, idle_rotation),
            witness_wait_us: None,
        };
        let low = master
            .low
            .iter()
            .zip(&bounds.low)
            .filter(|(stream, _)| stream.deadline.is_some());
        MasterResult {
            address: master.address,
            name: master.name.clone(),
            token_cycle_us: bounds.token_cycle.bounded_up(),
            streams: master.high.iter().zip(&bounds.high).map(result).collect(),
            low_streams: low.map(result).collect(),
        }
    }

    fn rings(&self) -> Option<RingSplit> {
        let (network, ring) = (self.model.network, &self.model.real_ring);
        let slow_ttr = ring.slow_target(network, self.entered)?;
        let group = |slow: bool| {
            network
                .masters
                .iter()
                .zip(&ring.slow)
                .filter(move |&(_, &is_slow)| is_slow == slow)
                .map(|(master, _)| master)
        };
        let handing_off = group(false).next_back()?;
        let claimant = network
            .masters
            .iter()
            .find(|master| master.address != handing_off.address)?;
        let line = network.bus.line.as_ref();
        // It takes the token with it; after the time-out its predecessor tries it three times, then takes over.
        let recovery = line.map(|line| {
            line.token_timeout(claimant.address) + (handing_off.pass + line.slot_time) * 3
        });
        Some(RingSplit {
            fast: group(false).map(|master| master.address).collect(),
            slow: group(true).map(|master| master.address).collect(),
            proposed: network
                .masters
                .iter()
                .all(|master| master.on_slow_ring.is_none()),
            slow_ttr_us: slow_ttr.down(),
            slow_ttr_tbit: line.map(|line| slow_ttr.floor_div(line.bit)),
            handoff_recovery_us: recovery.and_then(Ticks::bounded_up),
        })
    }

    /// A steady-state estimate with all low-priority streams saturated: see "Comparing profiles" in `docs/methods.md`.
    pub fn low_priority_percent(&self) -> Option<u8> {
        let (network, ring) = (self.model.network, &self.model.real_ring);
        network
            .masters
            .iter()
            .find(|master| !master.low.is_empty())?;
        let busy = self.high_priority_share(network);
        let rounds = (ring.stops.len() / ring.round) as f64;
        let (mut fixed, mut senders, mut overruns, mut capped) = (0.0, 0.0, 0.0, 0.0);
        for (master, places) in network.masters.iter().zip(&ring.places) {
            let visits = places.len() as f64 / rounds;
            let polled = master
                .high
                .iter()
                .filter(|stream| stream.slave.is_some() && self.model.profile != Profile::Edf);
            let upkeep = if master.low.is_empty() || self.model.profile == Profile::Constrained {
                master.upkeep(&network.bus)
            } else {
                master.poll_list
            };
            fixed +=
                visits * (master.pass + upkeep + polled.map(|stream| stream.cycle).sum()).0 as f64;
            if !master.low.is_empty() {
                senders += visits;
                overruns += visits * master.longest_low_stream().0 as f64 / 2.0;
                capped += master.capped_low_load().unwrap_or_default().0 as f64;
            }
        }
        if let Some(hold) = network.dispatcher.hold() {
            let allocated = |master: &Master| {
                let longest_cycle = master
                    .best_effort_streams()
                    .map(|stream| stream.cycle)
                    .max();
                let whole_cycles =
                    longest_cycle.map(|cycle| master.best_effort_allocation().floor_to(cycle));
                master.dpl_allocation() + whole_cycles.unwrap_or_default()
            };
            let low: Ticks = network.masters.iter().map(allocated).sum();
            return Some(
                (100.0 * low.0 as f64 / hold.max(self.model.full_cycle().length).0 as f64).round()
                    as u8,
            );
        }
        let free = (1.0 - busy).max(0.0);
        let low = match self.model.profile {
            Profile::Constrained => capped,
            _ if self.ttr.0 as f64 * free <= fixed => 0.0,
            // Each sender holds T_TR − rotation + half a cycle, and rotation · free = fixed + low.
            _ => {
                ((senders * self.ttr.0 as f64 + overruns) * free - senders * fixed)
                    / (free + senders)
            }
        };
        Some((100.0 * free * low / (fixed + low)).round() as u8)
    }

    fn high_priority_share(&self, network: &Network) -> f64 {
        let streams = network.masters.iter().flat_map(|master| &master.high);
        let periodic =
            streams.filter(|stream| stream.slave.is_none() || self.model.profile == Profile::Edf);
        periodic
            .map(|stream| stream.cycle.0 as f64 / network.edf_timing(stream).0.0 as f64)
            .sum()
    }
}

/// Splits a wait so that the parts add up: what no other term explains is the other masters'.
fn terms(bound: Bound, idle_rotation: Ticks) -> Option<Terms> {
    let mut left = bound.wait.bounded_up()?.nanos();
    let mut take = |part: Ticks| {
        let taken = part.min(Ticks::HORIZON).up().nanos().clamp(0, left);
        left -= taken;
        Micros::from_nanos(taken)
    };
    Some(Terms {
        token_visits: bound.visits,
        release_us: take(bound.release),
        faults_us: take(bound.faults),
        token_passing_us: take(idle_rotation * bound.visits),
        own_master_us: take(bound.own),
        other_masters_us: take(Ticks::HORIZON),
    })
}
