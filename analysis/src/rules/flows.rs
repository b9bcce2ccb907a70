//! Findings on IP flows and the dispatcher's budget.

use super::words::count;
use super::{cures, first_few};
use crate::assessment::Assessment;
use crate::model::{Micros, Network, Turns};
use crate::plan::Change;
use crate::result::Severity::{Error, Info, Warning};
use crate::result::{DispatcherPlan, Finding, Schedule};

pub(super) const OVER_BUDGET: &str = "iph_over_budget";

pub(super) fn check(
    chosen: &Assessment,
    schedules: &[Schedule],
    budget: Option<&DispatcherPlan>,
) -> Vec<Finding> {
    let network = chosen.network();
    let Some(budget) = budget else {
        return Vec::new();
    };
    let Some(cycle) = chosen.system().used_dispatcher_cycle() else {
        return bypassed(chosen, budget).into_iter().collect();
    };
    let rounded = network
        .flows()
        .map(|flow| (flow, Turns::of(flow, cycle)))
        .filter(|(_, turns)| turns.is_rounded);
    let mut findings = first_few(rounded.map(|(flow, turns)| {
        let gets = match (turns.period, turns.fragments) {
            (1, fragments) => format!("{} in every cycle", count(fragments, "fragment")),
            (period, _) => format!("one fragment every {period} cycles"),
        };
        let message = format!(
            "The period of “{}” does not fit the dispatcher cycle of {}, so it gets a little more: {gets}.",
            flow.message.name, budget.cycle_us
        );
        Finding::new(Info, "flow_period_rounded", flow.message.path.clone(), message)
    }));
    if !chosen.system().is_within_budget() {
        findings.push(over_budget(chosen, schedules, budget));
    } else if !schedules.is_empty() && !chosen.guarantees_flows() {
        findings.push(not_guaranteed(chosen, budget));
    }
    if chosen.system().rules.hold().is_some() {
        findings.extend(first_few(crowded_out(network)));
    }
    findings.extend(bypassed(chosen, budget));
    findings.extend(unpinned(network, schedules));
    findings
}

fn not_guaranteed(chosen: &Assessment, budget: &DispatcherPlan) -> Finding {
    let finding = |path: &str, condition: String| {
        let message = format!(
            "The IP flows fit the dispatcher cycle, but their bandwidth is guaranteed only {condition}"
        );
        Finding::new(Warning, "flows_not_guaranteed", path, message)
    };
    let least = budget
        .ttr_min_us
        .map(|least| format!(" at a T_TR of {least} or more"))
        .unwrap_or_default();
    if let Some(ttr) = chosen
        .safe_ttr()
        .filter(|_| chosen.system().rules.caps_low_traffic())
    {
        return finding("bus.ttr", format!("{}.", least.trim_start()))
            .cured_by(Change::ttr(&chosen.network().bus, ttr));
    }
    let needs = "`low_per_visit` on each master with low-priority streams, and no deadline shorter than a full round";
    finding(
        "profile",
        format!(
            "with acyclic traffic capped (the constrained profile){least}. That needs {needs}."
        ),
    )
}

/// A dispatcher that holds all traffic hands over a best-effort cycle only if it fits in what is left of T_MA.
fn crowded_out(network: &Network) -> impl Iterator<Item = Finding> {
    network.masters.iter().filter_map(|master| {
        let room = master.best_effort_allocation();
        let stream = master.best_effort_streams().find(|stream| stream.message.cycle > room)?;
        let message = format!(
            "“{}” takes {}, but traffic without a deadline has only {} of each dispatcher cycle, so it is sent only when guaranteed traffic pauses. Raise `low_per_visit`.",
            stream.message.name,
            stream.message.cycle.up(),
            room.down().shown_down()
        );
        Some(Finding::new(Warning, "low_priority_starved", format!("{}.low_per_visit", master.path), message))
    })
}

/// IM's dispatcher holds control traffic too, and a plant that runs it would exceed the default bounds.
fn bypassed(chosen: &Assessment, budget: &DispatcherPlan) -> Option<Finding> {
    let is_unstated = chosen.network().dispatcher.traffic.is_none();
    let message = format!(
        "These figures hold only if streams and slaves go to the bus without waiting for the dispatcher cycle. If your masters hold them for it too, set `dispatcher.traffic` to `all`: they then wait up to {} longer.",
        budget.cycle_us
    );
    (is_unstated && chosen.guarantees().next().is_some())
        .then(|| Finding::new(Info, "dispatcher_bypassed", "dispatcher.traffic", message))
}

fn unpinned(network: &Network, schedules: &[Schedule]) -> Option<Finding> {
    let scheduled = network
        .flows()
        .zip(schedules.iter().flat_map(|schedule| &schedule.flows));
    let movable: Vec<_> = scheduled
        .filter(|(_, schedule)| !schedule.pinned && schedule.period_cycles > 1)
        .collect();
    let message = "Adding or changing a flow may move the offsets of the others. Pin them once the plant is running.";
    let mut finding = Finding::new(
        Info,
        "offsets_not_pinned",
        format!("{}.offset", movable.first()?.0.message.path),
        message,
    );
    if network.dispatcher.is_proposed {
        finding = finding.cured_by(Change::DispatcherCycle(network.dispatcher.cycle?.down()));
    }
    Some(
        movable
            .into_iter()
            .fold(finding, |finding, (flow, schedule)| {
                finding.cured_by(Change::offset(flow, schedule.offset))
            }),
    )
}

fn over_budget(chosen: &Assessment, schedules: &[Schedule], budget: &DispatcherPlan) -> Finding {
    let amount = match (budget.needed_us, budget.spare_us) {
        (Some(needed), Some(spare)) => {
            format!(
                "needs {needed}, which is {} more than",
                Micros::from_nanos(-spare.nanos())
            )
        }
        _ => "needs far more than".into(),
    };
    let fullest = schedules.iter().max_by_key(|schedule| schedule.peak_us);
    let advice = match fullest {
        Some(schedule) => format!(
            "The IP flows take most at master {}: up to {} in one cycle. Lower the flows' rates, use shorter fragments, allow them jitter, or lengthen the cycle.",
            schedule.address, schedule.peak_us
        ),
        None => "Lower `low_per_visit`, or lengthen the cycle.".into(),
    };
    let message = format!(
        "One round in which every master sends its full share {amount} the dispatcher cycle of {}. {advice}",
        budget.cycle_us
    );
    let mut finding = Finding::new(Error, OVER_BUDGET, "dispatcher.cycle", message);
    if let Some(cure) = cures::other_dispatcher_cycle(chosen) {
        finding.message += &format!(" {}", cure.advice);
        finding.cure = cure.edits;
    }
    finding
}
