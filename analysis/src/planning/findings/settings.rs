//! Design checks on the values that go into the master.

use super::describe_setting;
use crate::model::{STEP7_TTR_BITS, Sender, Ticks, Watchdog};
use crate::plan::{Change, Limit, Setting};
use crate::planning::assessment::Assessment;
use crate::result::Severity::Warning;
use crate::result::{BusParameters, Finding};

const STEP7_MAX_SLOT_BITS: i64 = 16_383;
/// 10 ms × 255 × 255
const LONGEST_WATCHDOG: Ticks = Ticks(Ticks::MILLISECOND.0 * 650_250);

pub(super) fn check(chosen: &Assessment, bus: &BusParameters) -> Vec<Finding> {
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

fn ttr_range(chosen: &Assessment) -> Option<Finding> {
    let (network, (least, most)) = (chosen.network(), STEP7_TTR_BITS.into_inner());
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
        .safe_ttr()
        .filter(|ttr| (bit * least..=bit * most).contains(ttr));
    Some(match accepted {
        Some(ttr) => finding(format!("{} is safe.", describe_setting(network, ttr)))
            .cured_by(Change::ttr(&network.bus, ttr)),
        None => finding(
            "No value in that range is safe: relax the deadlines, or use a tool that accepts it."
                .into(),
        ),
    })
}

fn other_ranges(chosen: &Assessment, bus: &BusParameters) -> Vec<Finding> {
    let mut findings = Vec::new();
    if bus.slot_time_tbit > STEP7_MAX_SLOT_BITS {
        let message = format!(
            "STEP 7 accepts a slot time of at most {STEP7_MAX_SLOT_BITS} bit times, not {}. Shorten it.",
            bus.slot_time_tbit
        );
        findings.push(
            Finding::new(Warning, "outside_step7_range", "bus.slot_time", message)
                .cured_by(Change::SlotTime(Setting::Bits(STEP7_MAX_SLOT_BITS))),
        );
    }
    let is_settable =
        |watchdog: Watchdog| !matches!(watchdog, Watchdog::After(time) if time > LONGEST_WATCHDOG);
    if let Some(slave) = chosen
        .network()
        .slaves()
        .find(|slave| !is_settable(slave.watchdog))
    {
        let (path, longest) = (
            format!("{}.watchdog", slave.message.path),
            LONGEST_WATCHDOG.down(),
        );
        let message = format!(
            "A watchdog can be at most {longest}: its two factors end at 255. Shorten that of “{}”.",
            slave.message.name
        );
        findings.push(
            Finding::new(Warning, "outside_step7_range", path, message).cured_by(Change::limit(
                Sender::Slave(slave),
                Limit::Watchdog,
                longest,
            )),
        );
    }
    findings
}

fn installed_ttr(chosen: &Assessment, bus: &BusParameters) -> Option<Finding> {
    let present = bus
        .installed
        .as_ref()
        .filter(|installed| installed.ttr_holds == Some(false))?
        .ttr_tbit?;
    let ours = describe_setting(chosen.network(), chosen.ttr);
    let message = format!(
        "The installed T_TR of {present} bit times does not guarantee the deadlines. Change it to {ours} in the master's project."
    );
    chosen
        .meets_deadlines()
        .then(|| Finding::new(Warning, "installed_ttr_unsafe", "installed.ttr", message))
}
