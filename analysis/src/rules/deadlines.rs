//! Deadlines and watchdogs that can be missed, and messages that can be lost.

use super::cures;
use super::remedy::Cure;
use super::{first_few, reactions};
use crate::assessment::disturbances::Disturbances;
use crate::assessment::{Assessment, Guarantee};
use crate::model::{Message, Slave, Ticks};
use crate::plan::Change;
use crate::result::Finding;
use crate::result::Severity::Error;

pub(super) fn check(
    chosen: &Assessment,
    assessments: &[Assessment],
    disturbances: &Disturbances,
) -> Vec<Finding> {
    if chosen.meets_deadlines() {
        return Vec::new();
    }
    let network = chosen.network();
    let slack = |guarantee: &Guarantee| chosen.slack(guarantee.sender, guarantee.bound);
    let mut late: Vec<Guarantee> = chosen
        .guarantees()
        .filter(|guarantee| slack(guarantee).is_some_and(|slack| slack < Ticks::ZERO))
        .collect();
    // Among streams without a bound, the most urgent one is the likeliest cause.
    late.sort_by_key(|guarantee| {
        (
            slack(guarantee).filter(|slack| slack.is_bounded()),
            guarantee.sender.deadline(),
        )
    });
    let mut findings = first_few(late.into_iter().map(|guarantee| missed(chosen, guarantee)));

    let (operation, gaps) = (chosen.gaps(), chosen.watchdog_gaps());
    let cause = if operation.are_survived(network) {
        " when the token is lost"
    } else {
        ""
    };
    let gaps = if cause.is_empty() { operation } else { gaps };
    findings.extend(first_few(
        gaps.tripped(network)
            .map(|(slave, gap)| tripped(slave, gap, cause)),
    ));

    findings.extend(reactions::overruns(chosen));

    if findings.is_empty() {
        return findings;
    }
    let Cure { advice, edits } = cures::for_deadlines(chosen, assessments, disturbances);
    for of_a_kind in findings.chunk_by_mut(|one, next| one.code == next.code) {
        of_a_kind[0].message += &format!(" {advice}");
        of_a_kind[0].cure.clone_from(&edits);
    }
    findings
}

fn missed(
    chosen: &Assessment,
    Guarantee {
        master,
        sender,
        bound,
    }: Guarantee,
) -> Finding {
    let network = chosen.network();
    let who = format!("“{}” at {}", sender.name(), master.name);
    let deadline = sender.deadline().unwrap_or_default();
    let message = if let Some(needs) = (bound.wait + network.after_wait(sender)).bounded_up() {
        let excess = (bound.wait + network.after_wait(sender) - deadline).up();
        let what = match (sender.as_slave(), network.deadline_covers_cycle) {
            (Some(_), _) => "can go unpolled for",
            (None, true) => "can take",
            (None, false) => "can wait",
        };
        format!(
            "{who} {what} {needs}, which is {excess} past its deadline of {}.",
            deadline.down()
        )
    } else {
        format!(
            "{who} has no guaranteed time, so it can miss its deadline of {}: {}.",
            deadline.down(),
            chosen
                .regime
                .policy
                .why_unbounded(chosen.system(), chosen.ttr, master, sender)
        )
    };
    Finding::new(
        Error,
        "deadline_missed",
        format!("{}.deadline", sender.path()),
        message,
    )
}

fn tripped(slave: &Slave, gap: Ticks, cause: &str) -> Finding {
    let timeout = slave.watchdog.time().unwrap_or_default().down();
    let gap = match gap.bounded_up() {
        Some(gap) => format!("its polls can be {gap} apart"),
        None => "no time between its polls can be guaranteed".into(),
    };
    let message = format!(
        "The watchdog of “{}” trips after {timeout}, but {gap}{cause}.",
        slave.message.name
    );
    Finding::new(
        Error,
        "watchdog_too_short",
        format!("{}.watchdog", slave.message.path),
        message,
    )
}

pub(super) fn lost_messages(chosen: &Assessment) -> Option<Finding> {
    let faults = chosen.system().faults.as_ref()?;
    let lost = || {
        chosen
            .guaranteed_messages()
            .filter(|(_, message)| faults.can_lose(message.attempt.failed))
    };
    let with_retries = lost().map(|(master, message)| {
        (
            master,
            message,
            faults.retries_needed(message.attempt.failed),
        )
    });
    let (master, Message { name, .. }, needed) =
        with_retries.max_by_key(|&(_, _, needed)| needed.unwrap_or(i64::MAX))?;
    let others = match lost().count() - 1 {
        0 => String::new(),
        more => format!(" and of {more} more"),
    };
    let lost = format!(
        "Messages of “{name}” at {}{others} can be lost, not just late: the faults can corrupt every attempt.",
        master.name
    );
    let finding = |cure: String| {
        Finding::new(
            Error,
            "retries_exhausted",
            "bus.max_retries",
            format!("{lost} {cure}"),
        )
    };
    Some(match needed {
        Some(needed) => {
            finding(format!("A retry limit of {needed} would outlast them.")).cured_by(Change::MaxRetries(needed))
        }
        None => finding(
            "No retry limit up to 15 outlasts them: shorten the messages or mend the source of the noise.".into(),
        ),
    })
}
