//! What the cable and the devices allow: rates, lengths, stations and repeaters.

use super::first_few;
use super::remedy::{Flaw, Remedy};
use super::words::{bit_rate, count};
use crate::model::{
    Coupler, Line, Medium, Network, PA_BAUD, Rate, Segment, Slave, repeaters_in_line,
};
use crate::result::Finding;
use crate::result::Severity::{Error, Warning};

const STATIONS_PER_SEGMENT: i64 = 32;
const MAX_REPEATERS_IN_LINE: i64 = 9;

pub(super) fn flaws(network: &Network) -> Vec<Flaw> {
    let layout = first_few(crowded_segments(network))
        .into_iter()
        .chain(repeaters(network));
    let rates = network
        .bus
        .line
        .iter()
        .flat_map(|line| unsupported_rates(network, line));
    layout.map(Flaw::from).chain(rates).collect()
}

/// A move to each rate below `baud` that suits every device and segment, fastest first.
pub(super) fn rates_below(network: &Network, baud: i64) -> Vec<Remedy> {
    let longest_segment = copper(network)
        .filter_map(|segment| segment.metres)
        .max()
        .unwrap_or(0);
    let Some(line) = &network.bus.line else {
        return Vec::new();
    };
    Rate::open_to(line.baud)
        .iter()
        .rev()
        .filter(|rate| !line.is_coupled || Coupler::at(rate.baud).is_some())
        .filter(|rate| rate.baud < baud && longest_segment <= rate.segment_metres)
        .filter(|rate| network.slaves().all(|slave| supports(slave, rate.baud)))
        .map(|rate| Remedy::Rate(rate.baud))
        .collect()
}

fn copper(network: &Network) -> impl Iterator<Item = &Segment> {
    network
        .segments
        .iter()
        .filter(|segment| segment.medium == Medium::Copper)
}

fn supports(slave: &Slave, baud: i64) -> bool {
    // On a PA segment it runs at PA's rate, whatever the master's.
    let is_at_home = slave.tap.is_some() && slave.rates.contains(&PA_BAUD);
    slave.rates.is_empty() || slave.rates.contains(&baud) || is_at_home
}

fn unsupported_rates(network: &Network, line: &Line) -> Vec<Flaw> {
    let (baud, limit) = (line.baud, line.defaults.segment_metres);
    let rate = bit_rate(baud);
    let devices = network
        .slaves()
        .filter(|slave| !supports(slave, baud))
        .map(|slave| {
            let message = format!(
                "“{}” does not support {rate}, so it needs another rate or another bus.",
                slave.message.name
            );
            Finding::new(
                Error,
                "baud_not_supported",
                format!("{}.baud_rates", slave.message.path),
                message,
            )
        });
    let segments = copper(network).filter(|segment| segment.metres > Some(limit)).map(|segment| {
        let message = format!(
            "Segment “{}” is longer than the {limit} m that {rate} allows, so it needs a slower rate or a repeater.",
            segment.name
        );
        Finding::new(Error, "segment_too_long", format!("{}.length", segment.path), message)
    });
    let flaw = |finding| {
        Flaw::new(finding, rates_below(network, i64::MAX))
            .otherwise("No rate suits every device and segment.")
    };
    first_few(devices)
        .into_iter()
        .chain(first_few(segments))
        .map(flaw)
        .collect()
}

fn repeaters(network: &Network) -> Option<Finding> {
    let count = Some(repeaters_in_line(&network.segments))
        .filter(|&count| count > MAX_REPEATERS_IN_LINE)?;
    let message = format!(
        "If the segments lie in one line, a frame passes {count} repeaters. At most {MAX_REPEATERS_IN_LINE} may lie between two stations: branch the segments off a trunk, or bridge the distance with fibre."
    );
    Some(Finding::new(
        Warning,
        "too_many_repeaters",
        "segments",
        message,
    ))
}

fn crowded_segments(network: &Network) -> impl Iterator<Item = Finding> {
    let finding = |path: String, fault: String| {
        let message = format!(
            "{fault} A segment holds {STATIONS_PER_SEGMENT} stations, repeaters included: add a repeater and a segment."
        );
        Finding::new(Error, "segment_too_crowded", path, message)
    };
    let stated = copper(network).filter_map(move |segment| {
        let stations = segment
            .stations
            .filter(|&stations| stations > STATIONS_PER_SEGMENT)?;
        Some(finding(
            format!("{}.stations", segment.path),
            format!("Segment “{}” has {stations} stations.", segment.name),
        ))
    });
    let (segments, stations) = (
        copper(network).count() as i64,
        network.station_count() as i64,
    );
    // Each repeater takes a place on two segments.
    let is_short_of_places = segments == network.segments.len() as i64
        && segments > 0
        && stations + 2 * (segments - 1) > STATIONS_PER_SEGMENT * segments;
    stated.chain(is_short_of_places.then(|| {
        finding(
            "segments".into(),
            format!(
                "The plan's {stations} stations do not fit on its {}.",
                count(segments, "segment")
            ),
        )
    }))
}
