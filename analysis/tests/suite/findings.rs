//! Findings name what binds, and their cures work.

use crate::generate::{self, six_masters};
use crate::papers::{five_flows, transient_faults_example};
use crate::plans::{dp_line, with};
use crate::{analysed, codes, ms};
use serde_json::{Value, json};
use tokenplan_analysis::result::Finding;

pub fn finding(plan: &Value, code: &str) -> Finding {
    let findings = analysed(plan).findings;
    findings
        .iter()
        .find(|finding| finding.code == code)
        .unwrap_or_else(|| panic!("no {code} in {findings:#?}"))
        .clone()
}

/// Applies the cure, which must make the finding go away.
pub fn cured(plan: &Value, code: &str) -> Value {
    let mut changed = plan.clone();
    finding(plan, code)
        .cure
        .iter()
        .for_each(|edit| edit.apply(&mut changed).unwrap());
    assert!(
        !codes(&analysed(&changed)).contains(&code),
        "{code} remains in {changed}"
    );
    changed
}

#[test]
fn too_long_a_ttr_names_the_binding_stream_and_a_safe_setting() {
    let plan = with(six_masters(), &[("bus.ttr", "18 ms".into())]);
    let finding = finding(&plan, "deadline_missed");
    assert_eq!(finding.path, "masters[3].streams[0].deadline");
    assert!(
        finding.message.contains("“h1” at master 4") && finding.message.contains("Set T_TR to"),
        "{}",
        finding.message
    );
    assert!(analysed(&cured(&plan, "deadline_missed")).schedulable);
}

#[test]
fn too_slow_a_bus_is_cured_by_the_next_rate_that_works() {
    let plan = with(dp_line(20), &[("bus.baud", 93_750.into())]);
    assert_eq!(cured(&plan, "deadline_missed")["bus"]["baud"], 1_500_000);
}

#[test]
fn an_impossible_deadline_is_cured_by_a_longer_one() {
    let plan = with(
        six_masters(),
        &[("masters[1].streams[0].deadline", "3 ms".into())],
    );
    assert_eq!(
        finding(&plan, "deadline_missed").path,
        "masters[1].streams[0].deadline"
    );
    assert!(analysed(&cured(&plan, "deadline_missed")).schedulable);
}

#[test]
fn offered_cures_work_on_random_plans() {
    let missed = |plan: Value| {
        let findings = analysed(&plan).findings;
        Some((
            plan,
            findings
                .into_iter()
                .find(|finding| finding.code == "deadline_missed")?,
        ))
    };
    let (curable, others): (Vec<_>, Vec<_>) = (0..40)
        .map(generate::medley)
        .filter_map(missed)
        .partition(|(_, finding)| !finding.cure.is_empty());
    for (plan, finding) in &curable {
        let mut changed = plan.clone();
        finding
            .cure
            .iter()
            .for_each(|edit| edit.apply(&mut changed).unwrap());
        assert!(
            !codes(&analysed(&changed)).contains(&"deadline_missed"),
            "{changed}"
        );
    }
    assert!(
        curable.len() > 10 && others.len() * 4 < curable.len(),
        "{} with a cure, {} without",
        curable.len(),
        others.len()
    );
}

#[test]
fn a_watchdog_must_outlast_a_lost_token() {
    // Three failed passes take 0.74 ms, and master 2 claims the token after 2 ms. A retried poll takes 0.9 ms more.
    let watchdog = |time: &str| {
        with(
            dp_line(1),
            &[("masters[0].slaves[0].watchdog", time.into())],
        )
    };
    assert!(analysed(&watchdog("5 ms")).schedulable);
    assert!(analysed(&cured(&watchdog("3.5 ms"), "watchdog_too_short")).schedulable);
}

#[test]
fn lost_messages_name_the_retry_limit_that_would_do() {
    let plan = transient_faults_example(15, 300);
    assert_eq!(cured(&plan, "retries_exhausted")["bus"]["max_retries"], 3);
    assert!(
        codes(&analysed(&with(plan, &[("bus.max_retries", 2.into())])))
            .contains(&"retries_exhausted")
    );
}

#[test]
fn the_shortest_fault_interval_is_survived_and_a_shorter_one_is_not() {
    let plan = with(
        dp_line(8),
        &[
            ("faults.bit_error_interval", "50 ms".into()),
            ("bus.ttr", "20 ms".into()),
            ("profile", "fifo".into()),
        ],
    );
    let tolerance = analysed(&plan).faults.unwrap();
    let survives = |ms: f64| {
        analysed(&with(
            plan.clone(),
            &[("faults.bit_error_interval", format!("{ms:.3} ms").into())],
        ))
        .schedulable
    };
    let shortest = ms(tolerance.shortest_interval_us);
    assert!(survives(shortest) && !survives(shortest * 0.95));
    assert!(
        tolerance
            .by_interval
            .windows(2)
            .all(|pair| pair[0].response_us >= pair[1].response_us)
    );
}

#[test]
fn a_ttr_below_the_ring_latency_starves_low_priority_traffic() {
    cured(
        &with(six_masters(), &[("bus.ttr", "0 ms".into())]),
        "low_priority_starved",
    );
}

#[test]
fn flows_that_do_not_fit_say_by_how_much() {
    let flows = json!([{"name": "a", "period": "4 ms", "cycle": "1500 us"}, {"name": "b", "period": "6.5 ms", "cycle": "1500 us"}]);
    let plan = with(
        five_flows(),
        &[
            ("dispatcher.cycle", "2 ms".into()),
            ("masters[0].flows", flows),
        ],
    );
    assert!(
        finding(&plan, "iph_over_budget")
            .message
            .contains("1.1 ms more than")
    );
    assert!(
        finding(&plan, "flow_period_rounded")
            .message
            .contains("every 3 cycles")
    );
}

#[test]
fn a_line_delay_does_not_keep_the_token_from_being_early() {
    // With neighbours close together the ring is faster than its stated 340 bit times, and the 5 ms cycle can start.
    let streams = |priority, cycle| json!([{"name": "s", "priority": priority, "cycle": cycle, "deadline": "3 ms"}]);
    let masters = json!([{"address": 1, "streams": streams("high", "500 us")}, {"address": 2, "streams": streams("low", "5 ms")}]);
    let plan = with(
        dp_line(0),
        &[
            ("masters", masters),
            ("bus.line_delay", "100 tbit".into()),
            ("bus.ttr", "339 tbit".into()),
        ],
    );
    assert!(analysed(&cured(&plan, "deadline_missed")).ttr_tbit <= Some(140));
}

#[test]
fn a_slow_ttr_is_analysed_as_it_will_be_entered() {
    let slave = |address| json!({"address": address, "input_bytes": 8, "output_bytes": 8});
    let masters = json!([{"address": 1, "ring": "fast", "slaves": [slave(10)]}, {"address": 2, "ring": "slow", "slaves": [slave(11), slave(12)]}]);
    let bus = |slow_ttr| json!({"baud": 93_750, "gap_cycle": "0 ms", "ttr": "1 ms", "slow_ttr": slow_ttr});
    let profiles = |slow_ttr| {
        analysed(&with(
            dp_line(0),
            &[("masters", masters.clone()), ("bus", bus(slow_ttr))],
        ))
        .profiles
    };
    assert_eq!(profiles("41686 us"), profiles("3908 tbit"));
}
