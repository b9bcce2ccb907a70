//! Design checks that do not depend on T_TR: what a commissioning expert looks at before the first start.

use super::first_few;
use crate::model::{
    Line, Medium, Network, RATES, Segment, Slave, Ticks, longest, optical_ring_slot_time,
};
use crate::plan::{Change, Setting};
use crate::result::Finding;
use crate::result::Severity::{Error, Info};

const STATIONS_PER_SEGMENT: i64 = 32;
/// Addresses above the top master that a lowered HSA leaves for later ones.
const SPARE_ADDRESSES: i64 = 4;
const NEEDLESS_SEARCH: Ticks = Ticks::SECOND;

/// `held_apart` is the least time that dispatchers leave between two polls of a slave.
pub(super) fn check(network: &Network, held_apart: Ticks) -> Vec<Finding> {
    let mut findings: Vec<Finding> = highest_address(network).into_iter().collect();
    findings.extend(first_few(crowded_segments(network)));
    if let Some(line) = &network.bus.line {
        findings.extend(slot_time(network, line));
        findings.extend(first_few(unsupported_rates(network, line)));
        findings.extend(slave_interval(network, line, held_apart));
    }
    findings
}

fn slot_time(network: &Network, line: &Line) -> Option<Finding> {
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
    let by_reply = any_station
        .into_iter()
        .chain(slowest_slave)
        .max_by_key(|&(tsdr, _)| tsdr)
        .map(|(tsdr, who)| {
            let cable = if line.line_delay > Ticks::ZERO {
                format!(
                    ", and the line adds {} each way",
                    line.line_delay.ceil_div(line.bit)
                )
            } else {
                String::new()
            };
            let needed =
                tsdr + line.bit * 13 + line.setup_time * 2 + line.quiet_time + line.line_delay * 2;
            (
                needed,
                format!(
                    "{who} may take {} to answer{cable}",
                    tsdr.ceil_div(line.bit)
                ),
            )
        });
    let by_ring = |segment: &Segment| {
        Some((
            optical_ring_slot_time(segment, line)?,
            format!(
                "the optical ring “{}” needs time to switch over",
                segment.name
            ),
        ))
    };
    let (needed, cause) = network
        .segments
        .iter()
        .filter_map(by_ring)
        .chain(by_reply)
        .max_by_key(|&(needed, _)| needed)?;
    let bits = needed.ceil_div(line.bit);
    let message = format!(
        "The slot time is {} bit times, but {cause}, so a master can give up too soon. Set it to at least {bits}.",
        line.slot_time.floor_div(line.bit)
    );
    (line.slot_time < needed).then(|| {
        Finding::new(Error, "slot_time_too_short", "bus.slot_time", message)
            .cured_by(Change::SlotTime(Setting::Bits(bits)))
    })
}

fn highest_address(network: &Network) -> Option<Finding> {
    let (hsa, top) = (network.bus.hsa, network.masters.last()?);
    let enough = (i64::from(top.address) + SPARE_ADDRESSES).min(126);
    if hsa < top.address.into() {
        let message = format!(
            "The highest station address is {hsa}, so {} at address {} never gets the token. Raise it to {enough}.",
            top.name, top.address
        );
        return Some(
            Finding::new(Error, "hsa_too_low", "bus.hsa", message).cured_by(Change::Hsa(enough)),
        );
    }
    // The top master tries one address per visit, on its way round to the lowest.
    let needless = Some(network.dp_cycle() * (hsa - enough))
        .filter(|&time| network.bus.line.is_some() && time > NEEDLESS_SEARCH)?;
    let message = format!(
        "With the highest station address at {hsa}, a master that joins or restarts may wait {} longer than it must. Lower it to {enough}, if no master will ever be above that.",
        needless.ceil_to(Ticks::MILLISECOND).bounded_up()?
    );
    Some(
        Finding::new(Info, "hsa_needlessly_high", "bus.hsa", message).cured_by(Change::Hsa(enough)),
    )
}

fn unsupported_rates<'a>(
    network: &'a Network,
    line: &'a Line,
) -> impl Iterator<Item = Finding> + 'a {
    let copper = || {
        network
            .segments
            .iter()
            .filter(|segment| segment.medium == Medium::Copper)
    };
    let supports = |rates: &[i64], baud: i64| rates.is_empty() || rates.contains(&baud);
    let longest_segment = copper()
        .filter_map(|segment| segment.metres)
        .max()
        .unwrap_or(0);
    let allowed = RATES.iter().rfind(|rate| {
        longest_segment <= rate.segment_metres
            && network
                .slaves()
                .all(|slave| supports(&slave.rates, rate.baud))
    });
    let finding = move |code: &str, path: String, fault: String, otherwise: &str| match allowed {
        Some(rate) => Finding::new(
            Error,
            code,
            path,
            format!("{fault} Use {} bit/s, or {otherwise}.", rate.baud),
        )
        .cured_by(Change::Baud(rate.baud)),
        None => Finding::new(
            Error,
            code,
            path,
            format!("{fault} No rate suits every device and segment, so {otherwise}."),
        ),
    };
    let devices = network
        .slaves()
        .filter(move |slave| !supports(&slave.rates, line.baud))
        .map(move |slave| {
            let fault = format!(
                "“{}” does not support {} bit/s.",
                slave.message.name, line.baud
            );
            finding(
                "baud_not_supported",
                format!("{}.baud_rates", slave.message.path),
                fault,
                "move it to another bus",
            )
        });
    let limit = line.defaults.segment_metres;
    let segments = copper()
        .filter(move |segment| segment.metres > Some(limit))
        .map(move |segment| {
            let fault = format!(
                "Segment “{}” is longer than the {limit} m that {} bit/s allows.",
                segment.name, line.baud
            );
            finding(
                "segment_too_long",
                format!("{}.length", segment.path),
                fault,
                "split it with a repeater",
            )
        });
    devices.chain(segments)
}

fn crowded_segments(network: &Network) -> impl Iterator<Item = Finding> {
    let finding = |path: String, fault: String| {
        let message = format!(
            "{fault} A segment holds {STATIONS_PER_SEGMENT}, repeaters included: add a repeater and a segment."
        );
        Finding::new(Error, "segment_too_crowded", path, message)
    };
    let copper = || {
        network
            .segments
            .iter()
            .filter(|segment| segment.medium == Medium::Copper)
    };
    let stated = copper().filter_map(move |segment| {
        let stations = segment
            .stations
            .filter(|&stations| stations > STATIONS_PER_SEGMENT)?;
        Some(finding(
            format!("{}.stations", segment.path),
            format!("Segment “{}” has {stations} stations.", segment.name),
        ))
    });
    let (segments, stations) = (copper().count() as i64, network.station_count() as i64);
    // Each repeater takes a place on two segments.
    let is_short_of_places = segments == network.segments.len() as i64
        && segments > 0
        && stations + 2 * (segments - 1) > STATIONS_PER_SEGMENT * segments;
    stated.chain(is_short_of_places.then(|| {
        finding(
            "segments".into(),
            format!("The plan's {stations} stations do not fit on its {segments} segment(s)."),
        )
    }))
}

fn slave_interval(network: &Network, line: &Line, held_apart: Ticks) -> Option<Finding> {
    let quickest_poll = |slave: &Slave| {
        slave.message.attempt.answered - slave.max_tsdr + line.min_tsdr - line.line_delay * 2
    };
    let polls = network.slaves().map(quickest_poll);
    // Behind dispatchers, a slave can end one batch and begin the next with no other poll between.
    let polls = if network.dispatcher.holds_all_traffic() {
        polls.min()?
    } else {
        polls.sum()
    };
    let quickest_cycle = held_apart.max(network.bus.ring_latency + polls);
    let needed = longest(network.slaves().map(|slave| slave.min_interval));
    let slave = network
        .slaves()
        .find(|slave| slave.min_interval == needed)?;
    if needed <= quickest_cycle.max(network.bus.min_slave_interval) {
        return None;
    }
    let message = format!(
        "“{}” needs {} between two polls, but the cycle can be as short as {}. Set the minimum slave interval in the master.",
        slave.message.name,
        needed.up(),
        quickest_cycle
            .max(network.bus.min_slave_interval)
            .down()
            .shown_down()
    );
    let finding = Finding::new(
        Error,
        "slave_interval_undercut",
        format!("{}.min_interval", slave.message.path),
        message,
    );
    Some(finding.cured_by(Change::MinSlaveInterval(needed.up())))
}
