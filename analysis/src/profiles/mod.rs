//! The profiles, a file each: what masters do under it, what a plan needs for it, and what it guarantees.

mod constrained;
mod dispatched;

mod edf;
mod fifo;
mod paced;
mod rotating_ring;
mod share;

use crate::bounds::{Effort, MasterBound, Passed, Settings, System};
use crate::model::{Master, Network, PlanError, Profile, Rules, Sender, Ticks};

/// All that sets one profile apart. No method has a default, so a new profile cannot inherit another's answer.
pub(crate) trait Policy {
    fn description(&self) -> Description;

    fn rules(&self, network: &Network) -> Rules;

    /// What the plan would have to add or change for the profile to apply.
    fn lacks(&self, network: &Network) -> Vec<PlanError>;

    /// Whether comparing it can tell the engineer anything.
    fn is_worth_comparing(&self, network: &Network) -> bool;

    /// The guaranteed figures of each master, for every T_TR in `settings`.
    fn bounds(
        &self,
        system: &System,
        settings: Settings,
        effort: Effort,
        passed: &mut Passed,
    ) -> Vec<MasterBound>;

    /// The T_TR that its bounds start to hold at, if they are the same for every longer one.
    /// Without such a threshold, safe settings have to be searched for.
    fn threshold(&self, system: &System) -> Option<Ticks>;

    /// The end of a sentence that says why `sender` has no bound at `ttr`.
    fn why_unbounded(&self, system: &System, ttr: Ticks, master: &Master, sender: Sender)
    -> String;

    /// An estimate of the percentage of bus time that saturated low-priority streams get.
    fn low_priority_percent(&self, system: &System, ttr: Ticks) -> f64;
}

pub(crate) struct Description {
    /// One sentence for someone who has read none of the papers.
    pub summary: &'static str,
    pub needs_modified_firmware: bool,
}

impl Profile {
    /// One sentence on what masters do under it.
    pub fn summary(self) -> &'static str {
        self.policy().description().summary
    }

    /// Whether stock masters cannot run it.
    pub fn needs_modified_firmware(self) -> bool {
        self.policy().description().needs_modified_firmware
    }

    fn policy(self) -> &'static dyn Policy {
        match self {
            Self::Fifo => &fifo::Fifo,
            Self::Edf => &edf::Edf,
            Self::Constrained => &constrained::Constrained,
            Self::RotatingRing => &rotating_ring::RotatingRing,
        }
    }

    /// Behind a dispatcher that holds all traffic the constrained profile is a policy of its own, and so is fifo with a constant cycle.
    pub(crate) fn policy_in(self, network: &Network) -> &'static dyn Policy {
        if self == dispatched::PROFILE && network.dispatcher.holds_all_traffic() {
            &dispatched::Dispatched
        } else if self == paced::PROFILE && network.pace().is_some() {
            &paced::Paced
        } else {
            self.policy()
        }
    }

    pub(crate) fn rules_in(self, network: &Network) -> Rules {
        self.policy_in(network).rules(network)
    }

    /// What the plan would have to add or change for the profile to apply.
    pub(crate) fn lacks(self, network: &Network) -> Vec<PlanError> {
        match dispatched::excludes(network, self).or_else(|| paced::excludes(network, self)) {
            Some(error) => vec![error],
            None => self.policy_in(network).lacks(network),
        }
    }

    pub(crate) fn is_offered(self, network: &Network) -> bool {
        network.profile == Some(self)
            || self.policy_in(network).is_worth_comparing(network) && self.lacks(network).is_empty()
    }
}
