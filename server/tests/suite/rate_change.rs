//! Choosing another baud rate in the editor.

use crate::support::{Reply, Service};
use serde_json::{Value, json};
use std::collections::BTreeMap;

type Form = BTreeMap<String, String>;

/// As a STEP 7 project gives it, with one slave from the catalogue.
fn imported() -> Value {
    json!({"format": 1, "name": "Line",
        "bus": {"baud": 1_500_000, "slot_time": "300 tbit", "idle_time": "37 tbit", "min_tsdr": "11 tbit", "max_tsdr": "150 tbit",
            "setup_time": "1 tbit", "quiet_time": "0 tbit", "max_retries": 1, "hsa": 31, "min_slave_interval": "150 tbit"},
        "installed": {"ttr": "30000 tbit", "watchdog": "75000 tbit", "typical_cycle": "900 tbit"},
        "masters": [{"address": 2, "slaves": [
            {"address": 3, "input_bytes": 2, "watchdog": "50 ms"},
            {"address": 4, "input_bytes": 2, "max_tsdr": "25 tbit", "baud_rates": [1_500_000, 12_000_000], "max_tsdr_by_rate": [25, 200]}]}]})
}

/// What a browser would post of the page, but for the selections other than the rate.
fn form_of(page: &Reply) -> Form {
    let attribute = |tag: &str, name: &str| {
        let (_, rest) = tag.split_once(&format!(" {name}=\""))?;
        Some(rest.split('"').next()?.replace("&#34;", "\""))
    };
    let tags = page.text.split("<input").skip(1);
    tags.filter_map(|tag| {
        let tag = tag.split('>').next()?.replace('\n', " ");
        attribute(&tag, "name").zip(attribute(&tag, "value"))
    })
    .collect()
}

fn post(service: &Service, path: &str, form: &Form, typed: &[(&str, &str)]) -> Reply {
    let mut fields: BTreeMap<&str, &str> = form.iter().map(|(k, v)| (&**k, &**v)).collect();
    fields.extend(typed.iter().copied());
    service.form(path, &Vec::from_iter(fields))
}

/// The service, the project's address in the API, its editor's address, and the editor's form.
fn opened() -> (Service, String, String, Form) {
    let service = Service::start();
    let project = service.create(&imported());
    let editor = format!("{}/edit", project.trim_start_matches("/api/v1"));
    let form = form_of(&service.get(&editor).is(200));
    (service, project, editor, form)
}

const FASTER: (&str, &str) = ("bus.baud", "12000000");
const SAVE: (&str, &str) = ("action", "save");

#[test]
fn the_figures_of_the_old_rate_move_and_are_shown_before_they_are_saved() {
    let (service, project, editor, form) = opened();
    let page = post(&service, &editor, &form, &[FASTER, SAVE])
        .is(422)
        .says("Not saved yet")
        .says("from 1.5 Mbit/s to 12 Mbit/s")
        .says("the slot time goes from 300 to 1000 tbit")
        .says("max T_SDR goes from 150 to 800 tbit")
        .says("the retry limit goes from 1 to 4")
        .says("max T_SDR of 1 slave")
        .says("“Installed T_TR”");
    assert_eq!(service.get(&project).json()["plan"], imported());

    post(&service, &editor, &form_of(&page), &[FASTER, SAVE]).is(303);
    let plan = service.get(&project).json()["plan"].take();
    let bus = json!({"baud": 12_000_000, "hsa": 31, "min_slave_interval": "100 µs"});
    assert_eq!(plan["bus"], bus);
    assert_eq!(plan["installed"], json!({"watchdog": "50 ms"}));
    let mut slaves = imported()["masters"][0]["slaves"].take();
    slaves[1].as_object_mut().unwrap().remove("max_tsdr");
    assert_eq!(plan["masters"][0]["slaves"], slaves);
}

#[test]
fn what_is_typed_in_the_same_step_stays() {
    let (service, _, editor, form) = opened();
    let typed = [
        ("bus.slot_time", "2000 tbit"),
        ("installed.watchdog", "600000 tbit"),
        ("masters[0].slaves[1].max_tsdr", "100 tbit"),
    ];
    let page = post(&service, &editor, &form, &[&typed[..], &[FASTER]].concat()).is(200);
    let form = form_of(&page);
    for (input, text) in typed {
        assert_eq!(form[input], text);
    }
    assert_eq!(form["bus.max_tsdr"], "");
    assert!(!page.text.contains("the slot time goes"));
}

#[test]
fn the_live_check_is_of_the_moved_plan_and_only_a_new_rate_moves_it() {
    let (service, _, _, form) = opened();
    let preview = |typed| post(&service, "/preview", &form, &[typed]).json();
    for (baud, is_moved, slot_time) in [
        (FASTER.1, true, "1000 tbit"),
        ("1500000", false, "300 tbit"),
    ] {
        let answer = preview(("bus.baud", baud));
        assert_eq!(answer["needsRedrawing"], is_moved);
        assert_eq!(answer["placeholders"]["bus.slot_time"], slot_time);
    }
}
