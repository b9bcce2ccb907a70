//! Searches for a change that makes every deadline hold. A cure is offered only after it has been tried.

use super::{describe_setting, setting, wiring};
use crate::bounds::{Model, SafeRange, watchdog_wait};
use crate::bus::RATES;
use crate::iph::{Flows, ScheduleCache, cycle::propose};
use crate::network::{Network, Profile};
use crate::profiles::Outcome;
use crate::rates::moved_to;
use crate::result::{Edit, Severity};
use crate::time::Ticks;
use serde_json::Value;

const RELAXING_ROUNDS: usize = 5;
/// Masters × streams beyond which each try would take too long.
const MAX_TRIED: usize = 60_000;

pub(super) struct Cure {
    pub advice: String,
    pub edits: Vec<Edit>,
}

pub(super) fn for_deadlines(chosen: &Outcome, outcomes: &[Outcome]) -> Cure {
    let network = chosen.model.network;
    let streams: usize = network.masters.iter().map(|master| master.high.len()).sum();
    let can_try = streams * network.masters.len() <= MAX_TRIED;
    let other_profile = |modified: bool| {
        let others = outcomes
            .iter()
            .filter(|other| other.model.profile.needs_modified_firmware() == modified);
        others
            .filter(|other| other.model.profile != chosen.model.profile)
            .find_map(switch_profile)
    };
    let cure = set_ttr(&chosen.model, &chosen.range)
        .or_else(|| other_profile(false))
        .or_else(|| {
            network
                .dispatcher
                .holds_all_traffic
                .then(|| other_dispatcher_cycle(chosen))
                .flatten()
        })
        .or_else(|| {
            can_try
                .then(|| faster_rate(chosen).or_else(|| relax(chosen)))
                .flatten()
        });
    match (cure, other_profile(true)) {
        (Some(cure), Some(modified)) if chosen.range.least().is_none() => {
            Cure { advice: format!("{} Alternatively: {}", cure.advice, modified.advice), ..cure }
        }
        (Some(cure), _) | (None, Some(cure)) => cure,
        (None, None) => Cure {
            advice: "No T_TR cures this: shorten the longest message cycles, or move traffic to another bus.".into(),
            edits: Vec::new(),
        },
    }
}

fn set_ttr(model: &Model, range: &SafeRange) -> Option<Cure> {
    range.least()?;
    let ttr = model.choose(range);
    Some(Cure {
        advice: format!(
            "Set T_TR to {} and every deadline holds.",
            describe_setting(model.network, ttr)
        ),
        edits: vec![Edit::new("bus.ttr", setting(model.network, ttr))],
    })
}

fn switch_profile(other: &Outcome) -> Option<Cure> {
    let (network, profile) = (other.model.network, other.model.profile);
    other.range.least()?;
    let ttr = other.model.choose(&other.range);
    let firmware = if profile.needs_modified_firmware() {
        ", but it needs modified firmware"
    } else {
        ""
    };
    Some(Cure {
        advice: format!(
            "The {profile} profile meets every deadline at a T_TR of {}{firmware}.",
            describe_setting(network, ttr)
        ),
        edits: vec![
            Edit::new("profile", profile.name()),
            Edit::new("bus.ttr", setting(network, ttr)),
        ],
    })
}

fn free_ttr(network: &Network) -> Vec<Edit> {
    network
        .bus
        .ttr
        .map(|_| Edit::new("bus.ttr", Value::Null))
        .into_iter()
        .collect()
}

fn describe_free_ttr(network: &Network) -> &'static str {
    if network.bus.ttr.is_some() {
        " and T_TR left to the planner"
    } else {
        ""
    }
}

/// The cycle that would be proposed, if the plan holds with it.
pub(super) fn other_dispatcher_cycle(chosen: &Outcome) -> Option<Cure> {
    let original = chosen.model.network;
    let cycle =
        Some(propose(original)?).filter(|&cycle| Some(cycle) != original.dispatcher.cycle)?;
    // A pinned offset counts cycles of the present length.
    original
        .masters
        .iter()
        .flat_map(|master| &master.flows)
        .all(|flow| flow.pinned_offset.is_none())
        .then_some(())?;
    let mut edits = free_ttr(original);
    edits.push(Edit::new("dispatcher.cycle", cycle.down().to_string()));
    let mut network = original.edited(&edits)?;
    // The search can only improve on the greedy schedule.
    network.dispatcher.effort = 0;
    let flows = Flows::schedule(&network, &ScheduleCache::default());
    let model = Model::new(&network, chosen.model.profile, &flows);
    model
        .safe_range()
        .least()
        .filter(|_| model.is_within_budget())?;
    let ttr = describe_free_ttr(original);
    Some(Cure {
        advice: format!(
            "The timing holds with a dispatcher cycle of {}{ttr}.",
            cycle.down()
        ),
        edits,
    })
}

fn faster_rate(chosen: &Outcome) -> Option<Cure> {
    let network = chosen.model.network;
    let baud = network.bus.line.as_ref()?.baud;
    // Flow schedules belong to the present rate.
    chosen.model.flows.schedules.is_empty().then_some(())?;
    RATES
        .iter()
        .filter(|rate| rate.baud > baud)
        .find_map(|rate| {
            let edits = moved_to(network, rate.baud);
            let faster = network.edited(&edits).filter(|faster| {
                wiring::check(faster, Ticks::ZERO)
                    .iter()
                    .all(|finding| finding.severity != Severity::Error)
            })?;
            Model::new(&faster, chosen.model.profile, chosen.model.flows)
                .safe_range()
                .least()?;
            let advice = format!(
                "No T_TR cures this at {baud} bit/s, but at {} bit/s every deadline holds.",
                rate.baud
            );
            Some(Cure { advice, edits })
        })
}

/// Lengthens each deadline, period and watchdog that is too short, until none is.
fn relax(chosen: &Outcome) -> Option<Cure> {
    let (original, profile) = (chosen.model.network, chosen.model.profile);
    let mut edits = free_ttr(original);
    let mut network = original.edited(&edits)?;
    for _ in 0..RELAXING_ROUNDS {
        let outcome = Outcome::of(Model::new(&network, profile, chosen.model.flows));
        if outcome.meets_deadlines() {
            return describe_relaxed(original, edits);
        }
        for needed in longer_limits(&outcome) {
            match edits.iter_mut().find(|edit| edit.path == needed.path) {
                Some(edit) => *edit = needed,
                None => edits.push(needed),
            }
        }
        network = original.edited(&edits)?;
    }
    None
}

fn longer_limits(outcome: &Outcome) -> Vec<Edit> {
    // A queue without a bound is overloaded, so see what it would need if each request came once.
    let mut calm = outcome.model.network.clone();
    let streams = calm
        .masters
        .iter_mut()
        .flat_map(|master| master.high.iter_mut().chain(&mut master.low));
    streams.for_each(|stream| stream.period = stream.period.map(|_| Ticks::DAY));
    let calm_profile = if outcome.model.profile == Profile::Edf {
        Profile::Fifo
    } else {
        outcome.model.profile
    };
    let model = Model::new(&calm, calm_profile, outcome.model.flows);
    let calm_outcome = Outcome::at(model, outcome.ttr);
    let network = outcome.model.network;
    let mut edits = Vec::new();
    for ((_, stream, bound), (_, _, calm)) in outcome.streams().zip(calm_outcome.streams()) {
        let overloaded =
            |wait: Ticks| !wait.is_bounded() || stream.period.is_some_and(|period| period < wait);
        let period_is_short = stream
            .period
            .is_some_and(|period| period < calm.wait + stream.cycle)
            && overloaded(bound.wait);
        let wait = if period_is_short || !bound.wait.is_bounded() {
            calm.wait
        } else {
            bound.wait
        };
        let mut lengthen = |key: &str, time: Ticks, step: Ticks| {
            edits.extend(
                time.ceil_to(step)
                    .bounded_up()
                    .map(|time| Edit::new(format!("{}.{key}", stream.path), time.to_string())),
            );
        };
        let step = if wait > Ticks::MILLISECOND * 10 {
            Ticks::MILLISECOND
        } else {
            Ticks::MICROSECOND * 100
        };
        let response = wait + stream.cycle + stream.overhead;
        let watchdog_is_short = watchdog_wait(network, stream).is_some_and(|room| wait > room);
        if watchdog_is_short {
            lengthen(
                "watchdog",
                response + network.token_recovery(),
                Ticks::MILLISECOND * 10,
            );
        }
        let is_stated = |key: &str| {
            crate::plan::look_up(&network.plan, &format!("{}.{key}", stream.path)).is_some()
        };
        if is_stated("deadline")
            && (network.latest_start(stream) < Some(wait)
                || period_is_short && !is_stated("period"))
        {
            lengthen(
                "deadline",
                response.max(stream.deadline.unwrap_or_default()),
                step,
            );
        }
        if period_is_short && is_stated("period") {
            lengthen("period", response, step);
        }
    }
    edits
}

fn describe_relaxed(network: &Network, edits: Vec<Edit>) -> Option<Cure> {
    let mut changes = edits
        .iter()
        .filter_map(|edit| Some((edit.path.rsplit_once('.')?, edit.value.as_str()?)));
    let ((path, key), value) = changes.next()?;
    let mut streams = network
        .masters
        .iter()
        .flat_map(|master| master.high.iter().chain(&master.low));
    let name = &streams.find(|stream| stream.path == path)?.name;
    let more = match changes.count() {
        0 => String::new(),
        more => format!(
            ", with {more} more limit{} lengthened likewise",
            if more == 1 { "" } else { "s" }
        ),
    };
    let ttr = describe_free_ttr(network);
    Some(Cure {
        advice: format!(
            "No T_TR cures this. The plan holds with a {key} of {value} for “{name}”{more}{ttr}."
        ),
        edits,
    })
}
