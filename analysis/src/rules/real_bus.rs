//! What a plant has and the papers lack: disturbances, diagnoses, panels, and settings that are running already.

use super::cures::longer_watchdogs;
use super::first_few;
use super::words::count;
use crate::assessment::Assessment;
use crate::assessment::disturbances::Disturbances;
use crate::bounds::Goal;
use crate::model::{
    Disturbance, MAX_DATA_BYTES, Master, MasterKind, Network, SHORTEST_DIAGNOSIS, Slave, Ticks,
    last_passing,
};
use crate::plan::{Change, look_up};
use crate::profiles::Gaps;
use crate::result::Finding;
use crate::result::Severity::{Info, Warning};

/// Most devices' diagnoses are no longer than this.
const USUAL_DIAGNOSIS_BYTES: i64 = 32;
/// Stops of the token × streams beyond which other lengths are not tried.
const MAX_TRIED: usize = 10_000;

pub(super) fn check(chosen: &Assessment, disturbances: &Disturbances) -> Vec<Finding> {
    let network = chosen.network();
    if !network.has_slaves() {
        return Vec::new();
    }
    let mut findings = first_few(
        network
            .masters
            .iter()
            .filter(|master| is_silent(master))
            .map(without_traffic),
    );
    findings.extend(first_few(
        network
            .slaves()
            .filter_map(|slave| without_data(network, slave)),
    ));
    findings.extend(at_risk(chosen, disturbances));
    findings.extend(assumed_length(chosen));
    findings.extend(installed(chosen, disturbances));
    findings
}

fn is_silent(master: &Master) -> bool {
    master.kind == MasterKind::Plc
        && master.messages().next().is_none()
        && master.poll_list == Ticks::ZERO
        && master.live_list_polls == 0
}

fn without_traffic(master: &Master) -> Finding {
    let message = format!(
        "“{}” has no traffic, so these figures take it to pass the token on at once. A panel or a laptop can keep it for all of T_TR: set its kind to `panel`, or list what it sends.",
        master.name
    );
    Finding::new(
        Warning,
        "master_without_traffic",
        format!("{}.kind", master.path),
        message,
    )
    .cured_by(Change::Panel {
        owner: master.path.clone(),
    })
}

/// Mostly a row that was added and never filled in. A stated 0 is meant, as for a diagnostic repeater.
fn without_data(network: &Network, slave: &Slave) -> Option<Finding> {
    let row = look_up(network.plan(), &slave.message.path)?;
    (row["input_bytes"].is_null() && row["output_bytes"].is_null()).then(|| {
        let message = format!(
            "“{}” states neither input nor output bytes, so these figures count an empty poll for it and may be too short. Enter its bytes, or 0 if it exchanges no data.",
            slave.message.name
        );
        let path = format!("{}.input_bytes", slave.message.path);
        Finding::new(Warning, "slave_without_data", path, message)
    })
}

fn assumes_lengths(network: &Network) -> bool {
    network
        .slaves()
        .any(|slave| slave.diagnosis_bytes.is_none())
}

fn assuming(network: &Network, bytes: i64) -> Network {
    let mut network = network.clone();
    network.bus.services.assumed_diagnosis_bytes = bytes;
    network.plan_services();
    network
}

fn at_risk(chosen: &Assessment, disturbances: &Disturbances) -> Option<Finding> {
    let network = chosen.network();
    // A watchdog that trips in operation or on a lost token is an error already.
    if !chosen.watchdog_gaps().are_survived(network) {
        return None;
    }
    let risks: Vec<&(Disturbance, Gaps)> = disturbances
        .gaps
        .iter()
        .filter(|(_, gaps)| !gaps.are_survived(network))
        .collect();
    let (kind, gaps) = risks.iter().max_by_key(|(_, gaps)| gaps.longest())?;
    let (slave, gap) = gaps.tripped(network).max_by_key(|&(_, gap)| gap)?;
    let apart = gap
        .bounded_up()
        .map_or("any time".into(), |gap| gap.to_string());
    let mut message = format!(
        "{} The polls of “{}” can then be {apart} apart, and its watchdog trips after {}.",
        kind.summary(),
        slave.message.name,
        slave.watchdog.time()?.down()
    );
    if risks.len() > 1 {
        message += &format!(
            " Watchdogs trip in {} of the five disturbances.",
            risks.len()
        );
    }
    if let Some(bytes) = longest_survived_diagnosis(chosen, &risks) {
        message += &format!(
            " That rests on diagnoses of {MAX_DATA_BYTES} bytes where the plan states no length: the watchdogs hold up to {bytes} bytes."
        );
    }
    let mut finding = Finding::new(
        Warning,
        "watchdog_at_risk",
        format!("{}.watchdog", slave.message.path),
        message,
    );
    if let Some(cure) = longer_watchdogs(chosen, disturbances) {
        finding.message += &format!(" {}", cure.advice);
        finding.cure = cure.edits;
    }
    Some(finding)
}

/// The length of unstated diagnoses up to which the watchdogs survive all of `risks`, if there is one.
fn longest_survived_diagnosis(chosen: &Assessment, risks: &[&(Disturbance, Gaps)]) -> Option<i64> {
    let survives = |bytes: i64| {
        let network = assuming(chosen.network(), bytes);
        let regime = chosen.regime.moved_to(&network);
        risks.iter().all(|(kind, _)| {
            regime
                .gaps_during(*kind, chosen.settings(), Goal::Untuned)
                .are_survived(&network)
        })
    };
    let is_the_cause = assumes_lengths(chosen.network())
        && chosen.system().size() <= MAX_TRIED
        && survives(SHORTEST_DIAGNOSIS);
    is_the_cause.then(|| last_passing(SHORTEST_DIAGNOSIS, MAX_DATA_BYTES, survives))
}

fn assumed_length(chosen: &Assessment) -> Option<Finding> {
    let network = chosen.network();
    let unstated = || {
        network
            .slaves()
            .filter(|slave| slave.diagnosis_bytes.is_none())
    };
    let first = unstated()
        .next()
        .filter(|_| network.bus.services.diagnoses_per_round > 0)?;
    let mut message = format!(
        "No diagnosis length is stated for {}, so the longest possible is assumed, {MAX_DATA_BYTES} bytes. Enter Max_Diag_Data_Len from each GSD file.",
        count(unstated().count(), "slave")
    );
    if chosen.system().size() <= MAX_TRIED {
        let shorter = assuming(network, USUAL_DIAGNOSIS_BYTES);
        let (now, then) = (
            chosen.gaps().longest(),
            Assessment::at(chosen.regime.moved_to(&shorter), chosen.ttr)
                .gaps()
                .longest(),
        );
        if let Some(now) = now.bounded_up().filter(|_| then < now) {
            message += &format!(
                " At {USUAL_DIAGNOSIS_BYTES} bytes, the longest time between polls would be {} instead of {now}.",
                then.up()
            );
        }
    }
    Some(Finding::new(
        Info,
        "diagnosis_length_assumed",
        format!("{}.diagnosis_bytes", first.message.path),
        message,
    ))
}

/// For a running plant whose T_TR is kept: whether its watchdog can be too.
fn installed(chosen: &Assessment, disturbances: &Disturbances) -> Option<Finding> {
    let network = chosen.network();
    let installed = network
        .installed
        .as_ref()
        .filter(|_| chosen.keeps_installed_ttr() && chosen.meets_deadlines())?;
    let proposal = disturbances.watchdog.as_ref()?;
    let shortest = network
        .slaves()
        .filter_map(|slave| slave.watchdog.time().or(installed.watchdog))
        .min();
    let message = match shortest {
        Some(time) if time >= proposal.least_us.ticks() => "Keep your settings: the installed T_TR holds, and the watchdogs survive every disturbance and a laptop.".into(),
        Some(time) => format!(
            "Keep the installed T_TR: it holds. To survive every disturbance and a laptop too, lengthen the watchdog from {} to {}.",
            time.down(),
            proposal.proposed_us
        ),
        None => "Keep the installed T_TR: it holds.".into(),
    };
    Some(Finding::new(
        Info,
        "keep_settings",
        "installed.ttr",
        message,
    ))
}
