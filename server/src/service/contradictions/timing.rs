//! Stations that take longer than the plan allows.

use super::{Case, Contradiction};
use crate::formats::capture::measurement::Extreme;
use crate::formats::capture::plan::default_parameters;
use crate::formats::rows::rows;
use serde_json::Value;
use tokenplan_analysis::Micros;
use tokenplan_analysis::result::BusParameters;

pub fn find(case: &Case, bus: &BusParameters) -> Vec<Contradiction> {
    let measurement = case.measurement;
    let slower = |code, path, what: String, measured: Option<Extreme>, limit: i64| {
        let measured = measured
            .filter(|&time| measurement.exceeds(time, Case::with_line_delay(limit, bus)))?;
        let message = format!(
            "{what} {} ({} bit times), and the plan allows {} ({}).",
            measured.time_us,
            measurement.bits_in(measured.time_us),
            Micros::from_nanos(limit),
            measurement.bits_in(Micros::from_nanos(limit)),
        );
        Some(
            Contradiction::new(code, path, measured.at_us, message)
                .set_to(case.rows.duration(measured.time_us)),
        )
    };
    let idle_time = |master: &Value| {
        let own = case.nanos(&master["idle_time"]);
        own.unwrap_or(measurement.nanos_of(bus.idle_time_tbit))
    };
    let mut found = Vec::new();
    for (slave, planned) in case.planned_slaves() {
        let what = format!("Slave {} answered after", slave.address);
        let limit = reply_time(case, bus, planned.row);
        found.extend(slower(
            "slower_reply",
            planned.field("max_tsdr"),
            what,
            slave.longest_reply,
            limit,
        ));
    }
    for (master, planned) in case.planned_masters() {
        let what = format!("Master {} left the bus idle for", master.address);
        let limit = idle_time(planned.row);
        found.extend(slower(
            "slower_master",
            planned.field("idle_time"),
            what,
            master.longest_idle,
            limit,
        ));
    }
    // The slot time is the whole bus's, so only the longest wait is reported.
    let waits = case.planned_masters().filter_map(|(master, planned)| {
        let Extreme { time_us, at_us } = master.longest_timeout?;
        let idle = master.longest_idle.map_or(0, |idle| idle.time_us.nanos());
        let time_us = Micros::from_nanos(time_us.nanos() - idle.max(idle_time(planned.row)));
        Some((master.address, Extreme { time_us, at_us }))
    });
    if let Some((address, wait)) = waits.max_by_key(|(_, wait)| wait.time_us) {
        let what = format!("Master {address} waited for a reply for");
        let limit = measurement.nanos_of(bus.slot_time_tbit);
        found.extend(slower(
            "longer_slot_time",
            "bus.slot_time".into(),
            what,
            Some(wait),
            limit,
        ));
    }
    found
}

/// The max T_SDR that the analysis takes for this slave.
fn reply_time(case: &Case, bus: &BusParameters, slave: &Value) -> i64 {
    let of_bits = |bits| case.measurement.nanos_of(bits);
    let at_this_rate = || {
        let mut rates = rows(slave, "baud_rates")
            .iter()
            .zip(rows(slave, "max_tsdr_by_rate"));
        let (_, bits) = rates.find(|&(baud, bits)| *baud == bus.baud && *bits != 0)?;
        bits.as_i64().map(of_bits)
    };
    // The result's own figure is that of the slowest station, so it comes last.
    let default =
        || default_parameters(case.measurement.baud).map(|bus| of_bits(bus.max_tsdr_tbit));
    case.nanos(&slave["max_tsdr"])
        .or_else(at_this_rate)
        .or_else(|| case.nanos(&case.plan["bus"]["max_tsdr"]))
        .or_else(default)
        .unwrap_or(of_bits(bus.max_tsdr_tbit))
        .max(of_bits(bus.min_tsdr_tbit))
}
