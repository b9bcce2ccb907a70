//! The slot time: what the network needs, and what a master accepts. All advice on it comes from here.

use super::remedy::{Flaw, Remedy};
use super::words::bit_rate;
use super::{cabling, optical_ring, step7};
use crate::model::{
    Exchange, Line, Network, SHORTEST_DIAGNOSIS, Slave, coupled_reply, optical_ring_slot_time,
};
use crate::plan::{Change, Setting};
use crate::result::Finding;
use crate::result::Severity::Error;

const PATH: &str = "bus.slot_time";
/// The most that STEP 7 accepts.
pub(super) const MAX_BITS: i64 = 16_383;
/// What STEP 7 wants above max T_SDR.
const STEP7_MARGIN_BITS: i64 = 15;
/// What the standard adds to the time in which a reply is detected.
const SAFETY_MARGIN_BITS: i64 = 2;

struct Need {
    bits: i64,
    cause: String,
}

pub(super) fn too_short(network: &Network) -> Option<Flaw> {
    let line = network.bus.line.as_ref()?;
    let present = line.slot_time.floor_div(line.bit);
    let Need { cause, .. } = need(network, line).filter(|need| present < need.bits)?;
    let message = format!(
        "The slot time is {present} bit times, but {cause}, so a master can give up too soon."
    );
    let finding = Finding::new(Error, "slot_time_too_short", PATH, message);
    let least = least_setting(network, line);
    Some(mended(
        network,
        line,
        finding,
        format!("Set it to at least {least} bit times."),
        least,
    ))
}

pub(super) fn outside_range(network: &Network, line: &Line) -> Option<Flaw> {
    let present = line.slot_time.ceil_div(line.bit);
    let (rule, nearest) = if present > MAX_BITS {
        (format!("at most {MAX_BITS} bit times"), MAX_BITS)
    } else {
        // One that is too short for the network is an error already, with the same cure.
        let least = Some(step7_least(network, line))
            .filter(|&least| present < least && too_short(network).is_none())?;
        (
            format!("at least {least} bit times, which is max T_SDR + {STEP7_MARGIN_BITS}"),
            least,
        )
    };
    let finding = step7::finding(
        PATH,
        format!("STEP 7 accepts a slot time of {rule}, not {present}."),
    );
    Some(mended(
        network,
        line,
        finding,
        format!("Set it to {nearest} bit times."),
        nearest,
    ))
}

/// The setting that the slot time must rise to, if it must.
pub(super) fn raised(network: &Network) -> Option<i64> {
    let line = network.bus.line.as_ref()?;
    Some(least_setting(network, line)).filter(|&bits| line.slot_time < line.bit * bits)
}

/// By setting `bits`, or by a slower rate if the network needs more than a master accepts.
fn mended(network: &Network, line: &Line, mut finding: Finding, advice: String, bits: i64) -> Flaw {
    let least = least_setting(network, line);
    if least <= MAX_BITS {
        return Flaw::new(
            finding,
            [Remedy::set(advice, Change::SlotTime(Setting::Bits(bits)))],
        );
    }
    finding.message += &format!(
        " At {} the network needs {least} bit times, and no more than {MAX_BITS} can be set.",
        bit_rate(line.baud)
    );
    Flaw::new(finding, cabling::rates_below(network, line.baud))
        .otherwise("No slower rate mends that: shorten the line's delay, or split the bus.")
}

fn least_setting(network: &Network, line: &Line) -> i64 {
    need(network, line)
        .map_or(0, |need| need.bits)
        .max(step7_least(network, line))
        .max(line.coupler().map_or(0, |coupler| coupler.slot_time))
}

fn step7_least(network: &Network, line: &Line) -> i64 {
    // A max T_SDR that is itself out of range has its own finding.
    step7::max_tsdr_bits(network, line).min(step7::MAX_TSDR_BITS) + STEP7_MARGIN_BITS
}

fn need(network: &Network, line: &Line) -> Option<Need> {
    let for_ring = optical_ring::first(network).map(|ring| Need {
        bits: optical_ring_slot_time(&network.segments, line).ceil_div(line.bit),
        cause: format!("the optical ring “{}” needs time to switch over", ring.name),
    });
    for_ring
        .into_iter()
        .chain(for_replies(network, line))
        .chain(for_coupler(network, line))
        .max_by_key(|need| need.bits)
}

/// Only the frames that the plan states count, so that a working plant gets no error for one that it never sends.
fn for_coupler(network: &Network, line: &Line) -> Option<Need> {
    line.coupler()?;
    let need = |slave: &Slave| {
        let poll = Exchange::poll(slave.output_bytes, slave.input_bytes);
        let diagnosis = Exchange::with_saps(0, slave.diagnosis_bytes.unwrap_or(SHORTEST_DIAGNOSIS));
        let delay = coupled_reply(poll, line.bit).max(coupled_reply(diagnosis, line.bit));
        let bits = (delay + line.line_delay * 2).ceil_div(line.bit);
        Need {
            bits: bits + line.framing.detection + SAFETY_MARGIN_BITS,
            cause: format!(
                "“{}” may take {bits} bit times to answer through the coupler",
                slave.message.name
            ),
        }
    };
    let coupled = network.slaves().filter(|slave| slave.tap.is_some());
    coupled.map(need).max_by_key(|need| need.bits)
}

fn for_replies(network: &Network, line: &Line) -> Option<Need> {
    let slowest_slave = network
        .slaves()
        .max_by_key(|slave| slave.max_tsdr)
        .map(|slave| (slave.max_tsdr, format!("“{}”", slave.message.name)));
    let streams = network
        .senders()
        .filter(|sender| sender.as_slave().is_none())
        .map(|sender| sender.message());
    let mut messages = streams.chain(network.flows().map(|flow| &flow.message));
    let uses_bus_tsdr = network.bus.states_max_tsdr || messages.any(|message| message.is_framed);
    let any_station = uses_bus_tsdr.then(|| (line.max_tsdr, "a station".to_owned()));
    let (tsdr, who) = any_station
        .into_iter()
        .chain(slowest_slave)
        .max_by_key(|&(tsdr, _)| tsdr)?;
    let cable = match line.line_delay.ceil_div(line.bit) {
        0 => String::new(),
        bits => format!(", and the line adds {bits} each way"),
    };
    let needed = tsdr
        + line.bit * (line.framing.detection + SAFETY_MARGIN_BITS)
        + line.setup_time * 2
        + line.quiet_time
        + line.line_delay * 2;
    Some(Need {
        bits: needed.ceil_div(line.bit),
        cause: format!(
            "{who} may take {} bit times to answer{cable}",
            tsdr.ceil_div(line.bit)
        ),
    })
}
