//! What reports, exports and simulations all look up in a result.

use serde_json::Value;
use tokenplan_analysis::result::{DispatcherPlan, MasterResult, ProfileResult, StreamResult};
use tokenplan_analysis::{Analysis, Profile};

/// High-priority streams and slaves, tightest first. Those without a deadline come last, slowest first.
pub fn by_slack(result: &ProfileResult) -> Vec<(&MasterResult, &StreamResult)> {
    let mut streams: Vec<_> = result
        .masters
        .iter()
        .flat_map(|master| master.streams.iter().map(move |stream| (master, stream)))
        .collect();
    streams.sort_by_key(|(_, stream)| {
        (
            stream.deadline_us.is_none(),
            stream.slack_us,
            stream.deadline_us,
            std::cmp::Reverse(stream.wait_us),
        )
    });
    streams
}

pub fn has_deadlines(result: &ProfileResult) -> bool {
    let mut streams = result
        .masters
        .iter()
        .flat_map(|master| master.streams.iter().chain(&master.low_streams));
    // Only the least slack shows the deadlines of chains.
    result.least_slack_us.is_some() || streams.any(|stream| stream.deadline_us.is_some())
}

/// The low-priority streams that have deadlines.
/// The low-priority streams whose deadlines the chosen profile has checked.
pub fn low_streams(analysis: &Analysis) -> impl Iterator<Item = (&MasterResult, &StreamResult)> {
    let masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
    masters.flat_map(|master| master.low_streams.iter().map(move |it| (master, it)))
}

/// Whether the chosen profile guarantees anything of low priority.
pub fn guarantees_acyclic(analysis: &Analysis) -> bool {
    analysis.profile == Profile::Constrained
}

pub fn has_finding(analysis: &Analysis, code: &str) -> bool {
    analysis.findings.iter().any(|finding| finding.code == code)
}

/// What is wrong with the T_TR that the figures are for, in words that follow "a T_TR that".
pub fn impractical_ttr(analysis: &Analysis) -> Option<&'static str> {
    // The papers' rings have no bus parameters to enter.
    analysis.bus.as_ref()?;
    let of_ttr = analysis.findings.iter().filter(|it| it.path == "bus.ttr");
    let codes: Vec<&str> = of_ttr.map(|finding| finding.code.as_str()).collect();
    [
        (
            "low_priority_starved",
            "can shut out panels and programming devices",
        ),
        ("outside_step7_range", "STEP 7 does not accept"),
    ]
    .into_iter()
    .find_map(|(code, flaw)| codes.contains(&code).then_some(flaw))
}

/// How many low-priority streams state a deadline.
pub fn low_deadlines(plan: &Value) -> usize {
    let masters = plan["masters"].as_array().into_iter().flatten();
    masters
        .flat_map(|master| master["streams"].as_array().into_iter().flatten())
        .filter(|stream| stream["priority"] == "low" && !stream["deadline"].is_null())
        .count()
}

pub fn planned_slaves(plan: &Value) -> impl Iterator<Item = &Value> {
    let masters = plan["masters"].as_array().into_iter().flatten();
    masters.flat_map(|master| master["slaves"].as_array().into_iter().flatten())
}

/// How many slaves state neither input nor output bytes.
pub fn empty_slaves(plan: &Value) -> usize {
    planned_slaves(plan)
        .filter(|slave| slave["input_bytes"].is_null() && slave["output_bytes"].is_null())
        .count()
}

/// The caps on low-priority cycles per visit that the figures rest on, by master address.
pub fn stated_caps(plan: &Value, analysis: &Analysis) -> Vec<(u64, u64)> {
    let masters = plan["masters"].as_array().into_iter().flatten();
    masters
        .filter(|_| guarantees_acyclic(analysis))
        .filter_map(|it| Some((it["address"].as_u64()?, it["low_per_visit"].as_u64()?)))
        .collect()
}

/// The dispatcher plan, if streams and slaves wait for its cycle.
pub fn holding_dispatcher(analysis: &Analysis) -> Option<&DispatcherPlan> {
    analysis
        .dispatcher
        .as_ref()
        .filter(|plan| plan.holds_all_traffic)
}

/// The dispatcher plan, if any traffic waits for its cycle.
pub fn used_dispatcher(analysis: &Analysis) -> Option<&DispatcherPlan> {
    analysis
        .dispatcher
        .as_ref()
        .filter(|plan| plan.holds_all_traffic || !analysis.iph.is_empty())
}

pub fn stream_key(master: &MasterResult, stream: &StreamResult) -> String {
    format!("{}:{}", master.address, stream.name)
}

pub fn is_missed(stream: &StreamResult) -> bool {
    stream.deadline_us.is_some() && stream.slack_us.is_none_or(|slack| slack.nanos() < 0)
}

/// Whether the T_TR to enter is the safe one that the master already has.
pub fn keeps_installed_ttr(analysis: &Analysis) -> bool {
    let installed = analysis.bus.as_ref().and_then(|bus| bus.installed.as_ref());
    installed.is_some_and(|installed| {
        installed.ttr_holds == Some(true) && installed.ttr_tbit == analysis.ttr_tbit
    })
}
