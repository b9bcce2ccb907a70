//! Lists as people keep them: nothing is misread, and nothing is left out without a word.

use crate::support::{Output, Service, run};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use serde_json::{Value, json};

fn import(file: impl AsRef<[u8]>, options: &[&str]) -> Output {
    let usual = ["import", "-", "--baud", "1500000", "--master", "2"];
    run(&[&usual, options].concat(), file)
}

fn slaves(output: &Output) -> Value {
    let plan = output.json();
    assert_eq!(plan["masters"].as_array().unwrap().len(), 1, "{plan}");
    plan["masters"][0]["slaves"].clone()
}

#[track_caller]
fn says(output: &Output, text: &str) {
    assert!(
        output.err.contains(text),
        "`{text}` is not in {}",
        output.err
    );
}

#[track_caller]
fn refuses(output: Output, text: &str) {
    assert_ne!(output.code, 0, "{}", output.out);
    says(&output, text);
}

fn workbook(rows: &str, finish: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(rows.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    finish(&mut book);
    book.save_to_buffer().unwrap()
}

fn first(book: &mut Workbook) -> &mut Worksheet {
    book.worksheet_from_index(0).unwrap()
}

#[test]
fn usual_titles_and_units_give_the_same_slave() {
    let expected = json!([{"address": 7, "name": "Lift", "input_bytes": 6, "output_bytes": 2, "watchdog": "30 ms"}]);
    for csv in [
        "Station address,Slave name,Words in,Output words,Response monitoring time (ms)\n7,Lift,3,1,30",
        "DP-Adresse;Bezeichnung;Eingänge (Byte);Ausgangsworte;Ansprechüberwachung [ms]\n7;Lift;6;1;30",
        "Adr.;Teilnehmer;E-Bytes;Länge Ausgänge;Ansprechüberwachungszeit in ms\n7;Lift;6;2;30",
        "Node,Name,Input bits,Number of output bits,WD\n7,Lift,41,16,30 ms",
        "Address,Name,Inputs,Outputs,Watchdog\n7,Lift,3 words,2 Byte,30 msec",
        "Address,Name,Inputs,Outputs,Watchdog\n-,,[words],bytes,in ms\n7,Lift,3,2,30",
        ",,Words,,ms\nAddress,Name,In,Out,Watchdog\n7,Lift,3,1,30",
        "Address,Name,Input,Output,Watchdog\n,,length,length,time (ms)\n7,Lift,6,2,30",
    ] {
        assert_eq!(slaves(&import(csv, &[])), expected, "{csv}");
    }
}

#[test]
fn a_list_is_of_masters_only_if_it_says_so() {
    assert_eq!(
        slaves(&import("Address,Name\n7,Lift", &[])),
        json!([{"address": 7, "name": "Lift"}])
    );
    for csv in [
        "Masters\nAddress,Name\n7,PLC",
        "Address,Name,Kind\n7,PLC,plc",
    ] {
        let csv = format!("{csv}\nMaster,Name,Priority,Cycle\n7,Alarm,low,1 ms");
        assert_eq!(import(csv, &[]).json()["masters"][0]["name"], "PLC");
    }
}

const UNKNOWN: &str = "Address,Tx,Limit,Place\n7,4,12,hall\n";

#[test]
fn a_column_that_could_be_a_size_or_a_time_is_mapped_or_skipped() {
    refuses(
        import(UNKNOWN, &[]),
        "row 1, column B: the column `Tx` (4) could be",
    );
    refuses(import(UNKNOWN, &["--column", "Tx=nonsense"]), "is no field");
    refuses(
        import(UNKNOWN, &["--column", "Tx=priority;Limit=skip"]),
        "column B",
    );
    refuses(
        import("Address,Inputs,Length in bytes\n7,1,4", &[]),
        "`Length in bytes`",
    );
    refuses(
        import("Address,Input bytes,Outputs (ms)\n7,1,4", &[]),
        "not measured in ms",
    );
    refuses(import("Address,,Inputs\n7,4,4", &[]), "`Column B`");
    let output = import(
        UNKNOWN,
        &["--column", "Tx=output words", "--column", "limit=skip"],
    );
    assert_eq!(slaves(&output), json!([{"address": 7, "output_bytes": 8}]));
    says(&output, "“Limit”");
    says(&output, "“Place”");
    let in_words = import(
        "Address,Tx (words)\n7,4",
        &["--column", "Tx (words)=output_bytes"],
    );
    assert_eq!(slaves(&in_words)[0]["output_bytes"], 8);
}

#[test]
fn the_api_and_the_page_take_what_a_column_is() {
    let service = Service::start();
    let path = "/api/v1/import?baud=1500000&master=2";
    service
        .send("POST", path, &[], UNKNOWN)
        .is(422)
        .says("`Limit`");
    let mapped = format!("{path}&column=Tx%3Doutput_bytes%3BLimit%3Ddeadline_ms");
    let plan = service.send("POST", &mapped, &[], UNKNOWN).is(200).json();
    assert_eq!(
        plan["plan"]["masters"][0]["slaves"],
        json!([{"address": 7, "output_bytes": 4, "deadline": "12 ms"}])
    );

    let page = service
        .send("POST", "/import", &[], UNKNOWN)
        .is(200)
        .says("<td>hall</td>")
        .says("name=\"column:tx\"")
        .says("<option>Deadline (ms)</option>");
    let reading = page.text.split("name=\"reading\" value=\"").nth(1).unwrap();
    let reading = reading.split('"').next().unwrap().replace("&#34;", "\"");
    let mut form = vec![
        ("reading", reading.as_str()),
        ("column:tx", "Output words"),
        ("column:limit", "Deadline (ms)"),
        ("column:place", "Name"),
    ];
    service
        .form("/import/answers", &form)
        .says("no master column")
        .says("name=\"column:tx\" value=\"Output words\"");
    form.extend([("master", "2"), ("baud", "1500000")]);
    service
        .form("/import/answers", &form)
        .is(200)
        .says("value=\"12 ms\"")
        .says("value=\"hall\"");
}

#[test]
fn a_formula_counts_only_with_its_stored_value() {
    let with = |formula: Formula| {
        workbook("Address,Inputs\n7", |book| {
            first(book).write(1, 1, formula).unwrap();
        })
    };
    refuses(
        import(with(Formula::new("=4*8")), &[]),
        "row 2, column B: holds a formula with no stored value",
    );
    let stored = import(with(Formula::new("=4*8").set_result("32")), &[]);
    assert_eq!(slaves(&stored)[0]["input_bytes"], 32);
}

#[test]
fn a_merged_cell_reaches_all_that_it_covers() {
    let file = workbook("\nAddress,Inputs,Outputs,Deadline\n7\n8,1,1", |book| {
        for (top, left, bottom, right, text) in [
            (0, 0, 0, 3, "Hall"),
            (2, 1, 2, 2, "6"),
            (2, 3, 3, 3, "9 ms"),
        ] {
            first(book)
                .merge_range(top, left, bottom, right, text, &Format::new())
                .unwrap();
        }
    });
    let expected = json!([
        {"address": 7, "input_bytes": 6, "output_bytes": 6, "deadline": "9 ms"},
        {"address": 8, "input_bytes": 1, "output_bytes": 1, "deadline": "9 ms"},
    ]);
    assert_eq!(slaves(&import(file, &[])), expected);
}

#[test]
fn what_is_hidden_is_named() {
    let file = workbook("Address,Inputs\n7,1\n8,2", |book| {
        first(book)
            .set_row_hidden(2)
            .unwrap()
            .set_column_hidden(1)
            .unwrap();
        book.add_worksheet()
            .set_name("Old")
            .unwrap()
            .set_hidden(true);
    });
    let output = import(file, &[]);
    assert_eq!(slaves(&output)[1]["input_bytes"], 2);
    says(&output, "“Old” is hidden");
    says(&output, "hidden rows, which were read like the others: 3.");
    says(
        &output,
        "hidden columns, which were read like the others: B.",
    );
}

#[test]
fn a_byte_is_decoded_by_a_stated_code_page_or_refused() {
    let western = import(b"Address,Name\n7,S\xfcd", &[]);
    assert_eq!(slaves(&western)[0]["name"], "Süd");
    says(&western, "windows-1252");
    refuses(import(b"Address,Name\n7,S\x81d", &[]), "Line 2");
    refuses(
        import(
            ["Address,Name\n7,Größe Süd\n8,".as_bytes(), b"\xff"].concat(),
            &[],
        ),
        "Line 3",
    );
}

#[test]
fn a_stray_line_is_named_and_makes_no_row() {
    let output = import("```csv\nName,Address\nLift,7\n```\n", &[]);
    assert_eq!(slaves(&output), json!([{"name": "Lift", "address": 7}]));
    says(&output, "“```” (row 4)");
    let summed = import(
        "Name,Address,Inputs\nLift,7,1.2E+01\nGate,8,2\nTotal,15,14",
        &[],
    );
    assert_eq!(
        slaves(&summed),
        json!([{"name": "Lift", "address": 7, "input_bytes": 12}, {"name": "Gate", "address": 8, "input_bytes": 2}])
    );
    says(&summed, "“Total, 15, 14” (row 4)");
    refuses(
        import("Address,Name\n7,\"Lift\n8,Gate\n", &[]),
        "Row 2 opens a quotation mark",
    );
}
