//! What a redundant optical ring needs to switch over, besides its slot time.

use crate::model::{Medium, Network, Segment};

pub const LEAST_RETRIES: i64 = 3;

pub fn first(network: &Network) -> Option<&Segment> {
    network
        .segments
        .iter()
        .find(|segment| segment.medium == Medium::FibreRing)
}

pub fn lacks_retries(network: &Network) -> bool {
    let line = network.bus.line.as_ref();
    first(network).is_some() && line.is_some_and(|line| line.max_retries < LEAST_RETRIES)
}

/// The lowest unused address if there is a ring, whose modules close it again in the silence after a GAP poll.
pub fn least_hsa(network: &Network) -> i64 {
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
