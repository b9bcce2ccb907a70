//! Traffic that meets no guarantee, and advice on the chosen profile.

use super::words::{self, bit_rate};
use super::{describe_setting, first_few};
use crate::assessment::Assessment;
use crate::model::{Line, LowLimit, Master};
use crate::plan::Change;
use crate::result::Finding;
use crate::result::Severity::{Info, Warning};

pub(super) fn check(chosen: &Assessment) -> Vec<Finding> {
    let (network, profile) = (chosen.network(), chosen.profile());
    let mut findings: Vec<Finding> = starvation(chosen).into_iter().collect();
    match chosen.system().rules.low_limit {
        LowLimit::Unlimited => {
            let with_deadline = network.masters.iter().flat_map(Master::dpl_streams);
            findings.extend(first_few(with_deadline.map(|stream| {
            let message = format!(
                "The deadline of “{}” is not guaranteed: a low-priority stream has a guarantee only where acyclic traffic is capped (the constrained profile). Make it high priority if it must hold.",
                stream.message.name
            );
            Finding::new(Info, "low_priority_not_guaranteed", format!("{}.deadline", stream.message.path), message)
        })));
        }
        LowLimit::PerRun(_) => {
            let message = "These figures hold only if every master sends through a dispatcher that keeps to its share of the bus time. The bus does not enforce it.";
            findings.push(Finding::new(
                Info,
                "cap_must_be_kept",
                "dispatcher.traffic",
                message,
            ));
        }
        LowLimit::PerVisit => {
            if let Some(master) = network.masters.iter().find(|master| !master.low.is_empty()) {
                let message = "These figures hold only if each master's application keeps to its cap on acyclic (low-priority) messages each time it has the token. The bus does not enforce it.";
                findings.push(Finding::new(
                    Info,
                    "cap_must_be_kept",
                    format!("{}.low_per_visit", master.path),
                    message,
                ));
            }
        }
    }
    if profile.needs_modified_firmware() {
        let message = format!(
            "Stock masters cannot run the {}: it needs modified firmware.",
            words::profile(profile)
        );
        findings.push(Finding::new(Info, "modified_firmware", "profile", message));
    }
    if let Some(line) = network
        .bus
        .line
        .as_ref()
        .filter(|line| line.baud != line.defaults.baud)
    {
        let message = format!(
            "{} is not a PROFIBUS DP rate. The defaults of {} are used for it.",
            bit_rate(line.baud),
            bit_rate(line.defaults.baud)
        );
        findings.push(
            Finding::new(Warning, "nonstandard_baud", "bus.baud", message)
                .cured_by(Change::Baud(line.defaults.baud)),
        );
    }
    findings
}

/// A token that is never early carries no low-priority traffic, and no GAP poll either.
fn starvation(chosen: &Assessment) -> Option<Finding> {
    let network = chosen.network();
    let has_low_traffic = network.bus.line.is_some()
        || network
            .masters
            .iter()
            .any(|master| master.has_open_ended_traffic());
    let round = if network.has_slaves() {
        network.dp_cycle()
    } else {
        chosen.system().quiet_round()
    };
    if !has_low_traffic || chosen.ttr > round {
        return None;
    }
    let starved = format!(
        "T_TR is no longer than a round with nothing but token passes and slave polls ({}), so acyclic traffic, diagnostics and the search for new masters may never get a turn.",
        round.bounded_up()?
    );
    let finding = |cure: String| {
        Finding::new(
            Warning,
            "low_priority_starved",
            "bus.ttr",
            format!("{starved} {cure}"),
        )
    };
    // The figures for a constant cycle allow for that T_TR already.
    let paced = network.pace().map(|_| network.ttr_for_cycle(round));
    let better = chosen.safe_ttr().or(paced).filter(|&ttr| ttr > round);
    Some(match better {
        Some(ttr) => finding(format!(
            "A T_TR of {} is safe and lets them through.",
            describe_setting(network, ttr)
        ))
        .cured_by(Change::ttr(&network.bus, ttr)),
        None if network.bus.line.as_ref().is_some_and(Line::is_pa) => finding(
            "The deadlines leave room for no longer T_TR: that needs longer deadlines, fewer devices, or a cap on acyclic traffic (the constrained profile)."
                .into(),
        ),
        None => finding(
            "The deadlines leave room for no longer T_TR: that needs longer deadlines, a faster rate, or a cap on acyclic traffic (the constrained profile)."
                .into(),
        ),
    })
}
