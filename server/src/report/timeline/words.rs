//! A trace in words.

use super::followed::Followed;
use crate::figures::{Show, between, count};
use tokenplan_analysis::simulation::{Detail, Dispatch, Event, EventKind, Focus, Trace, Visit};
use tokenplan_analysis::{Micros, Profile};

pub fn is_late(visit: &Visit) -> bool {
    visit.holding_us.nanos() <= 0
}

pub fn describe(event: &Event) -> String {
    let what = match (event.kind, event.detail) {
        (_, Some(Detail::TokenRepeat)) => "token repeat",
        (_, Some(Detail::TokenTimeout)) => "time-out after a lost token",
        (_, Some(Detail::BitError)) => "bit error",
        (_, Some(Detail::Burst)) => "burst of noise",
        (EventKind::Retry, _) => "retry",
        (_, Some(Detail::Diagnosis)) => "diagnosis",
        (_, Some(Detail::GlobalControl)) => "Global_Control",
        (_, Some(Detail::ParameterBroadcast)) => "parameter broadcast",
        (_, Some(Detail::IntervalWait)) => "wait for the minimum slave interval",
        (_, Some(Detail::Pause)) => "wait for the constant cycle",
        (_, Some(Detail::IpFlow)) => "IP fragment",
        (_, Some(Detail::IpBestEffort)) => "best-effort IP message",
        (_, Some(Detail::PollList)) => "poll list",
        (_, Some(Detail::LiveList)) => "live list request",
        (EventKind::Release, _) => "request",
        (EventKind::Token, _) => "token pass",
        (EventKind::High, _) => "high-priority message",
        (EventKind::Gap, _) => "GAP poll",
        _ => "low-priority message",
    };
    let stream = event
        .stream
        .as_ref()
        .map(|name| format!(" of “{name}”"))
        .unwrap_or_default();
    let overrun = if event.overrun {
        ", ends after the master's time is up"
    } else {
        ""
    };
    format!(
        "{what}{stream}{overrun}{}",
        if event.corrupted { ", corrupted" } else { "" }
    )
}

/// What one run of a dispatcher hands over.
pub fn describe_dispatch(run: &Dispatch) -> String {
    let queues = [
        (run.dph_us, "DP high priority"),
        (run.dpl_us, "DP low priority with deadlines"),
        (run.iph_us, "IP flows"),
        (run.dp_best_effort_us, "DP best effort"),
        (run.ip_best_effort_us, "IP best effort"),
    ];
    let used = queues.into_iter().filter(|(load, _)| load.nanos() > 0);
    let parts: Vec<String> = used
        .map(|(load, queue)| format!("{load} of {queue}"))
        .collect();
    if parts.is_empty() {
        "nothing".into()
    } else {
        parts.join(", ")
    }
}

/// T_RR and T_TH of the visit at `index` and, for a late token, who kept it longest in the last round.
pub fn explain(trace: &Trace, index: usize) -> String {
    let visit = &trace.visits[index];
    let held = |visit: &Visit| between(visit.arrival_us, visit.departure_us);
    let figures = format!(
        "Master {}: the last rotation took T_RR {}, which leaves it T_TH {} to send in. It keeps the token for {}.",
        visit.master,
        visit.rotation_us,
        visit.holding_us.down(),
        held(visit)
    );
    if !is_late(visit) {
        return figures;
    }
    let since = between(visit.rotation_us, visit.arrival_us).nanos() - 1;
    let last_round = trace.visits[..index]
        .iter()
        .rev()
        .take_while(|earlier| earlier.arrival_us.nanos() >= since);
    let cause = match last_round
        .max_by_key(|earlier| held(earlier))
        .filter(|longest| held(longest).nanos() > 0)
    {
        Some(longest) => format!(
            "master {} held it longest in the last round, for {}",
            longest.master,
            held(longest)
        ),
        None => "the token passes alone take T_TR or longer".into(),
    };
    format!(
        "{figures} The token is late, so it may send one high-priority message at most: {cause}."
    )
}

pub(super) fn caption(trace: &Trace, followed: Option<&Followed>) -> String {
    let masters = match trace.profile {
        Profile::Constrained => " and acyclic traffic capped",
        Profile::Edf => " and the most urgent request sent first",
        Profile::RotatingRing => " and the masters split into fast and slow",
        _ => "",
    };
    let setting = format!("a T_TR of {}{masters}", trace.ttr_us);
    let run = match trace.focus.as_ref().zip(followed) {
        Some((focus, followed)) => format!(
            "The worst run found for “{}” at master {}, with {setting}. {} {} {}",
            focus.stream,
            focus.master,
            followed.took(),
            story(trace, focus),
            followed.conclusion()
        ),
        None => {
            let late = trace.visits.iter().filter(|visit| is_late(visit)).count();
            let longest = trace.visits.iter().map(|visit| visit.rotation_us).max();
            let is_acyclic = |event: &Event| event.kind == EventKind::Low && event.detail.is_none();
            let acyclic = if trace.events.iter().any(is_acyclic) {
                " Panels and other acyclic traffic without a period never rest in it."
            } else {
                ""
            };
            format!(
                "A typical run at full load, with {setting}.{acyclic} The token was passed {} and took at most {} to come round. It {}.",
                times(trace.visits.len()),
                longest.up(),
                match late {
                    0 => "was never late".into(),
                    late => format!("came late, with T_TR used up, {}", times(late)),
                }
            )
        }
    };
    match trace.disturbance {
        Some(kind) => format!(
            "{} {run} Deadlines are guaranteed only without a disturbance.",
            kind.summary()
        ),
        None => run,
    }
}

fn times(number: usize) -> String {
    match number {
        0 => "never".into(),
        1 => "once".into(),
        _ => format!("{number} times"),
    }
}

fn story(trace: &Trace, focus: &Focus) -> String {
    let handed_over = trace.dispatches.iter().rfind(|run| {
        run.master == focus.master
            && run.dph_us.nanos() > 0
            && (focus.since_us..=focus.start_us).contains(&run.time_us)
    });
    let queued = handed_over.map_or(focus.since_us, |run| run.time_us);
    let during = |time: Micros| queued <= time && time <= focus.start_us;
    let events = |wanted: &dyn Fn(&Event) -> bool| {
        trace
            .events
            .iter()
            .filter(|event| {
                event.end_us > queued && event.start_us < focus.start_us && wanted(event)
            })
            .count()
    };
    let own_visits: Vec<&Visit> = trace
        .visits
        .iter()
        .filter(|visit| visit.master == focus.master && during(visit.arrival_us))
        .collect();
    let late = match own_visits.iter().filter(|visit| is_late(visit)).count() {
        0 => String::new(),
        late if late == own_visits.len() => ", always late".into(),
        late => format!(", {} late", times(late)),
    };
    let mut causes = vec![format!(
        "the token reaches its master {}{late}",
        times(own_visits.len())
    )];
    let mut add = |number: usize, text: String| causes.extend((number > 0).then_some(text));
    let is_own = |event: &Event| event.kind == EventKind::High && event.master == focus.master;
    let ahead = events(&|event| is_own(event) && event.stream.is_some());
    add(
        ahead,
        format!("its master sends {} first", count(ahead, "other message")),
    );
    let diagnoses = events(&|event| is_own(event) && event.detail == Some(Detail::Diagnosis));
    add(
        diagnoses,
        format!("its master fetches a diagnosis {}", times(diagnoses)),
    );
    let controls = events(&|event| is_own(event) && event.detail == Some(Detail::GlobalControl));
    add(
        controls,
        format!("its master sends Global_Control {}", times(controls)),
    );
    let broadcasts = events(&|event| {
        event.master == focus.master && event.detail == Some(Detail::ParameterBroadcast)
    });
    add(
        broadcasts,
        format!(
            "its master broadcasts the bus parameters {}",
            times(broadcasts)
        ),
    );
    let waits = events(&|event| event.detail == Some(Detail::IntervalWait));
    add(
        waits,
        "a master keeps the token while its minimum slave interval runs".into(),
    );
    let pauses = events(&|event| event.detail == Some(Detail::Pause));
    add(
        pauses,
        format!("the bus waits for the constant cycle {}", times(pauses)),
    );
    let foreign = events(&|event| {
        matches!(
            event.kind,
            EventKind::High | EventKind::Low | EventKind::Gap
        ) && event.master != focus.master
            && !matches!(event.detail, Some(Detail::Pause | Detail::IntervalWait))
    });
    add(
        foreign,
        format!("other masters send {}", count(foreign, "message")),
    );
    let overruns = events(&|event| event.overrun);
    add(
        overruns,
        format!(
            "a master finishes a message after its time is up {}",
            times(overruns)
        ),
    );
    let corrupted = events(&|event| event.corrupted);
    add(
        corrupted,
        format!("faults corrupt {}", count(corrupted, "frame")),
    );
    let losses = events(&|event| event.detail == Some(Detail::TokenTimeout));
    add(losses, format!("the token is lost {}", times(losses)));
    let lead = match handed_over {
        Some(_) => format!(
            "Its dispatcher holds it for {}. Then",
            between(focus.since_us, queued)
        ),
        None => "Meanwhile".into(),
    };
    format!("{lead} {}.", causes.join("; "))
}
