//! Checks the nodes of one subnet against the system data, and makes its plan.

use super::network::{Attribute, Bus, Object};
use super::system_data::{self, Parameters, Slave};
use crate::formats::import::Subnet;
use crate::formats::import::stations::{Station, master_with};
use crate::formats::import::step7::{RATES, add_constant_cycle, segments_for};
use crate::formats::rows::without_nulls;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The error completes “The subnet cannot be imported: …”.
type Checked<T> = Result<T, String>;

const HSA: Attribute = Attribute(2101, 1);
const ADDRESS: Attribute = Attribute(2102, 1);
const RATE: Attribute = Attribute(2104, 1);
const RETRIES: Attribute = Attribute(2106, 1);
const SLOT_TIME: Attribute = Attribute(2108, 2);
const GAP_FACTOR: Attribute = Attribute(2110, 1);
const TTR: Attribute = Attribute(2116, 4);
const MIN_TSDR: Attribute = Attribute(2122, 2);
const MAX_TSDR: Attribute = Attribute(2123, 2);
const ROLE: Attribute = Attribute(2129, 1);
const WATCHDOG: Attribute = Attribute(2134, 4);
const DIAGNOSIS_BYTES: Attribute = Attribute(2139, 1);
const HAS_CONSTANT_CYCLE: Attribute = Attribute(2160, 1);
const CONSTANT_CYCLE_US: Attribute = Attribute(2164, 4);
const IS_ISOCHRONOUS: Attribute = Attribute(10020, 1);
const HAS_OPTICAL_RING: Attribute = Attribute(10046, 1);
const COUNTS: [(&str, Attribute); 3] = [
    ("max_retries", RETRIES),
    ("hsa", HSA),
    ("gap_factor", GAP_FACTOR),
];
const BIT_TIMES: [(&str, Attribute); 7] = [
    ("slot_time", SLOT_TIME),
    ("idle_time", Attribute(2111, 2)),
    ("min_tsdr", MIN_TSDR),
    ("max_tsdr", MAX_TSDR),
    ("setup_time", Attribute(2121, 2)),
    ("quiet_time", Attribute(2109, 2)),
    ("min_slave_interval", Attribute(2147, 4)),
];
const INSTALLED: [(&str, Attribute); 3] = [
    ("ttr", TTR),
    ("watchdog", WATCHDOG),
    ("typical_cycle", Attribute(2196, 4)),
];
const REPEATERS: Attribute = Attribute(2155, 4);
const OPTICAL_MODULES: Attribute = Attribute(2158, 4);
const CABLING: [(&str, Attribute); 4] = [
    ("repeaters", REPEATERS),
    ("optical modules", OPTICAL_MODULES),
    ("a length of copper cable", Attribute(2156, 4)),
    ("a length of fibre", Attribute(2157, 4)),
];
const MAX_DATA_BYTES: u64 = 244;
const DIAGNOSIS_LENGTHS: RangeInclusive<u32> = 6..=244;
const COMPILE: &str =
    "In NetPro, choose Network › Save and compile, for everything, and archive the project again";

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Slave,
    /// A CPU's interface.
    DpMaster,
    /// A panel, a PC or a CP. Only the system data tells whether it has slaves.
    OtherActive,
}

struct Member<'a> {
    name: &'a str,
    role: Role,
    diagnosis_bytes: Option<u32>,
}

type Members<'a> = BTreeMap<u8, Member<'a>>;

fn required(subnet: Object, attribute: Attribute) -> Checked<u32> {
    let missing = || format!("it lacks a bus parameter (attribute {})", attribute.0);
    subnet.number(attribute).ok_or_else(missing)
}

fn members<'a>(bus: &'a Bus) -> Checked<Members<'a>> {
    let mut members = Members::new();
    for node in &bus.nodes {
        let name = node.name.as_str();
        let address = node.object.number(ADDRESS);
        let address = address.ok_or_else(|| format!("“{name}” has no address"))? as u8;
        let role = match node.object.number(ROLE) {
            Some(1) => Role::OtherActive,
            Some(4) => Role::Slave,
            Some(34) => Role::DpMaster,
            _ => {
                return Err(format!(
                    "“{name}” at address {address} is a kind of station that Tokenplan does not know. Export each master's station from HW Config, and import the .cfg files"
                ));
            }
        };
        let stated = node.object.number(DIAGNOSIS_BYTES);
        let member = Member {
            name,
            role,
            diagnosis_bytes: stated.filter(|bytes| DIAGNOSIS_LENGTHS.contains(bytes)),
        };
        if let Some(other) = members.insert(address, member) {
            let other = other.name;
            return Err(format!("“{other}” and “{name}” share address {address}"));
        }
    }
    Ok(members)
}

fn with_role(members: &Members, role: Role) -> Vec<u8> {
    let matching = members.iter().filter(|(_, member)| member.role == role);
    matching.map(|(&address, _)| address).collect()
}

/// The different lists of slaves that were compiled for a master with this address and the subnet's parameters.
fn compiled(subnet: Object, baud: u32, master: u8, blocks: &[&[u8]]) -> Checked<Vec<Vec<Slave>>> {
    // Each attribute is as wide as its field.
    let byte = |attribute| required(subnet, attribute).map(|value| value as u8);
    let half = |attribute| required(subnet, attribute).map(|value| value as u16);
    let parameters = Parameters {
        rate_code: byte(RATE)?,
        delays: [half(SLOT_TIME)?, half(MIN_TSDR)?, half(MAX_TSDR)?],
        ttr: required(subnet, TTR)?,
        counts: [byte(GAP_FACTOR)?, byte(HSA)?, byte(RETRIES)?],
    };
    let watchdog_ms = u64::from(required(subnet, WATCHDOG)?) * 1000 / u64::from(baud);
    let mut lists = Vec::new();
    for block in blocks.iter().filter(|it| parameters.are_in(it, master)) {
        let slaves = system_data::slaves(block, watchdog_ms)
            .ok_or_else(|| format!("the system data of master {master} is damaged. {COMPILE}"))?;
        if !lists.contains(&slaves) {
            lists.push(slaves);
        }
    }
    Ok(lists)
}

fn are_among(slaves: &[Slave], addresses: &[u8]) -> bool {
    slaves
        .iter()
        .all(|slave| addresses.contains(&slave.address))
}

/// Keeps only the lists that fit, if any does.
fn prefer(lists: &mut Vec<Vec<Slave>>, fits: impl Fn(&Vec<Slave>) -> bool) {
    if lists.iter().any(&fits) {
        lists.retain(fits);
    }
}

/// Each DP master's slaves. Every slave of the subnet must be among them once, and no other.
fn systems(
    subnet: Object,
    baud: u32,
    members: &Members,
    blocks: &[&[u8]],
) -> Checked<BTreeMap<u8, Vec<Slave>>> {
    let masters = with_role(members, Role::DpMaster);
    let slaves = with_role(members, Role::Slave);
    let mut unclaimed = slaves.clone();
    let mut systems = BTreeMap::new();
    let others = with_role(members, Role::OtherActive);
    for &master in masters.iter().chain(&others) {
        let mut lists = compiled(subnet, baud, master, blocks)?;
        // A block of another bus, or an outdated one, may have the same address and parameters.
        if others.contains(&master) {
            lists.retain(|list| !list.is_empty() && are_among(list, &unclaimed));
        }
        prefer(&mut lists, |list| are_among(list, &slaves));
        if masters.len() <= 1 {
            prefer(&mut lists, |list| list.len() == unclaimed.len());
        }
        if lists.len() > 1 {
            return Err(format!(
                "several blocks of system data could be those of master {master}, and they differ. Export its station from HW Config, and import the .cfg file"
            ));
        }
        let Some(list) = lists.pop() else { continue };
        for Slave { address, .. } in &list {
            let Some(index) = unclaimed.iter().position(|other| other == address) else {
                return Err(format!(
                    "the system data of master {master} has a slave {address} that the subnet does not have for it. {COMPILE}"
                ));
            };
            unclaimed.remove(index);
        }
        systems.insert(master, list);
    }
    match unclaimed.first() {
        Some(_) if masters.is_empty() && systems.is_empty() && !others.is_empty() => Err(format!(
            "it has no DP master in this project, or that is a CP which has changed since it was compiled. {COMPILE}"
        )),
        _ if masters.is_empty() && systems.is_empty() => {
            Err("it has no DP master in this project".into())
        }
        _ if systems.is_empty() => Err(format!(
            "it was never compiled, or has changed since. {COMPILE}"
        )),
        Some(address) => Err(format!(
            "slave {address}, “{}”, is in no master's system data. {COMPILE}",
            members[address].name
        )),
        None => Ok(systems),
    }
}

fn station(slave: &Slave, members: &Members) -> Checked<Station> {
    let name = members[&slave.address].name;
    let longest = slave.input_bytes.max(slave.output_bytes);
    if longest > MAX_DATA_BYTES {
        return Err(format!(
            "slave {}, “{name}”, has {longest} bytes of data, and a PROFIBUS cable carries at most {MAX_DATA_BYTES}. This is an internal bus, such as that of a SINUMERIK",
            slave.address
        ));
    }
    let watchdog = slave.watchdog_ms.map(|ms| format!("{ms} ms"));
    Ok(Station {
        address: slave.address.into(),
        name: name.into(),
        input_bytes: slave.input_bytes,
        output_bytes: slave.output_bytes,
        watchdog: watchdog.or_else(|| Some("off".into())),
        diagnosis_bytes: members[&slave.address].diagnosis_bytes,
        ..Station::default()
    })
}

fn note_on_diagnoses(members: &Members) -> Option<String> {
    let lacking: Vec<String> = members
        .iter()
        .filter(|(_, member)| member.role == Role::Slave && member.diagnosis_bytes.is_none())
        .map(|(address, _)| address.to_string())
        .collect();
    (!lacking.is_empty()).then(|| {
        format!(
            "The project has no diagnosis length for the slaves at these addresses, so 244 bytes are assumed: {}.",
            lacking.join(", ")
        )
    })
}

/// What the subnet states that the plan cannot take as it is.
fn notes_on_settings(subnet: Object) -> Vec<String> {
    let is_set = |attribute| subnet.number(attribute).is_some_and(|value| value != 0);
    let cabling: Vec<&str> = CABLING
        .into_iter()
        .chain([("a redundant optical ring", HAS_OPTICAL_RING)])
        .filter_map(|(what, attribute)| is_set(attribute).then_some(what))
        .collect();
    let mut notes = Vec::new();
    if !cabling.is_empty() {
        notes.push(format!(
            "The project states {}. The plan has segments for its devices, but no lengths: enter those, or the delay of the cables is left out.",
            cabling.join(", ")
        ));
    }
    notes
}

pub fn subnet(bus: &Bus, title: Option<String>, blocks: &[&[u8]]) -> Checked<Subnet> {
    if let Some(fault) = &bus.fault {
        return Err(fault.clone());
    }
    let code = required(bus.object, RATE)?.to_string();
    let rate = RATES.iter().find(|rate| rate.0 == code);
    let unknown = || format!("its baud rate has the code {code}, which is no rate of PROFIBUS DP");
    let baud = rate.ok_or_else(unknown)?.2;
    let members = members(bus)?;
    let systems = systems(bus.object, baud, &members, blocks)?;

    let mut notes = vec!["A project has no deadlines. Add those, and any station that was never configured in it, such as a programming device.".to_owned()];
    let mut masters = Vec::new();
    for (&address, Member { name, role, .. }) in &members {
        if let Some(slaves) = systems.get(&address) {
            let stations = slaves.iter().map(|slave| station(slave, &members));
            let stations = stations.collect::<Checked<_>>()?;
            masters.push(master_with(address.into(), name, stations));
        } else if *role != Role::Slave {
            masters.push(json!({"address": address, "name": name, "kind": "panel"}));
            notes.push(format!("Station {address}, “{name}”, holds the token and has no slaves, so it counts as a panel."));
        }
    }
    notes.extend(note_on_diagnoses(&members));
    notes.extend(notes_on_settings(bus.object));

    let in_bits = |bits: u32| format!("{bits} tbit");
    let mut parameters = json!({"baud": baud});
    for (field, attribute) in COUNTS {
        parameters[field] = required(bus.object, attribute)?.into();
    }
    for (field, attribute) in BIT_TIMES {
        parameters[field] = in_bits(required(bus.object, attribute)?).into();
    }
    let installed = INSTALLED.map(|(field, attribute)| {
        let bits = bus.object.number(attribute).filter(|&bits| bits > 0);
        (field, bits.map(in_bits))
    });
    let installed = without_nulls(Value::from_iter(installed));
    let count = |attribute| u64::from(bus.object.number(attribute).unwrap_or(0));
    let segments = segments_for(
        count(REPEATERS),
        count(OPTICAL_MODULES),
        count(HAS_OPTICAL_RING) > 0,
    )
    .ok_or("it states more repeaters or optical modules than a bus can have")?;
    let mut subnet = Subnet {
        name: bus.name.clone(),
        plan: json!({"format": 1, "name": title, "bus": parameters, "installed": installed, "masters": masters}),
        notes,
        ..Subnet::default()
    };
    if !segments.is_empty() {
        subnet.plan["segments"] = segments.into();
    }
    if count(HAS_CONSTANT_CYCLE) > 0 {
        let micros = bus.object.number(CONSTANT_CYCLE_US).map(u64::from);
        add_constant_cycle(&mut subnet, micros, count(IS_ISOCHRONOUS) > 0);
    }
    Ok(subnet)
}
