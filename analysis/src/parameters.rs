//! The bus parameters to enter in a master, and the fault-free DP cycle.

use crate::bounds::{Model, Settings};
use crate::network::{Network, Profile};
use crate::profiles::Outcome;
use crate::result::{BusParameters, InstalledSettings, WatchdogSetting};
use crate::time::{Ticks, longest};

/// One attempt per slave, and a token pass and a GAP poll per master.
pub(crate) fn dp_cycle(network: &Network) -> Ticks {
    let polls: Ticks = network
        .slaves()
        .map(|(stream, _)| stream.attempt.answered)
        .sum();
    polls + network.bus.ring_latency + network.bus.gap_cycle * network.masters.len() as i64
}

/// Half as much again as the longest time between polls and a lost token together, in steps that a slave can count.
fn watchdog(chosen: &Outcome) -> Option<WatchdogSetting> {
    const BASE: Ticks = Ticks(Ticks::MILLISECOND.0 * 10);
    let polls = chosen
        .streams()
        .filter(|(_, stream, _)| stream.slave.is_some())
        .map(|(_, stream, bound)| bound.wait + stream.cycle);
    let least =
        polls.max().filter(|time| time.is_bounded())? + chosen.model.network.token_recovery();
    let steps = (least + least.part(2)).ceil_div(BASE);
    let factors = (1..=255)
        .map(|second| (Ticks(steps).ceil_div(Ticks(second)), second))
        .filter(|&(first, _)| first <= 255);
    let (first, second) = factors.min_by_key(|&(first, second)| first * second)?;
    Some(WatchdogSetting {
        least_us: least.up(),
        proposed_us: (BASE * (first * second)).up(),
        factors: [first as u8, second as u8],
    })
}

fn installed(chosen: &Outcome, bit: Ticks) -> Option<InstalledSettings> {
    let installed = chosen.model.network.installed.as_ref()?;
    // Capped traffic is also a legal run of fifo, so its bounds serve below the constrained profile's least T_TR.
    let holds = |ttr: Ticks| {
        let fifo = Model::new(chosen.model.network, Profile::Fifo, chosen.model.flows);
        let is_safe =
            |model: &Model| model.margin(&model.evaluate(Settings::exactly(ttr))) >= Ticks::ZERO;
        let needs_only_fifo = chosen.model.profile == Profile::Constrained
            && !chosen.model.network.dispatcher.holds_all_traffic
            && chosen
                .streams()
                .all(|(master, stream, _)| master.high.element_offset(stream).is_some());
        chosen.range.contains(ttr) || is_safe(&chosen.model) || needs_only_fifo && is_safe(&fifo)
    };
    Some(InstalledSettings {
        ttr_us: installed.ttr.map(Ticks::up),
        ttr_tbit: installed.ttr.map(|ttr| ttr.floor_div(bit)),
        ttr_holds: installed.ttr.map(holds),
        watchdog_us: installed.watchdog.map(Ticks::down),
        typical_cycle_us: installed.typical_cycle.map(Ticks::up),
    })
}

pub(crate) fn of(chosen: &Outcome) -> Option<BusParameters> {
    let network = chosen.model.network;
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
        max_tsdr_tbit: bits(
            line.max_tsdr
                .max(longest(network.slaves().map(|(_, slave)| slave.max_tsdr))),
        ),
        setup_time_tbit: bits(line.setup_time),
        quiet_time_tbit: bits(line.quiet_time),
        idle_time_tbit: bits(line.idle_time),
        min_slave_interval_tbit: bits(bus.min_slave_interval),
        max_retries: line.max_retries,
        hsa: bus.hsa,
        gap_factor: bus.gap_factor,
        line_delay_us: line.line_delay.up(),
        watchdog: watchdog(chosen),
        installed: installed(chosen, line.bit),
    })
}
