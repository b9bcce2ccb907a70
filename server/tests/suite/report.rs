//! What a report says and in which order, on its page and on the command line.

use crate::digest::digest;
use crate::support::{Service, example, plan, run};
use serde_json::{Value, json};

const QUESTIONS: [&str; 5] = [
    "Is my bus all right?",
    "What do I enter or change?",
    "How fast is it?",
    "What could trip it?",
    "Why?",
];

fn html(plan: &Value) -> String {
    let service = Service::start();
    service.create(plan);
    service.get("/projects/1/report").is(200).text
}

fn text(plan: &Value) -> String {
    let output = run(&["analyze", "-"], plan.to_string());
    assert!(output.code < 2, "{}", output.err);
    output.out
}

#[track_caller]
fn assert_says(report: &str, present: &[&str], absent: &[&str]) {
    for words in present {
        assert!(report.contains(words), "`{words}` is not in {report}");
    }
    for words in absent {
        assert!(!report.contains(words), "`{words}` is in {report}");
    }
}

/// One master and equal slaves, with no limit on any time.
fn line(slaves: u8) -> Value {
    let slaves: Vec<Value> = (3..3 + slaves)
        .map(|address| json!({"address": address, "input_bytes": 4, "output_bytes": 4}))
        .collect();
    json!({"format": 1, "name": "Line", "bus": {"baud": 1_500_000},
        "masters": [{"address": 2, "slaves": slaves}]})
}

fn running_plant() -> Value {
    let mut plan = plan("Running");
    plan["masters"][0]["slaves"][0]["watchdog"] = "500 ms".into();
    plan["installed"] = json!({"ttr": "9000 tbit", "watchdog": "500 ms"});
    plan
}

#[test]
fn the_page_and_the_command_line_answer_five_questions_in_order() {
    let page = digest(&html(&plan("Order")));
    let headings = page.lines().filter_map(|line| line.strip_prefix("## "));
    assert_eq!(headings.collect::<Vec<_>>(), QUESTIONS);
    let text = text(&plan("Order"));
    let headings = text.lines().filter(|line| QUESTIONS.contains(line));
    assert_eq!(headings.collect::<Vec<_>>(), QUESTIONS);
}

#[test]
fn a_plan_without_limits_is_not_green_but_still_exits_with_zero() {
    let present = ["verdict neutral", "No deadline or watchdog to check"];
    assert_says(&html(&line(3)), &present, &["verdict good"]);
    let output = run(&["analyze", "-"], line(3).to_string());
    assert_eq!(output.code, 0);
    assert_says(&output.out, &["○ No deadline or watchdog to check"], &[]);
}

#[test]
fn the_verdict_counts_what_was_checked() {
    let mut plan = line(3);
    let slaves = &mut plan["masters"][0]["slaves"];
    slaves[0]["deadline"] = "50 ms".into();
    slaves[0]["watchdog"] = "500 ms".into();
    slaves[1]["watchdog"] = "500 ms".into();
    slaves[2]["watchdog"] = "off".into();
    let present = ["verdict good", "Checked 1 deadline and 2 watchdogs against"];
    assert_says(&html(&plan), &present, &[]);
}

/// Six slaves and two panels at 500 kbit/s. The installed T_TR lets a slave wait over 100 ms.
fn plant_with_deadlines(deadline: &str, installed_ttr: &str) -> Value {
    let slaves: Vec<Value> = (3..9)
        .map(|address| json!({"address": address, "input_bytes": 20, "output_bytes": 20, "deadline": deadline}))
        .collect();
    json!({"format": 1, "name": "Plant", "bus": {"baud": 500_000}, "installed": {"ttr": installed_ttr},
        "masters": [{"address": 1, "kind": "panel"}, {"address": 2, "stops_after_round": false, "slaves": slaves}, {"address": 9, "kind": "panel"}]})
}

#[test]
fn a_plant_whose_installed_ttr_is_not_safe_is_not_green() {
    let plan = plant_with_deadlines("250 ms", "400 ms");
    let present = [
        "verdict caution",
        "This bus needs another T",
        "Enter these settings",
        "Change it to",
    ];
    assert_says(&html(&plan), &present, &["verdict good"]);
    let service = Service::start();
    service.create(&plan);
    service.get("/").says("! conditional");
    assert_says(
        &html(&plant_with_deadlines("250 ms", "75 ms")),
        &["verdict good"],
        &[],
    );
}

#[test]
fn a_ttr_that_shuts_out_the_panels_is_not_offered_for_entry() {
    let plan = plant_with_deadlines("80 ms", "75 ms");
    let present = [
        "! The limits are kept, but with an impractical T",
        "Do not enter this",
        "a limit can be missed",
    ];
    for report in [html(&plan), text(&plan)] {
        assert_says(&report, &present, &["Enter these settings", "Change it to"]);
    }
    let service = Service::start();
    service.create(&plan);
    let rates = digest(&service.get("/projects/1/what-if").is(200).text);
    let row = |words: &str| {
        rates
            .lines()
            .find(|line| line.contains(words))
            .unwrap_or_else(|| panic!("{rates}"))
    };
    assert_says(
        row("500 kbit/s"),
        &["! conditional", "within one cycle"],
        &["slowest"],
    );
    assert_says(row("the slowest that does"), &["1.5 Mbit/s"], &[]);
}

#[test]
fn a_limit_without_a_guarantee_does_not_count_as_checked() {
    let mut plan = line(1);
    plan["profile"] = "fifo".into();
    plan["masters"][0]["streams"] = json!([{"name": "Recipe", "priority": "low",
        "request_bytes": 64, "response_bytes": 0, "deadline": "200 ms"}]);
    let present = [
        "○ None of the stated limits is guaranteed",
        "Not guaranteed: 1 low-priority deadline.",
    ];
    assert_says(&text(&plan), &present, &["Checked 1 deadline"]);
}

#[test]
fn a_slave_without_bytes_gets_neither_a_green_verdict_nor_settings() {
    let mut plan = line(1);
    plan["masters"][0]["slaves"][0] = json!({"address": 3, "deadline": "50 ms"});
    let present = ["○ A slave has no data yet", "bytes in the plan first"];
    assert_says(&text(&plan), &present, &["to spare.", "Enter these"]);
    plan["masters"][0]["slaves"][0]["input_bytes"] = 0.into();
    assert_says(&text(&plan), &["✓ This bus keeps"], &[]);
}

#[test]
fn a_plant_whose_settings_are_fine_has_nothing_to_change() {
    let present = ["Nothing to change. Keep the installed T_TR of 9000 bit times"];
    assert_says(&text(&running_plant()), &present, &["Enter these"]);
}

#[test]
fn there_is_something_to_change_when_the_figures_rest_on_it() {
    let edited = |edit: fn(&mut Value)| {
        let mut plan = running_plant();
        edit(&mut plan);
        text(&plan)
    };
    for (report, advice) in [
        (
            edited(|plan| plan["bus"]["ttr"] = "8000 tbit".into()),
            "the figures here are for another",
        ),
        (
            edited(|plan| plan["installed"]["watchdog"] = "1 ms".into()),
            "Planned watchdog of 1 slave",
        ),
        (
            edited(|plan| {
                plan["profile"] = "edf".into();
                plan["masters"][0]["slaves"][0]["deadline"] = "200 ms".into();
            }),
            "Firmware of the masters",
        ),
    ] {
        assert_says(&report, &[advice], &["Nothing to change"]);
    }
}

#[test]
fn a_running_plant_of_unknown_settings_is_asked_for_them_first() {
    let present = ["For a new bus, enter these settings.", "`installed.ttr`"];
    assert_says(&text(&line(3)), &present, &[]);
    assert_says(&text(&running_plant()), &[], &present);
}

#[test]
fn hardening_is_advised_once_and_apart_from_what_to_enter() {
    let mut plan = running_plant();
    plan["installed"] = json!({"ttr": "40 ms"});
    for slave in plan["masters"][0]["slaves"].as_array_mut().unwrap() {
        (slave["watchdog"], slave["deadline"]) = ("30 ms".into(), Value::Null);
    }
    let present = [
        "Nothing to change.",
        "Optional hardening",
        "leave the watchdogs as they are",
        "get less time in each turn",
    ];
    for report in [text(&plan), html(&plan)] {
        assert_says(&report, &present, &["Watchdog of the slaves", "lengthen"]);
        assert_eq!(report.matches("To harden the bus").count(), 1);
    }
}

#[test]
fn a_setting_is_not_rounded_past_its_safe_range() {
    let mut plan = running_plant();
    plan["installed"]["ttr"] = "9003 tbit".into();
    assert_says(&text(&plan), &["T_TR of 9003 bit times (6.002 ms)"], &[]);
}

#[test]
fn a_failing_verdict_counts_every_late_slave_and_folds_their_errors() {
    let mut plan = line(30);
    for at in 0..14 {
        plan["masters"][0]["slaves"][at]["deadline"] = "1 ms".into();
    }
    let page = html(&plan);
    let present = [
        "Cause: deadline missed.",
        "14 of 30 slaves can be polled too late.",
        "More of this kind",
        "for 4 more",
    ];
    assert_says(&page, &present, &[]);
    assert_eq!(page.matches("<li class=\"error\">").count(), 1);
}

#[test]
fn equal_slaves_share_a_row_and_one_that_misses_comes_first() {
    let mut plan = line(30);
    assert_says(&html(&plan), &["30 slaves: 3–32"], &[]);
    plan["masters"][0]["slaves"][7]["deadline"] = "1 ms".into();
    let text = text(&plan);
    let table = text.lines();
    let rows: Vec<&str> = (table.skip_while(|line| !line.starts_with("Time between polls")))
        .skip(1)
        .take_while(|line| !line.is_empty())
        .collect();
    assert_eq!(rows.len(), 2, "{text}");
    assert_says(rows[0], &["slave 10", "✗"], &[]);
    assert_says(rows[1], &["29 slaves: 3–9, 11–32"], &["✗"]);
}

#[test]
fn columns_and_sections_with_nothing_in_them_are_left_out() {
    let absent = ["Deadline", "To spare", "Installed now", "Streams, tightest"];
    for report in [digest(&html(&line(3))), text(&line(3))] {
        assert_says(&report, &["At worst", "nothing to choose"], &absent);
    }
}

#[test]
fn findings_lead_to_the_manual_except_from_a_file() {
    let mut plan = line(1);
    plan["masters"][0]["slaves"][0]["watchdog"] = "off".into();
    let service = Service::start();
    service.create(&plan);
    let share = service.post("/api/v1/projects/1/shares", &json!({"revision": 1}));
    let shared = share.json()["url"]
        .as_str()
        .unwrap()
        .replace(&service.url, "");
    for page in ["/projects/1/report", &shared] {
        service
            .get(page)
            .says("href=\"/manual/findings#watchdog_off\"");
    }
    let file = service.get("/api/v1/projects/1/revisions/1/report");
    assert_says(&file.text, &["watchdog_off"], &["href=\"/"]);
    assert_says(&text(&plan), &["[watchdog_off]", "/manual/findings"], &[]);
}

#[test]
fn a_dispatcher_is_not_called_stock_and_a_pa_cycle_not_dp() {
    let report = |name| run(&["analyze", "-"], example(name)).out;
    assert_says(
        &report("vision-cell.yaml"),
        &["dispatcher"],
        &["Stock masters"],
    );
    assert_says(
        &report("tank-farm.yaml"),
        &["Typical PA cycle"],
        &["DP cycle"],
    );
}
