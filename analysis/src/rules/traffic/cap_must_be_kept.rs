//! Figures that rest on a limit which the bus itself does not enforce.

use crate::model::{LowLimit, Master};
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info("cap_must_be_kept", "cap must be kept", Timing(detect));

enum CapMustBeKept<'a> {
    ByDispatchers,
    /// With the first master that has low-priority streams.
    ByApplications(&'a Master),
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let mut masters = facts.network().masters.iter();
    flaws(match facts.chosen.system().rules.low_limit {
        LowLimit::Unlimited => None,
        LowLimit::PerRun(_) => Some(CapMustBeKept::ByDispatchers),
        LowLimit::PerVisit => masters
            .find(|master| !master.low.is_empty())
            .map(CapMustBeKept::ByApplications),
    })
}

impl Flaw for CapMustBeKept<'_> {
    fn path(&self) -> String {
        match self {
            Self::ByDispatchers => "dispatcher.traffic".into(),
            Self::ByApplications(master) => format!("{}.low_per_visit", master.path),
        }
    }

    fn words(&self) -> String {
        let condition = match self {
            Self::ByDispatchers => {
                "every master sends through a dispatcher that keeps to its share of the bus time"
            }
            Self::ByApplications(_) => {
                "each master's application keeps to its cap on acyclic (low-priority) messages each time it has the token"
            }
        };
        format!("These figures hold only if {condition}. The bus does not enforce it.")
    }
}
