//! An F_WD_Time that can trip in operation.

use super::{describe_need, f_watchdog_path};
use crate::model::{Slave, Ticks};
use crate::result::Subject;
use crate::rules::{Cure, Facts, Flaw, Flaws, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "f_watchdog_too_short",
    "PROFIsafe watchdog too short",
    Subject::FWatchdogs,
    Timing(detect),
)
.with_search(Search::ForAll);

struct FWatchdogTooShort<'a> {
    slave: &'a Slave,
    stated: Ticks,
    needed: Ticks,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let gaps = facts.chosen.gaps().0;
    let late = facts
        .network()
        .safety_reactions()
        .filter(|(_, reaction)| reaction.is_late(&gaps));
    flaws(late.map(|(slave, reaction)| FWatchdogTooShort {
        slave,
        stated: reaction.limit.unwrap_or_default(),
        needed: reaction.longest(&gaps),
    }))
}

impl Flaw for FWatchdogTooShort<'_> {
    fn path(&self) -> String {
        f_watchdog_path(self.slave)
    }

    fn words(&self) -> String {
        format!(
            "The F_WD_Time of “{}” is {}, but in operation {}.",
            self.slave.message.name,
            self.stated.down(),
            describe_need(self.needed)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(trial.for_deadlines())
    }
}
