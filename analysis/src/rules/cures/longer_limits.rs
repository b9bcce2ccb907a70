//! The last cure for a missed limit: longer deadlines, periods and watchdogs.

use super::{Cure, describe_free_ttr, free_ttr};
use crate::assessment::chains::with_skipped_polls;
use crate::assessment::disturbances::{Disturbances, watchdog};
use crate::assessment::safety::SafetyNeeds;
use crate::assessment::{Assessment, Guarantee};
use crate::evaluate::Regime;
use crate::model::{Network, Profile, QueueOrder, Sender, Ticks};
use crate::plan::{Change, Limit};
use crate::rules::words;

/// Goes with all advice to lengthen one.
pub const LONGER_F_WATCHDOG: &str = "A longer F_WD_Time lengthens the safety function's response time, so check that first: Tokenplan is not a certified safety tool.";
const RELAXING_ROUNDS: usize = 5;

/// Lengthens each deadline, period and watchdog that is too short, until none is.
pub fn search(chosen: &Assessment) -> Option<Cure> {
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
        Regime::new(
            assessment.evaluator(),
            &calm_network,
            calm_profile,
            assessment.system().peaks,
        ),
        assessment.ttr,
    );
    let both = assessment.guarantees().zip(calm.guarantees());
    let mut changes: Vec<Change> = both
        .flat_map(|(guarantee, calm)| limits_for(assessment.network(), guarantee, calm.bound.wait))
        .collect();
    for (slave, gap) in assessment.watchdog_gaps().tripped(assessment.network()) {
        let time = watchdog(
            assessment.network(),
            gap + slave.watchdog_lag(),
            assessment.entered,
        )
        .map(|setting| setting.proposed_us);
        changes.extend(time.map(|time| Change::limit(Sender::Slave(slave), Limit::Watchdog, time)));
    }
    changes.extend(for_reactions(assessment));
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
        format!(" {LONGER_F_WATCHDOG}")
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

/// The deadlines and F_WD_Times that the chains and the safety slaves need.
fn for_reactions(assessment: &Assessment) -> Vec<Change> {
    let (network, gaps) = (assessment.network(), assessment.gaps().0);
    let late = network
        .chain_reactions()
        .filter(|(_, reaction)| reaction.is_late(&gaps));
    let mut changes: Vec<Change> = late
        .filter_map(|(chain, reaction)| {
            // Long enough not to leave a warning in place of the error.
            let time =
                with_skipped_polls(network, &reaction, &gaps).unwrap_or(reaction.longest(&gaps));
            Some(Change::Limit {
                owner: chain.path.clone(),
                limit: Limit::Deadline,
                time: time.ceil_to(Ticks::MILLISECOND).bounded_up()?,
            })
        })
        .collect();
    if network
        .safety_reactions()
        .any(|(_, reaction)| reaction.is_late(&gaps))
    {
        let needs = SafetyNeeds::of_each_slave(assessment, &Disturbances::of(assessment));
        let tripped = needs
            .iter()
            .filter(|needs| needs.trips_at(needs.in_operation));
        changes.extend(tripped.filter_map(proposed_f_watchdog));
    }
    changes
}

pub fn proposed_f_watchdog(needs: &SafetyNeeds) -> Option<Change> {
    let (slave, time) = (Sender::Slave(needs.slave), needs.proposal()?.up());
    Some(Change::limit(slave, Limit::FWatchdog, time))
}
