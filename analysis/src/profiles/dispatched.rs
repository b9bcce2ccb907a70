//! The constrained profile behind dispatchers that hold all traffic (IM 3.3). See "Behind a dispatcher" in `docs/internals/methods.md`.

use super::constrained::{CAP_MUST_COVER, Constrained, bounds_if_round_fits, why_round_fails};
use super::{Description, Policy};
use crate::bounds::{Bound, Effort, MasterBound, Passed, Settings, System};
use crate::model::{
    LowLimit, LowStream, Master, Network, PlanError, Profile, QueueOrder, RingShape, Rules, Sender,
    Ticks,
};

/// The name under which plans and results know it.
pub(super) const PROFILE: Profile = Profile::Constrained;

pub(super) struct Dispatched;

/// Such a dispatcher leaves no choice of profile.
pub(super) fn excludes(network: &Network, profile: Profile) -> Option<PlanError> {
    let message = "must be constrained, which is what a dispatcher with `traffic: all` imposes";
    (network.dispatcher.holds_all_traffic() && profile != PROFILE)
        .then(|| PlanError::new("profile", message))
}

/// T_DCY. A plan with such a dispatcher always has one, stated or proposed.
fn hold(network: &Network) -> Ticks {
    network.dispatcher.cycle.unwrap_or(Ticks::DAY)
}

impl Policy for Dispatched {
    fn description(&self) -> Description {
        Constrained.description()
    }

    fn rules(&self, network: &Network) -> Rules {
        Rules {
            order: QueueOrder::Arrival,
            low_limit: LowLimit::PerRun(hold(network)),
            ring: RingShape::Single,
        }
    }

    fn lacks(&self, network: &Network) -> Vec<PlanError> {
        Constrained.lacks(network)
    }

    fn is_worth_comparing(&self, _network: &Network) -> bool {
        true
    }

    fn bounds(
        &self,
        system: &System,
        settings: Settings,
        _effort: Effort,
        _passed: &mut Passed,
    ) -> Vec<MasterBound> {
        let hold = hold(system.network);
        // A batch has one place for each stream.
        let has_one_request = |sender: Sender| sender.period().is_none_or(|period| period >= hold);
        bounds_if_round_fits(
            system,
            settings.least,
            Some(hold),
            |round, index, master| {
                // A request waits for the next run. Each batch is gone before the next, so later queues never delay it.
                let held = |sender: Sender, later_queues: Ticks| {
                    let bound = system.within_round(round, index, sender);
                    // A slave's release holds the wait for the run already.
                    let for_run = if sender.as_slave().is_some() {
                        Ticks::ZERO
                    } else {
                        hold
                    };
                    Bound {
                        wait: bound.wait + for_run - later_queues,
                        own: bound.own - later_queues,
                        release: bound.release + for_run,
                        ..bound
                    }
                };
                let after_dph = master.low_allocation() + system.peaks[index];
                let after_dpl = after_dph - master.dpl_allocation();
                let is_covered = master.cap_covers_dpl_streams()
                    && master.dpl_streams().map(Sender::Low).all(has_one_request);
                let high = |sender: Sender| {
                    if has_one_request(sender) {
                        held(sender, after_dph)
                    } else {
                        Bound::NONE
                    }
                };
                let low = |stream: &LowStream| {
                    if is_covered && stream.deadline.is_some() {
                        held(Sender::Low(stream), after_dpl)
                    } else {
                        Bound::NONE
                    }
                };
                (
                    master.high().map(high).collect(),
                    master.low.iter().map(low).collect(),
                )
            },
        )
    }

    fn threshold(&self, system: &System) -> Option<Ticks> {
        Constrained.threshold(system)
    }

    fn why_unbounded(
        &self,
        system: &System,
        ttr: Ticks,
        _master: &Master,
        sender: Sender,
    ) -> String {
        let hold = hold(system.network);
        why_round_fails(&system.full_round(), ttr, Some(hold), "dispatcher cycle").unwrap_or_else(|| {
            if sender.period().is_some_and(|period| period < hold) {
                format!("its requests can come faster than the dispatcher, which takes one every {}", hold.up())
            } else {
                format!("{CAP_MUST_COVER} the dispatcher cycle of {}", hold.up())
            }
        })
    }

    /// The share of T_DCY that whole low-priority cycles are sure of.
    fn low_priority_percent(&self, system: &System, _ttr: Ticks) -> f64 {
        let allocated = |master: &Master| {
            let longest_cycle = master
                .best_effort_streams()
                .map(|stream| stream.message.cycle)
                .max();
            let whole_cycles =
                longest_cycle.map(|cycle| master.best_effort_allocation().floor_to(cycle));
            master.dpl_allocation() + whole_cycles.unwrap_or_default()
        };
        let low: Ticks = system.network.masters.iter().map(allocated).sum();
        100.0 * low.estimate()
            / hold(system.network)
                .max(system.full_round().length)
                .estimate()
    }
}
