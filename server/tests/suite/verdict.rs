//! Report, editor, project list, API and command line show one verdict.

use crate::digest::digest;
use crate::support::{Service, run};
use serde_json::{Value, json};

fn line(slave: Value, more: Value) -> Value {
    let mut row = json!({"address": 5, "input_bytes": 2, "output_bytes": 2});
    row.as_object_mut()
        .unwrap()
        .extend(slave.as_object().cloned().unwrap());
    let masters = json!([{"address": 1, "kind": "panel"}, {"address": 2, "slaves": [row]}]);
    let mut plan =
        json!({"format": 1, "name": "Line", "bus": {"baud": 1_500_000}, "masters": masters});
    plan.as_object_mut()
        .unwrap()
        .extend(more.as_object().cloned().unwrap());
    plan
}

#[test]
fn every_way_to_ask_gives_the_same_outcome() {
    let service = Service::start();
    let watchdog = json!({"watchdog": "100 ms"});
    for (plan, outcome, headline) in [
        (
            line(watchdog.clone(), json!({})),
            "holds",
            "✓ This bus keeps every stated limit",
        ),
        (
            line(watchdog, json!({"installed": {"ttr": "200 ms"}})),
            "conditional",
            "! This bus needs another T",
        ),
        (
            line(json!({}), json!({})),
            "unchecked",
            "○ No deadline or watchdog to check",
        ),
        (
            line(json!({}), json!({"installed": {"watchdog": "1 ms"}})),
            "fails",
            "✗ This bus can fail as planned",
        ),
    ] {
        let project = service.post("/api/v1/projects", &plan).is(201).json();
        let listed = service.get("/api/v1/projects").json();
        let outcomes = [
            &project["outcome"],
            &project["result"]["outcome"],
            &listed["items"][0]["outcome"],
        ];
        assert_eq!(outcomes, [outcome; 3]);
        service.get("/").says(&format!(" {outcome}</span>"));
        for page in ["report", "edit"] {
            service
                .get(&format!("/projects/{}/{page}", project["id"]))
                .says(headline);
        }
        let exit = |arguments: &[&str]| run(arguments, plan.to_string()).code;
        assert_eq!(
            exit(&["analyze", "-", "--strict"]),
            i32::from(outcome != "holds")
        );
        assert_eq!(exit(&["analyze", "-"]), i32::from(outcome == "fails"));
    }
}

#[test]
fn an_f_watchdog_that_trips_in_a_disturbance_counts_among_the_watchdogs() {
    let safety = json!({"watchdog": "1 s", "diagnosis_bytes": 6, "f_device_time": "10 ms", "f_host_time": "10 ms", "f_watchdog": "26 ms"});
    let mut plan = line(safety, json!({}));
    plan["masters"].as_array_mut().unwrap().remove(0);
    let service = Service::start();
    let project = service.post("/api/v1/projects", &plan).is(201).json();
    assert_eq!(project["outcome"], "holds");
    let report = digest(
        &service
            .get(&format!("/projects/{}/report", project["id"]))
            .text,
    );
    assert!(
        report.contains("rare events can trip a watchdog")
            && report.contains("✗ an F_WD_Time can trip"),
        "{report}"
    );
}
