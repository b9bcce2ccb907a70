//! Which watchdogs to set, and which to leave alone.

use super::{Setting, installed};
use crate::figures::{Show, count};
use crate::report::polls::Slave;
use tokenplan_analysis::plan::{Plan, Watchdog};
use tokenplan_analysis::{Analysis, Micros};

const WATCHDOG_STEP_NANOS: i64 = 10_000_000;

/// For the slaves whose watchdog is off or unknown. One that is at risk has a finding, which says how to harden the bus.
pub(super) fn proposed(plan: &Plan, analysis: &Analysis, slaves: &[Slave]) -> Option<Setting> {
    let proposal =
        (analysis.bus.as_ref()?.watchdog.as_ref()).filter(|_| !analysis.is_outdated())?;
    let has = |watchdog| slaves.iter().any(|slave| slave.times.watchdog == watchdog);
    let (now, which) = if has(Watchdog::Off) {
        ("off", "where it is off")
    } else if has(Watchdog::Unstated) {
        ("", "where the plan states none")
    } else {
        return None;
    };
    let mut why = format!("Set it {which}, to outlast every disturbance and a laptop on the bus.");
    if plan.slaves().any(|slave| slave.diagnosis_bytes.is_none()) {
        why += " State the slaves' diagnosis bytes first: a shorter one may do.";
    }
    Some(
        Setting::new("Watchdog of the slaves", proposal.proposed_us.up(), why)
            .instead_of(now.into()),
    )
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
