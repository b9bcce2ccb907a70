//! PA segments: current, voltage, lengths and stations. See `docs/pa.md`.

use super::first_few;
use super::remedy::Flaw;
use super::words::count;
use crate::model::{Circuit, LEAST_MICROAMPS, LEAST_MILLIVOLTS, Network, PA_STATIONS};
use crate::result::Finding;
use crate::result::Severity::{Error, Warning};

const NOT_CHECKED: &str = "pa_not_checked";

pub(super) fn flaws(network: &Network) -> impl Iterator<Item = Flaw> {
    let circuits: Vec<Circuit> = network.circuits().collect();
    let checks: [fn(&Circuit) -> Option<Finding>; 6] =
        [current, voltage, length, spurs, stations, missing_figures];
    checks
        .into_iter()
        .flat_map(move |check| first_few(circuits.iter().filter_map(check)))
        .chain(unplaced(network))
        .map(Flaw::from)
}

/// Millivolts as volts, or microamps as milliamps.
fn thousandths(count: i64) -> f64 {
    count as f64 / 1000.0
}

fn at(circuit: &Circuit, key: &str) -> String {
    format!("{}.{key}", circuit.segment.path)
}

fn current(circuit: &Circuit) -> Option<Finding> {
    let supply = (circuit.segment.supply.microamps).filter(|_| circuit.is_overloaded())?;
    let reserve = match circuit.reserve_microamps() {
        0 => String::new(),
        reserve => format!(", {} mA of it for one fault", thousandths(reserve)),
    };
    let message = format!(
        "The devices on “{}” need {} mA{reserve}, but its supply gives {} mA. Move devices to another segment, or use a stronger supply if the area allows one.",
        circuit.segment.name,
        thousandths(circuit.microamps()),
        thousandths(supply)
    );
    let path = at(circuit, "supply_milliamps");
    Some(Finding::new(Error, "pa_current_too_high", path, message))
}

fn voltage(circuit: &Circuit) -> Option<Finding> {
    let (millivolts, index) = circuit
        .lowest_millivolts()
        .filter(|_| circuit.is_starved())?;
    let (key, advice) = match circuit.reach_metres()? {
        0 => (
            "supply_volts",
            "It needs a higher supply voltage, if the area allows one.".to_owned(),
        ),
        reach => (
            "length",
            format!(
                "A trunk of up to {reach} m keeps the voltage. Or move devices to another segment, or use thicker cable."
            ),
        ),
    };
    let message = format!(
        "“{}” on “{}” gets {} V, and a PA device needs {} V. {advice}",
        circuit.devices[index].0.message.name,
        circuit.segment.name,
        thousandths(millivolts),
        thousandths(LEAST_MILLIVOLTS)
    );
    let path = at(circuit, key);
    Some(Finding::new(Error, "pa_voltage_too_low", path, message))
}

fn length(circuit: &Circuit) -> Option<Finding> {
    let limit = circuit.total_limit();
    let metres = Some(circuit.total_metres()).filter(|&metres| metres > limit)?;
    let message = format!(
        "The trunk and spurs of “{}” come to {metres} m, and may be {limit} m. Shorten them, or split the segment.",
        circuit.segment.name
    );
    let path = at(circuit, "length");
    Some(Finding::new(Error, "segment_too_long", path, message))
}

fn spurs(circuit: &Circuit) -> Option<Finding> {
    let limit = circuit.spur_limit();
    let too_long = || (circuit.devices.iter()).filter(|(_, tap)| tap.spur_metres > limit);
    let (slave, tap) = too_long().max_by_key(|(_, tap)| tap.spur_metres)?;
    let others = match too_long().count() - 1 {
        0 => String::new(),
        more => format!(" The same goes for {more} more."),
    };
    let message = format!(
        "The spur of “{}” is {} m long, but “{}” with its {} allows {limit} m. Lead the trunk closer, or split the segment.{others}",
        slave.message.name,
        tap.spur_metres,
        circuit.segment.name,
        count(circuit.devices.len(), "device")
    );
    let path = format!("{}.spur_length", slave.message.path);
    Some(Finding::new(Error, "pa_spur_too_long", path, message))
}

fn stations(circuit: &Circuit) -> Option<Finding> {
    let stations = Some(circuit.stations()).filter(|&stations| stations > PA_STATIONS)?;
    let message = format!(
        "Segment “{}” has {stations} stations. A PA segment holds {PA_STATIONS}, its coupler or link included: split it.",
        circuit.segment.name
    );
    let path = at(circuit, "stations");
    Some(Finding::new(Error, "segment_too_crowded", path, message))
}

fn missing_figures(circuit: &Circuit) -> Option<Finding> {
    let supply = circuit.segment.supply;
    let of_segment = [
        ("supply_volts", supply.millivolts),
        ("supply_milliamps", supply.microamps),
        ("length", circuit.trunk_metres()),
    ];
    let mut missing: Vec<(String, String)> = (of_segment.into_iter())
        .filter(|(_, figure)| figure.is_none())
        .map(|(key, _)| (at(circuit, key), format!("its `{key}`")))
        .collect();
    let unstated = || (circuit.devices.iter()).filter(|(_, tap)| tap.stated_microamps.is_none());
    missing.extend(unstated().next().map(|(slave, _)| {
        let words = format!(
            "the `milliamps` of {} of its devices, for which the least possible {} mA stand in",
            unstated().count(),
            thousandths(LEAST_MICROAMPS)
        );
        (format!("{}.milliamps", slave.message.path), words)
    }));
    let (paths, words): (Vec<String>, Vec<String>) = missing.into_iter().unzip();
    let message = format!(
        "Segment “{}” is not fully checked. Give {}.",
        circuit.segment.name,
        words.join(" and ")
    );
    Some(Finding::new(Warning, NOT_CHECKED, paths.first()?, message))
}

/// On a PA bus every slave loads some segment.
fn unplaced(network: &Network) -> Option<Finding> {
    network.bus.line.as_ref().filter(|line| line.is_pa())?;
    let unplaced = || network.slaves().filter(|slave| slave.tap.is_none());
    let first = unplaced().next()?;
    let (path, message) = if network.segments.is_empty() {
        let message = "The plan has no segment, so current, voltage, lengths and stations are not checked. Add one, with its length and supply.";
        ("segments".to_owned(), message.to_owned())
    } else {
        let name = &first.message.name;
        let message = match unplaced().count() - 1 {
            0 => format!(
                "“{name}” names no segment, so its load is counted on none. Give it its `segment`."
            ),
            more => format!(
                "“{name}” and {} name no segment, so their load is counted on none. Give each its `segment`.",
                count(more, "more device")
            ),
        };
        (format!("{}.segment", first.message.path), message)
    };
    Some(Finding::new(Warning, NOT_CHECKED, path, message))
}
