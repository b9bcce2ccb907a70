//! A token that is never early carries no low-priority traffic, and no GAP poll either.

use crate::model::{Line, Master, Micros, Network, Ticks};
use crate::plan::Change;
use crate::result::{Outcome, Subject};
use crate::rules::words::describe_setting;
use crate::rules::{Bearing, Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::warning(
    "low_priority_starved",
    "acyclic traffic may get no turn",
    Timing(|facts| flaws(detect(facts))),
)
.with_bearing(Bearing {
    subject: Subject::Ttr,
    outcome: Outcome::Conditional,
    reason: Some(
        "The figures here are for a T_TR that can shut out panels and programming devices.",
    ),
    only_at: Some(PATH),
});

const PATH: &str = "bus.ttr";

struct LowPriorityStarved<'a> {
    network: &'a Network,
    round: Micros,
    better_ttr: Option<Ticks>,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<LowPriorityStarved<'a>> {
    let (chosen, network) = (facts.chosen, facts.network());
    let has_low_traffic =
        network.bus.line.is_some() || network.masters.iter().any(Master::has_open_ended_traffic);
    let round = if network.has_slaves() {
        network.dp_cycle()
    } else {
        chosen.system().quiet_round()
    };
    if !has_low_traffic || chosen.ttr > round {
        return None;
    }
    // The figures for a constant cycle allow for that T_TR already.
    let paced = network.pace().map(|_| network.ttr_for_cycle(round));
    Some(LowPriorityStarved {
        network,
        round: round.bounded_up()?,
        better_ttr: chosen.safe_ttr().or(paced).filter(|&ttr| ttr > round),
    })
}

impl Flaw for LowPriorityStarved<'_> {
    fn path(&self) -> String {
        PATH.into()
    }

    fn words(&self) -> String {
        let is_pa = self.network.bus.line.as_ref().is_some_and(Line::is_pa);
        let advice = match self.better_ttr {
            Some(ttr) => format!(
                "A T_TR of {} is safe and lets them through.",
                describe_setting(self.network, ttr)
            ),
            None => format!(
                "The deadlines leave room for no longer T_TR: that needs longer deadlines, {}, or a cap on acyclic traffic (the constrained profile).",
                if is_pa {
                    "fewer devices"
                } else {
                    "a faster rate"
                }
            ),
        };
        format!(
            "T_TR is no longer than a round with nothing but token passes and slave polls ({}), so acyclic traffic, diagnostics and the search for new masters may never get a turn. {advice}",
            self.round
        )
    }

    fn changes(&self) -> Vec<Change> {
        Vec::from_iter(
            self.better_ttr
                .map(|ttr| Change::ttr(&self.network.bus, ttr)),
        )
    }
}
