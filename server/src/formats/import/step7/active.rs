//! The stations of an export that hold the token without being DP masters.

use super::Slave;
use super::records::{Key, Record};
use crate::formats::import::Subnet;
use crate::formats::import::stations::clean_name;
use crate::problem::Result;
use serde_json::json;
use std::collections::BTreeSet;

const ALLOWS_FOR_OTHERS: Key = ["NETCONFIG_ENABLE", "2148"];
/// Both count the DP masters too.
const ACTIVE_STATIONS: [Key; 2] = [["NETCONFIG_AKTIV", "2149"], ["CNT_ACT_NODES", "2152"]];
const PASSIVE_STATIONS: [Key; 2] = [["NETCONFIG_PASSIV", "2150"], ["CNT_PAS_NODES", "2153"]];
const PANELS_IN_CONSTANT_CYCLE: Key = ["AEQU_PG_CNT", "2161"];
const IS_ACTIVE_SLAVE: Key = ["SLAVE_ACTIVE_PASSIVE", "111043"];
const LINKED_SUBNET: Key = ["LINKED_SUBNETNAME", "LINKED_SUBNETNAME"];
const ADDRESS: Key = ["PROFIBUSADDRESS", "PROFIBUSADDRESS"];
const MODE: Key = ["DP_MASTER_MODE", "111202"];
const HIGHEST_ADDRESS: u64 = 126;

/// The stations of a plan, while panels are added to it.
struct Ring<'a> {
    subnet: &'a mut Subnet,
    taken: BTreeSet<u64>,
    active: u64,
}

impl Ring<'_> {
    fn add_panel(&mut self, address: u64, name: &str) {
        self.taken.insert(address);
        self.active += 1;
        if let Some(masters) = self.subnet.plan["masters"].as_array_mut() {
            masters.push(json!({"address": address, "name": clean_name(name), "kind": "panel"}));
        }
    }

    /// At the highest free address, since a low one would shorten the time-out after a lost token.
    fn add_stand_in(&mut self, name: &str) -> Option<u64> {
        let hsa = self.subnet.plan["bus"]["hsa"]
            .as_u64()
            .unwrap_or(HIGHEST_ADDRESS);
        let below = (0..=hsa.min(HIGHEST_ADDRESS - 1)).rev();
        let address = below
            .chain(0..HIGHEST_ADDRESS)
            .find(|address| !self.taken.contains(address))?;
        self.add_panel(address, name);
        Some(address)
    }

    fn add_active_slave(&mut self, address: u64) {
        let outcome = match self.add_stand_in(&format!("Token of slave {address}")) {
            Some(spare) => format!(
                "A plan has one station at an address, so a panel at the spare address {spare} stands in for that."
            ),
            None => "That is not in the plan, because no address is free.".into(),
        };
        self.subnet.notes.push(format!(
            "The slave at address {address} is an active slave: it also holds the token. {outcome}"
        ));
    }

    /// Another interface of the exported station, such as a CP.
    fn add_interface(&mut self, interface: &Record, address: u64) -> Result<()> {
        let name = clean_name(&interface.name()).unwrap_or_else(|| "Interface".into());
        let is_slave = interface
            .value(MODE)
            .is_some_and(|mode| mode.contains("SLAVE"));
        let is_active_slave = interface.is_on(IS_ACTIVE_SLAVE)?;
        let note = if self.taken.contains(&address) {
            if is_active_slave && interface.master_line().is_none() {
                self.add_active_slave(address);
            }
            return Ok(());
        } else if is_slave && !is_active_slave {
            format!(
                "“{name}” at address {address} is a slave of a master in another station. Import that station's export along with this one."
            )
        } else {
            self.add_panel(address, &name);
            let what = if is_active_slave {
                "an active slave"
            } else {
                "an active station without slaves"
            };
            format!("“{name}” at address {address} was taken to be {what}, and added as a panel.")
        };
        self.subnet.notes.push(note);
        Ok(())
    }

    fn add_counted(&mut self, bus: &Record, slaves: u64) -> Result<()> {
        let most = |[a, b]: [Key; 2]| -> Result<u64> {
            Ok(bus.number(a)?.max(bus.number(b)?).unwrap_or(0))
        };
        let (active, passive) = (most(ACTIVE_STATIONS)?, most(PASSIVE_STATIONS)?);
        let further = active.saturating_sub(self.active);
        let counted = format!(
            "The project counts {active} active stations on this bus, and the export describes {}.",
            self.active
        );
        if further > 0 && bus.is_on(ALLOWS_FOR_OTHERS)? {
            let addresses: Vec<String> = (1..=further)
                .map_while(|at| self.add_stand_in(&format!("Further active station {at}")))
                .map(|address| address.to_string())
                .collect();
            self.subnet.notes.push(format!("{counted} Panels stand in for the further active stations, at spare addresses ({}). Give each its real address, and remove any that another file describes.", addresses.join(", ")));
        } else if further > 0 {
            // STEP 7 does not keep the count up to date while it makes no use of it.
            self.subnet.notes.push(format!(
                "{counted} Add the further active stations, or the bounds are too short."
            ));
        }
        if passive > slaves {
            self.subnet.notes.push(format!("The project counts {passive} passive stations on this bus, and the export describes {slaves}. The others may be slaves of another master."));
        }
        if let Some(panels @ 1..) = bus.number(PANELS_IN_CONSTANT_CYCLE)? {
            self.subnet.notes.push(format!("The project's settings for a constant cycle allow for panels or programming devices ({panels}). Add any that the plan lacks: they are active stations."));
        }
        Ok(())
    }
}

pub fn add(subnet: &mut Subnet, bus: &Record, records: &[Record], slaves: &[&Slave]) -> Result<()> {
    let masters = subnet.plan["masters"].as_array().into_iter().flatten();
    let mut taken: BTreeSet<u64> = masters
        .filter_map(|master| master["address"].as_u64())
        .collect();
    let active = taken.len() as u64;
    taken.extend(slaves.iter().map(|slave| slave.station.address));
    let name = subnet.name.clone();
    let mut ring = Ring {
        subnet,
        taken,
        active,
    };
    let interfaces = records.iter().filter(|record| {
        record.head.starts_with("RACK") && record.value(LINKED_SUBNET) == Some(&name)
    });
    for interface in interfaces {
        if let Some(address) = interface.number(ADDRESS)? {
            ring.add_interface(interface, address)?;
        }
    }
    for slave in slaves.iter().filter(|slave| slave.is_active) {
        ring.add_active_slave(slave.station.address);
    }
    ring.add_counted(bus, slaves.len() as u64)
}

/// Whether a slave's record, or that of one of its slots, says that it also holds the token.
pub fn marks_active_slave(record: &Record) -> bool {
    record
        .value(IS_ACTIVE_SLAVE)
        .is_some_and(|flag| flag.trim() != "0")
}
