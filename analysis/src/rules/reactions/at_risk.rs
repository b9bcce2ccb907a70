//! A chain that keeps its deadline only if no diagnosis takes the place of a poll.

use crate::assessment::chains::with_skipped_polls;
use crate::model::{Chain, Ticks};
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::warning("reaction_at_risk", "reaction at risk", Timing(detect));

struct ReactionAtRisk<'a> {
    chain: &'a Chain,
    deadline: Ticks,
    with_skipped_polls: Ticks,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let (network, gaps) = (facts.network(), facts.chosen.gaps().0);
    let in_time = network
        .chain_reactions()
        .filter(|(_, reaction)| !reaction.is_late(&gaps));
    flaws(in_time.filter_map(|(chain, reaction)| {
        let with_skipped_polls = with_skipped_polls(network, &reaction, &gaps)?;
        let deadline = chain
            .deadline
            .filter(|&deadline| deadline < with_skipped_polls)?;
        Some(ReactionAtRisk {
            chain,
            deadline,
            with_skipped_polls,
        })
    }))
}

impl Flaw for ReactionAtRisk<'_> {
    fn path(&self) -> String {
        format!("{}.deadline", self.chain.path)
    }

    fn words(&self) -> String {
        format!(
            "The chain “{}” keeps its deadline of {} only if its master fetches a diagnosis in addition to a slave's poll. Some fetch it instead of the poll, and the chain can then take {}.",
            self.chain.name,
            self.deadline.down(),
            self.with_skipped_polls.up()
        )
    }
}
