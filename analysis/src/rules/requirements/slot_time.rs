//! The slot time that a network needs. All advice on it comes from here.

use super::{optical_ring, step7};
use crate::model::{
    Exchange, Line, Network, SHORTEST_DIAGNOSIS, Slave, coupled_reply, optical_ring_slot_time,
};

/// What the standard adds to the time in which a reply is detected.
const SAFETY_MARGIN_BITS: i64 = 2;

pub struct Need {
    bits: i64,
    /// A clause that says who needs it.
    pub cause: String,
}

/// The greatest need, if the slot time is below it.
pub fn unmet_need(network: &Network, line: &Line) -> Option<Need> {
    need(network, line).filter(|need| line.slot_time.floor_div(line.bit) < need.bits)
}

/// The setting that the slot time must rise to, if it must.
pub fn raised(network: &Network) -> Option<i64> {
    let line = network.bus.line.as_ref()?;
    Some(least_setting(network, line)).filter(|&bits| line.slot_time < line.bit * bits)
}

/// The least that the network, STEP 7 and a coupler all accept.
pub fn least_setting(network: &Network, line: &Line) -> i64 {
    need(network, line)
        .map_or(0, |need| need.bits)
        .max(step7::least_slot_time_bits(network, line))
        .max(line.coupler().map_or(0, |coupler| coupler.slot_time))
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
