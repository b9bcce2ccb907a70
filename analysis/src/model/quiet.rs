//! The quiet bus, on which the gravity of a tripped watchdog is judged. See "Disturbances" in `docs/real-buses.md`.

use super::{Disturbance, LowLimit, Master, MasterKind, Network, Rules};

impl Master {
    /// Whether it is a panel or laptop that is taken to send without limit, since nothing says how much it does.
    pub(crate) fn has_unknown_load(&self, rules: Rules) -> bool {
        let is_capped = rules.low_limit != LowLimit::Unlimited && self.low_per_visit.is_some();
        // The traffic that stands in for listed streams has the master's own path.
        let lists_no_streams = self.low.iter().any(|low| low.message.path == self.path);
        self.kind != MasterKind::Plc && lists_no_streams && self.updates.is_none() && !is_capped
    }
}

impl Network {
    /// With its panels of unknown load only passing the token on.
    pub(crate) fn quietened(mut self, rules: Rules) -> Self {
        for master in &mut self.masters {
            if master.has_unknown_load(rules) {
                master.low.clear();
            }
        }
        self
    }

    /// Whether it takes a laptop that is not in the plan.
    pub(crate) fn needs_visitor_for(&self, kind: Disturbance) -> bool {
        match kind {
            Disturbance::Visitor => true,
            Disturbance::MasterVanishes => self.masters.iter().all(|it| !it.slaves.is_empty()),
            Disturbance::TokenLost | Disturbance::DiagnosisStorm | Disturbance::SlavesRestart => {
                false
            }
        }
    }
}
