//! edf: the high-priority queue is ordered by latest start.

use super::fifo::overloaded;
use super::share::Shares;
use super::{Description, Policy};
use crate::bounds::{Effort, MasterBound, Passed, Settings, System, queueing_bounds};
use crate::model::{
    LowLimit, Master, Network, PlanError, QueueOrder, RingShape, Rules, Sender, Ticks,
};

pub(super) struct Edf;

impl Policy for Edf {
    fn description(&self) -> Description {
        Description {
            summary: "The most urgent request leaves first.",
            needs_modified_firmware: true,
        }
    }

    fn rules(&self, _network: &Network) -> Rules {
        Rules {
            order: QueueOrder::LatestStart,
            low_limit: LowLimit::Unlimited,
            ring: RingShape::Single,
        }
    }

    fn lacks(&self, network: &Network) -> Vec<PlanError> {
        let mut lacks = Vec::new();
        for slave in network.slaves() {
            if slave
                .deadline()
                .is_none_or(|deadline| deadline < Ticks::MICROSECOND)
            {
                let path = format!("{}.deadline", slave.message.path);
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
        for master in network
            .masters
            .iter()
            .filter(|master| master.processing_time > Ticks::ZERO && !master.slaves.is_empty())
        {
            let message = "the edf profile polls by deadline, so it has no rounds to pause between";
            lacks.push(PlanError::new(
                format!("{}.processing_time", master.path),
                message,
            ));
        }
        lacks
    }

    fn is_worth_comparing(&self, _network: &Network) -> bool {
        true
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
