//! What reports, exports and simulations all look up in a result.

pub use super::streams::{has_deadlines, low_streams};
use serde_json::Value;
use tokenplan_analysis::{Analysis, Profile};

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
