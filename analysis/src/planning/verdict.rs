//! The one decision on a plan: what was checked, what could not be, and what the findings do to that.

use crate::model::{Master, Network, Watchdog};
use crate::result::{Analysis, Check, Finding, Outcome, Severity, Subject};
use crate::rules::Rule;

const NO_LIMIT: &str = "The plan does not say how fast the bus must be: state a watchdog or a deadline to have its times checked.";
const NO_BYTES: &str = "Enter each slave's input and output bytes, or 0 where there are none. Until then the times are too short.";
const OUTDATED: &str = "An earlier release worked these figures out, and they have been corrected since. Recompute this revision.";
const INSTALLED_WATCHDOG_IGNORED: &str = "The release that worked this out did not check the installed watchdog. Recompute this revision.";

pub(super) struct Verdict {
    pub outcome: Outcome,
    pub checks: Vec<Check>,
}

impl Verdict {
    /// `findings` need only be those that bear on the verdict.
    pub fn of(network: &Network, findings: &[Finding]) -> Self {
        Self::with_doubt(network, findings, None)
    }

    /// `doubt` is a reason to trust none of the times.
    fn with_doubt(network: &Network, findings: &[Finding], doubt: Option<Check>) -> Self {
        let mut checks = time_limits(network);
        if checks.is_empty() {
            checks.push(Check::unchecked(Subject::Deadlines, Some(0), NO_LIMIT));
        }
        checks.extend(other_subjects(network));
        for finding in findings {
            apply(finding, network, &mut checks);
        }
        for doubt in doubt.into_iter().chain(missing_bytes(network)) {
            let times = checks
                .iter_mut()
                .filter(|check| check.subject.is_time_limit());
            for check in times.filter(|check| check.outcome == Outcome::Holds) {
                (check.outcome, check.reason) = (Outcome::Unchecked, doubt.reason.clone());
            }
            checks.push(doubt);
        }
        let outcome = decide(&checks, findings);
        checks.extend(omissions(network));
        Self { outcome, checks }
    }
}

impl Analysis {
    /// Whether a release that did not yet decide the verdict stored this. [`Self::decide`] then supplies it.
    pub fn lacks_verdict(&self) -> bool {
        self.checks.is_empty()
    }

    /// Gives a stored result that [lacks it](Self::lacks_verdict) its `outcome` and `checks`, and corrects those of one that
    /// [is outdated](Self::is_outdated). `network` is its plan's.
    ///
    /// No figure changes. What that release left unchecked counts as unchecked.
    pub fn decide(&mut self, network: &Network) {
        if !self.lacks_verdict() && !self.is_outdated() {
            return;
        }
        let has_heirs = network.slaves().any(|slave| slave.has_installed_watchdog);
        let reason = if self.is_outdated() {
            Some(OUTDATED)
        } else {
            has_heirs.then_some(INSTALLED_WATCHDOG_IGNORED)
        };
        let doubt = reason.map(|reason| Check::unchecked(Subject::StoredResult, None, reason));
        let verdict = Verdict::with_doubt(network, &self.findings, doubt);
        (self.outcome, self.checks) = (verdict.outcome, verdict.checks);
    }
}

fn decide(checks: &[Check], findings: &[Finding]) -> Outcome {
    let keeps_a_limit =
        |check: &Check| check.subject.is_time_limit() && check.outcome == Outcome::Holds;
    if findings
        .iter()
        .any(|finding| finding.severity == Severity::Error)
    {
        Outcome::Fails
    } else if checks.iter().any(keeps_a_limit) {
        let outcomes = checks.iter().map(|check| check.outcome);
        outcomes
            .max_by_key(|outcome| outcome.gravity())
            .unwrap_or_default()
    } else {
        // Amber would say that limits are kept on some condition, and none is.
        Outcome::Unchecked
    }
}

fn apply(finding: &Finding, network: &Network, checks: &mut Vec<Check>) {
    let Some(bearing) = Rule::bearing_of(finding) else {
        return;
    };
    // The papers' rings have no bus parameters to enter.
    if bearing.subject == Subject::Ttr && network.bus.line.is_none() {
        return;
    }
    let place = checks
        .iter()
        .position(|check| check.subject == bearing.subject);
    let place = place.unwrap_or_else(|| {
        checks.push(Check::holding(bearing.subject, None));
        checks.len() - 1
    });
    let check = &mut checks[place];
    if bearing.outcome.gravity() > check.outcome.gravity() {
        (check.outcome, check.reason) = (bearing.outcome, bearing.reason.map(str::to_owned));
    }
    if !check.findings.contains(&finding.code) {
        check.findings.push(finding.code.clone());
    }
}

/// The limits on time that the plan states.
fn time_limits(network: &Network) -> Vec<Check> {
    let masters = || network.masters.iter();
    let streams = masters().flat_map(|master| &master.streams).count();
    let slaves = network
        .slaves()
        .filter(|slave| slave.stated_deadline.is_some())
        .count();
    let watchdogs = network.slaves().filter_map(|slave| slave.watchdog.time());
    let chains = network.chains.iter().filter_map(|chain| chain.deadline);
    let f_watchdogs = network.slaves().filter_map(|slave| slave.safety?.watchdog);
    [
        (Subject::Deadlines, streams + slaves),
        (
            Subject::LowPriorityDeadlines,
            masters().flat_map(Master::dpl_streams).count(),
        ),
        (Subject::Watchdogs, watchdogs.count()),
        (Subject::ReactionTimes, chains.count()),
        (Subject::FWatchdogs, f_watchdogs.count()),
        (Subject::IpFlows, network.flows().count()),
    ]
    .into_iter()
    .filter(|&(_, count)| count > 0)
    .map(|(subject, count)| Check::holding(subject, Some(count)))
    .chain(
        network
            .pace()
            .map(|_| Check::holding(Subject::ConstantCycle, None)),
    )
    .collect()
}

fn other_subjects(network: &Network) -> impl Iterator<Item = Check> {
    let has_rate = network.bus.line.is_some();
    let has_installed_ttr = network
        .installed
        .as_ref()
        .is_some_and(|installed| installed.ttr.is_some());
    [
        (Subject::Delivery, network.faults.is_some()),
        (Subject::Ttr, has_rate),
        (Subject::InstalledTtr, has_rate && has_installed_ttr),
        (Subject::BusParameters, has_rate),
        (
            Subject::Cabling,
            has_rate
                && network
                    .segments
                    .iter()
                    .any(|segment| segment.metres.is_some()),
        ),
        (
            Subject::PaCurrent,
            network
                .circuits()
                .any(|circuit| circuit.segment.supply.microamps.is_some()),
        ),
        (
            Subject::PaVoltage,
            network
                .circuits()
                .any(|circuit| circuit.lowest_millivolts().is_some()),
        ),
    ]
    .into_iter()
    .filter(|&(_, is_checked)| is_checked)
    .map(|(subject, _)| Check::holding(subject, None))
}

fn missing_bytes(network: &Network) -> Option<Check> {
    let empty = network.slaves().filter(|slave| !slave.states_bytes).count();
    (empty > 0).then(|| Check::unchecked(Subject::SlaveData, Some(empty), NO_BYTES))
}

/// What is not checked because the plan leaves its data out.
fn omissions(network: &Network) -> Vec<Check> {
    let omitted = |subject, count, reason| Check {
        omitted: true,
        ..Check::unchecked(subject, count, reason)
    };
    let watchdogs = network
        .slaves()
        .filter(|slave| slave.watchdog == Watchdog::Unstated);
    let chains = network
        .chains
        .iter()
        .filter(|chain| chain.deadline.is_none());
    let safety = network.slaves().filter_map(|slave| slave.safety);
    let f_watchdogs = safety.filter(|safety| safety.watchdog.is_none());
    let counted = [
        (
            Subject::Watchdogs,
            watchdogs.count(),
            "The plan states no watchdog for these slaves.",
        ),
        (
            Subject::ReactionTimes,
            chains.count(),
            "The plan states no deadline for these chains.",
        ),
        (
            Subject::FWatchdogs,
            f_watchdogs.count(),
            "The plan states no F_WD_Time for these slaves.",
        ),
    ];
    let counted = counted.into_iter().filter(|&(_, count, _)| count > 0);

    let line = network.bus.line.as_ref();
    let lacks_length = network.segments.is_empty()
        || network
            .segments
            .iter()
            .any(|segment| segment.metres.is_none());
    let has_unplaced_devices =
        line.is_some_and(|line| line.is_pa()) && network.slaves().any(|slave| slave.tap.is_none());
    let lacks_loads = has_unplaced_devices
        || network
            .slaves()
            .filter_map(|slave| slave.tap)
            .any(|tap| tap.stated_microamps.is_none());
    let lacks_current = network
        .circuits()
        .any(|circuit| circuit.segment.supply.microamps.is_none());
    let lacks_voltage = network
        .circuits()
        .any(|circuit| circuit.trunk_millivolts(0).is_none());
    let others = [
        (
            Subject::Cabling,
            line.is_some() && lacks_length,
            "The plan does not give the length of every segment.",
        ),
        (
            Subject::PaCurrent,
            lacks_loads || lacks_current,
            "The plan lacks a supply's or a device's current.",
        ),
        (
            Subject::PaVoltage,
            lacks_loads || lacks_voltage,
            "The plan lacks a supply's voltage, a length or a device's current.",
        ),
    ];
    let others = others.into_iter().filter(|&(_, is_lacking, _)| is_lacking);
    counted
        .map(|(subject, count, reason)| omitted(subject, Some(count), reason))
        .chain(others.map(|(subject, _, reason)| omitted(subject, None, reason)))
        .collect()
}

impl Check {
    fn holding(subject: Subject, count: Option<usize>) -> Self {
        Self {
            subject,
            outcome: Outcome::Holds,
            count,
            omitted: false,
            reason: None,
            findings: Vec::new(),
        }
    }

    fn unchecked(subject: Subject, count: Option<usize>, reason: &str) -> Self {
        Self {
            outcome: Outcome::Unchecked,
            reason: Some(reason.to_owned()),
            ..Self::holding(subject, count)
        }
    }
}
