//! A stream or slave whose bound is past its deadline, or that has none.

use crate::assessment::{Assessment, Guarantee};
use crate::model::Ticks;
use crate::result::Subject;
use crate::rules::{Cure, Facts, Flaw, Flaws, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "deadline_missed",
    "deadline missed",
    Subject::Deadlines,
    Timing(detect),
)
.with_search(Search::ForAll);

struct DeadlineMissed<'a> {
    chosen: &'a Assessment<'a>,
    late: Guarantee<'a>,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let chosen = facts.chosen;
    let slack = |guarantee: &Guarantee| chosen.slack(guarantee.sender, guarantee.bound);
    let mut late: Vec<Guarantee> = chosen
        .guarantees()
        .filter(|guarantee| slack(guarantee).is_some_and(|slack| slack < Ticks::ZERO))
        .collect();
    // Among streams without a bound, the most urgent one is the likeliest cause.
    late.sort_by_key(|guarantee| {
        (
            slack(guarantee).filter(|slack| slack.is_bounded()),
            guarantee.sender.deadline(),
        )
    });
    flaws(late.into_iter().map(|late| DeadlineMissed { chosen, late }))
}

impl Flaw for DeadlineMissed<'_> {
    fn path(&self) -> String {
        format!("{}.deadline", self.late.sender.path())
    }

    fn words(&self) -> String {
        let (
            chosen,
            Guarantee {
                master,
                sender,
                bound,
            },
        ) = (self.chosen, self.late);
        let network = chosen.network();
        let who = format!("“{}” at {}", sender.name(), master.name);
        let deadline = sender.deadline().unwrap_or_default();
        let longest = bound.wait + network.after_wait(sender);
        let Some(needs) = longest.bounded_up() else {
            let policy = chosen.regime.policy;
            return format!(
                "{who} has no guaranteed time, so it can miss its deadline of {}: {}.",
                deadline.down(),
                policy.why_unbounded(chosen.system(), chosen.ttr, master, sender)
            );
        };
        let what = match (sender.as_slave(), network.deadline_covers_cycle) {
            (Some(_), _) => "can go unpolled for",
            (None, true) => "can take",
            (None, false) => "can wait",
        };
        format!(
            "{who} {what} {needs}, which is {} past its deadline of {}.",
            (longest - deadline).up(),
            deadline.down()
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(trial.for_deadlines())
    }
}
