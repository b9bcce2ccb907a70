//! An outside check of the whole path: a recording of profirust's DP master becomes a plan, an analysis and a comparison.
//! `TOKENPLAN_RECORD=1` writes the example's recording anew.

#[path = "../../../analysis/tests/suite/profirust_plant.rs"]
#[allow(dead_code)]
mod plant;

use crate::support::{repository, run};
use crate::writers::saleae;
use plant::{BAUD, Layout, Plant};
use serde_json::{Value, json};

const RECORDING: &str = "recordings/profirust.csv";
const PLAN: &str = "recordings/profirust.yaml";

/// Four slaves and a panel, with one diagnosis and one poll that is repeated.
fn recording() -> (Vec<u8>, Plant) {
    let layout = Layout {
        slaves: 4,
        data_bytes: 4,
        diagnosis_bytes: 32,
        ttr_bits: 6000,
        has_panel: true,
    };
    let mut plant = Plant::running(layout);
    plant.start_recording();
    plant.run_rounds(2);
    plant.slaves[1].has_diagnosis = true;
    plant.run_rounds(2);
    plant.slaves[2].misses_a_poll = true;
    plant.run_rounds(2);
    let in_nanoseconds = |(start, bytes): &(i64, Vec<u8>)| {
        (
            (start - plant.frames[0].0) * 1_000_000_000 / BAUD,
            bytes.clone(),
        )
    };
    let frames: Vec<_> = plant.frames.iter().map(in_nanoseconds).collect();
    (saleae(&frames, BAUD as u32), plant)
}

fn compared(plan: &Value) -> Value {
    let recording = repository(RECORDING);
    run(
        &[
            "capture",
            recording.to_str().unwrap(),
            "--plan",
            "-",
            "--json",
        ],
        plan.to_string(),
    )
    .json()
}

#[test]
fn a_recording_of_profirust_gives_its_plan_and_keeps_to_it() {
    let (bytes, plant) = recording();
    let path = repository(RECORDING);
    if std::env::var_os("TOKENPLAN_RECORD").is_some() {
        std::fs::write(&path, &bytes).unwrap();
    }
    assert!(
        std::fs::read(&path).unwrap() == bytes,
        "{RECORDING} is out of date"
    );

    let stated = run(&["export", repository(PLAN).to_str().unwrap()], "").json();
    let measured = compared(&stated);
    assert_eq!(
        (&measured["findings"], &measured["bad_frames"]),
        (&json!([]), &json!(0))
    );
    assert_eq!(measured["frames"], plant.frames.len());
    let of_slaves = |key: &str| {
        Value::from_iter(
            measured["slaves"]
                .as_array()
                .unwrap()
                .iter()
                .map(|slave| slave[key].clone()),
        )
    };
    assert_eq!(of_slaves("diagnoses"), json!([0, 1, 0, 0]));
    assert_eq!(of_slaves("retries"), json!([0, 0, 1, 0]));
    assert_eq!(of_slaves("input_bytes"), json!([4, 4, 4, 4]));

    let mut imported = run(&["import", path.to_str().unwrap()], "").json();
    assert_eq!(imported["masters"][0]["kind"], "panel");
    assert_eq!(
        imported["masters"][1]["slaves"].as_array().unwrap().len(),
        4
    );
    imported["bus"]["ttr"] = stated["bus"]["ttr"].clone();
    assert_eq!(compared(&imported)["findings"], json!([]));

    let mut without_panel = stated;
    without_panel["masters"].as_array_mut().unwrap().remove(0);
    assert_eq!(
        compared(&without_panel)["findings"][0]["code"],
        "unplanned_master"
    );
}
