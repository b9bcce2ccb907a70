//! Searches for a change that makes every deadline hold.

use super::remedy::Applied;
use super::trial::has_design_error;
use super::{
    Cure, Remedy, describe_free_ttr, fixed_ttr, free_ttr, longer_limits, other_cycle, panel_load,
};
use crate::assessment::Assessment;
use crate::assessment::dispatcher_cycle::propose;
use crate::assessment::range::{SafeRange, has_safe_setting};
use crate::evaluate::Regime;
use crate::flows::{self, ScheduleCache};
use crate::model::{Rate, Sender, Ticks, last_passing};
use crate::plan::{Change, Limit};
use crate::rules::Facts;
use crate::rules::parameters::slave_interval_undercut;
use crate::rules::requirements::step7;
use crate::rules::words::{self, bit_rate, describe_setting, times};

/// A bus with more errors than this needs repair, not planning.
const RARE_ERRORS: Ticks = Ticks::SECOND;
/// Masters × streams beyond which each try would take too long.
const MAX_TRIED: usize = 60_000;

pub(super) fn search(facts: &Facts) -> Cure {
    let (network, cure) = (facts.network(), change_that_holds(facts));
    let installed = network.installed.as_ref().and_then(|it| it.ttr);
    match panel_load::that_holds(facts.chosen, network.bus.ttr.or(installed)) {
        Some(load) => cure.after(&load),
        None => cure,
    }
}

fn change_that_holds(facts: &Facts) -> Cure {
    let (chosen, network) = (facts.chosen, facts.network());
    let other_profile = |modified: bool| {
        facts
            .profiles
            .iter()
            .filter(|other| other.profile() != chosen.profile())
            .filter(|other| other.profile().needs_modified_firmware() == modified)
            .find_map(switch_profile)
    };
    // A watchdog gives way before T_TR does, and is the smallest change.
    if let Some(cure) = longer_watchdogs(facts) {
        return cure;
    }
    let mut cure = set_ttr(chosen)
        .or_else(|| other_profile(false))
        .or_else(|| other_cycle::shorter(chosen));
    if chosen.system().rules.hold().is_some() {
        cure = cure.or_else(|| other_dispatcher_cycle(chosen));
    }
    if network.high_count() * network.masters.len() <= MAX_TRIED {
        cure = cure
            .or_else(|| fewer_retries(chosen))
            .or_else(|| faster_rate(chosen))
            .or_else(|| longer_limits::search(chosen));
    }
    match (cure, other_profile(true)) {
        (Some(cure), Some(modified)) if chosen.range.is_empty() => cure.or(modified),
        (Some(cure), _) | (None, Some(cure)) => cure,
        (None, None) => Cure::in_words(
            "No T_TR cures this: shorten the longest messages, or move traffic to another bus.",
        ),
    }
}

/// The proposed watchdog for every slave that has a shorter one, if nothing else is wrong.
fn longer_watchdogs(facts: &Facts) -> Option<Cure> {
    let (chosen, network) = (facts.chosen, facts.network());
    let longer: Vec<_> = network
        .slaves()
        .filter_map(|slave| {
            let time = slave.watchdog.time()?;
            let proposed = facts.disturbances().watchdog_for(slave, chosen)?;
            (time < proposed.ticks()).then_some((slave, proposed))
        })
        .collect();
    let times = || longer.iter().map(|&(_, time)| time);
    let (least, most) = (times().min()?, times().max()?);
    let proposed = if least == most {
        most.to_string()
    } else {
        format!("between {least} and {most}, as each one's PA bus needs")
    };
    let mut changes: Vec<Change> = (longer.iter())
        .map(|&(slave, time)| Change::limit(Sender::Slave(slave), Limit::Watchdog, time))
        .collect();
    let advice = format!(
        "Set the watchdog of {} to {proposed}, and leave T_TR at {}.",
        words::count(changes.len(), "slave"),
        describe_setting(network, chosen.entered)
    );
    changes.extend(fixed_ttr(chosen));
    let edits = Change::edits(&changes);
    let cured = network.edited(&edits)?;
    let holds = chosen
        .regime
        .moved_to(&cured)
        .is_safe_at_best(chosen.settings());
    holds.then_some(Cure { advice, edits })
}

/// Without a fault model, every cycle is taken to need all of its retries. A lower limit or such a model ends that.
pub fn fewer_retries(chosen: &Assessment) -> Option<Cure> {
    let network = chosen.network();
    let limit = Some(network.retries_per_cycle())
        .filter(|&limit| limit > 0 && network.flows().next().is_none())?;
    let holding = |change: Change| {
        let edits = Change::edits(&[free_ttr(network), vec![change]].concat());
        let changed = network.edited(&edits)?;
        let regime = chosen.regime.moved_to(&changed);
        let delivers = !chosen
            .guaranteed_messages()
            .any(|(_, message)| regime.system.can_lose(message.attempt.failed));
        (delivers && has_safe_setting(&regime)).then_some(edits)
    };
    let fewest = step7::fewest_retries(network);
    let lower = (fewest < limit)
        .then(|| holding(Change::MaxRetries(fewest)))
        .flatten()
        .and_then(|_| {
            let retries = last_passing(fewest, limit, |retries| {
                holding(Change::MaxRetries(retries)).is_some()
            });
            Some((retries, holding(Change::MaxRetries(retries))?))
        });
    let rare = holding(Change::BitErrorInterval(RARE_ERRORS.down()));
    let (cause, ttr) = (
        format!(
            "These figures let every message fail {} before it gets through.",
            times(limit)
        ),
        describe_free_ttr(network),
    );
    let if_rare = "if bit errors come at least a second apart and the plan says so";
    match (lower, rare) {
        (Some((retries, edits)), rare) => {
            let or = rare
                .map(|_| format!(" It also holds {if_rare}."))
                .unwrap_or_default();
            Some(Cure {
                advice: format!("{cause} The plan holds with a retry limit of {retries}{ttr}.{or}"),
                edits,
            })
        }
        (None, Some(edits)) => Some(Cure {
            advice: format!(
                "{cause} Such retries are rare on a sound bus: the plan holds {if_rare}{ttr}."
            ),
            edits,
        }),
        (None, None) => None,
    }
}

pub fn set_ttr(chosen: &Assessment) -> Option<Cure> {
    let (network, ttr) = (chosen.network(), chosen.safe_ttr()?);
    Some(Cure {
        advice: format!(
            "Set T_TR to {} and every deadline holds.",
            describe_setting(network, ttr)
        ),
        edits: Change::edits(&[Change::ttr(&network.bus, ttr)]),
    })
}

fn switch_profile(other: &Assessment) -> Option<Cure> {
    let (network, profile) = (other.network(), other.profile());
    let ttr = other.safe_ttr()?;
    let firmware = if profile.needs_modified_firmware() {
        ", but it needs modified firmware"
    } else {
        ""
    };
    Some(Cure {
        advice: format!(
            "The {} meets every deadline at a T_TR of {}{firmware}.",
            words::profile(profile),
            describe_setting(network, ttr)
        ),
        edits: Change::edits(&[Change::Profile(profile), Change::ttr(&network.bus, ttr)]),
    })
}

/// The cycle that would be proposed, if the plan holds with it.
pub fn other_dispatcher_cycle(chosen: &Assessment) -> Option<Cure> {
    let original = chosen.network();
    let cycle =
        Some(propose(original)?).filter(|&cycle| Some(cycle) != original.dispatcher.cycle)?;
    // A pinned offset counts cycles of the present length.
    if original.flows().any(|flow| flow.pinned_offset.is_some()) {
        return None;
    }
    let mut changes = free_ttr(original);
    changes.push(Change::DispatcherCycle(cycle.down()));
    let edits = Change::edits(&changes);
    let mut network = original.edited(&edits)?;
    // The search can only improve on the greedy schedule.
    network.dispatcher.effort = 0;
    let timetable = flows::schedule(&network, &ScheduleCache::default());
    let regime = Regime::new(
        chosen.evaluator(),
        &network,
        chosen.profile(),
        &timetable.peaks,
    );
    if SafeRange::of(&regime).is_empty() || !regime.system.is_within_budget() {
        return None;
    }
    let ttr = describe_free_ttr(original);
    Some(Cure {
        advice: format!(
            "The timing holds with a dispatcher cycle of {}{ttr}.",
            cycle.down()
        ),
        edits,
    })
}

pub fn faster_rate(chosen: &Assessment) -> Option<Cure> {
    let network = chosen.network();
    let baud = network.bus.line.as_ref()?.baud;
    // Flow schedules belong to the present rate.
    if network.flows().next().is_some() {
        return None;
    }
    let mut faster = Rate::open_to(baud).iter().filter(|rate| rate.baud > baud);
    faster.find_map(|rate| {
        let Applied { edits, network, .. } = Remedy::Rate(rate.baud).applied_to(network)?;
        let holds = !has_design_error(&network)
            && !slave_interval_undercut::is_possible(&network)
            && has_safe_setting(&chosen.regime.moved_to(&network));
        let advice = format!(
            "No T_TR cures this at {}, but at {} every deadline holds.",
            bit_rate(baud),
            bit_rate(rate.baud)
        );
        holds.then_some(Cure { advice, edits })
    })
}
