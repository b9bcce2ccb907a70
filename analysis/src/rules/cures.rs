//! Searches for a change that makes every deadline hold. A cure is offered only after it has been tried.

use super::remedy::{Cure, Remedy, describe_free_ttr, free_ttr};
use super::words::{self, bit_rate, times};
use super::{describe_setting, optical_ring, other_cycle, reactions, wiring};
use crate::assessment::dispatcher_cycle::propose;
use crate::assessment::disturbances::{Disturbances, watchdog};
use crate::assessment::range::{SafeRange, has_safe_setting};
use crate::assessment::{Assessment, Guarantee};
use crate::flows::{self, ScheduleCache};
use crate::model::{Network, Profile, QueueOrder, Rate, Sender, Ticks, last_passing};
use crate::plan::{Change, Limit};
use crate::profiles::Regime;
use crate::result::Severity;

/// A bus with more errors than this needs repair, not planning.
const RARE_ERRORS: Ticks = Ticks::SECOND;
const RELAXING_ROUNDS: usize = 5;
/// Masters × streams beyond which each try would take too long.
const MAX_TRIED: usize = 60_000;

pub(super) fn for_deadlines(
    chosen: &Assessment,
    assessments: &[Assessment],
    disturbances: &Disturbances,
) -> Cure {
    let network = chosen.network();
    // A watchdog gives way before T_TR does, and is the smallest change.
    if let Some(cure) = longer_watchdogs(chosen, disturbances) {
        return cure;
    }
    let can_try = network.high_count() * network.masters.len() <= MAX_TRIED;
    let other_profile = |modified: bool| {
        let others = assessments
            .iter()
            .filter(|other| other.profile().needs_modified_firmware() == modified);
        others
            .filter(|other| other.profile() != chosen.profile())
            .find_map(switch_profile)
    };
    let cure = set_ttr(chosen)
        .or_else(|| other_profile(false))
        .or_else(|| other_cycle::shorter(chosen))
        .or_else(|| {
            chosen
                .system()
                .rules
                .hold()
                .and_then(|_| other_dispatcher_cycle(chosen))
        })
        .or_else(|| {
            can_try
                .then(|| {
                    fewer_retries(chosen)
                        .or_else(|| faster_rate(chosen))
                        .or_else(|| relax(chosen))
                })
                .flatten()
        });
    match (cure, other_profile(true)) {
        (Some(cure), Some(modified)) if chosen.range.is_empty() => Cure {
            advice: format!("{} Alternatively: {}", cure.advice, modified.advice),
            ..cure
        },
        (Some(cure), _) | (None, Some(cure)) => cure,
        (None, None) => Cure {
            advice:
                "No T_TR cures this: shorten the longest messages, or move traffic to another bus."
                    .into(),
            edits: Vec::new(),
        },
    }
}

/// The proposed watchdog for every slave that has a shorter one, if nothing else is wrong.
pub(super) fn longer_watchdogs(chosen: &Assessment, disturbances: &Disturbances) -> Option<Cure> {
    let (network, proposed) = (
        chosen.network(),
        disturbances.watchdog.as_ref()?.proposed_us,
    );
    let too_short = network.slaves().filter(|slave| {
        slave
            .watchdog
            .time()
            .is_some_and(|time| time < proposed.ticks())
    });
    let mut changes: Vec<Change> = too_short
        .map(|slave| Change::limit(Sender::Slave(slave), Limit::Watchdog, proposed))
        .collect();
    let count = Some(changes.len()).filter(|&count| count > 0)?;
    // The proposal is for this T_TR, which the planner might otherwise move.
    if network.bus.ttr.is_none() && !chosen.keeps_installed_ttr() {
        changes.push(Change::ttr(&network.bus, chosen.entered));
    }
    let edits = Change::edits(&changes);
    let cured = network.edited(&edits)?;
    if !chosen
        .regime
        .moved_to(&cured)
        .is_safe_at_best(chosen.settings())
    {
        return None;
    }
    let advice = format!(
        "Set the watchdog of {} to {proposed}, and leave T_TR at {}.",
        words::count(count, "slave"),
        describe_setting(network, chosen.entered)
    );
    Some(Cure { advice, edits })
}

/// Without a fault model, every cycle is taken to need all of its retries. A lower limit or such a model ends that.
pub(super) fn fewer_retries(chosen: &Assessment) -> Option<Cure> {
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
    let fewest = optical_ring::first(network).map_or(1, |_| optical_ring::LEAST_RETRIES);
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

pub(super) fn set_ttr(chosen: &Assessment) -> Option<Cure> {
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
pub(super) fn other_dispatcher_cycle(chosen: &Assessment) -> Option<Cure> {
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
    let regime = Regime::new(&network, chosen.profile(), &timetable.peaks);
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

pub(super) fn faster_rate(chosen: &Assessment) -> Option<Cure> {
    let network = chosen.network();
    let baud = network.bus.line.as_ref()?.baud;
    // Flow schedules belong to the present rate.
    if network.flows().next().is_some() {
        return None;
    }
    Rate::open_to(baud)
        .iter()
        .filter(|rate| rate.baud > baud)
        .find_map(|rate| {
            let applied = Remedy::Rate(rate.baud).applied_to(network)?;
            let edits = applied.edits;
            let faster = Some(applied.network).filter(|faster| {
                wiring::untried(faster, Ticks::ZERO)
                    .iter()
                    .all(|finding| finding.severity != Severity::Error)
            })?;
            has_safe_setting(&chosen.regime.moved_to(&faster)).then_some(())?;
            let advice = format!(
                "No T_TR cures this at {}, but at {} every deadline holds.",
                bit_rate(baud),
                bit_rate(rate.baud)
            );
            Some(Cure { advice, edits })
        })
}

/// Lengthens each deadline, period and watchdog that is too short, until none is.
fn relax(chosen: &Assessment) -> Option<Cure> {
    let original = chosen.network();
    let mut changes = free_ttr(original);
    for _ in 0..RELAXING_ROUNDS {
        let network = original.edited(&Change::edits(&changes))?;
        let assessment = Assessment::of(chosen.regime.moved_to(&network));
        if assessment.meets_deadlines() {
            return describe_relaxed(original, &changes);
        }
        for needed in longer_limits(&assessment) {
            match changes
                .iter_mut()
                .find(|change| change.sets_same_limit(&needed))
            {
                Some(change) => *change = needed,
                None => changes.push(needed),
            }
        }
    }
    None
}

/// The same network if each request came only once.
fn calmed(network: &Network) -> Network {
    let mut calm = network.clone();
    for master in &mut calm.masters {
        for stream in &mut master.streams {
            stream.stated_period = Some(Ticks::DAY);
        }
        for stream in &mut master.low {
            stream.stated_period = stream.period().map(|_| Ticks::DAY);
        }
    }
    calm
}

fn longer_limits(assessment: &Assessment) -> Vec<Change> {
    // A queue without a bound is overloaded, so see what it would need if each request came once.
    let calm_network = calmed(assessment.network());
    let calm_profile = match assessment.system().rules.order {
        QueueOrder::Arrival => assessment.profile(),
        // Slaves that a clock releases would still overload it.
        QueueOrder::LatestStart => Profile::Fifo,
    };
    let calm = Assessment::at(
        Regime::new(&calm_network, calm_profile, assessment.system().peaks),
        assessment.ttr,
    );
    let both = assessment.guarantees().zip(calm.guarantees());
    let mut changes: Vec<Change> = both
        .flat_map(|(guarantee, calm)| limits_for(assessment.network(), guarantee, calm.bound.wait))
        .collect();
    for (slave, gap) in assessment.watchdog_gaps().tripped(assessment.network()) {
        let time = watchdog(gap, assessment.entered).map(|setting| setting.proposed_us);
        changes.extend(time.map(|time| Change::limit(Sender::Slave(slave), Limit::Watchdog, time)));
    }
    changes.extend(reactions::longer_limits(assessment));
    changes
}

/// The limits that one sender needs.
fn limits_for(
    network: &Network,
    Guarantee { sender, bound, .. }: Guarantee,
    calm_wait: Ticks,
) -> Vec<Change> {
    let (states_deadline, states_period) = match sender {
        Sender::Stream(stream) => (true, stream.stated_period.is_some()),
        Sender::Slave(slave) => (slave.stated_deadline.is_some(), false),
        Sender::Low(stream) => (stream.deadline.is_some(), stream.stated_period.is_some()),
    };
    let period_is_short = sender
        .period()
        .is_some_and(|period| period < calm_wait + sender.cycle() && period < bound.wait);
    let wait = if period_is_short || !bound.wait.is_bounded() {
        calm_wait
    } else {
        bound.wait
    };
    let response = wait + sender.cycle() + sender.overhead();
    let step = if wait > Ticks::MILLISECOND * 10 {
        Ticks::MILLISECOND
    } else {
        Ticks::MICROSECOND * 100
    };

    let mut changes = Vec::new();
    let mut lengthen = |limit: Limit, time: Ticks, step: Ticks| {
        changes.extend(
            time.ceil_to(step)
                .bounded_up()
                .map(|time| Change::limit(sender, limit, time)),
        );
    };

    if states_deadline
        && (network.latest_start(sender) < Some(wait) || period_is_short && !states_period)
    {
        lengthen(
            Limit::Deadline,
            response.max(sender.deadline().unwrap_or_default()),
            step,
        );
    }
    if period_is_short && states_period {
        lengthen(Limit::Period, response, step);
    }
    changes
}

fn describe_relaxed(network: &Network, changes: &[Change]) -> Option<Cure> {
    let mut limits = changes.iter().filter_map(|change| match change {
        Change::Limit { owner, limit, time } => Some((owner, *limit, time)),
        _ => None,
    });
    let is_about_safety = limits
        .clone()
        .any(|(_, limit, _)| limit == Limit::FWatchdog);
    let (owner, limit, time) = limits.next()?;
    let senders = network
        .senders()
        .map(|sender| (sender.path(), sender.name()));
    let chains = network
        .chains
        .iter()
        .map(|chain| (&*chain.path, &*chain.name));
    let (_, name) = senders.chain(chains).find(|(path, _)| path == owner)?;
    let what = match limit {
        Limit::FWatchdog => "an F_WD_Time".into(),
        Limit::Deadline | Limit::Period | Limit::Watchdog => format!("a {}", limit.key()),
    };
    let caution = if is_about_safety {
        format!(" {}", reactions::LONGER_F_WATCHDOG)
    } else {
        String::new()
    };
    let more = match limits.count() {
        0 => String::new(),
        more => format!(
            ", with {} lengthened likewise",
            words::count(more, "more limit")
        ),
    };
    let ttr = describe_free_ttr(network);
    Some(Cure {
        advice: format!(
            "No T_TR cures this. The plan holds with {what} of {time} for “{name}”{more}{ttr}.{caution}"
        ),
        edits: Change::edits(changes),
    })
}
