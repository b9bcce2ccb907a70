//! A flow whose period is no whole number of dispatcher cycles.

use crate::model::{Flow, Ticks, Turns};
use crate::rules::words::count;
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info("flow_period_rounded", "flow period rounded", Timing(detect));

struct PeriodRounded<'a> {
    flow: &'a Flow,
    cycle: Ticks,
    turns: Turns,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let Some(cycle) = facts.chosen.system().used_dispatcher_cycle() else {
        return Vec::new();
    };
    let all = facts.network().flows().map(|flow| PeriodRounded {
        flow,
        cycle,
        turns: Turns::of(flow, cycle),
    });
    flaws(all.filter(|flow| flow.turns.is_rounded))
}

impl Flaw for PeriodRounded<'_> {
    fn path(&self) -> String {
        self.flow.message.path.clone()
    }

    fn words(&self) -> String {
        let gets = match (self.turns.period, self.turns.fragments) {
            (1, fragments) => format!("{} in every cycle", count(fragments, "fragment")),
            (period, _) => format!("one fragment every {period} cycles"),
        };
        format!(
            "The period of “{}” does not fit the dispatcher cycle of {}, so it gets a little more: {gets}.",
            self.flow.message.name,
            self.cycle.down()
        )
    }
}
