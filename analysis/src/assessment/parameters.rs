//! The bus parameters to enter in a master, and the fault-free DP cycle.

use super::Assessment;
use crate::bounds::Settings;
use crate::evaluate::Regime;
use crate::model::{
    Line, LowLimit, Network, PA_VALUE_BYTES, Profile, Sender, Slave, Ticks, longest,
};
use crate::result::{BusParameters, InstalledSettings, WatchdogSetting};

/// How soon slaves usually answer, in bit times (Felser's PROFIBUS manual).
const USUAL_REPLY_BITS: i64 = 32;

/// What an analyser measures: usual replies, and no GAP poll, since most rounds have none.
pub(crate) fn usual_cycle(network: &Network, line: &Line) -> Ticks {
    if network.pace().is_some() {
        return network.dp_cycle();
    }
    let poll = |slave: &Slave| {
        // Nothing is known of PA devices but their limit.
        if line.is_pa() || slave.tap.is_some() {
            return slave.message.attempt.answered;
        }
        let reply = (line.bit * USUAL_REPLY_BITS)
            .max(line.min_tsdr)
            .min(slave.max_tsdr);
        slave.message.attempt.answered - slave.max_tsdr + reply
    };
    (network.slaves().map(poll).sum::<Ticks>()
        + network.bus.ring_latency
        + network.processing_time())
    .max(network.bus.min_slave_interval)
}

/// Felser's formulas for DP and for couplers, and Pepperl+Fuchs' for a PA bus.
fn rule_of_thumb(network: &Network, line: &Line) -> Ticks {
    let micros = |count: i64| Ticks::MICROSECOND * count;
    let (once, per_coupled_device) = match line.coupler() {
        _ if line.is_pa() => (micros(10_000), None),
        Some(coupler) if coupler.baud == 45_450 => (micros(21_300), Some(14_500)),
        Some(_) => (micros(29_500), Some(11_500)),
        None => (line.bit * 380 + micros(75), None),
    };
    let poll = |slave: &Slave| {
        let bytes = slave.input_bytes + slave.output_bytes;
        match per_coupled_device.filter(|_| slave.tap.is_some()) {
            Some(per_device) => micros(per_device + 1_100 * bytes / PA_VALUE_BYTES),
            None if line.is_pa() => micros(10_500 + 256 * bytes),
            None => line.bit * (300 + 11 * bytes),
        }
    };
    once + network.slaves().map(poll).sum()
}

fn installed(chosen: &Assessment, bit: Ticks) -> Option<InstalledSettings> {
    let installed = chosen.network().installed.as_ref()?;
    // Capped traffic is also a legal run of fifo, so its bounds serve below the constrained profile's least T_TR.
    let holds = |ttr: Ticks| {
        let fifo = Regime::new(
            chosen.evaluator(),
            chosen.network(),
            Profile::Fifo,
            chosen.system().peaks,
        );
        let is_safe = |regime: &Regime| regime.is_safe_at_best(Settings::exactly(ttr));
        let needs_only_fifo = chosen.system().rules.low_limit == LowLimit::PerVisit
            && chosen
                .guarantees()
                .all(|guarantee| !matches!(guarantee.sender, Sender::Low(_)));
        chosen.range.contains(ttr) || is_safe(&chosen.regime) || needs_only_fifo && is_safe(&fifo)
    };
    Some(InstalledSettings {
        ttr_us: installed.ttr.map(Ticks::up),
        ttr_tbit: installed.ttr.map(|ttr| ttr.floor_div(bit)),
        ttr_holds: installed.ttr.map(holds),
        watchdog_us: installed.watchdog.map(Ticks::down),
        typical_cycle_us: installed.typical_cycle.map(Ticks::up),
    })
}

pub(crate) fn of(chosen: &Assessment, watchdog: Option<WatchdogSetting>) -> Option<BusParameters> {
    let network = chosen.network();
    let (bus, line) = (&network.bus, network.bus.line.as_ref()?);
    let bits = |time: Ticks| time.ceil_div(line.bit);
    let slaves = network.slaves().count() as i64;

    Some(BusParameters {
        baud: line.baud,
        dp_cycle_us: network.dp_cycle().bounded_up(),
        usual_cycle_us: usual_cycle(network, line)
            .bounded_up()
            .filter(|_| slaves > 0),
        rule_of_thumb_cycle_us: (slaves > 0).then(|| rule_of_thumb(network, line).up()),
        ring_latency_us: bus.ring_latency.up(),
        gap_cycle_us: bus.gap_cycle.up(),
        token_recovery_us: network.token_recovery().bounded_up(),
        slot_time_tbit: bits(line.slot_time),
        min_tsdr_tbit: bits(line.min_tsdr),
        max_tsdr_tbit: bits(
            line.max_tsdr
                .max(longest(network.slaves().map(|slave| slave.max_tsdr))),
        ),
        setup_time_tbit: bits(line.setup_time),
        quiet_time_tbit: bits(line.quiet_time),
        idle_time_tbit: bits(line.idle_time),
        min_slave_interval_tbit: bits(bus.min_slave_interval),
        max_retries: line.max_retries,
        hsa: bus.hsa,
        gap_factor: bus.gap_factor,
        line_delay_us: line.line_delay.up(),
        watchdog,
        installed: installed(chosen, line.bit),
    })
}
