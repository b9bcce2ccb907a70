//! Who is on the bus, and what they send. None of it depends on the time stamps.

use super::{Case, Contradiction, position};
use crate::figures::count;
use crate::formats::capture::measurement::MeasuredMaster;
use crate::formats::capture::plan::{MAX_DATA_BYTES, stream, watchdog};
use crate::formats::rows::rows;
use serde_json::{Value, json};
use tokenplan_analysis::Micros;
use tokenplan_analysis::result::Edit;

pub fn find(case: &Case) -> Vec<Contradiction> {
    let mut found = unplanned(case);
    found.extend(traffic(case));
    found.extend(sizes(case));
    found.extend(diagnoses(case));
    found.extend(watchdogs(case));
    found
}

/// An edit can add a row only by replacing its list, so these findings share one cure that adds them all.
fn unplanned(case: &Case) -> Vec<Contradiction> {
    let mut masters = rows(case.plan, "masters").to_vec();
    let mut found = Vec::new();
    for master in unplanned_masters(case) {
        let address = master.address;
        let message = format!(
            "Master {address} takes the token, and is not in the plan. No bound allows for its traffic."
        );
        found.push(Contradiction::new(
            "unplanned_master",
            "masters",
            master.first_seen_us,
            message,
        ));
        let mut row = case.rows.master(master);
        if case.rows.is_active_slave(master) {
            row["address"] = case.rows.spare_address(&masters).into();
        }
        masters.push(row);
    }
    for slave in &case.measurement.slaves {
        if case.slave(slave).is_some() {
            continue;
        }
        let (address, master) = (slave.address, slave.master);
        let path = case
            .master(master)
            .map_or("masters".into(), |master| master.field("slaves"));
        let (code, row, instead) = match take_slave(&mut masters, address) {
            Some((owner, row)) => (
                "other_master",
                row,
                format!("the plan gives to master {owner}"),
            ),
            None => (
                "unplanned_slave",
                case.rows.slave(slave),
                "is not in the plan".into(),
            ),
        };
        let message = format!("Master {master} polls slave {address}, which {instead}.");
        found.push(Contradiction::new(code, path, slave.first_seen_us, message));
        if let Some(index) = position(&masters, master) {
            masters[index]["slaves"] = [rows(&masters[index], "slaves"), &[row]].concat().into();
        }
    }
    let mut cure = vec![Edit::new("masters", masters)];
    if case.plan["bus"]["baud"].is_null() {
        cure.push(Edit::new("bus.baud", case.measurement.baud));
    }
    for contradiction in &mut found {
        contradiction.cure.clone_from(&cure);
    }
    found
}

/// A planned master that is not on the bus may stand for a slave that takes the token.
fn unplanned_masters<'a>(case: &Case<'a>) -> Vec<&'a MeasuredMaster> {
    let mut stand_ins = rows(case.plan, "masters")
        .len()
        .saturating_sub(case.planned_masters().count());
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

/// Its master's address, and its row.
fn take_slave(masters: &mut [Value], address: u8) -> Option<(Value, Value)> {
    masters.iter_mut().find_map(|master| {
        let index = position(rows(master, "slaves"), address)?;
        let row = master["slaves"].as_array_mut()?.remove(index);
        Some((master["address"].clone(), row))
    })
}

fn traffic(case: &Case) -> impl Iterator<Item = Contradiction> {
    case.planned_masters().filter_map(|(master, planned)| {
        let (traffic, row) = (master.acyclic?, planned.row);
        let has_none = row["kind"].as_str().is_none_or(|kind| kind == "plc")
            && row["poll_list"].is_null()
            && rows(row, "streams").is_empty()
            && rows(row, "flows").is_empty();
        has_none.then(|| {
            let message = format!(
                "Master {} sends acyclic requests, and the plan gives it no such traffic.",
                master.address
            );
            Contradiction::new(
                "unplanned_traffic",
                planned.field("streams"),
                traffic.first_seen_us,
                message,
            )
            .set_to(json!([stream(traffic)]))
        })
    })
}

fn sizes(case: &Case) -> Vec<Contradiction> {
    let mut found = Vec::new();
    for (slave, planned) in case.planned_slaves() {
        for (key, noun, bytes) in [
            ("input_bytes", "input byte", slave.input_bytes),
            ("output_bytes", "output byte", slave.output_bytes),
        ] {
            let (bytes, stated) = (
                bytes.min(MAX_DATA_BYTES),
                planned.row[key].as_u64().unwrap_or(0),
            );
            if stated == u64::from(bytes) {
                continue;
            }
            let message = format!(
                "Slave {} has {}, and the plan says {stated}.",
                slave.address,
                count(bytes, noun)
            );
            let mut wrong = Contradiction::new(
                "wrong_size",
                planned.field(key),
                slave.first_seen_us,
                message,
            );
            if key == "output_bytes" && bytes == 0 {
                wrong.message += " A stopped PLC may send no outputs, so change the plan only if it was running.";
                found.push(wrong);
            } else {
                found.push(wrong.set_to(bytes));
            }
        }
    }
    found
}

fn diagnoses(case: &Case) -> impl Iterator<Item = Contradiction> {
    case.planned_slaves().filter_map(|(slave, planned)| {
        let bytes = slave.longest_diagnosis_bytes?.min(MAX_DATA_BYTES);
        let stated = planned.row["diagnosis_bytes"].as_u64()?;
        (u64::from(bytes) > stated).then(|| {
            let message = format!(
                "Slave {} sent a diagnosis of {bytes} bytes, and the plan allows {stated}. Its GSD file gives the longest that it can send.",
                slave.address
            );
            let path = planned.field("diagnosis_bytes");
            Contradiction::new("longer_diagnosis", path, slave.longest_diagnosis_at_us, message).set_to(bytes)
        })
    })
}

/// A longer one than planned is let pass: its factors may count in steps of 1 ms, and it trips no sooner.
fn watchdogs(case: &Case) -> impl Iterator<Item = Contradiction> {
    case.planned_slaves().filter_map(|(slave, planned)| {
        let time = slave.watchdog_us.filter(|time| time.nanos() > 0)?;
        let stated = &planned.row["watchdog"];
        let limit = case.nanos(stated).map(Micros::from_nanos);
        (*stated == "off" || limit.is_some_and(|limit| time < limit)).then(|| {
            let message = format!(
                "Slave {} was started with a watchdog of {time}, and the plan says {}.",
                slave.address,
                watchdog(limit.unwrap_or_default())
            );
            Contradiction::new(
                "shorter_watchdog",
                planned.field("watchdog"),
                slave.watchdog_at_us,
                message,
            )
            .set_to(watchdog(time))
        })
    })
}
