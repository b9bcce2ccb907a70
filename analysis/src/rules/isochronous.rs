//! Isochronous slaves without a constant cycle, or with one that they cannot follow.

use super::remedy::{Flaw, Remedy};
use super::{first_few, trial};
use crate::assessment::Assessment;
use crate::assessment::isochronous::{first_allowed, limits, proposal};
use crate::model::{CycleLimits, Micros, Network, Slave, Ticks};
use crate::plan::Change;
use crate::result::Finding;
use crate::result::Severity::Error;

const NEEDS_CYCLE: &str = "isochronous_needs_cycle";
const NOT_ALLOWED: &str = "isochronous_cycle_not_allowed";
const NO_COMMON_CYCLE: &str = "isochronous_no_common_cycle";
const CYCLE: &str = "bus.constant_cycle";
const SHORTEN_THE_ROUND: &str = "Shorten the round: use a faster rate, fewer retries or shorter diagnoses, or move slaves to another bus.";

pub(super) fn check(chosen: &Assessment) -> Vec<Finding> {
    let flaw = cycle_finding(chosen).map(|finding| match finding.code.as_str() {
        NO_COMMON_CYCLE => finding.into(),
        _ => Flaw::new(finding, remedies(chosen)).otherwise(SHORTEN_THE_ROUND),
    });
    let mut findings = trial::with_cures(chosen.network(), Vec::from_iter(flaw));
    findings.extend(without_clock(chosen.network()));
    findings
}

/// The same findings without the search for cures.
pub(super) fn untried(chosen: &Assessment) -> impl Iterator<Item = Finding> {
    let unclocked = without_clock(chosen.network());
    cycle_finding(chosen).into_iter().chain(unclocked)
}

fn with_limits(slaves: &[Slave]) -> impl Iterator<Item = (&str, CycleLimits)> {
    let named = slaves.iter().map(|slave| (&slave.message.name, slave));
    named.filter_map(|(name, slave)| Some((name.as_str(), slave.isochronous?)))
}

fn cycle_finding(chosen: &Assessment) -> Option<Finding> {
    let (network, system) = (chosen.network(), chosen.system());
    let common = limits(network)?;
    let keeper = network.masters.iter().find(|it| !it.slaves.is_empty())?;
    let slaves = || with_limits(&keeper.slaves);
    let (strictest, _) = slaves().min_by_key(|(_, limits)| limits.longest_cycle)?;
    let longest = common.longest_cycle.down().in_full();
    let error = |code, message: String| Some(Finding::new(Error, code, CYCLE, message));

    if common.first_cycle(Ticks::ZERO, Ticks::ZERO).is_none() {
        return error(
            NO_COMMON_CYCLE,
            format!(
                "No cycle suits every isochronous slave: “{strictest}” allows at most {longest}, and nothing up to that keeps the steps and least times of all. Check their limits against their GSD files, or move some to another bus."
            ),
        );
    }
    let Some(pace) = network.pace() else {
        let (name, _) = slaves().next()?;
        return error(
            NEEDS_CYCLE,
            format!("“{name}” is isochronous, but the bus has no constant cycle for it to follow."),
        );
    };
    if proposal(chosen).is_none() {
        return error(
            NO_COMMON_CYCLE,
            format!(
                "“{strictest}” allows a cycle of at most {longest}, and none up to that has room for the worst round and T_O. {SHORTEN_THE_ROUND}"
            ),
        );
    }
    let exchange = system.worst_cycle(pace, chosen.settings().most).exchange;
    let broken = |(name, limits)| {
        Some(format!(
            "“{name}” {}",
            objection(&limits, pace.cycle, exchange)?
        ))
    };
    // All slaves share one T_I and one T_O, so together they can need more than any one does.
    let objection = slaves().find_map(broken).or_else(|| {
        Some(format!(
            "the group of isochronous slaves {}",
            objection(&common, pace.cycle, exchange)?
        ))
    })?;
    let cycle = pace.cycle.up().in_full();
    error(
        NOT_ALLOWED,
        format!("The constant cycle is {cycle}, but {objection}."),
    )
}

/// Completes a sentence about the slave, if `cycle` breaks its limits.
fn objection(limits: &CycleLimits, cycle: Ticks, exchange: Ticks) -> Option<String> {
    let shown = |time: Ticks| time.up().in_full();
    let (input, output) = (limits.input(), limits.output(exchange));
    Some(if cycle < limits.shortest_cycle {
        format!("needs at least {}", shown(limits.shortest_cycle))
    } else if cycle > limits.longest_cycle {
        format!("allows at most {}", shown(limits.longest_cycle))
    } else if cycle.floor_to(limits.cycle_step) != cycle {
        format!("needs a multiple of {}", shown(limits.cycle_step))
    } else if input >= cycle {
        format!("needs more than its T_I of {}", shown(input))
    } else if output > cycle && output.is_bounded() {
        format!(
            "cannot set its outputs until a T_O of {}, since the polls may take {}",
            shown(output),
            exchange.up()
        )
    } else {
        return None;
    })
}

/// The nearest cycle first.
fn remedies(chosen: &Assessment) -> Vec<Remedy> {
    let network = chosen.network();
    let mut cycles: Vec<Micros> = proposal(chosen)
        .map(|times| times.cycle_us)
        .into_iter()
        .chain(shortest(chosen))
        .collect();
    cycles.dedup();
    let setting = |cycle: Micros| {
        let advice = format!("Set the cycle to {}", cycle.in_full());
        let change = Change::ConstantCycle(cycle);
        // A T_TR below the cycle would silence panels and laptops.
        let keeping_ttr = (network.bus.ttr.is_none_or(|ttr| ttr > cycle.ticks()))
            .then(|| Remedy::set(format!("{advice}."), change.clone()));
        let freeing_ttr = network.bus.ttr.map(|_| Remedy::Set {
            advice: format!("{advice}, and leave T_TR for Tokenplan to choose."),
            changes: vec![change, Change::Ttr(None)],
        });
        keeping_ttr.into_iter().chain(freeing_ttr)
    };
    cycles.into_iter().flat_map(setting).collect()
}

/// A plan without a constant cycle is given one, since the worst round is defined only then.
fn shortest(chosen: &Assessment) -> Option<Micros> {
    let network = chosen.network();
    let any = Change::ConstantCycle(limits(network)?.longest_cycle.up());
    let paced = network.edited(&[any.edit()])?;
    let regime = chosen.regime.moved_to(&paced);
    Some(first_allowed(&regime.system, Ticks::ZERO)?.cycle_us)
}

/// Slaves take their clock from the Global_Control of their own master.
fn without_clock(network: &Network) -> Vec<Finding> {
    let mut masters = network.masters.iter().filter(|it| !it.slaves.is_empty());
    let Some(keeper) = masters.next() else {
        return Vec::new();
    };
    let strays = masters.flat_map(|master| &master.slaves);
    let mut findings = first_few(strays.filter(|slave| slave.isochronous.is_some()).map(|slave| {
        let message = format!(
            "“{}” is isochronous, but only {} can keep a constant cycle, as the first master with slaves. Move the slave to it, or its master to a bus of its own.",
            slave.message.name, keeper.name
        );
        Finding::new(Error, NEEDS_CYCLE, format!("{}.isochronous", slave.message.path), message)
    }));
    if limits(network).is_some() && !network.bus.services.global_control {
        let message = "Isochronous slaves take their clock from the Global_Control that opens each cycle. Switch it on.";
        findings.push(Finding::new(
            Error,
            NEEDS_CYCLE,
            "bus.global_control",
            message,
        ));
    }
    findings
}
