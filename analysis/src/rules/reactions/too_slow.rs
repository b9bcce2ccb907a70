//! A chain that can miss its deadline in operation.

use crate::model::{Chain, Ticks};
use crate::result::Subject;
use crate::rules::{Cure, Facts, Flaw, Flaws, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "reaction_too_slow",
    "reaction too slow",
    Subject::ReactionTimes,
    Timing(detect),
)
.with_search(Search::ForAll);

struct ReactionTooSlow<'a> {
    chain: &'a Chain,
    longest: Ticks,
    off_the_bus: Ticks,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let gaps = facts.chosen.gaps().0;
    let late = facts
        .network()
        .chain_reactions()
        .filter(|(_, reaction)| reaction.is_late(&gaps));
    flaws(late.map(|(chain, reaction)| ReactionTooSlow {
        chain,
        longest: reaction.longest(&gaps),
        off_the_bus: reaction.off_the_bus(),
    }))
}

impl Flaw for ReactionTooSlow<'_> {
    fn path(&self) -> String {
        format!("{}.deadline", self.chain.path)
    }

    fn words(&self) -> String {
        let (name, deadline) = (&self.chain.name, self.chain.deadline.unwrap_or_default());
        let mut words = match self.longest.bounded_up() {
            Some(time) => format!(
                "The chain “{name}” can take {time}, which is {} past its deadline of {}.",
                (self.longest - deadline).up(),
                deadline.down()
            ),
            None => format!(
                "The chain “{name}” can miss its deadline of {}, since no time between polls can be guaranteed.",
                deadline.down()
            ),
        };
        if self.off_the_bus >= deadline {
            words += &format!(
                " Its delays and two task cycles alone take {}, so no bus is fast enough.",
                self.off_the_bus.up()
            );
        }
        words
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(trial.for_deadlines())
    }
}
