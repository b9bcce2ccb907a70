//! IM's dispatcher holds control traffic too, and a plant that runs it would exceed the default bounds.

use crate::model::Micros;
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info("dispatcher_bypassed", "dispatcher bypassed", Timing(detect));

struct DispatcherBypassed {
    cycle: Micros,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let is_assumed =
        facts.network().dispatcher.traffic.is_none() && facts.chosen.guarantees().next().is_some();
    let budget = facts.dispatcher.as_ref().filter(|_| is_assumed);
    flaws(budget.map(|budget| DispatcherBypassed {
        cycle: budget.cycle_us,
    }))
}

impl Flaw for DispatcherBypassed {
    fn path(&self) -> String {
        "dispatcher.traffic".into()
    }

    fn words(&self) -> String {
        format!(
            "These figures hold only if streams and slaves go to the bus without waiting for the dispatcher cycle. If your masters hold them for it too, set `dispatcher.traffic` to `all`: they then wait up to {} longer.",
            self.cycle
        )
    }
}
