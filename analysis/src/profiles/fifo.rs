//! fifo: what stock masters do. Requests leave in order of arrival, and only the holding time limits low priority.

use super::share::Shares;
use super::{Description, Policy};
use crate::bounds::{Effort, MasterBound, Passed, Settings, System, queueing_bounds};
use crate::model::{
    LowLimit, Master, Network, PlanError, QueueOrder, RingShape, Rules, Sender, Ticks,
};

pub(super) struct Fifo;

impl Policy for Fifo {
    fn description(&self) -> Description {
        Description {
            summary: "Requests leave in order of arrival; low-priority traffic takes what T_TR leaves.",
            needs_modified_firmware: false,
        }
    }

    fn rules(&self, _network: &Network) -> Rules {
        Rules {
            order: QueueOrder::Arrival,
            low_limit: LowLimit::Unlimited,
            ring: RingShape::Single,
        }
    }

    fn lacks(&self, _network: &Network) -> Vec<PlanError> {
        Vec::new()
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

/// Why a queue has no bound.
pub(super) fn overloaded(system: &System, master: &Master) -> String {
    let cause = if system.faults.is_some() {
        "requests and faults"
    } else {
        "requests"
    };
    format!("{cause} can come faster than {} gets to send", master.name)
}
