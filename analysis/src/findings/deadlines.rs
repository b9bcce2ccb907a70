//! Deadlines and watchdogs that can be missed, and messages that can be lost.

use super::cures::{self, Cure};
use super::first_few;
use crate::bounds::{Bound, watchdog_wait};
use crate::network::{Master, Profile, Stream};
use crate::profiles::Outcome;
use crate::result::Finding;
use crate::result::Severity::Error;
use crate::time::Ticks;

pub(super) fn check(chosen: &Outcome, outcomes: &[Outcome]) -> Vec<Finding> {
    if chosen.meets_deadlines() {
        return Vec::new();
    }
    let network = chosen.model.network;
    let mut late: Vec<_> = chosen
        .streams()
        .filter(|&(_, stream, bound)| {
            chosen
                .slack(stream, bound)
                .is_some_and(|slack| slack < Ticks::ZERO)
        })
        .collect();
    // Among streams without a bound, the most urgent one is the likeliest cause.
    late.sort_by_key(|&(_, stream, bound)| {
        (
            chosen
                .slack(stream, bound)
                .filter(|slack| slack.is_bounded()),
            stream.deadline,
        )
    });
    let mut findings = first_few(
        late.into_iter()
            .map(|(master, stream, bound)| missed(chosen, master, stream, bound)),
    );
    let trips = |&(_, stream, bound): &(&Master, &Stream, Bound)| {
        watchdog_wait(network, stream).is_some_and(|room| bound.wait > room)
    };
    let first_watchdog = findings.len();
    findings.extend(first_few(
        chosen
            .streams()
            .filter(trips)
            .map(|(_, stream, bound)| tripped(chosen, stream, bound)),
    ));

    let Cure { advice, edits } = cures::for_deadlines(chosen, outcomes);
    for (at, finding) in findings.iter_mut().enumerate() {
        if at == 0 || at == first_watchdog {
            finding.message += &format!(" {advice}");
            finding.cure.clone_from(&edits);
        }
    }
    findings
}

fn missed(chosen: &Outcome, master: &Master, stream: &Stream, bound: Bound) -> Finding {
    let network = chosen.model.network;
    let who = format!("“{}” at {}", stream.name, master.name);
    let deadline = stream.deadline.unwrap_or_default();
    let message = if let Some(needs) = (bound.wait + network.after_wait(stream)).bounded_up() {
        let excess = (bound.wait + network.after_wait(stream) - deadline).up();
        let what = match (&stream.slave, network.deadline_covers_cycle) {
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
            "{who} has no bound to set against its deadline of {}: {}.",
            deadline.down(),
            why_unbounded(chosen, master, stream)
        )
    };
    Finding::new(
        Error,
        "deadline_missed",
        format!("{}.deadline", stream.path),
        message,
    )
}

fn why_unbounded(chosen: &Outcome, master: &Master, stream: &Stream) -> String {
    let model = &chosen.model;
    if model.profile != Profile::Constrained {
        let cause = if model.faults.is_some() {
            "requests and faults"
        } else {
            "requests"
        };
        return format!("{cause} can come faster than {} gets to send", master.name);
    }
    let cycle = model.full_cycle();
    let (Some(length), Some(least_ttr)) = (cycle.length.bounded_up(), cycle.least_ttr.bounded_up())
    else {
        return "one round with all traffic and faults never ends".into();
    };
    let hold = model.network.dispatcher.hold();
    if let Some(period) = model
        .shortest_period()
        .filter(|&period| period < cycle.length)
    {
        let limit = if hold.is_some() {
            "dispatcher cycle"
        } else {
            "shortest period"
        };
        return format!(
            "one round with all traffic takes {length}, longer than the {limit} of {}",
            period.down()
        );
    }
    let cap = "`low_per_visit` must cover all of its master's low-priority streams with deadlines, whose periods must outlast";
    match hold {
        _ if chosen.ttr < cycle.least_ttr => {
            format!("the constrained profile needs a T_TR of at least {least_ttr}")
        }
        Some(hold) if stream.period.is_some_and(|period| period < hold) => {
            format!(
                "its requests can come faster than the dispatcher, which takes one every {}",
                hold.up()
            )
        }
        Some(hold) => format!("{cap} the dispatcher cycle of {}", hold.up()),
        None => format!("{cap} a round of {length}"),
    }
}

fn tripped(chosen: &Outcome, stream: &Stream, bound: Bound) -> Finding {
    let recovery = chosen.model.network.token_recovery();
    let timeout = stream
        .slave
        .as_ref()
        .and_then(|slave| slave.watchdog.time())
        .unwrap_or_default()
        .down();
    let gap = match (bound.wait + stream.cycle).bounded_up() {
        Some(gap) => {
            format!(
                "its polls can be {gap} apart, and a lost token adds {}",
                recovery.min(Ticks::HORIZON).up()
            )
        }
        None => "the time between its polls has no bound".into(),
    };
    let message = format!(
        "The watchdog of “{}” trips after {timeout}, but {gap}.",
        stream.name
    );
    Finding::new(
        Error,
        "watchdog_too_short",
        format!("{}.watchdog", stream.path),
        message,
    )
}

pub(super) fn lost_messages(chosen: &Outcome) -> Option<Finding> {
    let faults = chosen.model.faults.as_ref()?;
    let lost = || {
        chosen
            .guaranteed_messages()
            .filter(|&(_, _, failed_attempt)| chosen.model.can_lose(failed_attempt))
    };
    let with_retries = lost().map(|(master, name, failed_attempt)| {
        (master, name, faults.retries_needed(failed_attempt))
    });
    let (master, name, needed) =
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
            finding(format!("A retry limit of {needed} would outlast them.")).cured_by("bus.max_retries", needed)
        }
        None => finding(
            "No retry limit up to 15 outlasts them: shorten the messages or mend the source of the noise.".into(),
        ),
    })
}
