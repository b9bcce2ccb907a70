//! A safety slave that states no F_WD_Time, and can get no proposal.

use super::{describe_need, f_watchdog_path};
use crate::assessment::safety::SafetyNeeds;
use crate::model::LONGEST_F_WATCHDOG;
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::warning(
    "f_watchdog_at_risk",
    "PROFIsafe watchdog at risk",
    Timing(detect),
);

struct OutOfReach<'a>(SafetyNeeds<'a>);

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let all = SafetyNeeds::of_each_slave(facts.chosen, facts.disturbances()).into_iter();
    flaws(
        all.filter(|needs| needs.stated.is_none() && needs.proposal().is_none())
            .map(OutOfReach),
    )
}

impl Flaw for OutOfReach<'_> {
    fn path(&self) -> String {
        f_watchdog_path(self.0.slave)
    }

    fn words(&self) -> String {
        format!(
            "No F_WD_Time is long enough for “{}”: the longest is {}, but in operation {}.",
            self.0.slave.message.name,
            LONGEST_F_WATCHDOG.down(),
            describe_need(self.0.in_operation)
        )
    }
}
