//! The short list of what to enter: for a running plant, only what differs from what it has.

mod watchdogs;

use super::{findings, polls, profiles};
use crate::figures::{Show, safe_range};
use crate::report::streams::has_deadlines;
use crate::report::verdict::is_in_doubt;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::{
    InstalledSettings, ProfileResult, SafetyResult, Severity, Subject,
};
use tokenplan_analysis::{Analysis, Micros, Profile};

const IF_RUNNING: &str = "If the bus is running already, first enter its T_TR in the plan, under “Installed settings” (`installed.ttr`). It is kept if it is safe.";

#[derive(Default)]
pub struct Changes {
    /// The answer in a sentence or two.
    pub lead: String,
    pub settings: Vec<Setting>,
    /// What the advice takes for granted.
    pub proviso: Option<String>,
    /// Whether the whole parameter sheet is to be entered.
    pub needs_sheet: bool,
    /// Whether the plan's watchdogs can stay, though the parameter sheet proposes another.
    pub keeps_watchdogs: bool,
}

pub struct Setting {
    pub name: String,
    /// Empty if that is unknown.
    pub now: String,
    pub enter: String,
    pub why: String,
}

impl Setting {
    fn new(name: impl Into<String>, enter: impl Into<String>, why: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            now: String::new(),
            enter: enter.into(),
            why: why.into(),
        }
    }

    fn instead_of(self, now: String) -> Self {
        Self { now, ..self }
    }
}

impl Changes {
    pub fn of(plan: &Plan, analysis: &Analysis) -> Self {
        let ttr = in_both_units(analysis.ttr_tbit, analysis.ttr_us);
        if !analysis.schedulable {
            // A cure can move every other setting, so none is advised yet.
            let holds = analysis.chosen().is_some_and(|chosen| chosen.schedulable);
            let origin = if states_ttr(plan) {
                ", as planned"
            } else if holds {
                ""
            } else {
                ", the usable one that comes nearest"
            };
            return Self {
                lead: format!(
                    "Cure the errors above first, since that can change the other settings. The figures here are for a T_TR of {ttr}{origin}."
                ),
                ..Self::default()
            };
        }
        if is_in_doubt(analysis, Subject::SlaveData) {
            let lead =
                "Enter the slaves' bytes in the plan first, since every setting depends on them.";
            return Self {
                lead: lead.into(),
                ..Self::default()
            };
        }
        if is_in_doubt(analysis, Subject::Ttr) && !analysis.keeps_installed_ttr() {
            return Self {
                lead: format!(
                    "Do not enter this plan's T_TR of {ttr} as it is. Cure its warnings below first, since that can change the other settings."
                ),
                ..Self::default()
            };
        }
        if is_in_doubt(analysis, Subject::BusParameters) {
            let lead = "Cure the warning on the bus parameters below first, since that can change the other settings.";
            return Self {
                lead: lead.into(),
                ..Self::default()
            };
        }
        let slaves = polls::slaves(plan, analysis);
        let watchdog = watchdogs::proposed(plan, analysis, &slaves);
        let planned = watchdogs::planned(analysis, &slaves);
        let keeps_watchdogs = watchdog.is_none()
            && planned.is_none()
            && !findings::warns_of_watchdogs(analysis)
            && !is_in_doubt(analysis, Subject::StoredResult);
        let settings: Vec<Setting> = (rotation_times(plan, analysis).into_iter())
            .chain(watchdog)
            .chain(planned)
            .chain(isochronous_times(plan, analysis))
            .chain(analysis.safety.iter().filter_map(f_watchdog))
            .chain(caps(plan, analysis))
            .chain(dispatcher(analysis))
            .chain(firmware(analysis))
            .collect();
        let has_warnings = (analysis.findings.iter()).any(|it| it.severity == Severity::Warning);
        let keeps_ttr = analysis.keeps_installed_ttr();
        let may_be_new = !slaves.is_empty()
            && !states_ttr(plan)
            && installed(analysis).is_none_or(|installed| installed.ttr_us.is_none());
        let lead = if is_in_doubt(analysis, Subject::StoredResult) {
            "Recompute this revision before you enter anything.".into()
        } else if !keeps_ttr && installed(analysis).is_some_and(|it| it.ttr_holds == Some(true)) {
            "The installed T_TR breaks no stated limit, but the figures here are for another. To rely on them, enter these settings.".into()
        } else if may_be_new {
            "For a new bus, enter these settings.".into()
        } else if !keeps_ttr {
            "Enter these settings.".into()
        } else if !settings.is_empty() {
            format!("Keep the installed T_TR of {ttr}, and see to these settings.")
        } else if findings::warns_of_watchdogs(analysis) {
            format!(
                "The installed T_TR of {ttr} holds in operation, but see the warning on the watchdogs below."
            )
        } else if has_warnings {
            format!("Keep the installed T_TR of {ttr}, and see the warnings below.")
        } else {
            format!("Nothing to change. Keep the installed T_TR of {ttr}.")
        };
        Self {
            lead,
            settings,
            proviso: (keeps_ttr.then(|| proviso(analysis)))
                .or_else(|| may_be_new.then(|| IF_RUNNING.into())),
            needs_sheet: !keeps_ttr,
            keeps_watchdogs,
        }
    }

    pub fn knows_present_values(&self) -> bool {
        self.settings.iter().any(|setting| !setting.now.is_empty())
    }
}

/// A plan records only the installed T_TR and watchdog, so other edits since an import cannot be seen.
fn proviso(analysis: &Analysis) -> String {
    let range = analysis.chosen().map(range_in_words).unwrap_or_default();
    format!(
        "{range} The plant is taken to have the plan's other settings: enter any that you have edited since the import."
    )
}

fn range_in_words(chosen: &ProfileResult) -> String {
    match safe_range(chosen).as_str() {
        "any" if !has_deadlines(chosen) => "No stated limit depends on T_TR.".into(),
        "any" => "Any T_TR keeps the stated limits.".into(),
        range => format!("Safe T_TR: {range}."),
    }
}

fn states_ttr(plan: &Plan) -> bool {
    plan.bus.ttr.is_some()
}

fn installed(analysis: &Analysis) -> Option<&InstalledSettings> {
    analysis.bus.as_ref()?.installed.as_ref()
}

fn in_both_units(bits: Option<i64>, time: Micros) -> String {
    match bits {
        Some(bits) => format!("{bits} bit times ({})", time.up()),
        None => time.to_string(),
    }
}

fn rotation_times(plan: &Plan, analysis: &Analysis) -> Vec<Setting> {
    let Some(chosen) = analysis.chosen() else {
        return Vec::new();
    };
    let installed = installed(analysis);
    let range = range_in_words(chosen);
    let why = match installed.and_then(|installed| installed.ttr_holds) {
        Some(false) => format!("The installed one is not safe. {range}"),
        _ if states_ttr(plan) => format!("As planned. {range}"),
        _ => range,
    };
    let now = installed.and_then(|it| Some(in_both_units(it.ttr_tbit, it.ttr_us?)));
    let enter = in_both_units(analysis.ttr_tbit, analysis.ttr_us);
    let ttr = Setting::new("Target rotation time T_TR", enter, why);
    let slow = chosen.rings.as_ref().map(|rings| {
        let addresses: Vec<String> = rings.slow.iter().map(u8::to_string).collect();
        Setting::new(
            "T_TR of slow masters",
            in_both_units(rings.slow_ttr_tbit, rings.slow_ttr_us),
            format!("In masters {}.", addresses.join(", ")),
        )
    });
    (!analysis.keeps_installed_ttr())
        .then(|| ttr.instead_of(now.unwrap_or_default()))
        .into_iter()
        .chain(slow)
        .collect()
}

fn firmware(analysis: &Analysis) -> Option<Setting> {
    analysis.profile.needs_modified_firmware().then(|| {
        let why = profiles::describe(analysis.profile, analysis).demand;
        Setting::new("Firmware of the masters", "modified", why)
    })
}

fn isochronous_times(plan: &Plan, analysis: &Analysis) -> Vec<Setting> {
    let Some(cycle) = &analysis.constant_cycle else {
        return Vec::new();
    };
    let name = "Constant cycle T_DP";
    let Some(times) = cycle.isochronous else {
        return Vec::new();
    };
    let why = "It suits every isochronous slave.";
    let moved = (times.cycle_us != cycle.cycle_us).then(|| {
        Setting::new(name, times.cycle_us.in_full(), why).instead_of(cycle.cycle_us.in_full())
    });
    let mut slaves = plan
        .slaves()
        .filter(|slave| slave.isochronous == Some(true));
    let takes_none = slaves.any(|slave| (slave.ti_min, slave.to_min) == (Some(0), Some(0)));
    let exception = if takes_none && times.output_us.nanos() > 0 {
        " Enter 0 in a slave whose TI_MIN and TO_MIN are both 0."
    } else {
        ""
    };
    let input = format!("Inputs are read this long before a cycle starts.{exception}");
    let output = format!("Outputs are set this long after it starts.{exception}");
    (moved.into_iter())
        .chain([
            Setting::new("Input time T_I", times.input_us.in_full(), input),
            Setting::new("Output time T_O", times.output_us.in_full(), output),
        ])
        .collect()
}

fn f_watchdog(slave: &SafetyResult) -> Option<Setting> {
    let can_trip = slave
        .disturbances
        .iter()
        .any(|need| slave.trips_in(need.kind));
    let proposal =
        (slave.proposed_f_watchdog_us).filter(|_| can_trip || slave.f_watchdog_us.is_none())?;
    let setting = Setting::new(
        format!("F_WD_Time of “{}”", slave.name),
        proposal.up(),
        "A proposal, not certified: check it against the response time of your safety function.",
    );
    Some(setting.instead_of(slave.f_watchdog_us.map(Show::down).unwrap_or_default()))
}

/// The caps on low-priority cycles per visit that the figures rest on, by master address.
pub fn stated_caps(plan: &Plan, analysis: &Analysis) -> Vec<(u8, i64)> {
    let masters = plan
        .masters
        .iter()
        .filter(|_| analysis.profile == Profile::Constrained);
    masters
        .filter_map(|master| Some((master.address, master.low_per_visit?)))
        .collect()
}

fn caps(plan: &Plan, analysis: &Analysis) -> Option<Setting> {
    let caps = stated_caps(plan, analysis);
    let &(_, first) = caps.first()?;
    let enter = if caps.iter().all(|&(_, cap)| cap == first) {
        format!("at most {first}")
    } else {
        "each master's cap".into()
    };
    let each: Vec<String> = (caps.iter())
        .map(|(address, cap)| format!("{cap} in master {address}"))
        .collect();
    Some(Setting::new(
        "Acyclic messages per token visit",
        enter,
        format!("The figures rest on it: {}.", each.join(", ")),
    ))
}

fn dispatcher(analysis: &Analysis) -> Option<Setting> {
    let plan = analysis.used_dispatcher()?;
    let origin = if plan.proposed {
        "Proposed"
    } else {
        "As planned"
    };
    Some(Setting::new(
        "Dispatcher cycle T_DCY",
        plan.cycle_us.in_full(),
        format!(
            "{origin}. A full round takes {}.",
            plan.needed_us.brief_up()
        ),
    ))
}
