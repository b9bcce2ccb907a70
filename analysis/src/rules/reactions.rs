//! Chains that can be too slow, and PROFIsafe watchdogs that can trip.

use super::remedy::Cure;
use super::{describe_setting, first_few};
use crate::assessment::Assessment;
use crate::assessment::chains::with_skipped_polls;
use crate::assessment::disturbances::Disturbances;
use crate::assessment::safety::SafetyNeeds;
use crate::model::{Chain, Disturbance, LONGEST_F_WATCHDOG, Reaction, Sender, Slave, Ticks};
use crate::plan::{Change, Limit};
use crate::result::Finding;
use crate::result::Severity::{Error, Warning};

/// Goes with all advice to lengthen one.
pub(super) const LONGER_F_WATCHDOG: &str = "A longer F_WD_Time lengthens the safety function's response time, so check that first: Tokenplan is not a certified safety tool.";

/// The errors in operation, without their cures: the chains', then the safety slaves'.
pub(super) fn overruns(chosen: &Assessment) -> Vec<Finding> {
    let (network, gaps) = (chosen.network(), chosen.gaps().0);
    let chains = network
        .chain_reactions()
        .filter(|(_, reaction)| reaction.is_late(&gaps))
        .map(|(chain, reaction)| too_slow(chain, &reaction, &gaps));
    let slaves = network
        .safety_reactions()
        .filter(|(_, reaction)| reaction.is_late(&gaps))
        .map(|(slave, reaction)| too_short(slave, &reaction, &gaps));
    [first_few(chains), first_few(slaves)].concat()
}

fn too_slow(chain: &Chain, reaction: &Reaction, gaps: &[Ticks]) -> Finding {
    let (name, deadline) = (&chain.name, chain.deadline.unwrap_or_default());
    let longest = reaction.longest(gaps);
    let mut message = match longest.bounded_up() {
        Some(time) => format!(
            "The chain “{name}” can take {time}, which is {} past its deadline of {}.",
            (longest - deadline).up(),
            deadline.down()
        ),
        None => format!(
            "The chain “{name}” can miss its deadline of {}, since no time between polls can be guaranteed.",
            deadline.down()
        ),
    };
    if reaction.off_the_bus() >= deadline {
        message += &format!(
            " Its delays and two task cycles alone take {}, so no bus is fast enough.",
            reaction.off_the_bus().up()
        );
    }
    let path = format!("{}.deadline", chain.path);
    Finding::new(Error, "reaction_too_slow", path, message)
}

fn too_short(slave: &Slave, reaction: &Reaction, gaps: &[Ticks]) -> Finding {
    let message = format!(
        "The F_WD_Time of “{}” is {}, but in operation {}.",
        slave.message.name,
        reaction.limit.unwrap_or_default().down(),
        describe_need(reaction.longest(gaps))
    );
    Finding::new(
        Error,
        "f_watchdog_too_short",
        f_watchdog_path(slave),
        message,
    )
}

fn describe_need(least: Ticks) -> String {
    match least.bounded_up() {
        Some(least) => format!("a safety telegram and its answer can take {least}"),
        None => "no time can be guaranteed for a safety telegram and its answer".into(),
    }
}

fn f_watchdog_path(slave: &Slave) -> String {
    format!("{}.f_watchdog", slave.message.path)
}

/// The deadlines and F_WD_Times that would make `overruns` go.
pub(super) fn longer_limits(assessment: &Assessment) -> Vec<Change> {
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
        changes.extend(tripped.filter_map(proposed));
    }
    changes
}

fn proposed(needs: &SafetyNeeds) -> Option<Change> {
    let (slave, time) = (Sender::Slave(needs.slave), needs.proposal()?.up());
    Some(Change::limit(slave, Limit::FWatchdog, time))
}

/// The warnings, for limits that are no error.
pub(super) fn risks(chosen: &Assessment, disturbances: &Disturbances) -> Vec<Finding> {
    let (network, gaps) = (chosen.network(), chosen.gaps().0);
    let chains = network
        .chain_reactions()
        .filter(|(_, reaction)| !reaction.is_late(&gaps))
        .filter_map(|(chain, reaction)| {
            chain_at_risk(chain, with_skipped_polls(network, &reaction, &gaps)?)
        });
    let all_needs = SafetyNeeds::of_each_slave(chosen, disturbances);
    let at_risk: Vec<(&SafetyNeeds, Finding)> = all_needs
        .iter()
        .filter_map(|needs| Some((needs, f_watchdog_at_risk(needs)?)))
        .collect();
    let (tripped, warnings): (Vec<&SafetyNeeds>, Vec<Finding>) = at_risk.into_iter().unzip();
    let mut warnings = first_few(warnings.into_iter());
    if let Some(first) = warnings.first_mut()
        && let Some(cure) = proposed_f_watchdogs(chosen, &tripped)
    {
        first.message += &format!(" {}", cure.advice);
        first.cure = cure.edits;
    }
    let out_of_reach = first_few(all_needs.iter().filter_map(out_of_reach));
    [first_few(chains), warnings, out_of_reach].concat()
}

fn chain_at_risk(chain: &Chain, with_skipped_polls: Ticks) -> Option<Finding> {
    let deadline = chain.deadline.filter(|&time| time < with_skipped_polls)?;
    let message = format!(
        "The chain “{}” keeps its deadline of {} only if its master fetches a diagnosis in addition to a slave's poll. Some fetch it instead of the poll, and the chain can then take {}.",
        chain.name,
        deadline.down(),
        with_skipped_polls.up()
    );
    let path = format!("{}.deadline", chain.path);
    Some(Finding::new(Warning, "reaction_at_risk", path, message))
}

fn f_watchdog_at_risk(needs: &SafetyNeeds) -> Option<Finding> {
    let stated = needs.stated.filter(|&time| time >= needs.in_operation)?;
    let tripping = || needs.disturbed.iter().filter(|&&(_, least)| stated < least);
    let &(kind, least) = tripping().max_by_key(|&&(_, least)| least)?;
    let mut message = format!(
        "{} The F_WD_Time of “{}” is {}, but {}, so the device may be passivated.",
        kind.summary(),
        needs.slave.message.name,
        stated.down(),
        describe_need(least)
    );
    if let count @ 2.. = tripping().count() {
        let on_lost_token = tripping().any(|&(kind, _)| kind == Disturbance::TokenLost);
        let also = if on_lost_token {
            ", a lost token among them"
        } else {
            ""
        };
        message += &format!(" It trips in {count} of the five disturbances{also}.");
    }
    let path = f_watchdog_path(needs.slave);
    Some(Finding::new(Warning, "f_watchdog_at_risk", path, message))
}

/// For a slave that states no F_WD_Time and can get no proposal.
fn out_of_reach(needs: &SafetyNeeds) -> Option<Finding> {
    (needs.stated.is_none() && needs.proposal().is_none()).then(|| {
        let message = format!(
            "No F_WD_Time is long enough for “{}”: the longest is {}, but in operation {}.",
            needs.slave.message.name,
            LONGEST_F_WATCHDOG.down(),
            describe_need(needs.in_operation)
        );
        let path = f_watchdog_path(needs.slave);
        Finding::new(Warning, "f_watchdog_at_risk", path, message)
    })
}

/// The proposal for each of `tripped`, if the plan holds and they then survive every disturbance.
fn proposed_f_watchdogs(chosen: &Assessment, tripped: &[&SafetyNeeds]) -> Option<Cure> {
    let network = chosen.network();
    let survives = |needs: &&SafetyNeeds| {
        let mut disturbed = needs.disturbed.iter();
        disturbed.all(|&(_, least)| Some(least) <= needs.proposal())
    };
    (chosen.meets_deadlines() && tripped.iter().all(survives)).then_some(())?;
    let mut changes: Vec<Change> = tripped.iter().filter_map(|needs| proposed(needs)).collect();
    // The proposals are for this T_TR, which the planner might otherwise move.
    if network.bus.ttr.is_none() && !chosen.keeps_installed_ttr() {
        changes.push(Change::ttr(&network.bus, chosen.entered));
    }
    let edits = Change::edits(&changes);
    let cured = network.edited(&edits)?;
    let regime = chosen.regime.moved_to(&cured);
    (regime.is_safe(chosen.settings()) || regime.is_safe_at_best(chosen.settings()))
        .then_some(())?;
    let others = match tripped.len() - 1 {
        0 => String::new(),
        more => format!(", that of {more} more to their proposals"),
    };
    let advice = format!(
        "Set it to {}{others}, and leave T_TR at {}. {LONGER_F_WATCHDOG}",
        tripped.first()?.proposal()?.up(),
        describe_setting(network, chosen.entered)
    );
    Some(Cure { advice, edits })
}
