//! Which watchdogs to set, and which to leave alone.

use super::{Setting, installed};
use crate::figures::{Show, count};
use crate::report::polls::Slave;
use tokenplan_analysis::plan::{Plan, Watchdog};
use tokenplan_analysis::{Analysis, Micros};

const WATCHDOG_STEP_NANOS: i64 = 10_000_000;

fn is_at_risk(analysis: &Analysis) -> bool {
    analysis.disturbances.iter().any(|it| !it.watchdogs_hold)
}

/// For the slaves whose watchdog is off, unknown or at risk.
pub(super) fn proposed(plan: &Plan, analysis: &Analysis, slaves: &[Slave]) -> Option<Setting> {
    let proposal =
        (analysis.bus.as_ref()?.watchdog.as_ref()).filter(|_| !analysis.is_outdated())?;
    // `least_us` is what the slowest slave needs, so a shorter watchdog alone is no reason to change.
    let is_at_risk = is_at_risk(analysis);
    let (mut is_off, mut is_unknown, mut short) = (false, false, Vec::new());
    for slave in slaves {
        match slave.times.watchdog {
            Watchdog::Off => is_off = true,
            Watchdog::Unstated => is_unknown = true,
            Watchdog::After(time) if is_at_risk => short.push(time),
            Watchdog::After(_) => {}
        }
    }
    let shortest = (short.into_iter().min()).filter(|&time| time < proposal.least_us);
    let (now, which) = match (is_off, shortest) {
        (true, Some(_)) => (
            format!("off, or {}", shortest.down()),
            "where it is off or shorter",
        ),
        (true, None) => ("off".into(), "where it is off"),
        (false, Some(_)) => (shortest.down(), "where it is shorter"),
        (false, None) if is_unknown => (String::new(), "where the plan states none"),
        (false, None) => return None,
    };
    let mut why = format!("Set it {which}, to outlast every disturbance and a laptop on the bus.");
    if shortest.is_some() {
        why += " Outputs then stay on for longer after a real failure.";
    }
    if plan.slaves().any(|slave| slave.diagnosis_bytes.is_none()) {
        why += " State the slaves' diagnosis bytes first: a shorter one may do.";
    }
    Some(Setting::new("Watchdog of the slaves", proposal.proposed_us.up(), why).instead_of(now))
}

/// The checks are for the plan's watchdogs, so one that was lengthened there has to reach the plant.
pub(super) fn planned(analysis: &Analysis, slaves: &[Slave]) -> Option<Setting> {
    let needed = analysis.bus.as_ref()?.watchdog.as_ref()?.least_us;
    let installed = installed(analysis)?.watchdog_us.filter(|&it| it < needed)?;
    // A tool rounds the bus's watchdog up to the steps that a slave counts in.
    let in_slaves = (installed.nanos().saturating_add(WATCHDOG_STEP_NANOS - 1))
        / WATCHDOG_STEP_NANOS
        * WATCHDOG_STEP_NANOS;
    let longer: Vec<Micros> = (slaves.iter())
        .filter_map(|slave| slave.times.watchdog.time())
        .filter(|time| time.nanos() > in_slaves)
        // The advice to lengthen it covers the others.
        .filter(|&time| time >= needed || !is_at_risk(analysis))
        .collect();
    let (least, most) = (longer.iter().min()?, longer.iter().max()?);
    let enter = if least == most {
        most.up()
    } else {
        format!("{} to {}", least.up(), most.up())
    };
    let name = format!("Planned watchdog of {}", count(longer.len(), "slave"));
    let why = format!(
        "Make sure that the plant has it: the checks are for this, and the project's bus watchdog is only {}.",
        installed.brief_down()
    );
    Some(Setting::new(name, enter, why))
}
