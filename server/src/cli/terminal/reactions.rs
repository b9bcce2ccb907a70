//! Reaction chains and PROFIsafe watchdogs as plain text. Each is empty for a plan without them.

use super::table;
use crate::figures::Show;
use crate::report::disturbances::title;
use crate::report::reactions::{NOT_CERTIFIED, PROPOSAL_RULE, bound, fate, summary};
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{ChainResult, SafetyResult};

pub fn chains(analysis: &Analysis) -> String {
    analysis.chains.iter().map(chain).collect()
}

fn chain(chain: &ChainResult) -> String {
    let parts = chain.parts.iter().map(|part| {
        [
            part.kind.title().into(),
            part.typical_us.ms_up(),
            bound(&part.guaranteed_us),
        ]
    });
    let total = [
        "In all".into(),
        chain.typical_us.ms_up(),
        bound(&chain.reaction_us),
    ];
    let skipped = chain.with_skipped_polls_us.map(|time| {
        [
            "If diagnoses replace polls".into(),
            String::new(),
            time.ms_up(),
        ]
    });
    let rows = parts.chain([total]).chain(skipped);
    format!("\nChain “{}”\n  {}\n", chain.name, summary(chain))
        + &table(1, ["Part", "Typical, ms", "Guaranteed, ms"], rows)
}

pub fn safety(analysis: &Analysis) -> String {
    if analysis.safety.is_empty() {
        return String::new();
    }
    let slaves: String = analysis.safety.iter().map(safety_slave).collect();
    format!("{slaves}\n{PROPOSAL_RULE}\n{NOT_CERTIFIED}\n")
}

fn safety_slave(slave: &SafetyResult) -> String {
    let operation = [
        ["In operation".into(), bound(&slave.least_f_watchdog_us)],
        ["That plus 30 %".into(), bound(&slave.with_margin_us)],
    ];
    let disturbed = slave
        .disturbances
        .iter()
        .map(|need| [title(&need.kind), bound(&need.least_f_watchdog_us)]);
    let link = if slave.link_delay_us.nanos() > 0 {
        format!(", PA bus 2 × {}", slave.link_delay_us)
    } else {
        String::new()
    };
    format!(
        "\nPROFIsafe slave {}, “{}”\n  Proposed F_WD_Time {}. In the plan: {}.\n  Device {}, host {}, bus 2 × {}{link}.\n",
        slave.address,
        slave.name,
        slave.proposed_f_watchdog_us.up(),
        fate(slave),
        slave.device_time_us,
        slave.host_time_us,
        slave.bus_time_us.up()
    ) + &table(
        1,
        ["Least F_WD_Time", "ms"],
        operation.into_iter().chain(disturbed),
    )
}
