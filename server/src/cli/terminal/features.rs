//! The sections of a report that only some plans have, as plain text.

use super::layout::{lean, paragraph, table};
use crate::report::chains::Chain;
use crate::report::cycle::Cycle;
use crate::report::flows::Flows;
use crate::report::pa::{Links, Segment};
use crate::report::safety::{Safety, SafetySlave};
use crate::report::table::{Row, Table};

pub fn cycle(cycle: &Cycle) -> String {
    let header = ["Part of the worst round", "At most, ms"];
    format!("\nConstant cycle of master {}", cycle.master)
        + &paragraph([&cycle.verdict].into_iter().chain(&cycle.advice))
        + &table(1, header, cycle.parts.iter().cloned())
}

pub fn chain(chain: &Chain) -> String {
    let rows = chain.parts.iter().chain(&chain.totals).cloned();
    format!("\nChain “{}”\n  {}\n", chain.name, chain.summary)
        + &table(1, ["Part", "Typical, ms", "Guaranteed, ms"], rows)
}

pub fn safety(safety: &Safety) -> String {
    let slaves: String = safety.slaves.iter().map(safety_slave).collect();
    slaves + &paragraph([Safety::PROPOSAL_RULE, Safety::NOT_CERTIFIED])
}

fn safety_slave(slave: &SafetySlave) -> String {
    let operation = [
        ["In operation".into(), slave.least.clone()],
        ["That plus 30 %".into(), slave.with_margin.clone()],
    ];
    let disturbed =
        (slave.disturbances.iter()).map(|need| [need.title.clone(), need.least.clone()]);
    format!(
        "\nPROFIsafe slave {}, “{}”\n  Proposed F_WD_Time {}. In the plan: {}.\n  {}\n",
        slave.address, slave.name, slave.proposed, slave.fate, slave.terms
    ) + &table(
        1,
        ["Least F_WD_Time", "ms"],
        operation.into_iter().chain(disturbed),
    )
}

pub fn links(links: &Links) -> String {
    let header = [
        "DP/PA link",
        "Behind it, ms",
        "Between polls",
        "Oldest value",
    ];
    table(1, header, links.rows.iter().cloned()) + &paragraph(&links.advice)
}

pub fn pa_segment(segment: &Segment) -> String {
    let checks = segment
        .checks
        .iter()
        .map(|check| [check.name, &check.planned, &check.limit, check.verdict()].map(String::from));
    format!("\nPA segment “{}”. {}\n", segment.name, segment.room)
        + &table(4, ["Check", "Planned", "Limit", ""], checks)
        + &lean(&segment.devices)
}

pub fn flows(schedules: &[Flows]) -> String {
    let row = |it: &Flows| Row::of([it.master.to_string()].into_iter().chain(it.peaks.clone()));
    lean(&Table::new(
        &["Master", "IP flows"],
        &["Unshifted, ms", "Greedy", "T_IPH", "Lower bound"],
        schedules.iter().map(row),
    ))
}
