use crate::support::{Output, Service, example, repository, run};
use serde_json::{Value, json};
use std::io::{Cursor, Write};

pub fn fixture(name: &str) -> String {
    repository("server/tests/fixtures")
        .join(name)
        .to_str()
        .unwrap()
        .to_owned()
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default().compression_level(Some(1)),
            )
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[track_caller]
fn refuses(output: Output, cause: &str) {
    assert!(
        output.code == 2 && output.err.contains(cause),
        "expected `{cause}`, got {}: {}{}",
        output.code,
        output.err,
        output.out
    );
}

fn list(csv: impl AsRef<[u8]>) -> Output {
    run(&["import", "-", "--baud", "1500000"], csv)
}

#[test]
fn a_gsd_file_full_of_quirks_is_read() {
    let device = run(&["gsd", &fixture("terminal.gsd")], "").json();
    let figures = [
        "vendor",
        "model",
        "ident_number",
        "baud_rates",
        "max_tsdr",
        "min_slave_interval_us",
        "diagnosis_bytes",
    ]
    .map(|key| device[key].clone());
    assert_eq!(
        json!(figures),
        json!(["Müller; Söhne", "Terminal 16", 0xa1b, [500_000, 1_500_000, 12_000_000], {"500000": 15, "1500000": 25}, 2000, 16])
    );
    let modules: Vec<Value> = device["modules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|module| {
            json!([
                module["name"],
                module["input_bytes"],
                module["output_bytes"]
            ])
        })
        .collect();
    assert_eq!(
        json!(modules),
        json!([
            ["Head", 0, 0],
            ["8 in, 2 words out", 8, 4],
            ["Special; long", 5, 33],
            ["Cut short", 0, 0]
        ])
    );
    let warnings = device["warnings"].to_string();
    assert!(
        device["warnings"].as_array().unwrap().len() == 2
            && warnings.contains("Cut short")
            && warnings.contains("12000000"),
        "{warnings}"
    );
}

#[test]
fn the_length_of_a_diagnosis_is_kept_to_what_a_frame_holds() {
    for (line, bytes) in [
        ("Max_Diag_Data_Len = 0", json!(6)),
        ("Max_Diag_Data_Len = 255", json!(244)),
        ("", Value::Null),
    ] {
        let gsd = format!("#Profibus_DP\nIdent_Number = 1\n{line}\n");
        assert_eq!(run(&["gsd", "-"], gsd).json()["diagnosis_bytes"], bytes);
    }
}

#[test]
fn the_catalogue_takes_a_zip_whole_or_not_at_all_and_checks_a_devices_limits() {
    let service = Service::start();
    let gsd = bytes("terminal.gsd");
    service
        .send(
            "POST",
            "/api/v1/devices",
            &[],
            zipped(&[("a.gsd", &gsd), ("b.gsg", b"\x89PNG")]),
        )
        .is(422)
        .says("b.gsg");
    assert_eq!(service.get("/api/v1/devices").json()["total"], 0);
    service
        .send(
            "POST",
            "/api/v1/devices",
            &[],
            zipped(&[("x/A.GSD", &gsd), ("x/a.bmp", b"BM"), ("x/copy.gse", &gsd)]),
        )
        .is(201);
    assert_eq!(
        service.get("/api/v1/devices?search=M%C3%9CLLER").json()["total"],
        1
    );
    let slave =
        |modules: Value| service.post("/api/v1/devices/1/slave", &json!({"modules": modules}));
    let figures = slave(json!([1, 2])).is(200).json();
    assert_eq!(
        json!([
            figures["input_bytes"],
            figures["diagnosis_bytes"],
            figures["modules"][0],
            figures["max_tsdr_by_rate"]
        ]),
        json!([13, 16, "Head", [15, 25, 0]])
    );
    slave(json!([1, 1, 1]))
        .is(422)
        .says("4 modules")
        .says("24 input bytes");

    let form = [
        ("masters[0].address", "2"),
        ("picker.table", "masters[0].slaves"),
        ("picker.device", "1"),
        ("picker.1", "2"),
        ("action", "plug"),
    ];
    service
        .form("/projects/new", &form)
        .says("name=\"masters[0].slaves[0].input_bytes\" class=\"small\" value=\"16\"");
    service.get("/devices/1").says("Special; long");
    service.send("DELETE", "/api/v1/devices/1", &[], "").is(204);
}

#[test]
fn a_step7_export_gives_slaves_parameters_and_watchdogs() {
    refuses(
        run(&["import", &fixture("press.cfg")], ""),
        "--subnet: name one of the file's PROFIBUS subnets: “Hall” (",
    );
    let plan = run(&["import", &fixture("press.cfg"), "--subnet", "Hall"], "").json();
    assert_eq!(
        plan["bus"],
        json!({"baud": 1_500_000, "max_retries": 2, "hsa": 31, "gap_factor": 10, "slot_time": "300 tbit", "max_tsdr": "150 tbit"})
    );
    let slave = |address, name, inputs, outputs, watchdog| json!({"address": address, "name": name, "input_bytes": inputs, "output_bytes": outputs, "watchdog": watchdog, "device": "MADE_UP.GSD"});
    let slaves = [
        slave(10, "Pump \"A\"", 8, 4, "75000 tbit"),
        slave(11, "Valves (11)", 2, 6, "off"),
        slave(12, "Valves (12)", 16, 0, "75000 tbit"),
    ];
    assert_eq!(
        plan["masters"],
        json!([{"address": 2, "name": "Presse Süd", "slaves": slaves}])
    );
    assert_eq!(
        run(&["import", &fixture("press.cfg"), "--subnet", "Spare"], "").json()["masters"][0]["slaves"],
        json!(slaves[..1])
    );
    let sheet = run(&["parameters", "-"], plan.to_string()).out;
    assert!(
        sheet.contains("24000 bit times, 16 ms: ✓ keep it")
            && sheet.contains("the slowest that does"),
        "{sheet}"
    );
    refuses(
        run(&["import", "-"], &bytes("press.cfg")[..900]),
        "cut short",
    );
}

#[test]
fn two_stations_of_one_bus_merge() {
    let output = run(
        &[
            "import",
            &fixture("press.cfg"),
            &fixture("oven.cfg"),
            "--subnet",
            "Hall",
        ],
        "",
    );
    let plan = output.json();
    assert_eq!(
        json!([
            plan["masters"][0]["address"],
            plan["masters"][1]["slaves"][0]["name"],
            plan["bus"]["slot_time"]
        ]),
        json!([2, "Температура первой зоны", "320 tbit"])
    );
    assert!(output.err.contains("disagree on bus.slot_time"));
}

#[test]
fn a_tia_export_needs_its_baud_rate() {
    refuses(run(&["import", &fixture("cell.aml")], ""), "--baud");
    let slave = json!({"address": 6, "name": "Scale & feeder", "input_bytes": 17, "output_bytes": 4, "device": "MADE_UP.GSD"});
    let imported = Service::start()
        .send("POST", "/api/v1/import?baud=500000", &[], bytes("cell.aml"))
        .is(200)
        .json();
    assert_eq!(
        imported["plan"]["masters"],
        json!([{"address": 4, "name": "PLC", "slaves": [slave]}])
    );
    refuses(
        list(
            String::from_utf8(bytes("cell.aml"))
                .unwrap()
                .replace("Profibus", "Ethernet"),
        ),
        "PROFINET only",
    );
}

#[test]
fn lists_as_people_save_them_give_the_same_plan() {
    let clean = list(bytes("slaves.csv")).json();
    assert_eq!(
        clean["masters"][0]["slaves"][0],
        json!({"address": 3, "name": "Förderer", "input_bytes": 12, "output_bytes": 12, "deadline": "12.5 ms", "watchdog": "100 ms"})
    );
    let messy = "Line 2;;\r\n\r\nMASTER;Address;Name;Inputs [bytes];Output bytes;Deadline (ms);Watchdog in ms;Location\r\n2;3;Förderer;12,0;12 B;12,5;100;hall\r\n;;;\r\n2;4; Valves, left ;2;8;1 500;OFF;\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{}", messy.replace(';', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for saved in [
        messy.as_bytes(),
        &encoding_rs::WINDOWS_1252.encode(messy).0,
        &utf16,
    ] {
        let output = list(saved);
        assert_eq!(output.json(), clean);
        assert!(output.err.contains("“Location”"));
    }
}

#[test]
fn a_wrapped_name_becomes_one_line() {
    let csv = "master,address,name\n2,3,\"Förderer\nSüd, größer\"\n2,4,Pump";
    assert_eq!(
        list(csv).json()["masters"][0]["slaves"][0]["name"],
        "Förderer Süd, größer"
    );
}

#[test]
fn an_ambiguous_list_is_refused_by_row_and_column() {
    refuses(
        list("master;address;deadline (ms)\n\n2;3;1.500\n"),
        "row 3, column C: `1.500` could mean",
    );
    refuses(
        list("master,address,deadline\n2,3,12,5 ms\n"),
        "row 2, column D: has no header",
    );
    refuses(
        list("master,address,deadline\n2,3,20\n"),
        "row 2, column `deadline`: needs a unit",
    );
    refuses(
        list("master,address,dedline\n2,3,20 ms\n"),
        "did you mean `deadline`",
    );
    refuses(list("address,input_bytes\n3,4\n"), "--master");
}

#[test]
fn a_round_trip_through_any_format_loses_nothing_and_makes_no_formula() {
    let mut plan = run(&["export", "-"], example("bottling-line.yaml")).json();
    plan["segments"] = json!([{"name": "=HYPERLINK(\"x\")", "length": 80}]);
    plan["faults"] = json!({"bit_error_interval": "2,5 s"});
    plan["masters"][0]["live_list"] = true.into();
    plan["masters"][0]["flows"] = json!([{"name": "'007; \"x\"", "bit_rate": 64_000}]);
    (
        plan["masters"][1]["name"],
        plan["masters"][1]["slaves"][0]["modules"],
    ) = ("1.500".into(), json!(["a | b", "c"]));
    plan["masters"][1]["slaves"][1]["baud_rates"] = json!([1_500_000]);
    for format in ["csv", "xlsx", "yaml", "json"] {
        let file = run(&["export", "-", "--format", format], plan.to_string());
        assert_eq!(run(&["import", "-"], &file.bytes).json(), plan, "{format}");
        assert!(format != "csv" || file.out.contains("\"'=HYPERLINK"));
        assert_eq!(
            run(
                &["analyze", "-"],
                run(
                    &["import", "-"],
                    run(&["export", "--format", format], "").bytes
                )
                .out
            )
            .code,
            0
        );
    }
}

#[test]
fn wrong_and_oversized_files_are_named() {
    let gsdml = "<?xml version=\"1.0\"?><ISO15745Profile/>";
    refuses(run(&["gsd", "-"], gsdml), "PROFINET");
    refuses(list(gsdml), "GSDML");
    refuses(list(b"\xff\xd8\xff\xe0"), "JPEG picture");
    refuses(list(bytes("terminal.gsd")), "GSD file");
    refuses(
        list("Dear colleague,\nplease find attached"),
        "no header row",
    );
    refuses(
        list(format!(
            "<CAEXFile>{}{}</CAEXFile>",
            "<a>".repeat(100_000),
            "</a>".repeat(100_000)
        )),
        "nested deeper",
    );
    refuses(
        list(format!("FILEVERSION\n{}", "BEGIN\n".repeat(100))),
        "nested too deep",
    );
    let huge = vec![b' '; (32 << 20) + 1];
    refuses(list(&huge), "32 MiB");
    refuses(
        run(&["gsd", "-"], zipped(&[("bomb.gsd", &huge)])),
        "Once unpacked",
    );
    let nested = (0..3).fold(bytes("terminal.gsd"), |inner, _| {
        zipped(&[("inner.zip", &inner)])
    });
    refuses(run(&["gsd", "-"], nested), "nested too deep");
}
