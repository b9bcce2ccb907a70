//! Design checks on the values that go into the master.

use super::{describe_setting, step7, trial};
use crate::assessment::Assessment;
use crate::assessment::choice::has_practical_ttr;
use crate::model::{Sender, Watchdog};
use crate::plan::{Change, Limit};
use crate::result::Severity::Warning;
use crate::result::{BusParameters, Finding};

pub(super) fn check(chosen: &Assessment, bus: &BusParameters) -> Vec<Finding> {
    let network = chosen.network();
    let proposal = bus.watchdog.as_ref().map(|watchdog| watchdog.proposed_us);
    let ranges = step7::ttr(chosen)
        .into_iter()
        .chain(step7::flaws(network, proposal));
    watchdogs_off(chosen, bus)
        .into_iter()
        .chain(installed_ttr(chosen, bus))
        .chain(trial::with_cures(network, ranges.collect()))
        .collect()
}

fn watchdogs_off(chosen: &Assessment, bus: &BusParameters) -> Option<Finding> {
    let off: Vec<Sender> = chosen
        .network()
        .slaves()
        .filter(|slave| slave.watchdog == Watchdog::Off)
        .map(Sender::Slave)
        .collect();
    let first = off.first()?;
    let others = if off.len() > 1 {
        format!(" and of {} more", off.len() - 1)
    } else {
        String::new()
    };
    let proposal = bus.watchdog.as_ref().map(|watchdog| watchdog.proposed_us);
    let cure = proposal
        .map(|time| format!(" Switch it on, at {time}."))
        .unwrap_or_default();
    let message = format!(
        "The watchdog of “{}”{others} is off, so outputs stay as they are if the master or the cable fails.{cure}",
        first.name()
    );
    let finding = Finding::new(
        Warning,
        "watchdog_off",
        format!("{}.watchdog", first.path()),
        message,
    );
    let changes = off
        .iter()
        .filter_map(|&slave| Some(Change::limit(slave, Limit::Watchdog, proposal?)));
    Some(changes.fold(finding, Finding::cured_by))
}

fn installed_ttr(chosen: &Assessment, bus: &BusParameters) -> Option<Finding> {
    let present = bus
        .installed
        .as_ref()
        .filter(|installed| installed.ttr_holds == Some(false))?
        .ttr_tbit?;
    let ours = describe_setting(chosen.network(), chosen.ttr);
    let cure = if has_practical_ttr(chosen) {
        format!("Change it to {ours} in the master's project.")
    } else {
        format!(
            "The plan's {ours} does, but is no setting for a plant. To see what the bus guarantees now, enter the installed value as the plan's T_TR."
        )
    };
    let message = format!(
        "The installed T_TR of {present} bit times does not guarantee the deadlines. {cure}"
    );
    chosen
        .meets_deadlines()
        .then(|| Finding::new(Warning, "installed_ttr_unsafe", "installed.ttr", message))
}
