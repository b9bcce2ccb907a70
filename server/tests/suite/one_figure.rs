//! One quantity has one figure: in the report, its chart, the timelines and the simulation.

use crate::digest::digest;
use crate::support::{Service, run};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const PLANS: u64 = 10;

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn below(&mut self, end: u64) -> u64 {
        self.0.next_u64() % end
    }

    fn one_of<const N: usize>(&mut self, values: [Value; N]) -> Value {
        values[self.below(N as u64) as usize].clone()
    }

    fn seldom(&mut self, value: Value) -> Value {
        self.one_of([value, Value::Null, Value::Null, Value::Null])
    }
}

/// A PLC with slaves and an alarm, and perhaps a panel or a second PLC.
fn random_plan(seed: u64) -> Value {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let slave = |dice: &mut Dice, address: u64| {
        json!({"address": address, "name": format!("S{address}"), "diagnosis_bytes": 16,
            "input_bytes": 1 + dice.below(60), "output_bytes": dice.below(60),
            "deadline": dice.seldom("150 ms".into()), "watchdog": "400 ms"})
    };
    let slaves: Vec<Value> = (10..11 + dice.below(3))
        .map(|it| slave(&mut dice, it))
        .collect();
    let alarm = json!({"name": "Alarm", "priority": "high", "request_bytes": 4, "response_bytes": 20,
        "deadline": "200 ms", "overhead": dice.one_of(["0.3 ms".into(), Value::Null])});
    let mut masters = vec![json!({"address": 2, "slaves": slaves, "streams": [alarm],
        "processing_time": dice.seldom("30 ms".into())})];
    match dice.below(3) {
        0 => masters.push(json!({"address": 1, "kind": "panel"})),
        1 => masters.push(json!({"address": 3, "slaves": [slave(&mut dice, 20)]})),
        _ => {}
    }
    json!({"format": 1, "name": format!("Seed {seed}"), "profile": "fifo", "masters": masters,
        "deadline_covers": dice.seldom("start".into()),
        "faults": dice.seldom(json!({"bit_error_interval": "40 ms"})),
        "bus": {"baud": dice.one_of([1_500_000.into(), 12_000_000.into()]), "ttr": "8 ms",
            "min_slave_interval": dice.seldom("20 ms".into())}})
}

type Row = BTreeMap<String, String>;

/// The rows of the tables whose first column is `first`, by that column.
fn rows(page: &str, first: &str) -> BTreeMap<String, Row> {
    let cells = |line: &str| -> Vec<String> {
        let text = |cell: &str| match cell.strip_prefix('[') {
            Some(link) => link.split(']').next().unwrap().to_owned(),
            None => cell.to_owned(),
        };
        let cells = line[1..line.len() - 1].split('|');
        cells.map(|cell| text(cell.trim())).collect()
    };
    let mut lines = page.lines();
    let header = lines.find(|line| line.starts_with(&format!("| {first} |")));
    let titles = cells(header.unwrap_or_else(|| panic!("no table of {first} in {page}")));
    (lines.take_while(|line| line.starts_with('|')).map(cells))
        .map(|row| (row[0].clone(), titles.iter().cloned().zip(row).collect()))
        .collect()
}

/// A column in ms, as whole microseconds.
fn column(row: &Row, title: &str) -> u64 {
    row[title].replace('.', "").parse().unwrap()
}

/// The time with a unit that `text` starts with, rounded up to whole microseconds like a column.
fn time(text: &str) -> u64 {
    let mut words = text.split_whitespace();
    let number: f64 = words.next().unwrap().parse().unwrap();
    let is_ms = words.next().unwrap().starts_with("ms");
    (number * if is_ms { 1e3 } else { 1.0 } - 1e-6).ceil() as u64
}

#[track_caller]
fn time_after(page: &str, words: &str) -> u64 {
    let after = page.split_once(words);
    time(
        after
            .unwrap_or_else(|| panic!("`{words}` is not in {page}"))
            .1,
    )
}

/// Holds a timeline to the report's figure, and says whether it claims to be exact.
fn check_timeline(page: &str, name: &str, worst: u64) -> bool {
    let opening = if name == "Alarm" {
        "to its delivery is "
    } else {
        "two of its polls is "
    };
    let took = time_after(page, opening);
    assert_eq!(time_after(page, "longer than "), worst, "{page}");
    assert_eq!(time_after(page, &format!("· “{name}”: ")), took, "{page}");
    let is_exact = page.contains("the exact worst case");
    assert!(
        if is_exact {
            took == worst
        } else {
            took <= worst
        },
        "{page}"
    );
    is_exact
}

fn check_simulation(page: &str, name: &str, worst: u64) {
    let row = &rows(page, "Name")[name];
    assert_eq!(column(row, "At worst"), worst, "{page}");
    assert!(column(row, "Longest") <= worst, "{page}");
    let chart = page.split_once(&format!("\n{name} (")).unwrap().1;
    assert_eq!(time_after(chart, "bound "), worst, "{page}");
    assert_eq!(time_after(chart, "longest "), column(row, "Longest"));
}

/// The chart rounds up to three digits, and gives slaves that then read the same one row.
fn check_chart(report: &str, address: &str, worst: u64) {
    let chart = report.split_once("chart: Each slave's usual").unwrap().1;
    let labels: Vec<&str> = chart.lines().nth(1).unwrap().split(" · ").collect();
    let names_it = |label: &&str| match label.split_once(" slaves: ") {
        Some((_, list)) => list.split(", ").any(|run| {
            let (first, last) = run.split_once('–').unwrap_or((run, run));
            (first..=last).contains(&address)
        }),
        None => *label == format!("{address} S{address}"),
    };
    let at = labels.iter().position(names_it).unwrap();
    let [usual, drawn] = [labels[at + 1], labels[at + 2]];
    let step = 10_u64.pow(worst.ilog10().saturating_sub(2));
    assert_eq!(time(drawn), worst.next_multiple_of(step), "{report}");
    assert!(usual == "–" || time(usual) <= time(drawn), "{report}");
}

#[test]
fn report_chart_timeline_and_simulation_give_the_same_worst_case() {
    let service = Service::start();
    let (mut timelines, mut exact) = (0, 0);
    for seed in 0..PLANS {
        let id = &service
            .post("/api/v1/projects", &random_plan(seed))
            .is(201)
            .json()["id"];
        let page = |tab: &str| digest(&service.get(&format!("/projects/{id}/{tab}")).is(200).text);
        let report = page("report");
        let cycles = ["typical", "longest", "varied"][seed as usize % 3];
        let run = format!("simulation?duration=2s&load=100&cycles={cycles}");
        let simulation = page(&run);
        for (name, row) in rows(&report, "Slave")
            .iter()
            .chain(&rows(&report, "Stream"))
        {
            let worst = column(row, "At worst, ms");
            let master = if name == "S20" { 3 } else { 2 };
            let timeline = page(&format!("timeline?stream={master}:{name}"));
            timelines += 1;
            exact += u32::from(check_timeline(&timeline, name, worst));
            check_simulation(&simulation, name, worst);
            if let Some(address) = row.get("Address") {
                check_chart(&report, address, worst);
            }
        }
        let disturbances = rows(&report, "Disturbance");
        let (title, row) = (disturbances.iter().cycle().nth(seed as usize)).unwrap();
        let choice = format!("disturbance={}", title.to_lowercase().replace(' ', "_"));
        let worst = column(row, "Longest time between polls, ms");
        let slave = &row["Waits longest"];
        check_timeline(&page(&format!("timeline?{choice}")), slave, worst);
        check_simulation(&page(&format!("{run}&{choice}")), slave, worst);
    }
    assert!(0 < exact && exact < timelines, "{exact} of {timelines}");
}

fn line(bus: &Value, other_masters: &[Value]) -> Value {
    let slave = json!({"address": 10, "name": "S10", "input_bytes": 8, "output_bytes": 8});
    let masters = [&[json!({"address": 2, "slaves": [slave]})], other_masters].concat();
    json!({"format": 1, "name": "Line", "bus": bus, "masters": masters})
}

fn terminal(arguments: &[&str], plan: &Value) -> String {
    let output = run(arguments, plan.to_string());
    assert_eq!(output.code, 0, "{}", output.err);
    output.out
}

#[test]
fn the_command_line_gives_one_worst_case_too() {
    let plan = line(&json!({"baud": 1_500_000}), &[]);
    let words = |text: &str| -> Vec<String> {
        let row = text.lines().find(|line| line.starts_with("S10 "));
        row.unwrap().split_whitespace().map(String::from).collect()
    };
    let worst = words(&terminal(&["analyze", "-"], &plan))[2].clone();
    let timeline = terminal(&["simulate", "-", "--worst", "2:S10"], &plan);
    assert_eq!(
        time_after(&timeline, "longer than "),
        time(&format!("{worst} ms"))
    );
    let simulation = terminal(&["simulate", "-", "--duration", "1 s"], &plan);
    assert_eq!(words(&simulation).into_iter().nth_back(2), Some(worst));
    assert!(simulation.contains("load 100 %"), "{simulation}");
}

#[test]
fn a_slave_interval_that_sets_the_cycle_is_named_and_no_slower_cycle_is_shorter() {
    let plan = line(
        &json!({"baud": 1_500_000, "min_slave_interval": "100 ms"}),
        &[],
    );
    let report = terminal(&["analyze", "-"], &plan);
    assert_eq!(time_after(&report, "Typical DP cycle: "), 100_000);
    assert!(report.contains("The minimum slave interval sets the cycle."));
    for contradiction in ["With the slowest replies", "DP cycle with the slowest"] {
        assert!(!report.contains(contradiction), "{report}");
    }
}

#[test]
fn the_simulation_starts_from_a_moderate_load_and_says_when_a_panel_never_rests() {
    let service = Service::start();
    let panel = json!({"address": 1, "kind": "panel"});
    service.create(&line(
        &json!({"baud": 1_500_000, "ttr": "100 ms"}),
        &[panel],
    ));
    let page = |path: &str| digest(&service.get(&format!("/projects/1/{path}")).is(200).text);
    let mean = |page: &str| column(&rows(page, "Name")["S10"], "Mean, ms");
    let usual = time_after(&page("report"), "Typical DP cycle: ");
    let (moderate, full) = (page("simulation"), page("simulation?load=100"));
    assert!(
        moderate.contains("ask for 20 % of the bus time"),
        "{moderate}"
    );
    assert_eq!(time_after(&moderate, "The report's usual "), usual);
    assert!((usual..5 * usual).contains(&mean(&moderate)), "{moderate}");
    assert!(full.contains("without a period never rest"), "{full}");
    assert!(mean(&full) > 20 * usual, "{full}");
}
