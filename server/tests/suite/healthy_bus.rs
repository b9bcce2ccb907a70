//! Imports and new lines take the bus to be healthy, and leave the choice to the engineer.

use crate::editor::value;
use crate::files::fixture;
use crate::support::{Service, plan, run};
use serde_json::{Value, json};

const LIST: &str = "master;address;input bytes\n2;5;20\n";
const SENTENCE: &str = "at most one damaged frame a second";

fn healthy() -> Value {
    json!({"bit_error_interval": "1 s"})
}

#[test]
fn an_import_says_that_the_bus_is_healthy_unless_it_is_a_whole_plan() {
    let list = run(&["import", "-", "--baud", "1500000"], LIST);
    for output in [list, run(&["import", &fixture("oven.cfg")], "")] {
        assert_eq!(output.json()["faults"], healthy());
        assert_eq!(output.err.matches(SENTENCE).count(), 1);
    }
    let own = plan("Own").to_string();
    let exported = run(&["export", "-", "--format", "csv"], &own).out;
    let no_retries = format!("setting;value\nbus.baud;1500000\nbus.max_retries;0\n\n{LIST}");
    for file in [own.into_bytes(), exported.into(), no_retries.into()] {
        assert_eq!(run(&["import", "-"], file).json()["faults"], Value::Null);
    }
}

#[test]
fn importing_again_keeps_the_choice() {
    let service = Service::start();
    for (id, faults) in [(1, None), (2, Some(json!({"bit_error_interval": "50 ms"})))] {
        let mut chosen = plan("Line");
        if let Some(faults) = faults {
            chosen["faults"] = faults;
        }
        service.create(&chosen);
        let address = format!("/api/v1/projects/{id}/import?baud=1500000");
        let update = service.send("POST", &address, &[], LIST).is(200).json();
        assert_eq!(update["plan"]["faults"], chosen["faults"]);
        let review = service.send("POST", &format!("/import?project={id}"), &[], LIST);
        assert!(!review.is(200).text.contains("bit_error_interval"));
    }
}

#[test]
fn one_click_changes_it_but_wipes_out_no_stated_figure() {
    let service = Service::start();
    for start in ["dp", "pa"] {
        let page = service.get(&format!("/projects/new?start={start}"));
        page.says(SENTENCE);
    }
    for (before, button, after) in [
        ("1 s", "noise:every_retry", ""),
        ("", "noise:healthy", "1 s"),
        ("50 ms", "noise:every_retry", "50 ms"),
    ] {
        let form = [("faults.bit_error_interval", before), ("action", button)];
        let input =
            format!("name=\"faults.bit_error_interval\" class=\"figure\" value=\"{after}\"");
        service.form("/projects/new", &form).says(&input);
    }
}

#[test]
fn the_report_gives_the_figure_with_every_retry_and_folds_the_curves() {
    let slaves: Vec<Value> = (3..9)
        .map(|address| json!({"address": address, "input_bytes": 32, "deadline": "7 ms", "diagnosis_bytes": 6}))
        .collect();
    let mut plan = json!({"format": 1, "name": "Line", "profile": "fifo",
        "bus": {"baud": 1_500_000, "ttr": "30 ms", "max_retries": 3}, "masters": [{"address": 2, "slaves": slaves}]});
    let service = Service::start();
    let noisy = service.post("/api/v1/analyze", &plan).is(200).json();
    let gap = &noisy["profiles"]["fifo"]["masters"][0]["streams"][0]["response_us"];
    assert!(gap.as_f64() > Some(7_000.0), "{gap}");

    plan["faults"] = healthy();
    let result = service.post("/api/v1/analyze", &plan).json();
    assert_eq!(result["outcome"], "holds");
    assert_eq!(
        result["faults"]["every_retry"],
        json!({"longest_gap_us": gap, "keeps_limits": false})
    );
    service.create(&plan);
    let report = service.get("/projects/1/report");
    let report = report.says("allow for one damaged frame every 1");
    let report = report.says("If every frame needed all its retries");
    let unfolded = "<details class=\"optional\" open>";
    assert!(!report.says("could be missed").text.contains(unfolded));

    plan["faults"] = json!({"burst_interval": "1 s", "burst_bits": 20});
    service.create(&plan);
    service.get("/projects/2/report").says(unfolded);
}

/// A drive manual's example: 12 Mbit/s, a base of 125 µs and a cycle of 1 ms.
#[test]
fn one_servo_holds_in_a_cycle_of_1_ms_from_the_starter() {
    let service = Service::start();
    let starter = service.get("/projects/new?start=dp");
    let typed = [
        ("input_bytes", "18"),
        ("output_bytes", "18"),
        ("diagnosis_bytes", "64"),
        ("deadline", "2 ms"),
        ("isochronous", "true"),
        ("tbase_dp", "1500"),
        ("tdp_min", "8"),
        ("tdp_max", "256"),
        ("tbase_io", "1500"),
        ("ti_min", "2"),
        ("to_min", "1"),
    ]
    .map(|(key, value)| (format!("masters[0].slaves[0].{key}"), value));
    let kept = [
        "format",
        "name",
        "faults.bit_error_interval",
        "masters[0].address",
        "masters[0].slaves[0].address",
    ];
    let mut form = vec![
        ("bus.baud", "12000000"),
        ("bus.constant_cycle", "1 ms"),
        ("action", "save"),
    ];
    form.extend(kept.map(|input| (input, value(&starter, input))));
    form.extend(typed.iter().map(|(input, value)| (input.as_str(), *value)));
    service.form("/projects/new", &form).is(303);
    service.get("/").says("✓ holds");
}
