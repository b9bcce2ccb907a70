//! What hardware exports and GSD files state besides sizes.

use crate::support::{Output, Service, run};
use serde_json::{Value, json};

/// A master at address 2 with one slave at 3.
fn export(bus: &str, slave: &str, more: &str) -> Output {
    let text = format!(
        "FILEVERSION \"3.2\"\nSUBNET PROFIBUS , \"Yard\"\nBEGIN\n 2104 \"6\"\n 2101 \"31\"\n{bus}\nEND\n\
         RACK 0, SLOT 2, \"CPU\", \"DP\"\nMASTER DPSUBSYSTEM 1, \"Yard\", DPADDRESS 2\nBEGIN\nEND\n\
         DPSUBSYSTEM 1, DPADDRESS 3, \"GATE.GSD\", \"Gate\"\nBEGIN\n{slave}\nEND\n{more}"
    );
    run(&["import", "-"], text)
}

fn stations(output: &Output) -> Value {
    let plan = output.json();
    let masters = plan["masters"].as_array().unwrap().iter();
    masters
        .map(|master| json!([master["address"], master["kind"]]))
        .collect()
}

#[test]
fn cabling_becomes_segments_in_both_spellings() {
    for keys in [
        [
            "OPTICAL_RING",
            "CNT_OLM",
            "LWL_WIRE_LENGTH",
            "CNT_REPEATER",
            "CU_WIRE_LENGTH",
        ],
        ["10046", "2158", "2157", "2155", "2156"],
    ] {
        let lines = keys.iter().zip(["1", "2", "2.500", "1", "301"]);
        let bus: String = lines
            .map(|(key, value)| format!(" {key} \"{value}\"\n"))
            .collect();
        let output = export(&bus, "", "");
        assert_eq!(
            output.json()["segments"],
            json!([
                {"name": "Copper 1", "medium": "copper", "length": 100},
                {"name": "Copper 2", "medium": "copper", "length": 100},
                {"name": "Copper 3", "medium": "copper", "length": 101},
                {"name": "Optical ring", "medium": "fibre_ring", "length": 2500, "optical_modules": 2},
            ])
        );
        assert!(
            run(&["analyze", "-"], output.out)
                .out
                .contains("ring_needs_retries")
        );
    }
    assert!(export(" CNT_OLM \"0\"", "", "").json()["segments"].is_null());
    assert!(
        export(" CU_WIRE_LENGTH \"far\"", "", "")
            .err
            .contains("CU_WIRE_LENGTH is not a length")
    );
    assert!(
        export(" CNT_REPEATER \"99999999999\"", "", "")
            .err
            .contains("CNT_REPEATER is not a count")
    );
}

#[test]
fn stations_that_hold_the_token_become_panels() {
    let counted = export(" NETCONFIG_ENABLE \"1\"\n NETCONFIG_AKTIV \"3\"", "", "");
    assert_eq!(
        stations(&counted),
        json!([[2, null], [31, "panel"], [30, "panel"]])
    );
    assert!(counted.err.contains("real address"));
    for key in ["SLAVE_ACTIVE_PASSIVE", "111043"] {
        let active = export("", &format!(" {key} \"1\""), "");
        assert_eq!(stations(&active), json!([[2, null], [31, "panel"]]));
        assert!(active.err.contains("address 3 is an active slave"));
    }
    let processor = "RACK 0, SLOT 4, \"CP\", \"CP\"\nBEGIN\n PROFIBUSADDRESS \"7\"\n LINKED_SUBNETNAME \"Yard\"\nEND\n";
    assert_eq!(
        stations(&export("", "", processor)),
        json!([[2, null], [7, "panel"]])
    );
}

#[test]
fn a_constant_cycle_is_carried_over_while_it_is_switched_on() {
    let cycle = |output: &Output| output.json()["bus"]["constant_cycle"].clone();
    for [on, length, clock] in [
        ["2160", "2164", "10020"],
        ["AEQU_ENABLE", "AEQU_DP_TIME_INP", "AEQU_CLOCK_ENABLE"],
    ] {
        let imported = |is_on: u8, micros: u32| {
            export(
                &format!(" {on} \"{is_on}\"\n {length} \"{micros}\"\n {clock} \"1\""),
                "",
                "",
            )
        };
        let paced = imported(1, 4000);
        assert_eq!(cycle(&paced), "4000 us");
        assert!(paced.err.contains("read as 4000 µs") && paced.err.contains("isochronous"));
        assert_eq!(cycle(&imported(0, 4000)), Value::Null);
        assert!(imported(1, 0).err.contains("length is not stored"));
    }
}

#[test]
fn what_has_no_place_is_named() {
    let stray = "DPSUBSYSTEM 9, DPADDRESS 4, \"X.GSD\", \"X\"\nBEGIN\nEND\n";
    let output = export(" 2160 \"1\"\n 2149 \"2\"\n 2167 \"3\"", "", stray);
    assert_eq!(stations(&output), json!([[2, null]]));
    for words in [
        "constant cycle",
        "2 active stations",
        "repeaters: 3",
        "address 4 of system 9",
    ] {
        assert!(output.err.contains(words), "{words}: {}", output.err);
    }
    assert_eq!(export("", "", "").err.lines().count(), 2);
}

fn gsd(rest: &str) -> String {
    format!(
        "#Profibus_DP\nVendor_Name=\"Acme\"\nIdent_Number=0x1234\n1.5M_supp=1\nMaxTsdr_1.5M=150\n{rest}\n"
    )
}

#[test]
fn names_are_read_in_their_code_page() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, names) in [
        (
            WINDOWS_1251,
            &["Задвижка, 8 входов", "Привод", "Модуль ввода"][..],
        ),
        (GBK, &["数字量输入模块", "16路输出", "温度", "8 字节输入"]),
        (
            SHIFT_JIS,
            &["入力ユニット", "アナログ", "出力16点", "性能表"],
        ),
        (
            WINDOWS_1252,
            &[
                "Größe",
                "Zähler ±10 V, 20 °C",
                "Entrée réservée",
                "Maß ÄÖÜ für Türen",
            ],
        ),
    ] {
        for name in names {
            let text = gsd(&format!("Module=\"{name}\" 0x11\nEndModule"));
            let device = run(&["gsd", "-"], encoding.encode(&text).0).json();
            assert_eq!(device["modules"][0]["name"], *name);
            assert_eq!(device["modules"][0]["input_bytes"], 2);
        }
    }
}

fn with_device(rest: &str) -> Service {
    let service = Service::start();
    service
        .send("POST", "/api/v1/devices", &[], gsd(rest))
        .is(201);
    service
}

#[test]
fn open_slots_hold_their_default_modules() {
    let service = with_device(
        "Modular_Station=1\nMax_Module=3\n\
         Module=\"Status\" 0x13\n1\nEndModule\nModule=\"Short\" 0x21\n2\nEndModule\n\
         Module=\"Long\" 0x27\n3\nEndModule\nModule=\"Extra\" 0x10\n4\nEndModule\n\
         SlotDefinition\nSlot(1)=\"Head\" 1 1\nSlot(2)=\"Data\" 2 2 - 3\nEndSlotDefinition",
    );
    let plug =
        |modules: Value| service.post("/api/v1/devices/1/slave", &json!({"modules": modules}));
    for (modules, sizes) in [
        (json!([]), [4, 2]),
        (json!([2]), [4, 8]),
        (json!([0, 2]), [4, 8]),
        (json!([3]), [5, 2]),
    ] {
        let slave = plug(modules).is(200).json();
        assert_eq!(
            json!([slave["input_bytes"], slave["output_bytes"]]),
            json!(sizes)
        );
    }
    plug(json!([3, 3])).is(422).says("slots must hold");
    service.get("/devices/1").says("Status by default");
}

#[test]
fn a_master_gives_its_delay_and_is_no_slave() {
    let service = with_device("Station_Type=1\nTsdi_1.5M=180");
    assert_eq!(
        service.get("/api/v1/devices/1").json()["master"]["tsdi"]["1500000"],
        180
    );
    assert_eq!(
        service.get("/api/v1/devices").json()["items"][0]["master"],
        true
    );
    service
        .post("/api/v1/devices/1/slave", &json!({"modules": []}))
        .is(422)
        .says("is a master");
    for (bus_idle_time, expected) in [("", "180 tbit"), ("0.2 ms", "300 tbit")] {
        let form = [
            ("format", "1"),
            ("name", "Yard"),
            ("bus.baud", "1500000"),
            ("bus.idle_time", bus_idle_time),
            ("masters[0].address", "2"),
            ("picker.table", "masters[0].slaves"),
            ("picker.device", "1"),
            ("action", "plug"),
        ];
        let page = service
            .form("/projects/new", &form)
            .says(&format!("value=\"{expected}\""));
        assert!(!page.text.contains("masters[0].slaves[0].address"));
    }
}
