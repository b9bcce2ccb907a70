//! Design checks on the values that go into the master.

use super::{describe_setting, setting};
use crate::bus::STEP7_TTR_BITS;
use crate::network::Watchdog;
use crate::profiles::Outcome;
use crate::result::Severity::Warning;
use crate::result::{BusParameters, Finding};
use crate::time::Ticks;

const STEP7_MAX_SLOT_BITS: i64 = 16_383;
/// 10 ms × 255 × 255
const LONGEST_WATCHDOG: Ticks = Ticks(Ticks::MILLISECOND.0 * 650_250);

pub(super) fn check(chosen: &Outcome, bus: &BusParameters) -> Vec<Finding> {
    [
        watchdogs_off(chosen, bus),
        ttr_range(chosen),
        installed_ttr(chosen, bus),
    ]
    .into_iter()
    .flatten()
    .chain(other_ranges(chosen, bus))
    .collect()
}

fn watchdogs_off(chosen: &Outcome, bus: &BusParameters) -> Option<Finding> {
    let off: Vec<_> = chosen
        .model
        .network
        .slaves()
        .filter(|(_, slave)| slave.watchdog == Watchdog::Off)
        .map(|(stream, _)| stream)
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
        first.name
    );
    let finding = Finding::new(
        Warning,
        "watchdog_off",
        format!("{}.watchdog", first.path),
        message,
    );
    let edits = off
        .iter()
        .filter_map(|stream| Some((format!("{}.watchdog", stream.path), proposal?.to_string())));
    Some(edits.fold(finding, |finding, (path, time)| {
        finding.cured_by(path, time)
    }))
}

fn ttr_range(chosen: &Outcome) -> Option<Finding> {
    let (network, (least, most)) = (chosen.model.network, STEP7_TTR_BITS);
    let bits = chosen
        .ttr_tbit()
        .filter(|bits| !(least..=most).contains(bits))?;
    let message = format!("STEP 7 accepts a T_TR from {least} to {most} bit times, not {bits}.");
    let finding = |cure: String| {
        Finding::new(
            Warning,
            "outside_step7_range",
            "bus.ttr",
            format!("{message} {cure}"),
        )
    };
    let bit = network.bus.ttr_step();
    let accepted = chosen
        .range
        .least()
        .map(|_| chosen.model.choose(&chosen.range))
        .filter(|ttr| (bit * least..=bit * most).contains(ttr));
    Some(match accepted {
        Some(ttr) => finding(format!("{} is safe.", describe_setting(network, ttr)))
            .cured_by("bus.ttr", setting(network, ttr)),
        None => finding(
            "No value in that range is safe: relax the deadlines, or use a tool that accepts it."
                .into(),
        ),
    })
}

fn other_ranges(chosen: &Outcome, bus: &BusParameters) -> Vec<Finding> {
    let mut findings = Vec::new();
    if bus.slot_time_tbit > STEP7_MAX_SLOT_BITS {
        let message = format!(
            "STEP 7 accepts a slot time of at most {STEP7_MAX_SLOT_BITS} bit times, not {}. Shorten it.",
            bus.slot_time_tbit
        );
        findings.push(
            Finding::new(Warning, "outside_step7_range", "bus.slot_time", message)
                .cured_by("bus.slot_time", format!("{STEP7_MAX_SLOT_BITS} tbit")),
        );
    }
    let is_settable =
        |watchdog: Watchdog| !matches!(watchdog, Watchdog::After(time) if time > LONGEST_WATCHDOG);
    if let Some((stream, _)) = chosen
        .model
        .network
        .slaves()
        .find(|(_, slave)| !is_settable(slave.watchdog))
    {
        let (path, longest) = (
            format!("{}.watchdog", stream.path),
            LONGEST_WATCHDOG.down().to_string(),
        );
        let message = format!(
            "A watchdog can be at most {longest}: its two factors end at 255. Shorten that of “{}”.",
            stream.name
        );
        findings.push(
            Finding::new(Warning, "outside_step7_range", &path, message).cured_by(path, longest),
        );
    }
    findings
}

fn installed_ttr(chosen: &Outcome, bus: &BusParameters) -> Option<Finding> {
    let present = bus
        .installed
        .as_ref()
        .filter(|installed| installed.ttr_holds == Some(false))?
        .ttr_tbit?;
    let ours = describe_setting(chosen.model.network, chosen.ttr);
    let message = format!(
        "The installed T_TR of {present} bit times does not guarantee the deadlines. Change it to {ours} in the master's project."
    );
    chosen
        .meets_deadlines()
        .then(|| Finding::new(Warning, "installed_ttr_unsafe", "installed.ttr", message))
}
