//! Slaves that are in a plan already get their figures from the catalogue.

use crate::support::Service;
use serde_json::{Value, json};

/// With the file name, ident number and diagnosis length of each device.
fn with_catalogue(devices: &[(&str, u32, u32)]) -> Service {
    let (service, folder) = (Service::start(), tempfile::tempdir().unwrap());
    for (name, ident, diagnosis) in devices {
        let path = folder.path().join(name);
        let text = format!(
            "#Profibus_DP\nVendor_Name=\"Acme\"\nModel_Name=\"Unit {diagnosis}\"\nIdent_Number={ident}\n\
             1.5M_supp=1\nMaxTsdr_1.5M=25\nMin_Slave_Intervall=2\nMax_Diag_Data_Len={diagnosis}\n\
             Module=\"Word\" 0x31\nEndModule\n"
        );
        std::fs::write(&path, text).unwrap();
        let arguments = [
            "gsd",
            path.to_str().unwrap(),
            "--add-to",
            &service.database(),
        ];
        assert_eq!(crate::support::run(&arguments, "").code, 0);
    }
    service
}

/// Slaves from address 3 on, with the file name and ident number of each.
fn export(slaves: &[(&str, u32)]) -> String {
    let head = "FILEVERSION \"3.2\"\nSUBNET PROFIBUS , \"Yard\"\nBEGIN\n 2104 \"6\"\nEND\n\
        RACK 0, SLOT 2, \"CPU\", \"DP\"\nMASTER DPSUBSYSTEM 1, \"Yard\", DPADDRESS 2\nBEGIN\nEND\n";
    let record = |(address, (file, ident)): (u8, &(&str, u32))| {
        format!(
            "DPSUBSYSTEM 1, DPADDRESS {address}, \"{file}\", \"S{address}\"\nBEGIN\n PNO_IDENT_NO \"{ident}\"\nEND\n"
        )
    };
    (3..)
        .zip(slaves)
        .map(record)
        .fold(head.into(), |text, record| text + &record)
}

fn lengths(plan: &Value) -> Value {
    let slaves = plan["masters"][0]["slaves"].as_array().unwrap().iter();
    slaves.map(|it| it["diagnosis_bytes"].clone()).collect()
}

#[test]
fn an_export_is_matched_by_name_and_then_by_ident_number() {
    let service = with_catalogue(&[
        ("gate1.gse", 7, 10),
        ("gate2.gsd", 7, 20),
        ("lift.gsd", 8, 30),
    ]);
    let file = export(&[
        ("GATE2.GSG", 7),
        ("HOIST.GSD", 8),
        ("GATE3.GSD", 7),
        ("LIFT.GSD", 9),
    ]);
    let reply = service
        .send("POST", "/api/v1/import", &[], file.clone())
        .is(200);
    let plan = &reply.json()["plan"];
    assert_eq!(lengths(plan), json!([20, 30, null, null]));
    let slave = &plan["masters"][0]["slaves"][0];
    assert_eq!(
        json!([
            slave["min_interval"],
            slave["baud_rates"],
            slave["max_tsdr_by_rate"]
        ]),
        json!(["200 us", [1_500_000], [25]])
    );
    reply
        .says("gate2.gsd gave its figures to slave 3.")
        .says("slave 4. Only the ident number matches")
        .says("could be that of slave 5, and they differ");
    service
        .send("POST", "/import", &[], file)
        .says("gate2.gsd gave its figures");
}

#[test]
fn importing_again_fills_gaps_and_keeps_what_was_entered() {
    let service = with_catalogue(&[("gate.gsd", 7, 20)]);
    let slaves = json!([{"address": 3, "diagnosis_bytes": 12}, {"address": 4}]);
    service.create(&json!({"format": 1, "name": "Yard", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": slaves}]}));
    let file = export(&[("GATE.GSD", 7); 3]);
    let update = service.send("POST", "/api/v1/projects/1/import", &[], file);
    assert_eq!(lengths(&update.is(200).json()["plan"]), json!([12, 20, 20]));
}

#[test]
fn the_picker_gives_a_slave_its_device_and_keeps_its_sizes() {
    let service = with_catalogue(&[("gate.gsd", 7, 20), ("lift.gsd", 8, 30)]);
    let post = |more: &[(&str, &str)]| {
        let plan = [
            ("masters[0].address", "2"),
            ("masters[0].slaves[0].address", "3"),
            ("masters[0].slaves[0].input_bytes", "9"),
            ("masters[0].slaves[0].diagnosis_bytes", "99"),
            ("masters[0].slaves[0].device", "GATE.GSG"),
        ];
        service.form("/projects/new", &[&plan, more].concat())
    };
    post(&[("action", "catalogue:masters[0].slaves[0]")]).says("1 of 1 shown");
    let input =
        |key: &str, value: u32| format!("slaves[0].{key}\" class=\"small\" value=\"{value}\"");
    for (plugged, input_bytes) in [("", 9), ("1", 2)] {
        let page = post(&[
            ("picker.table", "masters[0].slaves[0]"),
            ("picker.device", "1"),
            ("picker.0", plugged),
            ("action", "plug"),
        ]);
        let page = page
            .says(&input("diagnosis_bytes", 20))
            .says(&input("input_bytes", input_bytes));
        assert!(!page.says("Acme Unit 20").text.contains("slaves[1]"));
    }
}
