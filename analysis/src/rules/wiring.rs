//! Design checks that do not depend on T_TR: what a commissioning expert looks at before the first start.

use super::remedy::{Flaw, Remedy};
use super::{cabling, coupler, optical_ring, pa, slot_time, trial};
use crate::model::{Network, Slave, Ticks, longest};
use crate::plan::Change;
use crate::result::Finding;
use crate::result::Severity::{Error, Info};

/// Addresses above the top master that a lowered HSA leaves for later ones.
const SPARE_ADDRESSES: i64 = 4;
const MAX_HSA: i64 = 126;
const NEEDLESS_SEARCH: Ticks = Ticks::SECOND;

/// `held_apart` is the least time that dispatchers leave between two polls of a slave.
pub(super) fn check(network: &Network, held_apart: Ticks) -> Vec<Finding> {
    trial::with_cures(network, flaws(network, held_apart))
}

/// The same findings without the search for cures, which takes an analysis for each.
pub(super) fn untried(network: &Network, held_apart: Ticks) -> Vec<Finding> {
    flaws(network, held_apart)
        .into_iter()
        .map(|flaw| flaw.finding)
        .collect()
}

fn flaws(network: &Network, held_apart: Ticks) -> Vec<Flaw> {
    highest_address(network)
        .into_iter()
        .chain(slot_time::too_short(network))
        .chain(cabling::flaws(network))
        .chain(coupler::flaw(network))
        .chain(pa::flaws(network))
        .chain(optical_ring::flaws(network))
        .chain(slave_interval(network, held_apart))
        .collect()
}

/// The one HSA that all advice names: above every master, and with the gap that an optical ring needs.
pub(super) fn advised_hsa(network: &Network) -> i64 {
    let top = network
        .masters
        .last()
        .map_or(0, |top| i64::from(top.address));
    (top + SPARE_ADDRESSES)
        .max(optical_ring::least_hsa(network))
        .min(MAX_HSA)
}

fn highest_address(network: &Network) -> Option<Flaw> {
    let (hsa, top) = (network.bus.hsa, network.masters.last()?);
    let enough = advised_hsa(network);
    if hsa < top.address.into() {
        let message = format!(
            "The highest station address is {hsa}, so {} at address {} never gets the token.",
            top.name, top.address
        );
        let remedy = Remedy::set(format!("Raise it to {enough}."), Change::Hsa(enough));
        return Some(Flaw::new(
            Finding::new(Error, "hsa_too_low", "bus.hsa", message),
            [remedy],
        ));
    }
    // The top master tries one address per visit, on its way round to the lowest.
    let needless = Some(network.dp_cycle() * (hsa - enough))
        .filter(|&time| network.bus.line.is_some() && time > NEEDLESS_SEARCH)?;
    let message = format!(
        "With the highest station address at {hsa}, a master that joins or restarts may wait {} longer than it must. Lower it to {enough}, if no master will ever be above that.",
        needless.ceil_to(Ticks::MILLISECOND).bounded_up()?
    );
    // Fewer addresses to search lengthen nothing, so this common cure needs no trial.
    let finding = Finding::new(Info, "hsa_needlessly_high", "bus.hsa", message);
    Some(finding.cured_by(Change::Hsa(enough)).into())
}

fn slave_interval(network: &Network, held_apart: Ticks) -> Option<Flaw> {
    let line = network.bus.line.as_ref()?;
    let quickest_poll = |slave: &Slave| {
        slave.message.attempt.answered - slave.reply_delay(line) + line.min_tsdr
            - line.line_delay * 2
    };
    let polls = network.slaves().map(quickest_poll);
    // Behind dispatchers, a slave can end one batch and begin the next with no other poll between.
    let polls = if network.dispatcher.holds_all_traffic() {
        polls.min()?
    } else {
        polls.sum()
    };
    let quickest_cycle = held_apart.max(network.bus.ring_latency + polls);
    let needed = longest(network.slaves().map(|slave| slave.min_interval));
    let slave = network
        .slaves()
        .find(|slave| slave.min_interval == needed)?;
    if needed <= quickest_cycle.max(network.bus.min_slave_interval) {
        return None;
    }
    let message = format!(
        "“{}” needs {} between two polls, but the cycle can be as short as {}.",
        slave.message.name,
        needed.up(),
        quickest_cycle
            .max(network.bus.min_slave_interval)
            .down()
            .shown_down()
    );
    let finding = Finding::new(
        Error,
        "slave_interval_undercut",
        format!("{}.min_interval", slave.message.path),
        message,
    );
    let remedy = Remedy::set(
        "Set the minimum slave interval in the master.",
        Change::MinSlaveInterval(needed.up()),
    );
    Some(Flaw::new(finding, [remedy]))
}
