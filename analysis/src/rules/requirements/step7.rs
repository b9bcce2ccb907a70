//! What STEP 7 accepts (PROFIBUS with STEP 7 V13, p. 54), as far as several rules need it.
//! The GAP factor needs no rule: a plan cannot state one outside its range.

use super::optical_ring;
use crate::model::{Line, Network, longest};

pub const MAX_TSDR_BITS: i64 = 1023;
pub const MAX_SLOT_TIME_BITS: i64 = 16_383;
/// What it wants the slot time to have above max T_SDR.
pub const SLOT_TIME_MARGIN_BITS: i64 = 15;
pub const LEAST_RETRIES: i64 = 1;

/// As it goes into the master, where it has to cover every slave.
pub fn max_tsdr_bits(network: &Network, line: &Line) -> i64 {
    let slowest_slave = longest(network.slaves().map(|slave| slave.max_tsdr));
    line.max_tsdr.max(slowest_slave).ceil_div(line.bit)
}

pub fn least_slot_time_bits(network: &Network, line: &Line) -> i64 {
    // A max T_SDR that is itself out of range has its own finding.
    max_tsdr_bits(network, line).min(MAX_TSDR_BITS) + SLOT_TIME_MARGIN_BITS
}

/// The lowest retry limit that both it and an optical ring accept.
pub fn fewest_retries(network: &Network) -> i64 {
    optical_ring::first(network).map_or(LEAST_RETRIES, |_| optical_ring::LEAST_RETRIES)
}
