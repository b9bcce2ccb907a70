//! Starting a plan, the editor's shortcuts, and the badges of what it saves.

use crate::digest::digest;
use crate::support::{Reply, Service, plan};
use serde_json::{Value, json};

const LINE: [(&str, &str); 11] = [
    ("format", "1"),
    ("name", "Line"),
    ("bus.baud", "1500000"),
    ("masters[0].address", "2"),
    ("masters[0].slaves[0].address", "3"),
    ("masters[0].slaves[0].input_bytes", "2"),
    ("masters[0].slaves[1].address", "4"),
    ("masters[0].slaves[1].input_bytes", "2"),
    ("masters[0].slaves[1].deadline", "70 ms"),
    ("masters[0].slaves[2].address", "9"),
    ("masters[0].slaves[2].input_bytes", "2"),
];
const SET: (&str, &str) = ("action", "set:masters[0].slaves");
const DEADLINE: (&str, &str) = ("bulk.masters[0].slaves.deadline", "40 ms");
const ADDRESSES: &str = "bulk.masters[0].slaves.addresses";

fn post(service: &Service, more: &[(&str, &str)]) -> Reply {
    service.form("/projects/new", &[&LINE[..], more].concat())
}

fn opened(service: &Service, plan: &Value) -> Reply {
    let fields = [("source", &*plan.to_string()), ("action", "view:form")];
    service.form("/projects/new", &fields).is(200)
}

pub fn value<'a>(page: &'a Reply, input: &str) -> &'a str {
    let (_, tag) = page.text.split_once(&format!("name=\"{input}\"")).unwrap();
    let (_, rest) = tag.split_once("value=\"").unwrap();
    rest.split('"').next().unwrap()
}

fn deadlines(page: &Reply) -> [&str; 3] {
    [0, 1, 2].map(|row| value(page, &format!("masters[0].slaves[{row}].deadline")))
}

#[test]
fn a_new_plan_does_not_hold_before_its_slave_has_data() {
    let service = Service::start();
    for (start, baud) in [("dp", 1_500_000), ("pa", 31_250)] {
        let address = format!("/projects/new?start={start}");
        service.get("/projects/new").is(200).says(&address);
        let page = service.get(&address).is(200).says("outcome neutral");
        page.says(&format!("<option value=\"{baud}\" selected>"));
    }
    service.get("/projects/new?start=can").is(400);
    let mut empty = plan("Empty");
    empty["masters"][0]["slaves"] = json!([{"address": 5, "deadline": "50 ms"}]);
    opened(&service, &empty).says("outcome neutral");
    opened(&service, &plan("Filled")).says("outcome good");
}

#[test]
fn a_rate_that_is_not_on_offer_keeps_its_value() {
    let service = Service::start();
    for baud in [json!(750_000), json!("1.5 Mbit/s")] {
        let mut plan = plan("Unusual");
        plan["bus"]["baud"] = baud.clone();
        let text = baud.to_string().replace('"', "");
        opened(&service, &plan).says(&format!("<option value=\"{text}\" selected>"));
    }
}

#[test]
fn a_value_is_set_for_all_some_or_only_the_empty_slaves() {
    let service = Service::start();
    let only_empty = ("bulk.masters[0].slaves.only_empty", "on");
    for (choice, expected) in [
        ((ADDRESSES, ""), ["40 ms", "40 ms", "40 ms"]),
        ((ADDRESSES, "4-8, 9"), ["", "40 ms", "40 ms"]),
        (only_empty, ["40 ms", "70 ms", "40 ms"]),
    ] {
        let page = post(&service, &[SET, DEADLINE, choice]).is(200);
        assert_eq!(deadlines(&page), expected, "{choice:?}");
        assert_eq!(value(&page, DEADLINE.0), "");
    }
}

#[test]
fn a_slip_sets_nothing_and_a_value_that_was_not_set_stops_the_save() {
    let service = Service::start();
    for (slip, cause) in [
        (("bulk.masters[0].slaves.watchdog", "40"), "needs a unit"),
        (
            ("bulk.masters[0].slaves.diagnosis_bytes", "999"),
            "Diagnosis bytes: ",
        ),
        ((ADDRESSES, "3, 12"), "no slave at 12"),
        ((ADDRESSES, "9-3"), "neither an address nor a range"),
    ] {
        let page = post(&service, &[SET, DEADLINE, slip]).says(cause);
        assert_eq!(deadlines(&page), ["", "70 ms", ""]);
        assert_eq!(value(&page, slip.0), slip.1);
    }
    let unset = post(&service, &[("action", "save"), DEADLINE]);
    unset.is(422).says("has not been set");
}

#[test]
fn a_panel_gets_a_free_address_that_the_token_reaches() {
    let service = Service::start();
    let page = post(&service, &[("action", "panel")]).says("<option value=\"panel\" selected>");
    assert_eq!(value(&page, "masters[1].address"), "1");
    let full = [
        ("masters[1].address", "1"),
        ("bus.hsa", "4"),
        ("action", "panel"),
    ];
    post(&service, &full).says("No panel was added");
}

#[test]
fn a_panels_load_is_asked_for_in_tags_and_kept_in_bytes() {
    let service = Service::start();
    post(&service, &[("action", "panel")]).says("Tags per update");
    let save = |tags: &str| {
        let panel = [
            ("masters[1].address", "1"),
            ("masters[1].kind", "panel"),
            ("tags.masters[1]", tags),
            ("masters[1].update_period", "500 ms"),
            ("bus.parameter_broadcast", "false"),
            ("action", "save"),
        ];
        post(&service, &panel)
    };
    assert_eq!(
        value(&save("many").is(422), "masters[1].update_bytes"),
        "many tags"
    );
    save("100").is(303);
    let mut plan = service.get("/api/v1/projects/1").json()["plan"].clone();
    assert_eq!(plan["masters"][1]["update_bytes"], 2000);
    assert_eq!(plan["masters"][1]["update_period"], "500 ms");
    assert_eq!(plan["bus"]["parameter_broadcast"], false);
    let report = service.get("/projects/1/report").says("update bytes");
    report.says("update period").says("bus.parameter_broadcast");
    plan["masters"][1]["update_bytes"] = 900.into();
    service.put("/api/v1/projects/1", 1, &plan).is(200);
    service
        .get("/projects/1/history?from=1&to=2")
        .says("update_bytes");
}

#[test]
fn whether_a_master_stops_keeps_its_three_states() {
    let service = Service::start();
    for (id, (typed, stored)) in
        (1..).zip([("", None), ("false", Some(false)), ("true", Some(true))])
    {
        post(
            &service,
            &[("masters[0].stops_after_round", typed), ("action", "save")],
        )
        .is(303);
        let project = service.get(&format!("/api/v1/projects/{id}")).json();
        assert_eq!(
            project["plan"]["masters"][0]["stops_after_round"].as_bool(),
            stored
        );
        let page = service.get(&format!("/projects/{id}/edit")).text;
        let (_, rest) = page
            .split_once("name=\"masters[0].stops_after_round\"")
            .unwrap();
        let (options, _) = rest.split_once("</select>").unwrap();
        assert!(options.contains(&format!("value=\"{typed}\" selected")));
    }
}

#[test]
fn bus_parameters_stay_folded_unless_they_hold_an_error() {
    let service = Service::start();
    for (slot_time, is_open) in [("300 tbit", false), ("300", true), ("60 tbit", true)] {
        let page = post(&service, &[("bus.slot_time", slot_time)]);
        let shown = page.text.contains("id=\"advanced:bus\" open");
        assert_eq!(shown, is_open, "{slot_time}");
    }
}

#[test]
fn a_badge_is_green_only_if_a_limit_was_checked() {
    let service = Service::start();
    let slave = |more: Value| {
        let mut plan = plan("Line");
        plan["masters"][0]["slaves"] = json!([more]);
        plan
    };
    let revisions = [
        (
            slave(json!({"address": 5, "input_bytes": 2})),
            "○ unchecked",
        ),
        (
            slave(json!({"address": 5, "deadline": "9 ms"})),
            "○ unchecked",
        ),
        (
            slave(json!({"address": 5, "input_bytes": 2, "deadline": "1 us"})),
            "✗ fails",
        ),
    ];
    let project = service.create(&plan("Line"));
    service.get("/").says("✓ holds");
    for (base, (plan, badge)) in (1..).zip(&revisions) {
        service.put(&project, base, plan).is(200);
        assert!(!service.get("/").says(badge).text.contains("✓ holds"));
    }
    let history = digest(&service.get("/projects/1/history?from=1&to=2").text);
    let counts = ["✓ holds", "○ unchecked", "✗ fails"].map(|it| history.matches(it).count());
    assert_eq!(counts, [2, 3, 1], "{history}");
    service
        .form("/projects/1/revisions/2/restore", &[("base", "4")])
        .is(303);
    service.get("/").says("○ unchecked");
}
