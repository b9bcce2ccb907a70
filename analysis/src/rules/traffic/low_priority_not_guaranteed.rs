//! The deadline of a low-priority stream, under a profile that does not bind it.

use crate::model::{LowLimit, LowStream, Master};
use crate::result::{Outcome, Subject};
use crate::rules::{Bearing, Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info(
    "low_priority_not_guaranteed",
    "low-priority deadline not guaranteed",
    Timing(detect),
)
.with_bearing(Bearing {
    subject: Subject::LowPriorityDeadlines,
    outcome: Outcome::Unchecked,
    reason: Some("A low-priority deadline is guaranteed only where acyclic traffic is capped."),
    only_at: None,
});

struct LowPriorityNotGuaranteed<'a>(&'a LowStream);

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    if facts.chosen.system().rules.low_limit != LowLimit::Unlimited {
        return Vec::new();
    }
    let with_deadline = facts.network().masters.iter().flat_map(Master::dpl_streams);
    flaws(with_deadline.map(LowPriorityNotGuaranteed))
}

impl Flaw for LowPriorityNotGuaranteed<'_> {
    fn path(&self) -> String {
        format!("{}.deadline", self.0.message.path)
    }

    fn words(&self) -> String {
        format!(
            "The deadline of “{}” is not guaranteed: a low-priority stream has a guarantee only where acyclic traffic is capped (the constrained profile). Make it high priority if it must hold.",
            self.0.message.name
        )
    }
}
