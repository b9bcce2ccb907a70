//! Reads the typed plan from a document whose shape has been checked.

use super::{
    Bus, Chain, Dispatcher, Faults, Flow, Installed, Master, Plan, Segment, Slave, Stream, Watchdog,
};
use crate::model::{Behind, MasterKind, Medium, Micros, Profile, Ticks};
use crate::plan::duration::Round;
use crate::plan::node::{BitTime, Node};
use crate::plan::{Errors, Place, Scrutiny};
use serde_json::Value;
use std::sync::Arc;

pub(super) fn root<'a>(document: &'a Value, errors: &'a Errors) -> Node<'a> {
    let mut root = Node {
        value: document,
        path: String::new(),
        errors,
        scrutiny: Scrutiny::Stored,
        bit: BitTime::Absent,
    };
    root.bit = crate::plan::bus::bit_time(&root.section("bus"));
    root
}

pub(super) fn plan(document: Arc<Value>, errors: &Errors) -> Plan {
    let root = root(&document, errors);
    let given = |key: &str| root.has(key).then(|| root.section(key));
    let masters = root.rows("masters").enumerate();
    Plan {
        name: text(&root, "name").unwrap_or_default(),
        profile: root.text("profile").and_then(Profile::named),
        deadline_covers_start: root.text("deadline_covers") == Some("start"),
        bus: bus(&root.section("bus")),
        dispatcher: given("dispatcher").as_ref().map(dispatcher),
        faults: given("faults").as_ref().map(faults),
        installed: given("installed").as_ref().map(installed),
        segments: rows(&root, "segments", Place::Segment, segment),
        masters: masters.map(|(at, node)| master(&node, at)).collect(),
        chains: rows(&root, "chains", Place::Chain, chain),
        document: Arc::clone(&document),
    }
}

fn bus(node: &Node) -> Bus {
    Bus {
        baud: node.integer("baud"),
        ttr: up(node, "ttr"),
        constant_cycle: up(node, "constant_cycle"),
        ring_latency: up(node, "ring_latency"),
        gap_cycle: up(node, "gap_cycle"),
        late_gap_polls: node.flag("late_gap_polls"),
        slot_time: up(node, "slot_time"),
        idle_time: up(node, "idle_time"),
        min_tsdr: up(node, "min_tsdr"),
        max_tsdr: up(node, "max_tsdr"),
        setup_time: up(node, "setup_time"),
        quiet_time: up(node, "quiet_time"),
        max_retries: node.integer("max_retries"),
        hsa: node.integer("hsa"),
        gap_factor: node.integer("gap_factor"),
        line_delay: up(node, "line_delay"),
        min_slave_interval: up(node, "min_slave_interval"),
        slow_ttr: up(node, "slow_ttr"),
        global_control: node.flag("global_control"),
        parameter_broadcast: node.flag("parameter_broadcast"),
        diagnoses_per_round: node.integer("diagnoses_per_round"),
        gap_scan_after_claim: node.flag("gap_scan_after_claim"),
    }
}

fn dispatcher(node: &Node) -> Dispatcher {
    Dispatcher {
        cycle: down(node, "cycle"),
        holds_all_traffic: node.text("traffic").map(|word| word == "all"),
        effort: node.integer("effort"),
    }
}

fn faults(node: &Node) -> Faults {
    Faults {
        bit_error_interval: down(node, "bit_error_interval"),
        burst_interval: down(node, "burst_interval"),
        burst_bits: node.integer("burst_bits"),
    }
}

fn installed(node: &Node) -> Installed {
    Installed {
        ttr: up(node, "ttr"),
        watchdog: down(node, "watchdog"),
        typical_cycle: up(node, "typical_cycle"),
    }
}

fn segment(node: &Node, place: Place) -> Segment {
    Segment {
        place,
        name: text(node, "name").unwrap_or_default(),
        medium: node.text("medium").map(Medium::named),
        length: node.integer("length"),
        stations: node.integer("stations"),
        optical_modules: node.integer("optical_modules"),
        supply_volts: node.value["supply_volts"].as_f64(),
        supply_milliamps: node.value["supply_milliamps"].as_f64(),
        ohms_per_km: node.value["ohms_per_km"].as_f64(),
        fisco: node.flag("fisco"),
    }
}

fn chain(node: &Node, place: Place) -> Chain {
    Chain {
        place,
        name: text(node, "name").unwrap_or_default(),
        input: address(node, "input"),
        output: address(node, "output"),
        task_cycle: up(node, "task_cycle"),
        input_delay: up(node, "input_delay"),
        output_delay: up(node, "output_delay"),
        deadline: down(node, "deadline"),
    }
}

fn master(node: &Node, at: usize) -> Master {
    Master {
        place: Place::Master(at),
        address: address(node, "address"),
        name: text(node, "name"),
        kind: node.text("kind").map(MasterKind::named),
        low_per_visit: node.integer("low_per_visit"),
        poll_list: up(node, "poll_list"),
        live_list: node.flag("live_list"),
        on_slow_ring: node.text("ring").map(|word| word == "slow"),
        idle_time: up(node, "idle_time"),
        update_bytes: node.integer("update_bytes"),
        update_period: down(node, "update_period"),
        stops_after_round: node.flag("stops_after_round"),
        processing_time: up(node, "processing_time"),
        slaves: rows(node, "slaves", |row| Place::Slave(at, row), slave),
        streams: rows(node, "streams", |row| Place::Stream(at, row), stream),
        flows: rows(node, "flows", |row| Place::Flow(at, row), flow),
    }
}

fn slave(node: &Node, place: Place) -> Slave {
    Slave {
        place,
        address: address(node, "address"),
        name: text(node, "name"),
        input_bytes: node.integer("input_bytes"),
        output_bytes: node.integer("output_bytes"),
        deadline: down(node, "deadline"),
        watchdog: watchdog(node),
        segment: text(node, "segment"),
        milliamps: node.value["milliamps"].as_f64(),
        fault_milliamps: node.value["fault_milliamps"].as_f64(),
        position: node.integer("position"),
        spur_length: node.integer("spur_length"),
        max_tsdr: up(node, "max_tsdr"),
        min_interval: up(node, "min_interval"),
        diagnosis_bytes: node.integer("diagnosis_bytes"),
        isochronous: node.flag("isochronous"),
        tbase_dp: node.integer("tbase_dp"),
        tdp_min: node.integer("tdp_min"),
        tdp_max: node.integer("tdp_max"),
        tbase_io: node.integer("tbase_io"),
        ti_min: node.integer("ti_min"),
        to_min: node.integer("to_min"),
        device: text(node, "device"),
        modules: texts(node, "modules"),
        baud_rates: node.integers("baud_rates"),
        max_tsdr_by_rate: node.integers("max_tsdr_by_rate"),
        link_delay: up(node, "link_delay"),
        behind: node.text("behind").map(Behind::named),
        f_device_time: up(node, "f_device_time"),
        f_host_time: up(node, "f_host_time"),
        f_watchdog: down(node, "f_watchdog"),
    }
}

fn stream(node: &Node, place: Place) -> Stream {
    Stream {
        place,
        name: text(node, "name").unwrap_or_default(),
        is_low_priority: node.text("priority") == Some("low"),
        cycle: up(node, "cycle"),
        request_bytes: node.integer("request_bytes"),
        response_bytes: node.integer("response_bytes"),
        deadline: down(node, "deadline"),
        period: down(node, "period"),
        overhead: up(node, "overhead"),
        is_ip: node.text("protocol") == Some("ip"),
    }
}

fn flow(node: &Node, place: Place) -> Flow {
    Flow {
        place,
        name: text(node, "name").unwrap_or_default(),
        period: down(node, "period"),
        cycle: up(node, "cycle"),
        bit_rate: node.integer("bit_rate"),
        fragment_bytes: node.integer("fragment_bytes"),
        bytes: node.integer("bytes"),
        jitter: down(node, "jitter"),
        offset: node.integer("offset"),
    }
}

fn watchdog(slave: &Node) -> Watchdog {
    match down(slave, "watchdog") {
        Some(time) => Watchdog::After(time),
        None if slave.text("watchdog") == Some("off") => Watchdog::Off,
        None => Watchdog::Unstated,
    }
}

fn rows<T>(
    node: &Node,
    key: &str,
    place: impl Fn(usize) -> Place,
    read: fn(&Node, Place) -> T,
) -> Vec<T> {
    let rows = node.rows(key).enumerate();
    rows.map(|(at, row)| read(&row, place(at))).collect()
}

fn up(node: &Node, key: &str) -> Option<Micros> {
    node.duration(key, Round::Up).map(Ticks::up)
}

fn down(node: &Node, key: &str) -> Option<Micros> {
    node.duration(key, Round::Down).map(Ticks::down)
}

fn text(node: &Node, key: &str) -> Option<String> {
    node.text(key).map(str::to_owned)
}

fn texts(node: &Node, key: &str) -> Vec<String> {
    let items = node.value[key].as_array().into_iter().flatten();
    items.filter_map(Value::as_str).map(str::to_owned).collect()
}

fn address(node: &Node, key: &str) -> u8 {
    node.integer(key).unwrap_or_default() as u8
}
