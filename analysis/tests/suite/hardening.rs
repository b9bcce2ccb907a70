//! What a running plant is told: the ranks of a tripped watchdog, and how to harden it.

use crate::findings::{cured, finding};
use crate::plans::with;
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::{Outcome, Severity};
use tokenplan_analysis::{Analysis, Options, analyze};

/// A real bus, whose T_TR is 160.5 ms.
fn plant(watchdog: &str) -> Value {
    let slave = |address, inputs, outputs| json!({"address": address, "input_bytes": inputs, "output_bytes": outputs, "watchdog": watchdog, "diagnosis_bytes": 29});
    json!({
        "format": 1, "name": "plant", "bus": {"baud": 187_500},
        "masters": [{"address": 2, "slaves": [slave(3, 24, 20), slave(10, 8, 8)]}, {"address": 1, "kind": "panel"}],
        "faults": {"bit_error_interval": "1 s"}, "installed": {"ttr": "30092 tbit"},
    })
}

/// So many slaves at 1.5 Mbit/s, each with these fields.
fn line(slaves: u8, fields: &Value) -> Value {
    let slave = |address: u8| {
        let mut slave = fields.clone();
        (slave["address"], slave["input_bytes"]) = (address.into(), 2.into());
        slave
    };
    let slaves: Vec<Value> = (10..10 + slaves).map(slave).collect();
    json!({
        "format": 1, "name": "line", "bus": {"baud": 1_500_000},
        "masters": [{"address": 2, "slaves": slaves}], "faults": {"bit_error_interval": "1 s"},
    })
}

fn rank(analysis: &Analysis) -> Option<Severity> {
    let mut findings = analysis.findings.iter();
    let found = findings.find(|finding| finding.code.starts_with("watchdog_"))?;
    Some(found.severity)
}

fn survives(analysis: &Analysis) -> bool {
    analysis.disturbances.len() == 5 && analysis.disturbances.iter().all(|it| it.watchdogs_hold)
}

fn number_after(message: &str, words: &str) -> u32 {
    let (_, rest) = message.split_once(words).expect(message);
    rest.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_risk_that_takes_a_busy_panel_is_optional_and_a_shorter_ttr_ends_it() {
    let plan = plant("300 ms");
    let analysis = analysed(&plan);
    assert_eq!(
        (analysis.outcome, analysis.ttr_tbit, rank(&analysis)),
        (Outcome::Holds, Some(30_092), Some(Severity::Info))
    );
    assert!(!analysis.disturbances[0].watchdogs_hold);
    let hardening = analysis.hardening.unwrap();
    assert_eq!(hardening.watchdog_us, None);
    assert!(
        hardening.ttr_tbit < 30_092 && Some(hardening.ttr_us) > analysis.bus.unwrap().dp_cycle_us
    );

    let hardened = analysed(&cured(&plan, "watchdog_at_risk"));
    assert!(survives(&hardened) && hardened.outcome == Outcome::Holds);
    assert_eq!(
        (hardened.ttr_tbit, hardened.hardening),
        (Some(hardening.ttr_tbit), None)
    );
}

#[test]
fn a_panel_that_states_its_load_keeps_it_on_a_lost_token() {
    let load = [
        ("masters[1].update_bytes", 100_000.into()),
        ("masters[1].update_period", "1 s".into()),
        ("bus.ttr", "30092 tbit".into()),
    ];
    let message = finding(&with(plant("300 ms"), &load), "watchdog_too_short").message;
    assert!(message.contains("when the token is lost"), "{message}");
}

#[test]
fn a_risk_on_a_quiet_bus_is_a_warning_and_may_take_a_longer_watchdog() {
    // Thirty diagnoses of 244 bytes take 62 ms at any T_TR.
    let plan = line(30, &json!({"watchdog": "50 ms", "diagnosis_bytes": 244}));
    let analysis = analysed(&plan);
    assert_eq!(rank(&analysis), Some(Severity::Warning));
    assert!(ms(analysis.hardening.unwrap().watchdog_us) > 62.0);
    assert!(survives(&analysed(&cured(&plan, "watchdog_at_risk"))));
}

#[test]
fn a_laptop_is_no_part_of_a_quiet_bus() {
    let plan = line(2, &json!({"watchdog": "30 ms", "diagnosis_bytes": 6}));
    let analysis = analysed(&with(plan, &[("bus.ttr", "40 ms".into())]));
    assert_eq!(rank(&analysis), Some(Severity::Info));
}

#[test]
fn an_f_watchdog_that_a_laptop_trips_stays_a_warning() {
    let safety = json!({"output_bytes": 6, "diagnosis_bytes": 6, "f_device_time": "5 ms", "f_host_time": "5 ms", "f_watchdog": "40 ms"});
    let plan = with(line(2, &safety), &[("bus.ttr", "40 ms".into())]);
    assert_eq!(
        finding(&plan, "f_watchdog_at_risk").severity,
        Severity::Warning
    );
}

#[test]
fn the_verdict_alone_has_the_same_rank_and_no_hardening() {
    let mut options = Options::default();
    options.verdict_only = true;
    let quick = analyze(&network(&plant("300 ms")), &options);
    assert_eq!(
        (quick.outcome, rank(&quick), quick.hardening),
        (Outcome::Holds, Some(Severity::Info), None)
    );
}

#[test]
fn an_error_that_rests_on_assumed_diagnoses_names_a_length_that_holds() {
    let plan = |bytes: Option<u32>| {
        let slave = json!({"watchdog": "14 ms", "diagnosis_bytes": bytes});
        with(
            line(10, &slave),
            &[
                ("bus.diagnoses_per_round", 5.into()),
                ("bus.ttr", "30 ms".into()),
            ],
        )
    };
    let bytes = number_after(
        &finding(&plan(None), "watchdog_too_short").message,
        "hold up to ",
    );
    assert!(analysed(&plan(Some(bytes))).schedulable);
    assert!(!analysed(&plan(Some(bytes + 20))).schedulable);
}

#[test]
fn where_a_panel_decides_the_verdict_the_load_that_is_named_holds() {
    let mut plan = line(4, &json!({"deadline": "40 ms", "diagnosis_bytes": 6}));
    let masters = plan["masters"].as_array_mut().unwrap();
    masters.push(json!({"address": 1, "kind": "panel"}));
    for (field, code) in [
        ("bus.ttr", "deadline_missed"),
        ("installed.ttr", "installed_ttr_unsafe"),
    ] {
        let plan = with(plan.clone(), &[(field, "100 ms".into())]);
        let bytes = number_after(&finding(&plan, code).message, "exchanges at most ");
        let outcome = |bytes: u32| {
            let load = [
                ("masters[1].update_bytes", bytes.into()),
                ("masters[1].update_period", "1 s".into()),
            ];
            analysed(&with(plan.clone(), &load)).outcome
        };
        assert_eq!(outcome(bytes), Outcome::Holds, "{code}");
        assert_ne!(outcome(bytes * 3), Outcome::Holds, "{code}");
    }
}

#[test]
fn a_running_plant_is_not_told_to_lower_its_hsa() {
    let new = with(line(4, &json!({})), &[("bus.baud", 93_750.into())]);
    assert!(codes(&analysed(&new)).contains(&"hsa_needlessly_high"));
    let running = with(new, &[("installed.ttr", "200 ms".into())]);
    assert!(!codes(&analysed(&running)).contains(&"hsa_needlessly_high"));
}

#[test]
fn only_a_retry_limit_of_zero_is_warned_of() {
    let is_warned = |retries: u8| {
        let edits = [("bus.max_retries", retries.into()), ("faults", Value::Null)];
        codes(&analysed(&with(line(2, &json!({})), &edits))).contains(&"no_retries")
    };
    assert_eq!([0, 1].map(is_warned), [true, false]);
}

#[test]
fn behind_a_buffering_coupler_the_watchdog_covers_the_pa_bus() {
    let plan = |behind: &str| {
        let edits = [
            ("masters[0].slaves[0].link_delay", "650 ms".into()),
            ("masters[0].slaves[0].behind", behind.into()),
        ];
        with(
            line(2, &json!({"watchdog": "100 ms", "diagnosis_bytes": 6})),
            &edits,
        )
    };
    assert_eq!(rank(&analysed(&plan("link"))), None);
    let coupled = plan("buffering_coupler");
    let proposal = analysed(&coupled)
        .bus
        .unwrap()
        .watchdog
        .unwrap()
        .proposed_us;
    assert!((715.0..760.0).contains(&ms(proposal)), "{proposal}");
    let slaves = &cured(&coupled, "watchdog_too_short")["masters"][0]["slaves"];
    assert_eq!(slaves[0]["watchdog"], proposal.to_string());
    assert_eq!(slaves[1]["watchdog"], "100 ms");

    let unstated = with(coupled, &[("masters[0].slaves[0].link_delay", Value::Null)]);
    let errors = tokenplan_analysis::Network::from_plan(&unstated).unwrap_err();
    assert_eq!(errors[0].path, "masters[0].slaves[0].link_delay");
}

#[test]
fn a_task_paced_master_gets_a_watchdog_of_two_cycles() {
    let edits = [("bus.min_slave_interval", "100 ms".into())];
    let analysis = analysed(&with(line(2, &json!({"diagnosis_bytes": 6})), &edits));
    assert_eq!(analysis.bus.unwrap().watchdog.unwrap().factors, [20, 1]);
}

#[test]
fn a_stored_result_without_an_edition_is_outdated_and_no_longer_green() {
    let plan = plant("2 s");
    let fresh = analysed(&plan);
    assert!(!fresh.is_outdated() && fresh.outcome == Outcome::Holds);
    let mut stored = serde_json::to_value(fresh).unwrap();
    stored.as_object_mut().unwrap().remove("bounds_edition");
    let mut stored: Analysis = serde_json::from_value(stored).unwrap();
    stored.decide(&network(&plan));
    assert!(stored.is_outdated() && stored.outcome == Outcome::Unchecked);
}
