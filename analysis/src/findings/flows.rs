//! Findings on IP flows and the dispatcher's budget.

use super::first_few;
use crate::iph::cycle::Turns;
use crate::network::Profile;
use crate::profiles::Outcome;
use crate::result::Severity::{Error, Info, Warning};
use crate::result::{DispatcherPlan, Finding};

pub(super) fn check(chosen: &Outcome, budget: Option<&DispatcherPlan>) -> Vec<Finding> {
    let (network, flows) = (chosen.model.network, chosen.model.flows);
    let (Some(budget), Some(cycle), false) = (budget, flows.cycle, flows.schedules.is_empty()) else {
        return Vec::new();
    };
    let all = network.masters.iter().flat_map(|master| &master.flows);
    let rounded = all.map(|flow| (flow, Turns::of(flow, cycle))).filter(|(_, turns)| turns.is_rounded);
    let mut findings = first_few(rounded.map(|(flow, turns)| {
        let gets = match (turns.period, turns.fragments) {
            (1, fragments) => format!("{fragments} fragment(s) in every cycle"),
            (period, _) => format!("one fragment every {period} cycles"),
        };
        let message = format!(
            "The period of “{}” does not fit the dispatcher cycle of {}, so it gets a little more: {gets}.",
            flow.name, budget.cycle_us
        );
        Finding::new(Info, "flow_period_rounded", flow.path.clone(), message)
    }));
    if budget.spare_us.is_none_or(|spare| spare.nanos() < 0) {
        findings.push(over_budget(chosen, budget));
    } else if chosen.model.profile != Profile::Constrained || !chosen.bounds[0].token_cycle.is_bounded() {
        let least = budget.ttr_min_us.map(|least| format!(" at a T_TR of {least} or more")).unwrap_or_default();
        let message = format!(
            "The IP flows fit the dispatcher cycle, but their bandwidth is guaranteed only under the constrained profile{least}. That needs `low_per_visit` on each master with low-priority streams, and no deadline shorter than a full round."
        );
        findings.push(Finding::new(Warning, "flows_not_guaranteed", "profile", message));
    }
    findings.extend(unpinned(chosen));
    findings
}

fn unpinned(chosen: &Outcome) -> Option<Finding> {
    let (network, flows) = (chosen.model.network, chosen.model.flows);
    let planned = network.masters.iter().flat_map(|master| &master.flows);
    let scheduled = planned.zip(flows.schedules.iter().flat_map(|schedule| &schedule.flows));
    let movable: Vec<_> = scheduled.filter(|(_, schedule)| !schedule.pinned && schedule.period_cycles > 1).collect();
    let message = "Adding or changing a flow may move the offsets of the others. Pin them once the plant is running.";
    let mut finding = Finding::new(Info, "offsets_not_pinned", format!("{}.offset", movable.first()?.0.path), message);
    if network.dispatcher.is_proposed {
        finding = finding.cured_by("dispatcher.cycle", flows.cycle?.down().to_string());
    }
    Some(
        movable.into_iter().fold(finding, |finding, (flow, schedule)| {
            finding.cured_by(format!("{}.offset", flow.path), schedule.offset)
        }),
    )
}

fn over_budget(chosen: &Outcome, budget: &DispatcherPlan) -> Finding {
    let amount = match (budget.needed_us, budget.spare_us) {
        (Some(needed), Some(spare)) => {
            format!("needs {needed}, which is {} more than", crate::time::Micros::from_nanos(-spare.nanos()))
        }
        _ => "needs far more than".into(),
    };
    let fullest = chosen.model.flows.schedules.iter().max_by_key(|schedule| schedule.peak_us);
    let largest =
        fullest.map(|schedule| format!(" The largest T_IPH is {} at master {}.", schedule.peak_us, schedule.address));
    let message = format!(
        "One round with all allocations {amount} the dispatcher cycle of {}.{} Lower the flows' rates, use shorter fragments, allow them jitter, or lengthen the cycle.",
        budget.cycle_us,
        largest.unwrap_or_default()
    );
    Finding::new(Error, "iph_over_budget", "dispatcher.cycle", message)
}
