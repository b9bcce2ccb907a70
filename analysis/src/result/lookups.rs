//! What reports, exports and simulations all look up in a result.

use super::{Analysis, DispatcherPlan, MasterResult, ProfileResult, StreamResult};
use std::cmp::Reverse;

impl Analysis {
    /// The dispatcher plan, if streams and slaves wait for its cycle.
    pub fn holding_dispatcher(&self) -> Option<&DispatcherPlan> {
        let plan = self.dispatcher.as_ref();
        plan.filter(|plan| plan.holds_all_traffic)
    }

    /// The dispatcher plan, if any traffic waits for its cycle.
    pub fn used_dispatcher(&self) -> Option<&DispatcherPlan> {
        let plan = self.dispatcher.as_ref();
        plan.filter(|plan| plan.holds_all_traffic || !self.iph.is_empty())
    }

    /// Whether the T_TR to enter is the safe one that the master already has.
    pub fn keeps_installed_ttr(&self) -> bool {
        let installed = self.bus.as_ref().and_then(|bus| bus.installed.as_ref());
        installed.is_some_and(|installed| {
            installed.ttr_holds == Some(true) && installed.ttr_tbit == self.ttr_tbit
        })
    }
}

impl ProfileResult {
    /// High-priority streams and slaves, tightest first. Those without a deadline come last, slowest first.
    pub fn by_slack(&self) -> Vec<(&MasterResult, &StreamResult)> {
        let masters = self.masters.iter();
        let mut streams: Vec<_> = masters
            .flat_map(|master| master.streams.iter().map(move |stream| (master, stream)))
            .collect();
        streams.sort_by_key(|(_, stream)| {
            (
                stream.deadline_us.is_none(),
                stream.slack_us,
                stream.deadline_us,
                Reverse(stream.wait_us),
            )
        });
        streams
    }
}

impl MasterResult {
    /// `ADDRESS:NAME`, by which a witness or a comparison names one of this master's streams.
    pub fn stream_key(&self, stream: &StreamResult) -> String {
        format!("{}:{}", self.address, stream.name)
    }
}
