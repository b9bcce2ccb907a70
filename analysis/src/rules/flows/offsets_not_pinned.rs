//! Flows whose place in the schedule can move with the next change to the plan.

use crate::model::{Flow, Micros};
use crate::plan::Change;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info(
    "offsets_not_pinned",
    "offsets not pinned",
    Timing(|facts| flaws(detect(facts))),
);

struct OffsetsNotPinned<'a> {
    /// At least one, each with its offset.
    flows: Vec<(&'a Flow, u64)>,
    /// Offsets count cycles, so a proposed one is pinned with them.
    proposed_cycle: Option<Micros>,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<OffsetsNotPinned<'a>> {
    let budget = super::used_dispatcher(facts)?;
    let schedules = facts.schedules.iter().flat_map(|schedule| &schedule.flows);
    let flows: Vec<(&Flow, u64)> = facts
        .network()
        .flows()
        .zip(schedules)
        .filter(|(_, schedule)| !schedule.pinned && schedule.period_cycles > 1)
        .map(|(flow, schedule)| (flow, schedule.offset))
        .collect();
    let proposed_cycle = budget.proposed.then_some(budget.cycle_us);
    (!flows.is_empty()).then_some(OffsetsNotPinned {
        flows,
        proposed_cycle,
    })
}

impl Flaw for OffsetsNotPinned<'_> {
    fn path(&self) -> String {
        format!("{}.offset", self.flows[0].0.message.path)
    }

    fn words(&self) -> String {
        "Adding or changing a flow may move the offsets of the others. Pin them once the plant is running.".into()
    }

    fn changes(&self) -> Vec<Change> {
        let offsets = self
            .flows
            .iter()
            .map(|&(flow, offset)| Change::offset(flow, offset));
        self.proposed_cycle
            .map(Change::DispatcherCycle)
            .into_iter()
            .chain(offsets)
            .collect()
    }
}
