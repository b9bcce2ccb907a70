//! What is wrong with a plan, and what would cure it.

mod cabling;
mod constant_cycle;
mod coupler;
mod cures;
mod deadlines;
mod flows;
mod isochronous;
mod optical_ring;
mod other_cycle;
mod pa;
mod reactions;
mod real_bus;
mod remedy;
mod settings;
mod slot_time;
mod step7;
mod traffic;
mod trial;
mod wiring;
mod words;

use crate::assessment::Assessment;
use crate::assessment::cycle;
use crate::assessment::disturbances::Disturbances;
use crate::model::{Network, Ticks};
use crate::plan::{Change, Setting};
use crate::result::{BusParameters, DispatcherPlan, Finding, Schedule, Severity};

/// Findings of one kind that are listed one by one; the last says how many more there are.
const MAX_OF_A_KIND: usize = 10;

pub(crate) fn all(
    chosen: &Assessment,
    assessments: &[Assessment],
    schedules: &[Schedule],
    budget: Option<&DispatcherPlan>,
    bus: Option<&BusParameters>,
    disturbances: &Disturbances,
) -> Vec<Finding> {
    let mut findings = wiring::check(chosen.network(), held_apart(chosen));
    findings.extend(deadlines::lost_messages(chosen));
    findings.extend(flows::check(chosen, schedules, budget));
    findings.extend(constant_cycle::check(chosen));
    findings.extend(isochronous::check(chosen));
    findings.extend(deadlines::check(chosen, assessments, disturbances));
    findings.extend(real_bus::check(chosen, disturbances));
    findings.extend(reactions::risks(chosen, disturbances));
    findings.extend(traffic::check(chosen));
    findings.extend(bus.into_iter().flat_map(|bus| settings::check(chosen, bus)));
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// The codes of the errors that [`all`] would find, in its order, without the work of wording and curing them.
pub(crate) fn error_codes(chosen: &Assessment) -> Vec<String> {
    let wiring = wiring::untried(chosen.network(), held_apart(chosen));
    let over_budget = (!chosen.system().is_within_budget()).then(|| flows::OVER_BUDGET.to_owned());
    let mut codes: Vec<String> = wiring
        .into_iter()
        .chain(deadlines::lost_messages(chosen))
        .filter(|finding| finding.severity == Severity::Error)
        .map(|finding| finding.code)
        .chain(over_budget)
        .chain(trial::overruns(chosen).map(|finding| finding.code))
        .collect();
    codes.dedup();
    codes
}

/// The least time that a dispatcher or a constant cycle leaves between two polls. A held poll starts within a round of its run.
fn held_apart(chosen: &Assessment) -> Ticks {
    let hold = chosen.system().rules.hold();
    hold.map(|hold| hold - chosen.bounds[0].token_cycle)
        .or_else(|| cycle::polls_apart(chosen))
        .unwrap_or_default()
}

impl Finding {
    fn new(
        severity: Severity,
        code: &str,
        path: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            code: code.into(),
            severity,
            path: path.into(),
            message: message.into(),
            cure: Vec::new(),
        }
    }

    fn cured_by(mut self, change: Change) -> Self {
        self.cure.push(change.edit());
        self
    }
}

fn first_few(mut findings: impl Iterator<Item = Finding>) -> Vec<Finding> {
    let mut listed: Vec<Finding> = findings.by_ref().take(MAX_OF_A_KIND).collect();
    if let (Some(last), more @ 1..) = (listed.last_mut(), findings.count()) {
        last.message += &format!(" The same goes for {more} more.");
    }
    listed
}

/// A setting for a message, in both units.
fn describe_setting(network: &Network, time: Ticks) -> String {
    match Setting::of(&network.bus, time) {
        Setting::Bits(bits) => format!("{} ({})", words::count(bits, "bit time"), time.up()),
        Setting::Time(time) => time.to_string(),
    }
}
