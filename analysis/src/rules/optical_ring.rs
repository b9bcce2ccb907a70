//! What a redundant optical ring needs to switch over, besides its slot time.

use super::remedy::{Flaw, Remedy};
use super::wiring::advised_hsa;
use crate::model::{Medium, Network, Segment};
use crate::plan::Change;
use crate::result::Finding;
use crate::result::Severity::Warning;

pub(super) const NEEDS_RETRIES: &str = "ring_needs_retries";
pub(super) const NEEDS_GAP: &str = "ring_needs_gap";
pub(super) const LEAST_RETRIES: i64 = 3;

pub(super) fn first(network: &Network) -> Option<&Segment> {
    network
        .segments
        .iter()
        .find(|segment| segment.medium == Medium::FibreRing)
}

pub(super) fn flaws(network: &Network) -> impl Iterator<Item = Flaw> {
    retries(network).into_iter().chain(gap(network))
}

pub(super) fn lacks_retries(network: &Network) -> bool {
    retries(network).is_some()
}

/// The lowest unused address if there is a ring, whose modules close it again in the silence after a GAP poll.
pub(super) fn least_hsa(network: &Network) -> i64 {
    if first(network).is_none() {
        return 0;
    }
    let masters = network.masters.iter().map(|master| master.address);
    let used: Vec<u8> = masters
        .chain(network.slaves().map(|slave| slave.address))
        .collect();
    (0..u8::MAX)
        .take_while(|address| used.contains(address))
        .count() as i64
}

fn retries(network: &Network) -> Option<Flaw> {
    let ring = first(network)?;
    let retries =
        Some(network.bus.line.as_ref()?.max_retries).filter(|&retries| retries < LEAST_RETRIES)?;
    let message = format!(
        "With a retry limit of {retries}, stations can drop out while the optical ring “{}” switches over.",
        ring.name
    );
    let remedy = Remedy::set(
        format!("Raise it to {LEAST_RETRIES}."),
        Change::MaxRetries(LEAST_RETRIES),
    );
    Some(Flaw::new(
        Finding::new(Warning, NEEDS_RETRIES, "bus.max_retries", message),
        [remedy],
    ))
}

fn gap(network: &Network) -> Option<Flaw> {
    let hsa = network.bus.hsa;
    let ring = first(network).filter(|_| hsa < least_hsa(network))?;
    let message = format!(
        "The optical ring “{}” needs an unused address to close again after a break, but all are taken up to the highest station address of {hsa}.",
        ring.name
    );
    let enough = advised_hsa(network);
    let remedy = Remedy::set(format!("Raise it to {enough}."), Change::Hsa(enough));
    Some(Flaw::new(
        Finding::new(Warning, NEEDS_GAP, "bus.hsa", message),
        [remedy],
    ))
}
