//! Writes an assessment down as a result.

use super::{Assessment, Guarantee};
use crate::bounds::Bound;
use crate::model::{Micros, Sender, TOKEN_ATTEMPTS, Ticks};
use crate::result::{MasterResult, ProfileResult, RingSplit, StreamResult, Terms};

impl Assessment<'_> {
    pub fn result(&self) -> ProfileResult {
        let network = self.network();
        let with_deadline = self
            .guarantees()
            .filter(|guarantee| guarantee.sender.deadline().is_some());
        let most_urgent = with_deadline.min_by_key(|guarantee| guarantee.sender.deadline());
        let least_slack = self.system().least_slack(&self.bounds);
        let delivers = self.delivers();
        ProfileResult {
            schedulable: self.meets_deadlines() && delivers,
            ttr_us: self.ttr_us(),
            ttr_tbit: self.ttr_tbit(),
            ttr_min_us: self.range_us().0.filter(|_| delivers),
            ttr_max_us: self.range_us().1.filter(|_| delivers),
            least_slack_us: least_slack.and_then(Ticks::bounded_down),
            shortest_deadline_us: most_urgent.and_then(|Guarantee { sender, bound, .. }| {
                (bound.wait + network.after_wait(sender)).bounded_up()
            }),
            low_priority_percent: self.low_priority_percent(),
            needs_modified_firmware: self.profile().needs_modified_firmware(),
            rings: self.rings(),
            masters: (0..network.masters.len())
                .map(|master| self.master_result(master))
                .collect(),
        }
    }

    fn master_result(&self, index: usize) -> MasterResult {
        let (master, bounds) = (&self.network().masters[index], &self.bounds[index]);
        let idle_rotation = self.system().ring.idle_rotation(index);
        let is_alone = self.network().masters.len() == 1;
        let result = |(sender, &bound): (Sender, &Bound)| StreamResult {
            name: sender.name().to_owned(),
            path: sender.path().to_owned(),
            slave_address: sender.as_slave().map(|slave| slave.address),
            cycle_us: sender.cycle().up(),
            overhead_us: sender.overhead().up(),
            deadline_us: sender.deadline().map(Ticks::down),
            wait_us: bound.wait.bounded_up(),
            response_us: (bound.wait + sender.cycle() + sender.overhead()).bounded_up(),
            slack_us: self
                .slack(sender, bound)
                .filter(|_| bound.wait.is_bounded())
                .map(Ticks::down),
            terms: terms(bound, idle_rotation, is_alone),
            method: bound.wait.is_bounded().then_some(bound.method),
            witness_wait_us: None,
            exact: None,
        };
        let low = master
            .low
            .iter()
            .map(Sender::Low)
            .zip(&bounds.low)
            .filter(|(sender, _)| sender.deadline().is_some());
        MasterResult {
            address: master.address,
            name: master.name.clone(),
            token_cycle_us: bounds.token_cycle.bounded_up(),
            streams: master.high().zip(&bounds.high).map(result).collect(),
            low_streams: low.map(result).collect(),
        }
    }

    fn rings(&self) -> Option<RingSplit> {
        let (network, ring) = (self.network(), &self.system().ring);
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
            line.token_timeout(claimant.address)
                + (handing_off.pass + line.slot_time) * TOKEN_ATTEMPTS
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

    fn low_priority_percent(&self) -> Option<u8> {
        let has_low_streams = self
            .network()
            .masters
            .iter()
            .any(|master| !master.low.is_empty());
        has_low_streams.then(|| {
            self.regime
                .policy
                .low_priority_percent(self.system(), self.ttr)
                .round() as u8
        })
    }
}

/// The parts of a wait in whole nanoseconds, which add up to it.
fn terms(bound: Bound, idle_rotation: Ticks, is_alone: bool) -> Option<Terms> {
    let wait = bound.wait.bounded_up()?;
    let mut left = bound.wait;
    let mut take = |part: Ticks| {
        let taken = part.min(left).max(Ticks::ZERO);
        left = left - taken;
        taken.down()
    };
    let (release_us, faults_us) = (take(bound.release), take(bound.faults));
    let token_passing_us = take(idle_rotation * bound.visits);
    take(bound.own);
    let other_masters_us = if is_alone { Ticks::ZERO } else { left }.down();
    // Its own master takes the rounding, so that a part that is absent stays at zero.
    let rounded = [release_us, faults_us, token_passing_us, other_masters_us];
    let own = wait.nanos() - rounded.iter().map(|part| part.nanos()).sum::<i64>();
    Some(Terms {
        token_visits: bound.visits,
        release_us,
        faults_us,
        token_passing_us,
        own_master_us: Micros::from_nanos(own),
        other_masters_us,
    })
}
