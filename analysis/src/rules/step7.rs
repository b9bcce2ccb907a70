//! The ranges in which STEP 7 accepts bus parameters (PROFIBUS with STEP 7 V13, p. 54).
//! The GAP factor needs no check: a plan cannot state one outside its range.

use super::remedy::{Flaw, Remedy};
use super::{cabling, describe_setting, optical_ring, slot_time};
use crate::assessment::Assessment;
use crate::model::{Line, Master, Micros, Network, STEP7_TTR_BITS, Sender, Slave, Ticks, longest};
use crate::plan::{Change, Delay, Limit, look_up};
use crate::result::Finding;
use crate::result::Severity::Warning;
use std::ops::RangeInclusive;

pub(super) const CODE: &str = "outside_step7_range";
pub(super) const MAX_TSDR_BITS: i64 = 1023;
const SETUP_BITS: RangeInclusive<i64> = 1..=494;
const MIN_TSDR_BITS: RangeInclusive<i64> = 11..=255;
/// What min T_SDR may have besides 2·T_SET + T_QUI.
const MIN_TSDR_ALLOWANCE_BITS: i64 = 34;
const MAX_QUIET_BITS: i64 = 31;
const LEAST_RETRIES: i64 = 1;
const SHORTEST_WATCHDOG: Ticks = Ticks(Ticks::MILLISECOND.0 * 10);
/// The shortest itself has the factors 1 × 1, which the SPC3 slave chip forbids.
const SHORTEST_ADVISED_WATCHDOG: Ticks = Ticks(SHORTEST_WATCHDOG.0 * 2);
const LONGEST_WATCHDOG: Ticks = Ticks(Ticks::SECOND.0 * 650);

pub(super) fn finding(path: impl Into<String>, message: String) -> Finding {
    Finding::new(Warning, CODE, path, message)
}

/// Every range but that of T_TR. `proposal` is the proposed watchdog.
pub(super) fn flaws(network: &Network, proposal: Option<Micros>) -> Vec<Flaw> {
    let Some(line) = &network.bus.line else {
        return Vec::new();
    };
    // The ranges of the delays are those of the DP rates.
    let delays = delay_ranges(network, line)
        .into_iter()
        .filter(|_| !line.is_pa())
        .filter_map(|range| range.flaw(network, line));
    delays
        .chain(own_idle_times(network, line))
        .chain(slot_time::outside_range(network, line))
        .chain(retries(network, line))
        .chain(short_watchdogs(network, proposal))
        .chain(long_watchdogs(network))
        .collect()
}

pub(super) fn ttr(chosen: &Assessment) -> Option<Flaw> {
    let (network, (least, most)) = (chosen.network(), STEP7_TTR_BITS.into_inner());
    let bits = chosen
        .ttr_tbit()
        .filter(|bits| !STEP7_TTR_BITS.contains(bits))?;
    let message = format!("STEP 7 accepts a T_TR from {least} to {most} bit times, not {bits}.");
    let bit = network.bus.ttr_step();
    let accepted = chosen
        .safe_ttr()
        .filter(|ttr| (bit * least..=bit * most).contains(ttr));
    let remedy = accepted.map(|ttr| {
        Remedy::set(
            format!("Set it to {}.", describe_setting(network, ttr)),
            Change::ttr(&network.bus, ttr),
        )
    });
    let flaw = Flaw::new(finding("bus.ttr", message), remedy);
    Some(flaw.otherwise(
        "No value in that range is safe: relax the deadlines, or use a tool that accepts it.",
    ))
}

/// As it goes into the master, where it has to cover every slave.
pub(super) fn max_tsdr_bits(network: &Network, line: &Line) -> i64 {
    let slowest_slave = longest(network.slaves().map(|slave| slave.max_tsdr));
    line.max_tsdr.max(slowest_slave).ceil_div(line.bit)
}

struct DelayRange {
    delay: Delay,
    bits: i64,
    accepted: RangeInclusive<i64>,
}

/// Each range counts on the delays before it being mended, so that one wrong value gives one finding.
fn delay_ranges(network: &Network, line: &Line) -> [DelayRange; 5] {
    let bits = |time: Ticks| time.ceil_div(line.bit);
    let range = |delay, bits, accepted| DelayRange {
        delay,
        bits,
        accepted,
    };
    let (max_tsdr, sync) = (max_tsdr_bits(network, line), line.framing.sync);

    let setup = range(Delay::Setup, bits(line.setup_time), SETUP_BITS);
    let before_idle_ends =
        MIN_TSDR_ALLOWANCE_BITS + 2 * setup.nearest() + bits(line.quiet_time).min(MAX_QUIET_BITS);
    let (least, most) = MIN_TSDR_BITS.into_inner();
    let most = most.min(max_tsdr.max(sync) - 1).min(before_idle_ends);
    let min_tsdr = range(Delay::MinTsdr, bits(line.min_tsdr), least..=most);
    let quiet = range(
        Delay::Quiet,
        bits(line.quiet_time),
        0..=MAX_QUIET_BITS.min(min_tsdr.nearest() - 1),
    );
    let mended = Line {
        setup_time: line.bit * setup.nearest(),
        min_tsdr: line.bit * min_tsdr.nearest(),
        quiet_time: line.bit * quiet.nearest(),
        ..line.clone()
    };
    let is_derived = line.idle_time == line.derived_idle_time();
    let idle_time = if is_derived {
        mended.derived_idle_time()
    } else {
        line.idle_time
    };
    let idle = range(Delay::Idle, bits(idle_time), sync..=MAX_TSDR_BITS);
    let max_tsdr = range(Delay::MaxTsdr, max_tsdr, idle.nearest()..=MAX_TSDR_BITS);
    [setup, min_tsdr, quiet, idle, max_tsdr]
}

impl DelayRange {
    fn nearest(&self) -> i64 {
        self.bits
            .clamp(*self.accepted.start(), *self.accepted.end())
    }

    fn flaw(&self, network: &Network, line: &Line) -> Option<Flaw> {
        let (delay, bits) = (self.delay, self.bits);
        let nearest = Some(self.nearest()).filter(|&nearest| nearest != bits)?;
        let (name, rule) = match delay {
            Delay::Setup => ("a setup time", ""),
            Delay::Quiet => ("a quiet time", " It must be below min T_SDR."),
            Delay::Idle => ("an idle time", ""),
            Delay::MinTsdr => (
                "a min T_SDR",
                " It must be below max T_SDR, and at most 34 + 2·T_SET + T_QUI.",
            ),
            Delay::MaxTsdr => (
                "a max T_SDR",
                " It must cover the idle time and every slave.",
            ),
        };
        let (least, most) = self.accepted.clone().into_inner();
        let message = format!(
            "On this bus STEP 7 accepts {name} from {least} to {most} bit times, not {bits}.{rule}"
        );
        let finding = finding(delay.path(), message);
        let mut remedies = vec![
            Remedy::set(
                format!("Set it to {nearest}."),
                Change::Delay(delay, Some(nearest)),
            ),
            Remedy::set("Leave it at its default.", Change::Delay(delay, None)),
            default_delays(network),
        ];
        if delay == Delay::MaxTsdr && bits > most {
            // A slave that needs a fixed time to answer needs fewer bit times there.
            remedies.extend(cabling::rates_below(network, line.baud));
        }
        Some(Flaw::new(finding, remedies).otherwise(
            "No setting mends that alone: use quicker devices, or a tool that accepts it.",
        ))
    }
}

fn default_delays(network: &Network) -> Remedy {
    let stated = Delay::ALL
        .into_iter()
        .filter(|delay| look_up(network.plan(), delay.path()).is_some());
    Remedy::Set {
        advice: "Leave the setup, quiet, idle and reply times at their defaults.".into(),
        changes: stated.map(|delay| Change::Delay(delay, None)).collect(),
    }
}

/// A master's own delay is no setting of STEP 7's, so only the sync bits limit it.
fn own_idle_times(network: &Network, line: &Line) -> Option<Flaw> {
    let sync = line.framing.sync;
    let is_hasty = |master: &&Master| {
        master
            .idle_time
            .is_some_and(|idle| idle.ceil_div(line.bit) < sync)
    };
    let hasty: Vec<&Master> = network.masters.iter().filter(is_hasty).collect();
    let first = hasty.first()?;
    let message = format!(
        "No idle time may be below the {sync} sync bits, as is that of {}{}.",
        first.name,
        and_of_more(hasty.len() - 1)
    );
    let change = |master: &&Master| Change::OwnIdleTime {
        owner: master.path.clone(),
        bits: sync,
    };
    let remedy = Remedy::Set {
        advice: format!("Set it to {sync}."),
        changes: hasty.iter().map(change).collect(),
    };
    Some(Flaw::new(
        finding(format!("{}.idle_time", first.path), message),
        [remedy],
    ))
}

fn and_of_more(others: usize) -> String {
    match others {
        0 => String::new(),
        more => format!(" and of {more} more"),
    }
}

fn retries(network: &Network, line: &Line) -> Option<Flaw> {
    let retries = Some(line.max_retries).filter(|&retries| retries < LEAST_RETRIES)?;
    let message =
        format!("STEP 7 accepts a retry limit of at least {LEAST_RETRIES}, not {retries}.");
    let enough =
        optical_ring::first(network).map_or(LEAST_RETRIES, |_| optical_ring::LEAST_RETRIES);
    let remedy = Remedy::set(format!("Raise it to {enough}."), Change::MaxRetries(enough));
    Some(Flaw::new(finding("bus.max_retries", message), [remedy]))
}

fn short_watchdogs(network: &Network, proposal: Option<Micros>) -> Option<Flaw> {
    let time = proposal
        .unwrap_or_default()
        .clamp(SHORTEST_ADVISED_WATCHDOG.up(), LONGEST_WATCHDOG.down());
    let rule = format!("at least {}", SHORTEST_WATCHDOG.up());
    watchdogs(network, |time| time < SHORTEST_WATCHDOG, &rule, time)
}

fn long_watchdogs(network: &Network) -> Option<Flaw> {
    let rule = format!("at most {} s", LONGEST_WATCHDOG.floor_div(Ticks::SECOND));
    watchdogs(
        network,
        |time| time > LONGEST_WATCHDOG,
        &rule,
        LONGEST_WATCHDOG.down(),
    )
}

/// One finding for all slaves whose watchdog `is_outside`, with a remedy that sets each to `time`.
fn watchdogs(
    network: &Network,
    is_outside: fn(Ticks) -> bool,
    rule: &str,
    time: Micros,
) -> Option<Flaw> {
    let outside: Vec<&Slave> = network
        .slaves()
        .filter(|slave| slave.watchdog.time().is_some_and(is_outside))
        .collect();
    let first = &outside.first()?.message;
    let others = and_of_more(outside.len() - 1);
    let message = format!(
        "STEP 7 accepts a watchdog of {rule}, which rules out that of “{}”{others}.",
        first.name
    );
    let remedy = Remedy::Set {
        advice: format!("Set it to {time}."),
        changes: outside
            .iter()
            .map(|&slave| Change::limit(Sender::Slave(slave), Limit::Watchdog, time))
            .collect(),
    };
    Some(Flaw::new(
        finding(format!("{}.watchdog", first.path), message),
        [remedy],
    ))
}
