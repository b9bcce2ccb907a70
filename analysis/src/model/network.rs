//! The validated network that the bounds and the simulator share.

use super::{
    Bus, Chain, Disturbance, Faults, Flow, Master, Outage, Profile, Segment, Sender, ServiceKind,
    Slave, Ticks, Watchdog, longest,
};
use std::sync::Arc;

/// A plan that has passed validation. Make one with [`Network::from_plan`].
#[derive(Clone, Debug)]
pub struct Network {
    /// Only handed back to callers and edited in `plan/`. Nothing is worked out from it.
    pub(crate) document: Arc<serde_json::Value>,
    pub(crate) name: String,
    pub(crate) profile: Option<Profile>,
    pub(crate) deadline_covers_cycle: bool,
    pub(crate) bus: Bus,
    pub(crate) dispatcher: Dispatcher,
    pub(crate) faults: Option<Faults>,
    /// Set only in a network that `disturbed` has made.
    pub(crate) disturbance: Option<Disturbance>,
    pub(crate) outage: Option<Outage>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) installed: Option<Installed>,
    /// In ring order: by rising address.
    pub(crate) masters: Vec<Master>,
    pub(crate) chains: Vec<Chain>,
}

/// What the master's project has now. The planner keeps its T_TR where that is safe.
#[derive(Clone, Debug)]
pub(crate) struct Installed {
    pub ttr: Option<Ticks>,
    pub watchdog: Option<Ticks>,
    pub typical_cycle: Option<Ticks>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dispatcher {
    /// T_DCY
    pub cycle: Option<Ticks>,
    pub is_proposed: bool,
    /// What waits for the cycle, if the plan says. If not, only flows do.
    pub traffic: Option<HeldTraffic>,
    /// The multiple of the default work that the schedule search may do.
    pub effort: i64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum HeldTraffic {
    Flows,
    /// Streams and slaves too (IM 3.3).
    All,
}

impl Dispatcher {
    pub fn holds_all_traffic(&self) -> bool {
        self.traffic == Some(HeldTraffic::All)
    }
}

impl Network {
    /// The plan's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The plan as it was given, with keys, choices and numbers in their standard spelling.
    pub fn plan(&self) -> &serde_json::Value {
        &self.document
    }

    /// The part of a deadline that is not left for waiting: D − D'.
    pub(crate) fn after_wait(&self, sender: Sender) -> Ticks {
        sender.overhead()
            + if self.deadline_covers_cycle {
                sender.cycle()
            } else {
                Ticks::ZERO
            }
    }

    /// D'
    pub(crate) fn latest_start(&self, sender: Sender) -> Option<Ticks> {
        Some(sender.deadline()? - self.after_wait(sender))
    }

    /// The same from a release into an edf queue. A slave spends half its deadline waiting for that release.
    pub(crate) fn edf_latest_start(&self, sender: Sender) -> Ticks {
        let before_release = sender.as_slave().map(Slave::edf_period).unwrap_or_default();
        sender.deadline().unwrap_or(Ticks::DAY) - before_release - self.after_wait(sender)
    }

    /// The longest wait that a slave's watchdog outlasts.
    pub(crate) fn watchdog_wait(&self, sender: Sender) -> Option<Ticks> {
        Some(sender.as_slave()?.survived_gap()? - sender.cycle())
    }

    /// The retries that every cycle holds. A fault model counts them instead.
    pub(crate) fn retries_per_cycle(&self) -> i64 {
        self.bus
            .line
            .as_ref()
            .filter(|_| self.faults.is_none())
            .map_or(0, |line| line.max_retries)
    }

    /// Gives the installed watchdog to each slave that states none. A tool stores 0 where there is none.
    pub(crate) fn share_installed_watchdog(&mut self) {
        let installed = self.installed.as_ref().and_then(|it| it.watchdog);
        let Some(time) = installed.filter(|&time| time >= Ticks::NANOSECOND) else {
            return;
        };
        let slaves = self
            .masters
            .iter_mut()
            .flat_map(|master| &mut master.slaves);
        for slave in slaves.filter(|slave| slave.watchdog == Watchdog::Unstated) {
            (slave.watchdog, slave.has_installed_watchdog) = (Watchdog::After(time), true);
        }
    }

    /// Gives each master the services that the bus's plan and its slaves call for.
    pub(crate) fn plan_services(&mut self) {
        let retries = self.retries_per_cycle();
        let Some(line) = &self.bus.line else { return };
        for master in &mut self.masters {
            master.services =
                self.bus
                    .services
                    .services(&master.own_line(line), &master.slaves, retries);
        }
        if let Some(pace) = self.pace() {
            // A constant cycle has one Global_Control however long it is, and another as the clock of isochronous slaves.
            let keeper = &mut self.masters[pace.master];
            // Its broadcast waits for the acyclic part of the cycle.
            keeper
                .services
                .retain(|service| !matches!(service.kind, ServiceKind::ParameterBroadcast));
            if let Some(opening) = keeper.opening_service() {
                let is_clock = keeper
                    .slaves
                    .iter()
                    .any(|slave| slave.isochronous.is_some());
                let service = keeper.services[opening];
                keeper
                    .services
                    .resize(opening + 1 + usize::from(is_clock), service);
            }
        }
    }

    /// What the parameter broadcast takes from a constant cycle.
    pub(crate) fn keepers_broadcast(&self, keeper: &Master) -> Ticks {
        let broadcast = |line| {
            self.bus
                .services
                .broadcast(&keeper.own_line(line), &keeper.slaves)
        };
        self.bus
            .line
            .as_ref()
            .and_then(broadcast)
            .map_or(Ticks::ZERO, |service| service.cycle)
    }

    pub(crate) fn has_slaves(&self) -> bool {
        self.slaves().next().is_some()
    }

    pub(crate) fn has_watchdogs(&self) -> bool {
        self.slaves().any(|slave| slave.watchdog.time().is_some())
    }

    /// The longest wait that keeps both the deadline and the watchdog. In a disturbance only the watchdog binds.
    pub(crate) fn longest_tolerable_wait(&self, sender: Sender) -> Option<Ticks> {
        self.latest_start(sender)
            .filter(|_| self.disturbance.is_none())
            .into_iter()
            .chain(self.watchdog_wait(sender))
            .min()
    }

    /// The same with a slave's share of its chains' deadlines and of its F_WD_Time. It guides searches, and decides no verdict.
    pub(crate) fn wait_to_aim_for(&self, sender: Sender) -> Option<Ticks> {
        let share = sender
            .as_slave()
            .filter(|_| self.disturbance.is_none())
            .and_then(|slave| Some(slave.reaction_gap? - sender.cycle()));
        self.longest_tolerable_wait(sender)
            .into_iter()
            .chain(share)
            .min()
    }

    /// How long a lost token keeps the bus silent: the lowest address claims it.
    pub(crate) fn token_recovery(&self) -> Ticks {
        let timeout = self
            .bus
            .line
            .as_ref()
            .map(|line| line.token_timeout(self.masters[0].address));
        timeout.unwrap_or_default()
    }

    pub(crate) fn slaves(&self) -> impl Iterator<Item = &Slave> {
        self.masters.iter().flat_map(|master| &master.slaves)
    }

    pub(crate) fn senders(&self) -> impl Iterator<Item = Sender<'_>> {
        self.masters.iter().flat_map(Master::senders)
    }

    pub(crate) fn flows(&self) -> impl Iterator<Item = &Flow> {
        self.masters.iter().flat_map(|master| &master.flows)
    }

    /// High-priority streams and slaves in all.
    pub(crate) fn high_count(&self) -> usize {
        self.masters.iter().map(Master::high_count).sum()
    }

    /// Each of them, as the index of its master and its own index there.
    pub(crate) fn high_indices(&self) -> impl Iterator<Item = (usize, usize)> {
        let counts = self.masters.iter().map(Master::high_count).enumerate();
        counts.flat_map(|(master, count)| (0..count).map(move |index| (master, index)))
    }

    pub(crate) fn station_count(&self) -> usize {
        self.masters.len() + self.slaves().count()
    }

    /// The fault-free cycle: one attempt per slave, a token pass and a GAP poll per master, and the longest processing time.
    /// A constant cycle takes its place, or the multiple of it that the polls need.
    pub(crate) fn dp_cycle(&self) -> Ticks {
        if let Some(pace) = self.pace() {
            let slaves = self.masters[pace.master].slaves.iter();
            let polls: Ticks = slaves.map(|slave| slave.message.attempt.answered).sum();
            return (polls + self.bus.ring_latency).ceil_to(pace.cycle);
        }
        let polls: Ticks = self
            .slaves()
            .map(|slave| slave.message.attempt.answered)
            .sum();
        polls
            + self.bus.ring_latency
            + self.bus.gap_cycle * self.masters.len() as i64
            + self.processing_time()
    }

    pub(crate) fn processing_time(&self) -> Ticks {
        longest(
            self.masters
                .iter()
                .filter(|master| !master.slaves.is_empty())
                .map(|master| master.processing_time),
        )
    }

    /// The least T_TR to propose for a bus with slaves: more than a DP cycle, and within what the tools accept.
    pub(crate) fn ttr_floor(&self) -> Option<Ticks> {
        let line = self.bus.line.as_ref().filter(|_| self.has_slaves())?;
        Some(
            (self.dp_cycle().floor_to(line.bit) + line.bit)
                .max(line.bit * *super::STEP7_TTR_BITS.start())
                .min(Ticks::DAY.floor_to(line.bit)),
        )
    }
}
