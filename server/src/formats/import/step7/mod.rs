//! STEP 7's hardware export (.cfg), readable or compact.

mod active;
mod cabling;
mod constant_cycle;
mod records;

use super::stations::{Station, clean_name, master_with};
use super::{GsdName, Subnet, gsd};
use crate::formats::rows::without_nulls;
use crate::problem::{Problem, Result};
pub(super) use cabling::segments_for;
pub(super) use constant_cycle::add_constant_cycle;

use records::{Key, Record, number_after, records, strings};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

const MAX_SYSTEMS: usize = 256;

const BAUD: Key = ["PROFIBUS_BAUDRATE", "2104"];
const WATCHDOG: Key = ["WATCHDOG", "2134"];
const WATCHDOG_ON: Key = ["WD_ON", "110967"];
const IDENT_NUMBER: Key = ["PNO_IDENT_NO", "110669"];
const IDENTIFIERS: Key = ["SLAVE_CFG_DATA", "110752"];
const CONSTANT_CYCLE: Key = ["AEQU_ENABLE", "2160"];
const CONSTANT_CYCLE_US: Key = ["AEQU_DP_TIME_INP", "2164"];
const ISOCHRONOUS: Key = ["AEQU_CLOCK_ENABLE", "10020"];
const BIT_TIMES: [(&str, Key); 7] = [
    ("slot_time", ["PROFIBUS_TSL", "2108"]),
    ("idle_time", ["PROFIBUS_IDLE1", "2111"]),
    ("min_tsdr", ["MIN_TSDR", "2122"]),
    ("max_tsdr", ["MAX_TSDR", "2123"]),
    ("setup_time", ["TSET", "2121"]),
    ("quiet_time", ["PROFIBUS_TQUI", "2109"]),
    ("min_slave_interval", ["MIN_SLAVE", "2147"]),
];
const COUNTS: [(&str, Key); 3] = [
    ("max_retries", ["PROFIBUS_RETRIES", "2106"]),
    ("hsa", ["PROFIBUS_HSA", "2101"]),
    ("gap_factor", ["PROFIBUS_GAP", "2110"]),
];
const INSTALLED: [(&str, Key); 3] = [
    ("ttr", ["PROFIBUS_TTR", "2116"]),
    ("watchdog", WATCHDOG),
    ("typical_cycle", ["TTR_SLAVE_INT", "2196"]),
];
/// By compact code. That of PA's 31.25 kbit/s is unknown.
pub(super) const RATES: [(&str, &str, u32); 11] = [
    ("0", "9.6_KBPS", 9_600),
    ("1", "19.2_KBPS", 19_200),
    ("2", "93.75_KBPS", 93_750),
    ("3", "187.5_KBPS", 187_500),
    ("4", "500_KBPS", 500_000),
    ("6", "1.5_MBPS", 1_500_000),
    ("7", "3_MBPS", 3_000_000),
    ("8", "6_MBPS", 6_000_000),
    ("9", "12_MBPS", 12_000_000),
    ("11", "45.45_KBPS", 45_450),
    ("31.25_KBPS", "31.25_KBPS", 31_250),
];

/// A DP master system.
struct System<'a> {
    number: u64,
    subnet: String,
    address: u64,
    interface: &'a Record<'a>,
}

struct Slave<'a> {
    system: u64,
    record: &'a Record<'a>,
    station: Station,
    is_active: bool,
}

impl Slave<'_> {
    /// With its address.
    fn gsd_name(&self) -> (u64, GsdName) {
        let stated = self.record.value(IDENT_NUMBER);
        let ident_number = stated.and_then(|number| number.trim().parse().ok());
        let name = GsdName::new(&self.station.device, ident_number);
        (self.station.address, name)
    }
}

pub fn read(text: &str) -> Result<Vec<Subnet>> {
    let records = records(text)?;
    let system = |interface| {
        let line = Record::master_line(interface)?;
        Some(System {
            number: number_after(line, "DPSUBSYSTEM")?,
            subnet: strings(line).pop()?,
            address: number_after(line, "DPADDRESS")?,
            interface,
        })
    };
    let systems: Vec<System> = records.iter().filter_map(system).collect();
    let buses: Vec<&Record> = records
        .iter()
        .filter(|record| record.head.starts_with("SUBNET PROFIBUS"))
        .collect();
    let slaves = slaves(&records);
    if systems.len().max(buses.len()) > MAX_SYSTEMS || slaves.len() > MAX_SYSTEMS * 16 {
        return Err(Problem::malformed(
            "",
            "This export has far more subnets or slaves than a station can.",
        ));
    }
    let station = records
        .iter()
        .find(|record| record.head.starts_with("STATION"))
        .map(Record::name)
        .unwrap_or_default();
    let mut subnets = Vec::new();
    for &bus in &buses {
        let name = bus.name();
        let watchdog = bus
            .number(WATCHDOG)?
            .filter(|&bits| bits > 0)
            .map(|bits| format!("{bits} tbit"));
        let master = |system: &System| {
            let station_of = |slave: &Slave| {
                let watchdog = slave.record.value(WATCHDOG_ON).and_then(|on| {
                    if on == "0" {
                        Some("off".into())
                    } else {
                        watchdog.clone()
                    }
                });
                Station {
                    watchdog,
                    ..slave.station.clone()
                }
            };
            master_with(
                system.address,
                &station,
                slaves
                    .iter()
                    .filter(|slave| loads(slave, system, &systems))
                    .map(station_of)
                    .collect(),
            )
        };
        let masters: Vec<Value> = systems
            .iter()
            .filter(|system| system.subnet == name)
            .map(master)
            .collect();
        if !masters.is_empty() {
            let is_here = |slave: &&Slave| {
                let mut here = systems.iter().filter(|system| system.subnet == name);
                here.any(|system| loads(slave, system, &systems))
            };
            let here: Vec<&Slave> = slaves.iter().filter(is_here).collect();
            let mut subnet = subnet(bus, &station, masters)?;
            subnet.gsd_names = here.iter().map(|slave| slave.gsd_name()).collect();
            active::add(&mut subnet, bus, &records, &here)?;
            cabling::add(&mut subnet, bus)?;
            if bus.is_on(CONSTANT_CYCLE)? {
                let micros = bus.number(CONSTANT_CYCLE_US)?;
                add_constant_cycle(&mut subnet, micros, bus.is_on(ISOCHRONOUS)?);
            }
            subnet.notes.extend(strays(&slaves, &systems, &buses));
            subnets.push(subnet);
        }
    }
    if subnets.is_empty() {
        return Err(Problem::invalid(
            "",
            "This station is master of no PROFIBUS subnet. It may use PROFINET or MPI only, or be a slave.",
        ));
    }
    Ok(subnets)
}

/// Names the slaves that are on none of the file's buses.
fn strays(slaves: &[Slave], systems: &[System], buses: &[&Record]) -> Option<String> {
    let names: Vec<String> = buses.iter().map(|bus| bus.name()).collect();
    let placed: Vec<u64> = systems
        .iter()
        .filter(|system| names.contains(&system.subnet))
        .map(|system| system.number)
        .collect();
    let strays: Vec<String> = slaves
        .iter()
        .filter(|slave| !placed.contains(&slave.system))
        .map(|slave| {
            format!(
                "address {} of system {}",
                slave.station.address, slave.system
            )
        })
        .collect();
    (!strays.is_empty()).then(|| {
        format!(
            "These slaves were left out, because the file ties their master system to no PROFIBUS subnet: {}.",
            strays.join(", ")
        )
    })
}

fn slaves<'a>(records: &'a [Record<'a>]) -> Vec<Slave<'a>> {
    let place = |record: &Record| {
        Some((
            number_after(record.head, "DPSUBSYSTEM")?,
            number_after(record.head, "DPADDRESS")?,
        ))
    };
    let active: BTreeSet<(u64, u64)> = records
        .iter()
        .filter(|record| active::marks_active_slave(record))
        .filter_map(place)
        .collect();
    let mut sizes: BTreeMap<(u64, u64), [[u64; 2]; 2]> = BTreeMap::new();
    let (slots, heads): (Vec<&Record>, Vec<&Record>) = records
        .iter()
        .partition(|record| number_after(record.head, "SLOT").is_some());
    for (slot, place) in slots
        .into_iter()
        .filter_map(|slot| Some((slot, place(slot)?)))
    {
        // Two bytes of length come before the identifiers.
        let identifiers: Vec<u8> = slot
            .value(IDENTIFIERS)
            .unwrap_or_default()
            .split(' ')
            .skip(2)
            .filter_map(|byte| u8::from_str_radix(byte, 16).ok())
            .collect();
        let (inputs, outputs) = gsd::sizes(&identifiers).unwrap_or_else(|so_far| so_far);
        let [by_address, by_identifier] = sizes.entry(place).or_default();
        *by_address = [by_address[0] + slot.bytes[0], by_address[1] + slot.bytes[1]];
        *by_identifier = [by_identifier[0] + inputs, by_identifier[1] + outputs];
    }
    let slave = |record: &'a Record<'a>| {
        let (system, address) = place(record)?;
        let [by_address, by_identifier] =
            sizes.get(&(system, address)).copied().unwrap_or_default();
        let [input_bytes, output_bytes] = if by_address == [0, 0] {
            by_identifier
        } else {
            by_address
        };
        let device = strings(record.head).into_iter().next().unwrap_or_default();
        Some(Slave {
            system,
            record,
            is_active: active.contains(&(system, address)),
            station: Station {
                address,
                name: record.name(),
                device,
                input_bytes,
                output_bytes,
                ..Station::default()
            },
        })
    };
    heads.into_iter().filter_map(slave).collect()
}

/// A redundant slave is listed once, and is also on the partner system: the one that it names, the same interface in another rack, or the only other one.
fn loads(slave: &Slave, system: &System, systems: &[System]) -> bool {
    let mark = slave
        .record
        .options
        .iter()
        .chain([&slave.record.head])
        .find(|line| {
            line.split('"')
                .step_by(2)
                .any(|part| part.contains("REDUNDANT"))
        });
    let (Some(mark), Some(own), false) = (
        mark,
        systems.iter().find(|own| own.number == slave.system),
        slave.system == system.number,
    ) else {
        return slave.system == system.number;
    };
    let socket =
        |system: &System| ["SLOT", "SUBSLOT"].map(|word| number_after(system.interface.head, word));
    match number_after(mark, "DPSUBSYSTEM").filter(|&named| named != slave.system) {
        Some(named) => named == system.number,
        None => {
            own.subnet != system.subnet && (systems.len() == 2 || socket(own) == socket(system))
        }
    }
}

fn subnet(record: &Record, station: &str, masters: Vec<Value>) -> Result<Subnet> {
    let name = record.name();
    let spelt = record.value(BAUD).map(|rate| rate.replace(".0_", "_"));
    let baud = RATES
        .iter()
        .find(|(code, text, _)| {
            spelt
                .as_deref()
                .is_some_and(|spelt| spelt == *code || spelt == *text)
        })
        .map(|&(_, _, baud)| baud);
    let in_bits = |keys: &[(&str, Key)]| -> Result<Value> {
        keys.iter()
            .map(|&(field, key)| {
                Ok((
                    field,
                    record.number(key)?.map(|bits| format!("{bits} tbit")),
                ))
            })
            .collect::<Result<Value>>()
            .map(without_nulls)
    };
    let mut bus = json!({"baud": baud});
    for (field, key) in COUNTS {
        bus[field] = record.number(key)?.into();
    }
    bus.as_object_mut()
        .into_iter()
        .zip(in_bits(&BIT_TIMES)?.as_object().cloned())
        .for_each(|(bus, times)| bus.extend(times));
    let notes = vec!["An export has no deadlines, and lists only its own station. Add those, any other masters, and each diagnosis length that the catalogue of devices did not give. The editor has “Set for many slaves” and “Add a panel” for that; in a plan file, give a panel `kind: panel`, and a programming device `kind: programming_device`.".to_owned()];
    let title = clean_name(&format!("{station}, {name}"));
    let plan = json!({"format": 1, "name": title, "bus": without_nulls(bus), "installed": in_bits(&INSTALLED)?, "masters": masters});
    Ok(Subnet {
        name,
        plan,
        notes,
        ..Subnet::default()
    })
}
