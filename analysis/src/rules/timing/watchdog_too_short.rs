//! A watchdog that trips in operation, or on a lost token on a quiet bus.

use super::describe_lag;
use crate::model::{Slave, Ticks};
use crate::result::Subject;
use crate::rules::omissions::diagnosis_premise;
use crate::rules::{Cure, Facts, Flaw, Flaws, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "watchdog_too_short",
    "watchdog too short",
    Subject::Watchdogs,
    Timing(detect),
)
.with_search(Search::ForAll);

struct WatchdogTooShort<'a> {
    slave: &'a Slave,
    gap: Ticks,
    needs_lost_token: bool,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let (network, operation) = (facts.network(), facts.chosen.gaps());
    let needs_lost_token = operation.are_survived(network);
    let gaps = if needs_lost_token {
        facts.chosen.watchdog_gaps()
    } else {
        operation
    };
    flaws(gaps.tripped(network).map(|(slave, gap)| WatchdogTooShort {
        slave,
        gap,
        needs_lost_token,
    }))
}

impl Flaw for WatchdogTooShort<'_> {
    fn path(&self) -> String {
        format!("{}.watchdog", self.slave.message.path)
    }

    fn words(&self) -> String {
        let timeout = self.slave.watchdog.time().unwrap_or_default().down();
        let gap = match self.gap.bounded_up() {
            Some(gap) => format!("its polls can be {gap} apart"),
            None => "no time between its polls can be guaranteed".into(),
        };
        let cause = if self.needs_lost_token {
            " when the token is lost"
        } else {
            ""
        };
        format!(
            "The watchdog of “{}” trips after {timeout}, but {gap}{cause}.{}",
            self.slave.message.name,
            describe_lag(self.slave)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let (chosen, cure) = (trial.facts.chosen, trial.for_deadlines());
        let premise = diagnosis_premise(chosen, |regime| regime.is_safe(chosen.settings()));
        Some(match premise {
            Some(premise) => cure.after(&premise),
            None => cure,
        })
    }
}
