//! Flows that fit the dispatcher cycle, at a profile or T_TR that does not guarantee them.

use crate::model::Micros;
use crate::plan::Change;
use crate::result::{Outcome, Subject};
use crate::rules::{Bearing, Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::warning("flows_not_guaranteed", "IP flows not guaranteed", Timing(|facts| flaws(detect(facts))))
    .with_bearing(Bearing {
        subject: Subject::IpFlows,
        outcome: Outcome::Unchecked,
        reason: Some("IP flows are guaranteed only where acyclic traffic is capped, and T_TR outlasts a full round."),
        only_at: None,
    });

struct NotGuaranteed {
    least_ttr: Option<Micros>,
    /// The change of T_TR, if the profile is the right one already.
    longer_ttr: Option<Change>,
}

fn detect(facts: &Facts) -> Option<NotGuaranteed> {
    let (chosen, budget) = (facts.chosen, super::used_dispatcher(facts)?);
    if !chosen.system().is_within_budget()
        || facts.schedules.is_empty()
        || chosen.guarantees_flows()
    {
        return None;
    }
    let safe_ttr = chosen
        .safe_ttr()
        .filter(|_| chosen.system().rules.caps_low_traffic());
    Some(NotGuaranteed {
        least_ttr: budget.ttr_min_us,
        longer_ttr: safe_ttr.map(|ttr| Change::ttr(&facts.network().bus, ttr)),
    })
}

impl Flaw for NotGuaranteed {
    fn path(&self) -> String {
        match self.longer_ttr {
            Some(_) => "bus.ttr".into(),
            None => "profile".into(),
        }
    }

    fn words(&self) -> String {
        let least = self
            .least_ttr
            .map(|least| format!(" at a T_TR of {least} or more"))
            .unwrap_or_default();
        let condition = match self.longer_ttr {
            Some(_) => format!("{}.", least.trim_start()),
            None => format!(
                "with acyclic traffic capped (the constrained profile){least}. That needs `low_per_visit` on each master with low-priority streams, and no deadline shorter than a full round."
            ),
        };
        format!(
            "The IP flows fit the dispatcher cycle, but their bandwidth is guaranteed only {condition}"
        )
    }

    fn changes(&self) -> Vec<Change> {
        Vec::from_iter(self.longer_ttr.clone())
    }
}
