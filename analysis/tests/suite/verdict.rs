//! The verdict is green only for what was checked.

use crate::generate::{dp_ring, medley};
use crate::papers::five_flows;
use crate::plans::{real_line, with};
use crate::{analysed, codes, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::{Outcome, Subject};
use tokenplan_analysis::{Analysis, Options, analyze, compare_rates};

fn line(slaves: u64, slave: Value) -> Value {
    let row = |address: u64| with(slave.clone(), &[("address", address.into())]);
    let slaves: Vec<Value> = (10..10 + slaves).map(row).collect();
    json!({"format": 1, "name": "Line", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": slaves}]})
}

fn outcome_of(analysis: &Analysis, subject: Subject) -> Outcome {
    analysis.check(subject).unwrap().outcome
}

fn message<'a>(analysis: &'a Analysis, code: &str) -> &'a str {
    &analysis
        .findings
        .iter()
        .find(|it| it.code == code)
        .unwrap()
        .message
}

#[test]
fn the_checks_say_what_held_and_what_the_plan_leaves_out() {
    let analysis = analysed(&real_line(4));
    assert_eq!(analysis.outcome, Outcome::Holds);
    assert_eq!(analysis.check(Subject::Deadlines).unwrap().count, Some(4));
    let omitted = analysis.checks.iter().filter(|check| check.omitted);
    assert_eq!(
        omitted
            .map(|check| (check.subject, check.count))
            .collect::<Vec<_>>(),
        [(Subject::Watchdogs, Some(4)), (Subject::Cabling, None)]
    );
}

#[test]
fn an_error_fails_its_own_check_and_no_other() {
    let analysis = analysed(&with(real_line(4), &[("bus.hsa", 1.into())]));
    assert_eq!(analysis.outcome, Outcome::Fails);
    assert_eq!(
        analysis.check(Subject::BusParameters).unwrap().findings,
        ["hsa_too_low"]
    );
    assert_eq!(outcome_of(&analysis, Subject::Deadlines), Outcome::Holds);
}

#[test]
fn nothing_to_check_a_slave_without_bytes_and_a_limit_without_a_guarantee_are_grey() {
    let recipe =
        json!([{"name": "recipe", "priority": "low", "request_bytes": 8, "deadline": "1 s"}]);
    for (plan, subject) in [
        (line(4, json!({"input_bytes": 2})), Subject::Deadlines),
        (line(4, json!({"deadline": "1 s"})), Subject::SlaveData),
        (
            with(real_line(4), &[("masters[0].streams", recipe)]),
            Subject::LowPriorityDeadlines,
        ),
        (
            with(five_flows(), &[("profile", "fifo".into())]),
            Subject::IpFlows,
        ),
    ] {
        let analysis = analysed(&plan);
        let check = analysis.check(subject).unwrap();
        assert!(
            analysis.schedulable && check.reason.is_some(),
            "{subject:?}"
        );
        assert_eq!(
            [analysis.outcome, check.outcome],
            [Outcome::Unchecked; 2],
            "{subject:?}"
        );
    }
}

#[test]
fn the_installed_watchdog_is_that_of_each_slave_that_states_none() {
    let with_installed = |slave| {
        let installed = json!({"ttr": "40 ms", "watchdog": "10 ms"});
        analysed(&with(line(20, slave), &[("installed", installed)]))
    };
    let silent =
        with_installed(json!({"input_bytes": 32, "output_bytes": 32, "deadline": "50 ms"}));
    assert_eq!(outcome_of(&silent, Subject::Watchdogs), Outcome::Fails);
    let own = with_installed(json!({"input_bytes": 32, "output_bytes": 32, "watchdog": "1 s"}));
    assert_eq!(own.outcome, Outcome::Holds);
}

#[test]
fn watchdogs_that_are_off_or_unknown_are_not_said_to_survive() {
    let advice = |watchdog: Value, installed: Value| {
        let slave = json!({"input_bytes": 2, "deadline": "1 s", "watchdog": watchdog});
        let installed = json!({"ttr": "20 ms", "watchdog": installed});
        let analysis = analysed(&with(line(2, slave), &[("installed", installed)]));
        message(&analysis, "keep_settings").to_owned()
    };
    assert!(advice(Value::Null, "1 s".into()).contains("survive"));
    assert!(!advice("off".into(), "1 s".into()).contains("survive"));
    assert!(!advice(Value::Null, Value::Null).contains("survive"));
}

#[test]
fn the_parameters_of_a_slower_rate_are_amber_until_the_devices_justify_them() {
    let at_12_megabit = |slave: Value, bus: Value| {
        analysed(&with(
            line(4, slave),
            &[("bus", bus), ("bus.baud", 12_000_000.into())],
        ))
    };
    let slave = json!({"input_bytes": 2, "watchdog": "100 ms"});
    let replies = json!({"slot_time": "300 tbit", "max_tsdr": "150 tbit"});
    let stale = at_12_megabit(slave.clone(), replies.clone());
    assert_eq!(stale.outcome, Outcome::Conditional);
    assert!(
        message(&stale, "parameters_below_profile").contains("a max T_SDR of 150 instead of 800")
    );

    let quick = with(slave.clone(), &[("max_tsdr", "150 tbit".into())]);
    assert!(!codes(&at_12_megabit(quick.clone(), replies)).contains(&"parameters_below_profile"));
    // No figure of a device justifies a short setup time.
    let hasty = at_12_megabit(quick, json!({"setup_time": "1 tbit"}));
    assert!(codes(&hasty).contains(&"parameters_below_profile"));
}

#[test]
fn a_stored_result_gets_the_same_verdict_unless_its_release_left_the_installed_watchdog_out() {
    let reopened = |plan: &Value| {
        let mut stored = serde_json::to_value(analysed(plan)).unwrap();
        stored
            .as_object_mut()
            .unwrap()
            .retain(|key, _| key != "outcome" && key != "checks");
        let mut analysis: Analysis = serde_json::from_value(stored).unwrap();
        analysis.decide(&network(plan));
        analysis
    };
    assert_eq!(
        reopened(&real_line(4)).checks,
        analysed(&real_line(4)).checks
    );
    let installed = with(real_line(4), &[("installed", json!({"watchdog": "1 s"}))]);
    assert_eq!(analysed(&installed).outcome, Outcome::Holds);
    assert_eq!(reopened(&installed).outcome, Outcome::Unchecked);
}

#[test]
fn the_live_verdict_and_the_table_of_rates_agree_with_the_report() {
    let mut live = Options::default();
    live.verdict_only = true;
    for plan in (0..8).flat_map(|seed| [dp_ring(seed), medley(seed)]) {
        let (whole, quick) = (analysed(&plan), analyze(&network(&plan), &live));
        assert_eq!(
            (quick.outcome, &quick.checks, quick.ttr_us, codes(&quick)),
            (whole.outcome, &whole.checks, whole.ttr_us, codes(&whole)),
            "{plan}"
        );
    }
    let running = [
        ("installed", json!({"ttr": "200 ms"})),
        (
            "masters[0].streams",
            json!([{"name": "log", "priority": "low", "request_bytes": 8}]),
        ),
    ];
    let plan = with(real_line(4), &running);
    let rates = compare_rates(&network(&plan), &Options::default());
    let present = rates.iter().find(|rate| rate.baud == 1_500_000).unwrap();
    assert_eq!(
        [analysed(&plan).outcome, present.outcome],
        [Outcome::Conditional; 2]
    );
}
