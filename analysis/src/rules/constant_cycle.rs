//! A constant cycle that the worst round overruns, that a laptop would, or that two DP masters share.

use super::remedy::Cure;
use super::{cures, describe_setting, other_cycle};
use crate::assessment::Assessment;
use crate::assessment::cycle;
use crate::bounds::System;
use crate::model::MasterKind;
use crate::result::Finding;
use crate::result::Severity::{Error, Info, Warning};

pub(super) const TOO_SHORT: &str = "constant_cycle_too_short";

pub(super) fn check(chosen: &Assessment) -> impl Iterator<Item = Finding> {
    too_short(chosen)
        .into_iter()
        .chain(at_risk(chosen))
        .chain(shared(chosen))
}

fn too_short(chosen: &Assessment) -> Option<Finding> {
    let pace = chosen
        .network()
        .pace()
        .filter(|_| cycle::overruns(chosen))?;
    let round = chosen.bounds[pace.master].span;
    let fault = match round.bounded_up() {
        Some(round) => format!(
            "The worst round takes {round}, so it does not fit in the constant cycle of {}. The next cycle then starts late, or is left out.",
            pace.cycle.up()
        ),
        None => "The faults can keep a round from ever ending, so no constant cycle holds.".into(),
    };
    let Cure { advice, edits } = cure(chosen);
    Some(Finding {
        cure: edits,
        ..Finding::new(
            Error,
            TOO_SHORT,
            "bus.constant_cycle",
            format!("{fault} {advice}"),
        )
    })
}

/// A control loop is tuned to its cycle, so whatever keeps that comes first.
fn cure(chosen: &Assessment) -> Cure {
    if let Some(cure) = cures::set_ttr(chosen) {
        let advice = format!(
            "T_TR lets other masters hold the token too long. {}",
            cure.advice
        );
        return Cure { advice, ..cure };
    }
    let in_words = || {
        let system = chosen.system();
        let advice = match cycle::shortest_allowed(system).or_else(|| cycle::shortest(system)) {
            Some(cycle) => format!(
                "The round needs a cycle of {}, and deadlines and watchdogs that allow for it.",
                cycle.up().in_full()
            ),
            None => "Mend the source of the noise, or switch the constant cycle off.".into(),
        };
        Cure {
            advice,
            edits: Vec::new(),
        }
    };
    let cures = [
        cures::fewer_retries(chosen),
        other_cycle::shortest(chosen),
        cures::faster_rate(chosen),
    ];
    let with_alternative = |first: Cure, other: Cure| Cure {
        advice: format!("{} Alternatively: {}", first.advice, other.advice),
        ..first
    };
    cures
        .into_iter()
        .flatten()
        .take(2)
        .reduce(with_alternative)
        .unwrap_or_else(in_words)
}

/// Whether the cycle has room for a laptop, unless the plan has one.
fn at_risk(chosen: &Assessment) -> Option<Finding> {
    let network = chosen.network();
    let has_laptop =
        (network.masters.iter()).any(|master| master.kind == MasterKind::ProgrammingDevice);
    network
        .pace()
        .filter(|_| !has_laptop && !cycle::overruns(chosen))?;
    // Below the first master is the worst place, since a lost token gives it a second turn there.
    let joined = network.with_visitors(&network.visitor_addresses()[..1]);
    let (pace, peaks) = (joined.pace()?, chosen.regime.peaks_in(&joined));
    let system = System::new(&joined, chosen.system().rules, &peaks, joined.faults);
    if system.worst_cycle(pace, chosen.settings().most).length() <= pace.cycle {
        return None;
    }
    let room = match cycle::shortest_allowed(&system) {
        Some(shortest) if shortest <= pace.cycle => format!(
            "A T_TR of {} would leave room for it.",
            describe_setting(network, network.ttr_for_cycle(pace.cycle))
        ),
        Some(shortest) => format!(
            "A cycle of {} would have room for it. Otherwise, plug none in while the plant runs.",
            shortest.up().in_full()
        ),
        None => "Plug none in while the plant runs.".into(),
    };
    let (severity, harm) = if network.slaves().any(|slave| slave.isochronous.is_some()) {
        (
            Warning,
            ", and isochronous slaves may then fall out of step and stop",
        )
    } else {
        (Info, "")
    };
    let message = format!(
        "A laptop that is plugged into this bus can make a constant cycle start late{harm}. {room}"
    );
    Some(Finding::new(
        severity,
        "constant_cycle_at_risk",
        "bus.constant_cycle",
        message,
    ))
}

fn shared(chosen: &Assessment) -> Option<Finding> {
    let (masters, pace) = (&chosen.network().masters, chosen.network().pace()?);
    let second = masters[pace.master + 1..]
        .iter()
        .find(|master| !master.slaves.is_empty())?;
    let message = format!(
        "{} is taken to keep the constant cycle, so {} is sure of only one poll in each. A bus with a constant cycle should have one master with slaves: move the other's slaves to a bus of their own.",
        masters[pace.master].name, second.name
    );
    let path = format!("{}.slaves", second.path);
    Some(Finding::new(
        Warning,
        "constant_cycle_shared",
        path,
        message,
    ))
}
