//! The highest station address.

use super::optical_ring;
use crate::model::Network;

/// Addresses above the top master that an advised HSA leaves for later ones.
const SPARE_ADDRESSES: i64 = 4;
const MAX_HSA: i64 = 126;

/// The one HSA that all advice names: above every master, and with the gap that an optical ring needs.
pub fn advised_hsa(network: &Network) -> i64 {
    let top = network
        .masters
        .last()
        .map_or(0, |top| i64::from(top.address));
    (top + SPARE_ADDRESSES)
        .max(optical_ring::least_hsa(network))
        .min(MAX_HSA)
}
