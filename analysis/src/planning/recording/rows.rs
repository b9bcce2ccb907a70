//! The plan of a recorded bus. A recording never shows the worst case, so it only ever raises a default.

use super::measurement::{AcyclicTraffic, Extreme, MeasuredMaster, MeasuredSlave, Measurement};
use crate::model::{MAX_DATA_BYTES, Micros, Network};
use crate::plan::{Key, rows};
use crate::result::BusParameters;
use crate::{Options, analyze};
use serde_json::{Value, json};

/// The highest retry limit that a plan takes.
pub(super) const MAX_RETRIES: u32 = 15;
const HIGHEST_ADDRESS: u8 = 125;

/// The plan of a recorded bus, without `format` and `name`, and what the user should know about it.
pub fn plan_of(measurement: &Measurement) -> (Value, Vec<String>) {
    let mut notes = vec![
        "A recording shows what did happen, never the worst case. Add the deadlines, and take T_TR and the bus parameters from the master.".to_owned(),
    ];
    let defaults = default_parameters(measurement.baud);
    let rows = Rows::new(measurement, defaults.as_ref());
    let mut masters = Vec::new();
    for master in &measurement.masters {
        let mut row = rows.master(master, &masters);
        if rows.is_active_slave(master) {
            notes.push(format!(
                "Slave {} also takes the token. A master at a spare address stands for that.",
                master.address
            ));
        }
        let slaves: Vec<Value> = rows
            .slaves_of(master)
            .map(|slave| rows.slave(slave))
            .collect();
        if !slaves.is_empty() {
            row[Key::Slaves.name()] = slaves.into();
        }
        masters.push(row);
    }
    notes.extend(measurement.notes.iter().cloned());
    let plan = json!({"bus": rows.bus(), "masters": masters});
    (plan, notes)
}

fn default_parameters(baud: u32) -> Option<BusParameters> {
    let bare = json!({"format": 1, "name": "Defaults", "bus": {"baud": baud}, "masters": [{"address": 1}]});
    analyze(&Network::from_plan(&bare).ok()?, &Options::default()).bus
}

/// Writes measured stations as rows of a plan whose bus has the given parameters.
pub(super) struct Rows<'a> {
    measurement: &'a Measurement,
    bus: Option<&'a BusParameters>,
}

impl<'a> Rows<'a> {
    pub fn new(measurement: &'a Measurement, bus: Option<&'a BusParameters>) -> Self {
        Self { measurement, bus }
    }

    /// A measured time in whole bit times, rounded up.
    pub fn duration(&self, time: Micros) -> Value {
        format!("{} tbit", self.measurement.bits_in(time)).into()
    }

    fn above(&self, measured: Option<Extreme>, limit: fn(&BusParameters) -> i64) -> Option<Value> {
        let limit = self.measurement.nanos_of(limit(self.bus?));
        let measured = measured.filter(|&time| self.measurement.exceeds(time, limit))?;
        Some(self.duration(measured.time_us))
    }

    fn bus(&self) -> Value {
        let masters = || self.measurement.masters.iter();
        let timeouts = masters().filter_map(|master| master.longest_timeout);
        let timeout = timeouts.max_by_key(|timeout| timeout.time_us);
        let retries = masters()
            .filter_map(|master| Some(master.most_retries?.count.min(MAX_RETRIES)))
            .max()
            .filter(|&most| {
                self.bus
                    .is_some_and(|bus| i64::from(most) > bus.max_retries)
            });
        without_nulls(json!({
            "baud": self.measurement.baud,
            "slot_time": self.above(timeout, |bus| bus.slot_time_tbit + bus.idle_time_tbit),
            "max_retries": retries,
        }))
    }

    fn slaves_of(&self, master: &MeasuredMaster) -> impl Iterator<Item = &'a MeasuredSlave> {
        let address = master.address;
        let slaves = self.measurement.slaves.iter();
        slaves.filter(move |slave| slave.master == address)
    }

    /// A plan has each address once, so such a station's turn with the token needs another.
    pub fn is_active_slave(&self, master: &MeasuredMaster) -> bool {
        let mut slaves = self.measurement.slaves.iter();
        slaves.any(|slave| slave.address == master.address)
    }

    /// The highest address that neither the bus nor these rows of masters use.
    fn spare_address(&self, masters: &[Value]) -> Option<u8> {
        let slaves = masters.iter().flat_map(|row| rows(row, Key::Slaves));
        let rows = masters.iter().chain(slaves);
        let Measurement {
            masters, slaves, ..
        } = self.measurement;
        (0..=HIGHEST_ADDRESS).rev().find(|&address| {
            rows.clone().all(|row| row[Key::Address.name()] != address)
                && masters.iter().all(|master| master.address != address)
                && slaves.iter().all(|slave| slave.address != address)
        })
    }

    /// Without its slaves. `others` are the rows that the plan has so far.
    pub fn master(&self, master: &MeasuredMaster, others: &[Value]) -> Value {
        let address = if self.is_active_slave(master) {
            self.spare_address(others)
        } else {
            Some(master.address)
        };
        let is_panel = self.slaves_of(master).next().is_none();
        let pause = master.pause_at_most_us.filter(|_| !is_panel);
        let traffic = master.acyclic.filter(|_| !is_panel);
        without_nulls(json!({
            "address": address,
            "kind": is_panel.then_some("panel"),
            "idle_time": self.above(master.longest_idle, |bus| bus.idle_time_tbit),
            "processing_time": pause.map(|pause| pause.to_string()),
            "streams": traffic.map(|traffic| [stream(traffic)]),
        }))
    }

    pub fn slave(&self, slave: &MeasuredSlave) -> Value {
        without_nulls(json!({
            "address": slave.address,
            "input_bytes": data_bytes(slave.input_bytes),
            "output_bytes": data_bytes(slave.output_bytes),
            "watchdog": slave.watchdog_us.map(watchdog),
            "max_tsdr": self.above(slave.longest_reply, |bus| bus.max_tsdr_tbit),
        }))
    }
}

pub(super) fn stream(traffic: AcyclicTraffic) -> Value {
    json!({
        "name": "recorded acyclic traffic",
        "priority": "low",
        "request_bytes": data_bytes(traffic.request_bytes),
        "response_bytes": data_bytes(traffic.response_bytes),
    })
}

pub(super) fn watchdog(time: Micros) -> String {
    match time.nanos() {
        0 => "off".into(),
        _ => time.to_string(),
    }
}

/// A measured size, or the most that a plan takes.
pub(super) fn data_bytes(measured: u8) -> i64 {
    i64::from(measured).min(MAX_DATA_BYTES)
}

fn without_nulls(mut row: Value) -> Value {
    if let Some(fields) = row.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    row
}
