//! rotating_ring: the token visits the fast masters and then one slow master, a different one each round (RR).

use super::fifo::overloaded;
use super::share::Shares;
use super::{Description, Policy};
use crate::bounds::{Effort, MasterBound, Passed, Settings, System, queueing_bounds};
use crate::model::{
    LowLimit, Master, Network, PlanError, QueueOrder, RingShape, Rules, Sender, Ticks, split_ring,
};

pub(super) struct RotatingRing;

impl Policy for RotatingRing {
    fn description(&self) -> Description {
        Description {
            summary: "Fast masters get the token every round, slow ones in turn.",
            needs_modified_firmware: true,
        }
    }

    fn rules(&self, _network: &Network) -> Rules {
        Rules {
            order: QueueOrder::Arrival,
            low_limit: LowLimit::Unlimited,
            ring: RingShape::Rotating,
        }
    }

    fn lacks(&self, network: &Network) -> Vec<PlanError> {
        match split_ring(network) {
            Some(_) => Vec::new(),
            None => vec![PlanError::new(
                "profile",
                "a rotating ring needs at least one fast and one slow master",
            )],
        }
    }

    fn is_worth_comparing(&self, network: &Network) -> bool {
        // Two masters rotate exactly as they would in one ring.
        network.masters.len() > 2
            || network
                .masters
                .iter()
                .any(|master| master.on_slow_ring.is_some())
    }

    fn bounds(
        &self,
        system: &System,
        settings: Settings,
        effort: Effort,
        passed: &mut Passed,
    ) -> Vec<MasterBound> {
        queueing_bounds(system, settings, effort, passed)
    }

    fn threshold(&self, _system: &System) -> Option<Ticks> {
        None
    }

    fn why_unbounded(
        &self,
        system: &System,
        _ttr: Ticks,
        master: &Master,
        _sender: Sender,
    ) -> String {
        overloaded(system, master)
    }

    fn low_priority_percent(&self, system: &System, ttr: Ticks) -> f64 {
        Shares::of(system).with_holding_time(ttr)
    }
}
