use crate::support::{command, example, plan, repository, run};

#[test]
fn the_exit_code_is_the_verdict() {
    let holds = run(&["analyze", "-"], example("bottling-line.yaml"));
    assert!(
        holds.code == 0 && holds.out.contains("bit times") && holds.out.contains("Carousel drive"),
        "{}",
        holds.out
    );
    let fails = run(&["analyze", "-"], example("transient-faults.yaml"));
    assert!(
        fails.code == 1 && fails.out.contains("retries_exhausted"),
        "{}",
        fails.out
    );
    let refused = run(&["analyze", "-"], "format: 1\nnmae: x\n");
    assert!(
        refused.code == 2 && refused.out.is_empty() && refused.err.contains("did you mean `name`"),
        "{}",
        refused.err
    );
    let missing = run(&["analyze", "no-such-file.yaml", "--json"], "");
    assert!(
        missing.code == 2
            && missing.json()["errors"][0]["message"]
                .as_str()
                .unwrap()
                .contains("no-such-file.yaml")
    );
}

#[test]
fn the_same_plan_gives_the_same_bytes_however_it_was_saved() {
    let yaml = example("bottling-line.yaml")
        .replace("Flow meter", "Zähler")
        .replace("20 ms", "20000 µs");
    let reference = run(&["analyze", "-", "--json"], &yaml).out;
    assert!(reference.contains("Zähler"));
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    for saved in [
        yaml.clone().into_bytes(),
        format!("\u{feff}{}\u{1a}", yaml.replace('\n', "\r\n")).into_bytes(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{yaml}")),
        utf16(u16::to_be_bytes, &yaml),
        encoding_rs::WINDOWS_1252.encode(&yaml).0.into_owned(),
    ] {
        assert!(run(&["analyze", "-", "--json"], saved).out == reference);
    }
}

#[test]
fn unreadable_plans_are_refused_with_the_cause() {
    let laughs: String = (1..30)
        .map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1))
        .collect();
    for (input, cause) in [
        (
            b"{\"name\": 1,\n \"name\": 2}".to_vec(),
            "`name` is given twice at line 2",
        ),
        (b"name: a\nname: b\n".to_vec(), "duplicate"),
        (b"\x89PNG\r\n".to_vec(), "PNG picture"),
        (b"  \n".to_vec(), "empty"),
        (
            format!("a0: &a0 x\n{laughs}").into_bytes(),
            "not valid YAML",
        ),
        (vec![b' '; 5 << 20], "4 MiB"),
    ] {
        let output = run(&["analyze", "-"], input);
        assert!(
            output.code == 2 && output.err.contains(cause),
            "{cause}: {}",
            output.err
        );
    }
}

#[test]
fn simulate_measures_and_finds_the_worst_case() {
    let plan = plan("x").to_string();
    assert!(
        run(&["simulate", "-", "--duration", "1 s"], &plan)
            .out
            .contains("deadlines missed: 0")
    );
    let trace = run(&["simulate", "-", "--worst", "2:Drive", "--json"], &plan).json();
    assert!(
        trace["events"]
            .as_array()
            .unwrap()
            .iter()
            .any(|event| event["kind"] == "high" && event["stream"] == "Drive")
    );
    assert_eq!(run(&["simulate", "-", "--worst", "Drive"], &plan).code, 2);
}

#[test]
fn disturbances_are_reported_and_can_be_injected() {
    let mut plan = plan("x");
    let report = run(&["analyze", "-"], plan.to_string()).out;
    assert!(
        report.contains("Token lost") && report.contains("✓ the proposed"),
        "{report}"
    );
    let lost = ["simulate", "-", "--disturbance", "token_lost", "--json"];
    let random = run(
        &[&lost[..], &["--duration", "1 s"]].concat(),
        plan.to_string(),
    )
    .json();
    assert_eq!(random["disturbance"], "token_lost");
    let worst = run(
        &[&lost[..], &["--worst", "2:Drive"]].concat(),
        plan.to_string(),
    )
    .json();
    assert_eq!(worst["disturbance"], "token_lost");
    let refused = run(&["simulate", "-", "--disturbance", "flood"], "");
    assert!(refused.code == 2 && refused.err.contains("token_lost"));

    plan["masters"][0]["slaves"][0]["watchdog"] = "2 ms".into();
    let report = run(&["analyze", "-"], plan.to_string()).out;
    assert!(report.contains("✗ can trip"), "{report}");
}

#[test]
fn in_the_experiment_only_the_rotating_ring_keeps_fast_deadlines_under_load() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("charts.html");
    let table = run(
        &[
            "experiment",
            "--duration",
            "3 s",
            "--out",
            page.to_str().unwrap(),
        ],
        "",
    )
    .out;
    let met = |ring: &str| {
        let mut rows = table
            .lines()
            .filter_map(|line| line.strip_prefix(ring))
            .map(|rest| rest.split_whitespace().collect::<Vec<_>>());
        rows.find(|row| row[0] == "110").unwrap()[1]
            .parse::<f64>()
            .unwrap()
    };
    assert!(
        met("Rotating ring") > 99.0 && met("Single ring") < met("Rotating ring") - 3.0,
        "{table}"
    );
    assert_eq!(
        std::fs::read_to_string(page)
            .unwrap()
            .matches("<figure>")
            .count(),
        5
    );
}

fn fixture(name: &str) -> String {
    repository("server/tests/fixtures")
        .join(name)
        .display()
        .to_string()
}

#[test]
fn commands_take_whatever_import_takes() {
    let export = fixture("press.cfg");
    let list = "address,name,input bytes,output bytes,deadline (ms)\n5,Drive,4,4,50\n";
    for (source, input) in [
        (&[&export, "--subnet", "Hall"][..], ""),
        (&["-", "--baud", "500000", "--master", "2"], list),
    ] {
        let imported = run(&[&["import"], source].concat(), input);
        for words in [
            &["analyze"][..],
            &["parameters"],
            &["export"],
            &["simulate", "--duration", "1 s"],
        ] {
            let direct = run(&[words, source].concat(), input);
            assert!(
                direct.code < 2 && direct.err == imported.err,
                "{}",
                direct.err
            );
            assert_eq!(
                direct.out,
                run(&[words, &["-"]].concat(), &imported.out).out
            );
        }
    }
    assert!(run(&["analyze", &export], "").err.contains("--subnet"));
    assert!(run(&["analyze", "-"], list).err.contains("--master"));
}

#[test]
fn output_writes_what_would_be_printed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result");
    let to_file = ["--output", path.to_str().unwrap()];
    let (plan, device) = (example("ip-flows.yaml"), fixture("terminal.gsd"));
    let bus = repository("examples/bottling-line.yaml")
        .display()
        .to_string();
    for words in [
        &["analyze", "-"][..],
        &["simulate", &bus, "--duration", "1 s"],
        &["schedule", "-", "--format", "c"],
        &["parameters", &bus],
        &["import", "-"],
        &["export", "--format", "csv"],
        &["gsd", &device],
        &["openapi"],
    ] {
        let written = run(&[words, &to_file].concat(), &plan);
        assert!(
            written.code < 2 && written.out.is_empty(),
            "{words:?}: {}",
            written.err
        );
        assert!(
            std::fs::read(&path).unwrap() == run(words, &plan).bytes,
            "{words:?}"
        );
    }
    let before = std::fs::read(&path).unwrap();
    assert_eq!(
        run(&[&["analyze", "-", "--json"][..], &to_file].concat(), "").code,
        2
    );
    assert!(std::fs::read(&path).unwrap() == before);
}

#[test]
fn closed_pipes_leave_the_exit_code_as_it_is() {
    let export = fixture("press.cfg");
    for (words, code) in [
        (&["import", &export, "--subnet", "Hall"][..], 0),
        (&["import", &export], 2),
    ] {
        let closed = || std::io::pipe().unwrap().1;
        let status = command()
            .args(words)
            .stdout(closed())
            .stderr(closed())
            .status();
        assert_eq!(status.unwrap().code(), Some(code));
    }
}
