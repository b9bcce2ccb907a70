//! Reaction chains and PROFIsafe: their figures, their findings, and their part in the choice of T_TR.

use crate::findings::{cured, finding};
use crate::generate::line_with_panel;
use crate::plans::{refusals, with};
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::{ChainPartKind, Disturbance, Severity};
use tokenplan_analysis::{Analysis, Micros, Options, compare_rates, what_if};

/// A poll of `four_slaves`, and the time between two, in bit times.
const POLL: f64 = 429.0;
const GAP: f64 = 4.0 * POLL + 473.0;

/// Bare polls of slaves 10 to 13 without retries, on a token that is always early.
pub fn four_slaves(edits: &[(&str, Value)]) -> Value {
    let slave = |address| json!({"address": address, "input_bytes": 2, "output_bytes": 2});
    let bus = json!({"baud": 1_500_000, "ttr": "50 ms", "max_retries": 0, "global_control": false, "diagnoses_per_round": 0});
    let masters = json!([{"address": 2, "slaves": (10..14).map(slave).collect::<Vec<_>>()}]);
    let plan = json!({"format": 1, "name": "four slaves", "bus": bus, "masters": masters});
    with(plan, edits)
}

/// From slave 10 to slave 11, with 24 ms off the bus.
fn with_chain(plan: Value, edits: &[(&str, Value)]) -> Value {
    let chain = json!({"name": "stop", "input": 10, "output": 11, "task_cycle": "10 ms", "input_delay": "3 ms", "output_delay": "1 ms"});
    with(with(plan, &[("chains", json!([chain]))]), edits)
}

/// The last master's first slave becomes Vacon's drive, with 74 ms off the bus.
fn with_safety(mut plan: Value, watchdog: Option<&str>) -> Value {
    let master = plan["masters"].as_array_mut().unwrap().last_mut().unwrap();
    master["slaves"][0]["f_device_time"] = "70 ms".into();
    master["slaves"][0]["f_host_time"] = "4 ms".into();
    master["slaves"][0]["f_watchdog"] = watchdog.into();
    plan
}

/// What is left of `time` after `millis`, in bit times.
fn bits_beyond(millis: f64, time: Option<Micros>) -> f64 {
    ((ms(time) - millis) * 1500.0).round()
}

fn chain_bits(edits: &[(&str, Value)]) -> f64 {
    let analysis = analysed(&with_chain(four_slaves(edits), &[]));
    let chain = &analysis.chains[0];
    let guaranteed: f64 = chain.parts.iter().map(|part| ms(part.guaranteed_us)).sum();
    let typical: f64 = chain.parts.iter().map(|part| ms(part.typical_us)).sum();
    assert!((guaranteed - ms(chain.reaction_us)).abs() < 2e-5);
    assert!((typical - ms(chain.typical_us)).abs() < 2e-5 && typical < guaranteed);
    bits_beyond(24.0, chain.reaction_us)
}

fn gap_bits(edits: &[(&str, Value)]) -> f64 {
    let analysis = analysed(&four_slaves(edits));
    bits_beyond(
        0.0,
        analysis.chosen().unwrap().masters[0].streams[0].response_us,
    )
}

#[test]
fn a_chain_is_the_sum_of_siemens_and_one_reply_and_one_request() {
    assert_eq!(chain_bits(&[]), 2.0 * GAP + POLL);
    // Four polls with replies after 32 bit times instead of 150, and the token.
    let usual_cycle = 4.0 * (POLL - 118.0) + 70.0;
    let typical = analysed(&with_chain(four_slaves(&[]), &[])).chains[0].typical_us;
    assert_eq!(bits_beyond(19.0, Some(typical)), usual_cycle + POLL);
}

#[test]
fn a_missed_poll_counts_with_its_retries_even_under_a_fault_model() {
    // Idle time, request and slot time.
    let unanswered = 37.0 + 121.0 + 300.0;
    let retry = ("bus.max_retries", json!(1));
    let faults = ("faults", json!({"bit_error_interval": "1 s"}));
    for edits in [vec![retry.clone()], vec![retry, faults]] {
        assert_eq!(
            chain_bits(&edits),
            2.0 * (gap_bits(&edits) + unanswered) + POLL
        );
    }
}

#[test]
fn a_master_that_copies_between_rounds_adds_a_round_each_way() {
    let pause = [("masters[0].processing_time", json!("2 ms"))];
    assert_eq!(chain_bits(&pause), 4.0 * gap_bits(&pause) + POLL);
}

#[test]
fn a_link_adds_its_delay_to_each_crossing() {
    let link = [("masters[0].slaves[0].link_delay", json!("100 ms"))];
    assert_eq!(chain_bits(&link), chain_bits(&[]) + 150_000.0);
    let analysis = analysed(&with_safety(with_chain(four_slaves(&link), &[]), None));
    let part = &analysis.chains[0].parts[1];
    assert_eq!(
        (part.kind, ms(part.guaranteed_us)),
        (ChainPartKind::InputLink, 100.0)
    );
    let least = analysis.safety[0].least_f_watchdog_us;
    assert_eq!(bits_beyond(274.0, least), 2.0 * GAP + POLL);
}

#[test]
fn a_diagnosis_in_place_of_a_poll_gives_a_further_figure_and_a_warning() {
    let bare = analysed(&with_chain(four_slaves(&[]), &[]));
    assert_eq!(bare.chains[0].with_skipped_polls_us, None);
    let diagnoses = [("bus.diagnoses_per_round", json!(1))];
    let within = |deadline: &str| {
        let edits = [("chains[0].deadline", deadline.into())];
        analysed(&with_chain(four_slaves(&diagnoses), &edits))
    };
    let tight = within("35 ms");
    assert_eq!(
        bits_beyond(24.0, tight.chains[0].with_skipped_polls_us),
        4.0 * gap_bits(&diagnoses) + POLL
    );
    assert!(tight.schedulable && codes(&tight).contains(&"reaction_at_risk"));
    assert!(!codes(&within("39 ms")).contains(&"reaction_at_risk"));
}

#[test]
fn a_deadline_holds_up_to_the_very_figure() {
    let within = |bits: f64| {
        let deadline = format!("{} tbit", 36_000.0 + bits);
        with_chain(four_slaves(&[]), &[("chains[0].deadline", deadline.into())])
    };
    assert!(analysed(&within(2.0 * GAP + POLL)).schedulable);
    let late = within(2.0 * GAP + POLL - 1.0);
    let analysis = analysed(&late);
    assert!(!analysis.chains[0].holds);
    assert!(analysis.profiles.values().all(|result| !result.schedulable));
    let error = finding(&late, "reaction_too_slow");
    assert_eq!(
        (error.severity, &*error.path),
        (Severity::Error, "chains[0].deadline")
    );
    assert!(analysed(&cured(&late, "reaction_too_slow")).schedulable);
}

#[test]
fn a_chain_that_no_bus_can_serve_says_so_and_gets_a_longer_deadline() {
    let plan = with_chain(four_slaves(&[]), &[("chains[0].deadline", "20 ms".into())]);
    let message = finding(&plan, "reaction_too_slow").message;
    assert!(message.contains("alone take 24 ms"), "{message}");
    let cured = cured(&plan, "reaction_too_slow");
    assert_eq!(cured["chains"][0]["deadline"], "28 ms");
}

/// On a bus where a panel can use all of T_TR, each with the code of its error.
fn limited_plans() -> [(Value, &'static str); 2] {
    let goes_on = [
        ("profile", "fifo".into()),
        ("masters[1].stops_after_round", false.into()),
        ("bus.parameter_broadcast", false.into()),
    ];
    let line = || with(line_with_panel(6), &goes_on);
    let deadline = [("chains[0].deadline", json!("110 ms"))];
    [
        (with_chain(line(), &deadline), "reaction_too_slow"),
        (with_safety(line(), Some("160 ms")), "f_watchdog_too_short"),
    ]
}

#[test]
fn a_limit_ends_the_safe_range_of_ttr() {
    for (plan, code) in limited_plans() {
        let analysis = analysed(&plan);
        assert!(analysis.schedulable, "{:?}", analysis.findings);
        let most = ms(analysis.chosen().unwrap().ttr_max_us);
        // A short T_TR holds here too, but only within a hundredth.
        assert!(most > 1.5 * ms(analysis.ttr_us));
        let at = |ttr: f64| with(plan.clone(), &[("bus.ttr", format!("{ttr:.3} ms").into())]);
        assert!(analysed(&at(most - 0.001)).schedulable);
        let beyond = at(most * 1.2);
        assert!(codes(&analysed(&beyond)).contains(&code));
        assert_eq!(finding(&beyond, code).cure[0].path, "bus.ttr");
        assert!(analysed(&cured(&beyond, code)).schedulable);
    }
}

#[test]
fn a_limit_counts_when_watchdogs_have_to_give_way() {
    for (plan, code) in limited_plans() {
        let edits = [
            ("masters[1].slaves[2].watchdog", json!("10 ms")),
            ("installed", json!({"ttr": "100 ms"})),
        ];
        let analysis = analysed(&with(plan, &edits));
        let codes = codes(&analysis);
        assert!(
            codes.contains(&"watchdog_too_short") && !codes.contains(&code),
            "{codes:?}"
        );
    }
}

#[test]
fn a_limit_counts_at_other_rates_and_in_what_if() {
    let chain = with_chain(
        four_slaves(&[]),
        &[("chains[0].deadline", "28.5 ms".into())],
    );
    let safety = with_safety(four_slaves(&[]), Some("79 ms"));
    // Each further slave adds 0.572 ms.
    for (plan, code, room) in [
        (chain, "reaction_too_slow", 2),
        (safety, "f_watchdog_too_short", 3),
    ] {
        let (network, options) = (network(&plan), Options::default());
        let rates = compare_rates(&network, &options);
        assert_eq!(rates[0].errors, [code]);
        assert!(ms(rates[0].least_slack_us) < 0.0 && rates[6].schedulable);
        assert_eq!(
            what_if(&network, &options).masters[0].more_slaves,
            Some(room)
        );
    }
}

#[test]
fn a_plan_without_limits_gets_a_profile_that_bounds_its_chains() {
    // Too short for the constrained profile, which has no deadline to miss here.
    let analysis = analysed(&with_chain(four_slaves(&[("bus.ttr", "1 ms".into())]), &[]));
    assert!(analysis.chains[0].reaction_us.is_some());
}

#[test]
fn vacon_example_comes_to_104_ms() {
    // Four slower slaves bring the bus time to the example's 3 ms.
    let mut plan = with_safety(
        four_slaves(&[("masters[0].slaves[0].input_bytes", json!(3))]),
        None,
    );
    let slow = |address| json!({"address": address, "input_bytes": 2, "output_bytes": 2, "max_tsdr": "241 tbit"});
    let slaves = plan["masters"][0]["slaves"].as_array_mut().unwrap();
    slaves.extend((14..18).map(slow));
    let slave = &analysed(&plan).safety[0];
    let figures = [
        slave.bus_time_us,
        slave.least_f_watchdog_us,
        slave.with_margin_us,
    ];
    assert_eq!(figures.map(ms), [3.0, 80.0, 104.0]);
    assert!(ms(slave.proposed_f_watchdog_us) >= 104.0);
}

fn safety_codes(analysis: &Analysis) -> Vec<&str> {
    let mut codes = codes(analysis);
    codes.retain(|code| code.starts_with("f_watchdog"));
    codes
}

#[test]
fn the_proposal_survives_every_disturbance_when_it_is_typed_in() {
    for bus in [four_slaves(&[]), line_with_panel(6)] {
        let analysis = analysed(&with_safety(bus.clone(), None));
        let slave = &analysis.safety[0];
        let proposal = slave.proposed_f_watchdog_us.unwrap();
        assert!(proposal.nanos() % 1_000_000 == 0 && Some(proposal) >= slave.with_margin_us);
        let typed = analysed(&with_safety(bus, Some(&proposal.to_string())));
        assert!(
            typed.schedulable && safety_codes(&typed).is_empty(),
            "{:?}",
            typed.findings
        );
    }
}

#[test]
fn a_storm_skips_a_round_each_way() {
    let analysis = analysed(&with_safety(four_slaves(&[]), None));
    let (storm, need) = (
        &analysis.disturbances[3],
        &analysis.safety[0].disturbances[3],
    );
    assert_eq!(need.kind, Disturbance::DiagnosisStorm);
    assert_eq!(
        bits_beyond(74.0, need.least_f_watchdog_us),
        2.0 * bits_beyond(0.0, storm.longest_data_gap_us) + POLL
    );
}

#[test]
fn a_short_f_watchdog_is_an_error_in_operation_and_a_warning_in_a_disturbance() {
    let error = finding(
        &with_safety(four_slaves(&[]), Some("77 ms")),
        "f_watchdog_too_short",
    );
    assert_eq!(error.path, "masters[0].slaves[0].f_watchdog");
    for (stated, code, holds) in [
        ("74 ms", "f_watchdog_too_short", false),
        ("78 ms", "f_watchdog_at_risk", true),
    ] {
        let plan = with_safety(four_slaves(&[]), Some(stated));
        let analysis = analysed(&plan);
        assert_eq!(
            (safety_codes(&analysis), analysis.schedulable),
            (vec![code], holds)
        );
        assert!(finding(&plan, code).message.contains("response time"));
        let after = analysed(&cured(&plan, code));
        assert!(after.schedulable && safety_codes(&after).is_empty());
    }
}

#[test]
fn no_proposal_exceeds_what_f_wd_time_can_hold() {
    let with_device = |time: &str| {
        let edits = [("masters[0].slaves[0].f_device_time", time.into())];
        analysed(&with(with_safety(four_slaves(&[]), None), &edits))
    };
    assert_eq!(
        ms(with_device("60 s").safety[0].proposed_f_watchdog_us),
        65_535.0
    );
    let beyond = with_device("66 s");
    assert_eq!(beyond.safety[0].proposed_f_watchdog_us, None);
    assert_eq!(safety_codes(&beyond), ["f_watchdog_at_risk"]);
}

#[test]
fn each_mistake_is_refused_at_its_path() {
    let plan = with_safety(with_chain(four_slaves(&[]), &[]), None);
    let chain = &plan["chains"][0];
    let mut two_masters = plan["masters"].clone();
    let moved = two_masters[0]["slaves"].as_array_mut().unwrap().remove(1);
    two_masters
        .as_array_mut()
        .unwrap()
        .push(json!({"address": 3, "slaves": [moved]}));
    let slave = "masters[0].slaves[0]";
    let field = |key: &str| format!("{slave}.{key}");
    for (path, value, at, words) in [
        (
            "chains[0].input".into(),
            json!(2),
            None,
            "no slave has the address 2",
        ),
        ("chains[0].input".into(), json!(300), None, "from 0 to 125"),
        (
            "chains[0].task_cycle".into(),
            json!("0 ms"),
            None,
            "longer than zero",
        ),
        (
            "chains[0].task_cycle".into(),
            Value::Null,
            None,
            "is required",
        ),
        (
            "masters[0].slaves[1].output_bytes".into(),
            json!(0),
            Some("chains[0].output"),
            "has no outputs",
        ),
        (
            "masters".into(),
            two_masters,
            Some("chains[0].output"),
            "one master",
        ),
        (
            "chains".into(),
            json!([chain, chain]),
            Some("chains[1].name"),
            "already taken",
        ),
        (
            "chains".into(),
            json!(vec![chain; 201]),
            None,
            "at most 200",
        ),
        (field("f_host_time"), Value::Null, None, "is required"),
        (field("output_bytes"), json!(0), None, "both ways"),
        (field("f_watchdog"), json!("66 s"), None, "1 to 65535"),
        (field("f_watchdog"), json!("80.5 ms"), None, "whole number"),
    ] {
        let errors = refusals(&with(plan.clone(), &[(&path, value)]));
        let is_right =
            |error: &str| error.starts_with(at.unwrap_or(&path)) && error.contains(words);
        assert!(
            errors.len() == 1 && is_right(&errors[0]),
            "{path}: {errors:?}"
        );
    }
}

#[test]
fn a_plan_without_them_has_neither_in_its_result() {
    let result = serde_json::to_value(analysed(&four_slaves(&[]))).unwrap();
    assert!(result.get("chains").is_none() && result.get("safety").is_none());
}
