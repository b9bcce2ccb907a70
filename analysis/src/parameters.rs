//! The bus parameters to enter in a master, and the fault-free DP cycle.

use crate::network::Network;
use crate::result::BusParameters;
use crate::time::{Ticks, longest};

/// One attempt per slave, and a token pass and a GAP poll per master.
pub(crate) fn dp_cycle(network: &Network) -> Ticks {
    let polls: Ticks = network.slaves().map(|(stream, _)| stream.attempt.answered).sum();
    polls + network.bus.ring_latency + network.bus.gap_cycle * network.masters.len() as i64
}

pub(crate) fn of(network: &Network) -> Option<BusParameters> {
    let (bus, line) = (&network.bus, network.bus.line.as_ref()?);
    let bits = |time: Ticks| time.ceil_div(line.bit);
    let slaves = network.slaves().count() as i64;
    let bytes: i64 = network.slaves().map(|(_, slave)| slave.data_bytes).sum();
    let rule_of_thumb = line.bit * (380 + 300 * slaves + 11 * bytes) + Ticks::MICROSECOND * 75;
    Some(BusParameters {
        baud: line.baud,
        dp_cycle_us: dp_cycle(network).bounded_up(),
        rule_of_thumb_cycle_us: (slaves > 0).then(|| rule_of_thumb.up()),
        ring_latency_us: bus.ring_latency.up(),
        gap_cycle_us: bus.gap_cycle.up(),
        token_recovery_us: network.token_recovery().bounded_up(),
        slot_time_tbit: bits(line.slot_time),
        min_tsdr_tbit: bits(line.min_tsdr),
        max_tsdr_tbit: bits(line.max_tsdr.max(longest(network.slaves().map(|(_, slave)| slave.max_tsdr)))),
        setup_time_tbit: bits(line.setup_time),
        quiet_time_tbit: bits(line.quiet_time),
        idle_time_tbit: bits(line.idle_time),
        min_slave_interval_tbit: bits(bus.min_slave_interval),
        max_retries: line.max_retries,
        hsa: bus.hsa,
        gap_factor: bus.gap_factor,
    })
}
