//! Stations and traffic that the plan lacks. None of it depends on the time stamps.

use super::case::Case;
use super::contradiction::{ContradictionKind as Kind, Evidence, Found, found};
use super::measurement::{AcyclicTraffic, MeasuredMaster};
use super::rows::stream;
use crate::model::{MasterKind, Micros};
use crate::plan::{Key, Path, Place, rows};
use crate::result::Edit;
use serde_json::Value;

pub(super) fn find(case: &Case) -> Vec<Found> {
    let stations = unplanned_stations(case).into_iter().map(found);
    stations.chain(unplanned_traffic(case).map(found)).collect()
}

enum Stranger {
    Master(u8),
    Slave {
        address: u8,
        master: u8,
        planned_master: Option<u8>,
    },
}

struct UnplannedStation {
    station: Stranger,
    table: Path,
    first_seen: Micros,
    /// An edit can add a row only by replacing its list, so these findings share one cure that adds them all.
    cure: Vec<Edit>,
}

fn unplanned_stations(case: &Case) -> Vec<UnplannedStation> {
    let all_masters = Place::Plan.field(Key::Masters);
    let mut masters = rows(case.plan.document(), Key::Masters).to_vec();
    let mut strangers = Vec::new();
    for master in unplanned_masters(case) {
        strangers.push((
            Stranger::Master(master.address),
            all_masters,
            master.first_seen_us,
        ));
        masters.push(case.rows.master(master, &masters));
    }
    let slaves = case.measurement.slaves.iter();
    for slave in slaves.filter(|slave| case.slave(slave).is_none()) {
        let (address, master) = (slave.address, slave.master);
        let table = case.master(master).map(|it| it.place.field(Key::Slaves));
        let (planned_master, row) = take_slave(&mut masters, address).unzip();
        let stranger = Stranger::Slave {
            address,
            master,
            planned_master,
        };
        strangers.push((stranger, table.unwrap_or(all_masters), slave.first_seen_us));
        if let Some(at) = position(&masters, master) {
            let row = row.unwrap_or_else(|| case.rows.slave(slave));
            let slaves = [rows(&masters[at], Key::Slaves), &[row]].concat();
            masters[at][Key::Slaves.name()] = slaves.into();
        }
    }
    let mut cure = vec![Edit::new(all_masters, masters)];
    if case.plan.bus.baud.is_none() {
        cure.push(Edit::new(
            Place::Bus.field(Key::Baud),
            case.measurement.baud,
        ));
    }
    let with_cure = |(station, table, first_seen)| UnplannedStation {
        station,
        table,
        first_seen,
        cure: cure.clone(),
    };
    strangers.into_iter().map(with_cure).collect()
}

/// A planned master that is not on the bus may stand for a slave that takes the token.
fn unplanned_masters<'a>(case: &Case<'a>) -> Vec<&'a MeasuredMaster> {
    let on_the_bus = case.planned_masters().count();
    let mut stand_ins = case.plan.masters.len().saturating_sub(on_the_bus);
    let mut unplanned = Vec::new();
    for master in &case.measurement.masters {
        if stand_ins > 0 && case.rows.is_active_slave(master) {
            stand_ins -= 1;
        } else if case.master(master.address).is_none() {
            unplanned.push(master);
        }
    }
    unplanned
}

fn position(rows: &[Value], address: u8) -> Option<usize> {
    rows.iter()
        .position(|row| row[Key::Address.name()] == address)
}

/// Its master's address, and its row.
fn take_slave(masters: &mut [Value], address: u8) -> Option<(u8, Value)> {
    masters.iter_mut().find_map(|master| {
        let at = position(rows(master, Key::Slaves), address)?;
        let owner = master[Key::Address.name()].as_u64()?.try_into().ok()?;
        Some((owner, master[Key::Slaves.name()].as_array_mut()?.remove(at)))
    })
}

impl Evidence for UnplannedStation {
    fn kind(&self) -> Kind {
        match self.station {
            Stranger::Master(_) => Kind::UnplannedMaster,
            Stranger::Slave {
                planned_master: None,
                ..
            } => Kind::UnplannedSlave,
            Stranger::Slave { .. } => Kind::OtherMaster,
        }
    }

    fn path(&self) -> Path {
        self.table
    }

    fn at(&self) -> Option<Micros> {
        Some(self.first_seen)
    }

    fn message(&self, _: &Case) -> String {
        match self.station {
            Stranger::Master(address) => format!(
                "Master {address} takes the token, and is not in the plan. No bound allows for its traffic."
            ),
            Stranger::Slave {
                address,
                master,
                planned_master,
            } => {
                let instead = planned_master.map_or("is not in the plan".into(), |owner| {
                    format!("the plan gives to master {owner}")
                });
                format!("Master {master} polls slave {address}, which {instead}.")
            }
        }
    }

    fn cure(&self, _: &Case) -> Vec<Edit> {
        self.cure.clone()
    }
}

struct UnplannedTraffic {
    master: u8,
    place: Place,
    traffic: AcyclicTraffic,
}

fn unplanned_traffic(case: &Case) -> impl Iterator<Item = UnplannedTraffic> {
    case.planned_masters().filter_map(|(master, planned)| {
        let has_none = planned.kind.unwrap_or_default() == MasterKind::Plc
            && planned.poll_list.is_none()
            && planned.streams.is_empty()
            && planned.flows.is_empty();
        Some(UnplannedTraffic {
            master: master.address,
            place: planned.place,
            traffic: master.acyclic.filter(|_| has_none)?,
        })
    })
}

impl Evidence for UnplannedTraffic {
    fn kind(&self) -> Kind {
        Kind::UnplannedTraffic
    }

    fn path(&self) -> Path {
        self.place.field(Key::Streams)
    }

    fn at(&self) -> Option<Micros> {
        Some(self.traffic.first_seen_us)
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "Master {} sends acyclic requests, and the plan gives it no such traffic.",
            self.master
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        Some(vec![stream(self.traffic)].into())
    }
}
