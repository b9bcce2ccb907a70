//! Guaranteed figures: no legal run exceeds them. `docs/methods.md` and `docs/tight-bounds.md` have the arguments.

mod constrained;
mod edf;
mod faults;
mod fifo;
mod load;
mod prices;
mod queued;
mod range;
mod recurrence;
mod wave;
mod window;

pub(crate) use faults::FaultCost;
pub(crate) use range::SafeRange;

use crate::iph::Flows;
use crate::network::{Faults, Network, Profile, Stream};
use crate::plan::PlanError;
use crate::ring::{self, Ring};
use crate::time::Ticks;
use load::Load;

/// A bound on one stream's wait, with what it is made of.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub wait: Ticks,
    /// Token visits to its master, up to the one in which it starts.
    pub visits: i64,
    /// Its own master's cycles before it.
    pub own: Ticks,
    pub faults: Ticks,
    /// Time before the request joins the queue: a slave's pause, and the wait for the dispatcher.
    pub release: Ticks,
}

impl Bound {
    pub const NONE: Self = Self {
        wait: Ticks::UNBOUNDED,
        visits: 0,
        own: Ticks::ZERO,
        faults: Ticks::ZERO,
        release: Ticks::ZERO,
    };

    fn tighter(self, other: Self) -> Self {
        if other.wait < self.wait { other } else { self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MasterBound {
    pub token_cycle: Ticks,
    /// The longest stretch of time that any of these bounds reasons about.
    pub span: Ticks,
    pub high: Vec<Bound>,
    /// Per low-priority stream; only the constrained profile has any.
    pub low: Vec<Bound>,
}

/// The settings of T_TR for which one evaluation holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub least: Ticks,
    pub most: Ticks,
}

impl Settings {
    pub fn exactly(ttr: Ticks) -> Self {
        Self {
            least: ttr,
            most: ttr,
        }
    }
}

/// One network under one profile.
pub(crate) struct Model<'a> {
    pub network: &'a Network,
    pub profile: Profile,
    /// The ring as the recurrence may rely on it, whose passes may be shorter than those of `real_ring`.
    ring: Ring,
    pub real_ring: Ring,
    pub faults: Option<FaultCost>,
    pub flows: &'a Flows,
    loads: Vec<Load>,
}

impl<'a> Model<'a> {
    /// The plan must have what the profile needs: see [`lacks`].
    pub fn new(network: &'a Network, profile: Profile, flows: &'a Flows) -> Self {
        Self::under(network, profile, flows, network.faults)
    }

    /// The same with other faults than the plan's.
    pub fn under(
        network: &'a Network,
        profile: Profile,
        flows: &'a Flows,
        faults: Option<Faults>,
    ) -> Self {
        let mut ring = Ring::of(network, profile);
        let real_ring = ring.clone();
        let faults = faults.and_then(|faults| FaultCost::of(network, faults, Ticks::ZERO));
        let skipped_passes: Ticks = ring.stops[..ring.round].iter().map(|stop| stop.pass).sum();
        if faults.as_ref().is_some_and(|faults| faults.can_lose_token)
            && network.token_recovery() < skipped_passes
        {
            // Reclaiming a lost token skips passes, so a round can then be shorter than an idle one.
            ring.hasten(Ticks::UNBOUNDED);
        } else if let Some(line) = &network.bus.line {
            // The line delay is that of the farthest pair of stations; neighbours may have none.
            ring.hasten(line.line_delay);
        }
        let loads = network
            .masters
            .iter()
            .map(|master| Load::of(network, master, profile))
            .collect();
        Self {
            network,
            profile,
            ring,
            real_ring,
            faults,
            flows,
            loads,
        }
    }

    fn targets(&self, ttr: Ticks) -> Vec<Ticks> {
        self.real_ring.targets(self.network, ttr)
    }

    /// The tightest bounds that we can show, per master.
    pub fn evaluate(&self, settings: Settings) -> Vec<MasterBound> {
        match self.profile {
            Profile::Constrained => constrained::evaluate(self, settings.least),
            _ => queued::evaluate(self, settings, queued::Goal::Tightest, &mut Vec::new()),
        }
    }

    /// The same with less work: bounds are tightened only where they decide the verdict.
    fn evaluate_quickly(
        &self,
        settings: Settings,
        passed: &mut queued::Passed,
    ) -> Vec<MasterBound> {
        match self.profile {
            Profile::Constrained => constrained::evaluate(self, settings.least),
            _ => queued::evaluate(self, settings, queued::Goal::Verdict, passed),
        }
    }

    /// The least room under any deadline or watchdog: negative when one is missed.
    pub fn margin(&self, bounds: &[MasterBound]) -> Ticks {
        self.least_room(bounds, longest_tolerable_wait)
            .unwrap_or(Ticks::UNBOUNDED)
    }

    /// The same under deadlines alone; `None` if no stream has one.
    pub fn least_slack(&self, bounds: &[MasterBound]) -> Option<Ticks> {
        self.least_room(bounds, Network::latest_start)
    }

    fn least_room(
        &self,
        bounds: &[MasterBound],
        limit: impl Fn(&Network, &Stream) -> Option<Ticks>,
    ) -> Option<Ticks> {
        let masters = self.network.masters.iter().zip(bounds);
        let streams = masters.flat_map(|(master, bound)| {
            master
                .high
                .iter()
                .zip(&bound.high)
                .chain(master.low.iter().zip(&bound.low))
        });
        streams
            .filter_map(|(stream, bound)| Some(limit(self.network, stream)? - bound.wait))
            .min()
    }

    /// Whether the faults can defeat every attempt of a message whose failed attempt lasts that long.
    pub fn can_lose(&self, failed_attempt: Ticks) -> bool {
        let retries = self
            .network
            .bus
            .line
            .as_ref()
            .map_or(0, |line| line.max_retries);
        self.faults.as_ref().is_some_and(|cost| {
            cost.retries_needed(failed_attempt)
                .is_none_or(|needed| needed > retries)
        })
    }

    /// Whether a full round fits in the dispatcher cycle, if any traffic waits for that.
    pub fn is_within_budget(&self) -> bool {
        self.used_dispatcher_cycle()
            .is_none_or(|cycle| self.full_cycle().length <= cycle)
    }

    /// T_DCY, if any traffic waits for it.
    pub fn used_dispatcher_cycle(&self) -> Option<Ticks> {
        let has_flows = self.flows.peaks.iter().any(|&peak| peak > Ticks::ZERO);
        self.flows
            .cycle
            .filter(|_| has_flows || self.network.dispatcher.holds_all_traffic)
    }

    pub fn is_safe(&self, settings: Settings) -> bool {
        self.margin(&self.evaluate_quickly(settings, &mut Vec::new())) >= Ticks::ZERO
    }
}

/// The watchdog must also outlast the recovery from one lost token.
pub(crate) fn watchdog_wait(network: &Network, stream: &Stream) -> Option<Ticks> {
    Some(stream.slave.as_ref()?.watchdog.time()? - network.token_recovery() - stream.cycle)
}

pub(crate) fn longest_tolerable_wait(network: &Network, stream: &Stream) -> Option<Ticks> {
    network
        .latest_start(stream)
        .into_iter()
        .chain(watchdog_wait(network, stream))
        .min()
}

/// What the plan would have to add for `profile` to apply.
pub(crate) fn lacks(network: &Network, profile: Profile) -> Vec<PlanError> {
    if network.dispatcher.holds_all_traffic && profile != Profile::Constrained {
        let message = "must be constrained, which is what a dispatcher with `traffic: all` imposes";
        return vec![PlanError::new("profile", message)];
    }
    let mut lacks = Vec::new();
    match profile {
        Profile::Fifo => {}
        Profile::Edf => {
            for (stream, _) in network.slaves() {
                if stream
                    .deadline
                    .is_none_or(|deadline| deadline < Ticks::MICROSECOND)
                {
                    let path = format!("{}.deadline", stream.path);
                    lacks.push(PlanError::new(
                        path,
                        "the edf profile needs a deadline on every slave",
                    ));
                }
            }
            if network.slaves().next().is_some() && network.bus.min_slave_interval > Ticks::ZERO {
                let message =
                    "the edf profile polls by deadline and cannot keep a minimum slave interval";
                lacks.push(PlanError::new("bus.min_slave_interval", message));
            }
        }
        Profile::Constrained => {
            for master in network
                .masters
                .iter()
                .filter(|master| master.capped_low_load().is_none())
            {
                let message = "the constrained profile needs a cap on each master that has low-priority streams";
                lacks.push(PlanError::new(
                    format!("{}.low_per_visit", master.path),
                    message,
                ));
            }
        }
        Profile::RotatingRing => {
            if ring::split(network).is_none() {
                lacks.push(PlanError::new(
                    "profile",
                    "a rotating ring needs at least one fast and one slow master",
                ));
            }
        }
    }
    lacks
}
