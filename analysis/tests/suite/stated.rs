//! The typed plan says what the document states, and no more.

use crate::network;
use serde_json::{Value, json};
use tokenplan_analysis::Micros;
use tokenplan_analysis::plan::{Key, MasterKind, Place, Plan, Watchdog};

fn document() -> Value {
    json!({"format": 1, "name": "Line", "bus": {"baud": 1_500_000, "slot_time": "301 tbit"}, "masters": [
        {"address": 9, "kind": "Panel"},
        {"address": 2, "slaves": [
            {"address": 3, "watchdog": "30001 tbit", "deadline": "T#5ms"},
            {"address": 4, "watchdog": false},
            {"address": 5, "input_bytes": "0"}]}]})
}

#[test]
fn bit_times_are_resolved_to_the_safe_side_and_no_default_is_filled_in() {
    let plan = Plan::of(&network(&document()));
    assert_eq!(plan.bus.slot_time, Some(Micros::from_nanos(200_667)));
    assert_eq!((plan.bus.max_retries, &plan.faults), (None, &None));
    let watchdogs: Vec<_> = plan.slaves().map(|slave| slave.watchdog).collect();
    let time = Watchdog::After(Micros::from_nanos(20_000_666));
    assert_eq!(watchdogs, [time, Watchdog::Off, Watchdog::Unstated]);
    let sizes: Vec<_> = plan.slaves().map(|slave| slave.input_bytes).collect();
    assert_eq!(sizes, [None, None, Some(0)]);
}

#[test]
fn rows_keep_the_order_of_the_document_and_know_their_places() {
    let plan = Plan::from_stored(&document()).unwrap();
    assert_eq!(plan.masters[0].kind, Some(MasterKind::Panel));
    let slave = plan.slave_with_address(3).unwrap();
    assert_eq!(slave.place, Place::Slave(1, 0));
    assert_eq!(plan.slave(slave.place), Some(slave));
    assert_eq!(plan.master(slave.place).unwrap().address, 2);
    let written = plan.written(slave.place.field(Key::Deadline));
    assert_eq!(written, Some(&json!("T#5ms")));
}

#[test]
fn a_stored_plan_need_not_keep_the_rules_but_must_be_readable() {
    let mut document = document();
    document["masters"][0]["address"] = 2.into();
    assert!(Plan::from_stored(&document).is_ok());
    document["bus"]["slot_time"] = "soon".into();
    let errors = Plan::from_stored(&document).unwrap_err();
    assert_eq!(errors[0].path, "bus.slot_time");
}
