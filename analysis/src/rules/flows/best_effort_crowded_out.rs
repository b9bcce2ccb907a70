//! A dispatcher that holds all traffic hands over a best-effort cycle only if it fits in what is left of T_MA.

use crate::model::{LowStream, Master};
use crate::rules::{Facts, Flaw, Flaws, Rule, Timing, flaws};

pub const RULE: Rule = Rule::warning(
    "low_priority_starved",
    "acyclic traffic may get no turn",
    Timing(detect),
);

struct CrowdedOut<'a> {
    master: &'a Master,
    stream: &'a LowStream,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    if facts.chosen.system().rules.hold().is_none() {
        return Vec::new();
    }
    flaws(facts.network().masters.iter().filter_map(|master| {
        let room = master.best_effort_allocation();
        let stream = master
            .best_effort_streams()
            .find(|stream| stream.message.cycle > room)?;
        Some(CrowdedOut { master, stream })
    }))
}

impl Flaw for CrowdedOut<'_> {
    fn path(&self) -> String {
        format!("{}.low_per_visit", self.master.path)
    }

    fn words(&self) -> String {
        format!(
            "“{}” takes {}, but traffic without a deadline has only {} of each dispatcher cycle, so it is sent only when guaranteed traffic pauses. Raise `low_per_visit`.",
            self.stream.message.name,
            self.stream.message.cycle.up(),
            self.master.best_effort_allocation().down().shown_down()
        )
    }
}
