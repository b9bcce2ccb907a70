//! Reads the masters and checks that addresses and names are unique.

use super::duration::Round::{Down, Up};
use super::node::Node;
use super::traffic::{Timing, at_high_priority};
use crate::model::{Bus, Line, MAX_DATA_BYTES, Master, MasterKind, Segment, Ticks, Updates};
use std::collections::HashMap;
use std::hash::Hash;

pub(super) fn read(
    root: &Node,
    bus: &Bus,
    segments: &[Segment],
    idle_times: &[Option<Ticks>],
    faults_add_retries: bool,
) -> Vec<Master> {
    let mut addresses = HashMap::new();
    let mut masters = Vec::new();
    let mut stations = 0;
    for (node, &idle_time) in root.rows("masters").zip(idle_times) {
        for station in [node.clone()].into_iter().chain(node.rows("slaves")) {
            stations += 1;
            if let Some(address) = station.integer("address") {
                claim(&mut addresses, address, &station, "address");
            }
        }
        masters.push(master(&node, bus, segments, idle_time, faults_add_retries));
    }
    masters.sort_by_key(|master| master.address);
    let count = masters.len() as i64;
    for (place, master) in (0..).zip(&mut masters) {
        master.pass = match &bus.line {
            Some(line) if !root.section("bus").has("ring_latency") => {
                master.own_line(line).token_pass()
            }
            // Passes differ by a tick at most and add up to τ exactly.
            _ => {
                (bus.ring_latency * (place + 1)).part(count)
                    - (bus.ring_latency * place).part(count)
            }
        };
        // The papers' masters ask only the stations that are there; a real one asks every other address up to HSA.
        master.live_list_polls *= if bus.line.is_some() {
            bus.hsa.max(stations)
        } else {
            stations
        };
    }
    masters
}

fn master(
    node: &Node,
    bus: &Bus,
    segments: &[Segment],
    idle_time: Option<Ticks>,
    faults_add_retries: bool,
) -> Master {
    let address = node.integer("address").unwrap_or_default() as u8;
    let mut master = Master {
        path: node.path.clone(),
        address,
        name: node
            .text("name")
            .map_or_else(|| format!("master {address}"), str::to_owned),
        kind: node.text("kind").map(MasterKind::named).unwrap_or_default(),
        idle_time,
        processing_time: node.duration("processing_time", Up).unwrap_or_default(),
        low_per_visit: node.integer("low_per_visit"),
        poll_list: node.duration("poll_list", Up).unwrap_or_default(),
        live_list_polls: i64::from(node.flag("live_list") == Some(true)),
        on_slow_ring: node.text("ring").map(|ring| ring == "slow"),
        ..Master::default()
    };
    master.has_rounds = node.rows("slaves").next().is_some()
        && (node
            .flag("stops_after_round")
            .unwrap_or(!bus.services.is_bare())
            || master.processing_time > Ticks::ZERO);
    master.may_go_on = master.has_rounds
        && node.flag("stops_after_round").is_none()
        && master.processing_time == Ticks::ZERO;
    if node.has("idle_time") {
        node.needs_baud("idle_time", "a master's own idle time needs");
    }
    let line = bus.line.as_ref().map(|line| master.own_line(line));
    let timing = Timing {
        line: line.as_ref(),
        faults_add_retries,
    };
    if master.kind != MasterKind::Plc && node.rows("streams").next().is_none() {
        node.needs_baud(
            "kind",
            "to size the traffic of a master that lists no streams, the plan needs",
        );
        master.low.extend(
            line.as_ref()
                .map(|line| Master::acyclic_traffic(line, &node.path, timing.retries(line))),
        );
    }
    master.updates = updates(node, &master, line.as_ref());
    let mut names = HashMap::new();
    let mut claim_name = |name: &str, row: &Node| {
        if !name.is_empty() {
            claim(&mut names, name.to_owned(), row, "name");
        }
    };
    for row in node.rows("streams") {
        let stream = timing.stream(&row);
        claim_name(&stream.message.name, &row);
        if row.text("priority") == Some("low") {
            master.low.push(stream);
        } else {
            master.streams.push(at_high_priority(stream));
        }
    }
    let mut unnamed = Vec::new();
    for row in node.rows("slaves") {
        let slave = timing.slave(&row, segments);
        // Two unnamed slaves share a name only by sharing an address, which is reported as such.
        if row.has("name") || !unnamed.contains(&slave.message.name) {
            claim_name(&slave.message.name, &row);
            unnamed.extend((!row.has("name")).then(|| slave.message.name.clone()));
        }
        master.slaves.push(slave);
    }
    for row in node.rows("flows") {
        let flow = timing.flow(&row);
        claim_name(&flow.message.name, &row);
        master.flows.push(flow);
    }
    master
}

/// `master` has its usual message by now, if it is a panel that lists no streams.
fn updates(node: &Node, master: &Master, line: Option<&Line>) -> Option<Updates> {
    for (key, partner) in [
        ("update_bytes", "update_period"),
        ("update_period", "update_bytes"),
    ] {
        if node.has(partner) && !node.has(key) {
            node.refuse(key, format!("is required with `{partner}`"));
        }
    }
    let (bytes, period) = node
        .integer("update_bytes")
        .zip(node.positive("update_period", Down))?;
    let Some(usual) = master.low.first() else {
        node.refuse(
            "update_bytes",
            "is for a `panel` or a `programming_device` that lists no streams",
        );
        return None;
    };
    Some(Updates {
        messages: (bytes + MAX_DATA_BYTES - 1) / MAX_DATA_BYTES,
        period,
        longest_cycle: usual.message.attempt.with_retries(line?.max_retries),
    })
}

pub(super) fn claim<T: Eq + Hash + std::fmt::Display>(
    taken: &mut HashMap<T, String>,
    value: T,
    node: &Node,
    key: &str,
) {
    match taken.get(&value) {
        Some(owner) => node.refuse(key, format!("{key} `{value}` is already taken by {owner}")),
        None => drop(taken.insert(value, node.path.clone())),
    }
}
