//! Diagnoses, panels, slow masters and disturbances: their figures, and that no run exceeds them.

use crate::findings::{cured, finding};
use crate::generate::{self, Dice};
use crate::plans::{real_line, with};
use crate::soundness::seeds;
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::{Disturbance, Severity};
use tokenplan_analysis::simulation::{Cycles, Detail, Run, Target, simulate, validate, witness};
use tokenplan_analysis::{Analysis, Micros, Profile};

/// Four slaves of 429 bit times each, without retries, on a token that is always early.
fn four_slaves(edits: &[(&str, Value)]) -> Value {
    let bus = json!({"baud": 1_500_000, "ttr": "50 ms", "max_retries": 0});
    with(
        with(real_line(4), &[("bus", bus), ("profile", "fifo".into())]),
        edits,
    )
}

fn bits_between_polls(plan: &Value) -> f64 {
    (ms(analysed(plan).chosen().unwrap().masters[0].streams[0].response_us) * 1500.0).round()
}

fn gap(analysis: &Analysis, kind: Disturbance) -> Option<Micros> {
    analysis
        .disturbances
        .iter()
        .find(|disturbance| disturbance.kind == kind)
        .unwrap()
        .longest_gap_us
}

#[test]
fn a_round_holds_a_diagnosis_and_both_broadcasts() {
    let bare = [
        ("bus.global_control", false.into()),
        ("bus.diagnoses_per_round", 0.into()),
    ];
    assert_eq!(bits_between_polls(&four_slaves(&bare)), 4.0 * 429.0 + 473.0);
    let broadcasts = 293.0 + 953.0;
    assert_eq!(
        bits_between_polls(&four_slaves(&bare[1..])),
        2189.0 + broadcasts
    );
    assert_eq!(
        bits_between_polls(&four_slaves(&[])),
        2189.0 + broadcasts + 429.0 + 11.0 * 244.0
    );
    assert!(
        finding(&four_slaves(&[]), "diagnosis_length_assumed")
            .message
            .contains("2.811 ms instead of 4.366 ms")
    );
}

#[test]
fn a_slow_master_adds_its_delay_to_each_frame_and_its_pause_to_each_round() {
    let plain = ms(analysed(&four_slaves(&[])).bus.unwrap().dp_cycle_us);
    let slow = four_slaves(&[
        ("masters[0].idle_time", "187 tbit".into()),
        ("masters[0].processing_time", "5 ms".into()),
    ]);
    // Four polls, the token and a GAP poll each start 100 µs later.
    assert!((ms(analysed(&slow).bus.unwrap().dp_cycle_us) - plain - 5.6).abs() < 1e-5);
    assert!(bits_between_polls(&slow) >= 7500.0 + 5595.0);
}

#[test]
fn a_live_list_asks_every_address() {
    let extra = |hsa: u8| {
        bits_between_polls(&four_slaves(&[
            ("masters[0].live_list", true.into()),
            ("bus.hsa", hsa.into()),
        ])) - bits_between_polls(&four_slaves(&[]))
    };
    assert_eq!([extra(20), extra(126)], [20.0 * 403.0, 126.0 * 403.0]);
}

#[test]
fn a_master_without_traffic_is_cured_by_making_it_a_panel() {
    let mut plan = four_slaves(&[("bus.ttr", "8 ms".into())]);
    plan["masters"]
        .as_array_mut()
        .unwrap()
        .push(json!({"address": 9}));
    assert!(bits_between_polls(&plan) < 12_000.0);
    assert!(bits_between_polls(&cured(&plan, "master_without_traffic")) > 12_000.0);
}

#[test]
fn a_risk_that_rests_on_assumed_diagnoses_names_the_length_that_holds() {
    let line = |bytes: Option<u32>| {
        let slave = |address| json!({"address": address, "input_bytes": 2, "watchdog": "70 ms", "diagnosis_bytes": bytes});
        with(
            real_line(0),
            &[
                ("masters[0].slaves", (10..40).map(slave).collect()),
                ("bus.ttr", "25 ms".into()),
                ("profile", "fifo".into()),
            ],
        )
    };

    let message = finding(&line(None), "watchdog_at_risk").message;
    let bytes: u32 = message
        .split("hold up to ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let at_risk = |bytes| codes(&analysed(&line(Some(bytes)))).contains(&"watchdog_at_risk");
    assert!(!at_risk(bytes) && at_risk(bytes + 1), "{message}");
}

#[test]
fn a_lower_retry_limit_is_a_cure() {
    let slave = |address| json!({"address": address, "input_bytes": 4, "diagnosis_bytes": 6, "deadline": "1.3 ms"});
    let plan = with(
        real_line(0),
        &[
            ("bus.baud", 12_000_000.into()),
            ("masters[0].slaves", (10..14).map(slave).collect()),
        ],
    );
    assert_eq!(cured(&plan, "deadline_missed")["bus"]["max_retries"], 1);
}

#[test]
fn the_validator_refuses_more_services_than_the_plan_has() {
    let plan = four_slaves(&[("bus.diagnoses_per_round", 2.into())]);
    let mut run = Run::default();
    (run.cycles, run.traced_visits) = (Cycles::Longest, 20);
    let trace = simulate(&network(&plan), &analysed(&plan), &run)
        .unwrap()
        .trace;
    assert!(
        trace
            .events
            .iter()
            .any(|event| event.detail == Some(Detail::GlobalControl))
    );
    validate(&network(&plan), &trace).unwrap();
    assert!(
        validate(&network(&four_slaves(&[])), &trace)
            .unwrap_err()
            .message
            .contains("more services")
    );
}

/// The longest time between polls that the search finds in each disturbance, over its guaranteed figure.
pub fn closeness(plan: &Value) -> Vec<(Disturbance, f64)> {
    let (network, analysis) = (network(plan), analysed(plan));
    let bounded = analysis
        .disturbances
        .iter()
        .filter(|disturbance| disturbance.longest_gap_us.is_some());
    let found = bounded.map(|disturbance| {
        let mut target = Target::new(disturbance.master, &disturbance.slave);
        target.disturbance = Some(disturbance.kind);
        let trace = witness(&network, &analysis, &target)
            .unwrap_or_else(|error| panic!("{error}: {target:?} in {plan}"));
        validate(&network, &trace).unwrap_or_else(|error| panic!("{error}: {target:?} in {plan}"));
        let focus = trace.focus.unwrap();
        assert!(
            Some(focus.wait_us) <= focus.bound_us,
            "{target:?}: {focus:?} in {plan}"
        );
        (
            disturbance.kind,
            ms(focus.wait_us) / ms(disturbance.longest_gap_us),
        )
    });
    found.collect()
}

#[test]
fn the_worst_runs_of_each_disturbance_are_legal_and_come_close_to_its_figure() {
    let found: Vec<_> = seeds(12)
        .flat_map(|seed| closeness(&generate::dp_ring(seed)))
        .collect();
    for &kind in Disturbance::ALL {
        let closest = found
            .iter()
            .filter(|&&(other, _)| other == kind)
            .map(|&(_, ratio)| ratio)
            .fold(0.0, f64::max);
        println!("{kind:?}: {closest:.3}");
        // The figure also holds the poll that ends the wait, and a retry of it.
        assert!((0.7..=1.0).contains(&closest), "{kind:?}: {closest}");
    }
}

#[test]
fn random_runs_of_each_disturbance_stay_within_its_figure() {
    let named = |seed: u64| {
        with(
            generate::dp_ring(seed),
            &[(
                "profile",
                Profile::ALL[seed as usize % Profile::ALL.len()]
                    .name()
                    .into(),
            )],
        )
    };
    let plans = seeds(24).flat_map(|seed| {
        [
            named(seed),
            generate::medley(seed),
            generate::dispatched(seed, "all"),
            generate::pa_ring(seed),
        ]
    });
    // With six retries, a silent slave takes longer than any step of its start-up.
    let plans = plans.chain([generate::medley(62)]);
    for plan in plans.filter(|plan| tokenplan_analysis::Network::from_plan(plan).is_ok()) {
        run_each_disturbance(&plan);
    }
}

pub fn run_each_disturbance(plan: &Value) {
    let (network, analysis) = (network(plan), analysed(plan));
    for (seed, disturbance) in (0..).zip(&analysis.disturbances) {
        let mut run = Run::default();
        (run.disturbance, run.seed, run.traced_visits) = (Some(disturbance.kind), seed, 60);
        (run.cycles, run.duration) = (Cycles::Varied, generate::run_time(plan, 700));
        let simulation = simulate(&network, &analysis, &run).unwrap();
        validate(&network, &simulation.trace)
            .unwrap_or_else(|error| panic!("{error}: {run:?} in {plan}"));
        let streams = simulation.masters.iter().flat_map(|master| &master.streams);
        for slave in streams.filter(|stream| stream.name.starts_with("slave")) {
            for limit in [slave.waits.bound_us, gap(&analysis, disturbance.kind)]
                .into_iter()
                .flatten()
            {
                assert!(
                    slave.waits.longest_us <= limit,
                    "{slave:?}: {run:?} in {plan}"
                );
            }
        }
    }
}

/// A DP ring with some of the mistakes that people make.
fn flawed(seed: u64) -> Value {
    let (mut plan, mut dice) = (generate::dp_ring(seed), Dice::new(!seed));
    let ring =
        json!([{"name": "ring", "medium": "fibre_ring", "length": 3000, "optical_modules": 4}]);
    for (path, value) in [
        ("masters[0].slaves[0].watchdog", json!("10 ms")),
        ("masters[0].slaves[0].watchdog", json!("off")),
        ("masters[0].slaves[0].deadline", json!("6 ms")),
        ("masters[0].slaves[0].max_tsdr", json!("400 tbit")),
        ("masters[0].slaves[0].min_interval", json!("3 ms")),
        ("masters[0].slaves[0].baud_rates", json!([500_000])),
        ("bus.hsa", json!(3)),
        ("bus.ttr", json!("100 tbit")),
        ("bus.max_retries", json!(0)),
        ("segments", ring),
    ] {
        if dice.chance(18) {
            plan = with(plan, &[(path, value)]);
        }
    }
    plan
}

#[test]
fn every_cure_removes_its_finding_and_brings_no_new_error() {
    let (mut applied, mut failures) = (0, Vec::new());
    for plan in seeds(30).map(flawed) {
        let before = analysed(&plan);
        for finding in before
            .findings
            .iter()
            .filter(|finding| !finding.cure.is_empty())
        {
            let mut changed = plan.clone();
            finding
                .cure
                .iter()
                .for_each(|edit| edit.apply(&mut changed).unwrap());
            for left in analysed(&changed).findings {
                let is_new_error = left.severity == Severity::Error
                    && !codes(&before).contains(&left.code.as_str());
                if is_new_error || (&left.code, &left.path) == (&finding.code, &finding.path) {
                    failures.push(format!(
                        "{}: curing {} gives {}",
                        plan["name"], finding.code, left.code
                    ));
                }
            }
            applied += 1;
        }
    }
    assert_eq!(failures, [""; 0]);
    assert!(applied > 20);
}

#[test]
fn a_slave_that_states_no_bytes_is_warned_of_but_not_one_that_states_zero() {
    let line = |slave| {
        let mut plan = four_slaves(&[]);
        plan["masters"][0]["slaves"][1] = slave;
        plan
    };
    let found = finding(&line(json!({"address": 40})), "slave_without_data");
    assert_eq!(
        (found.severity, found.path.as_str()),
        (Severity::Warning, "masters[0].slaves[1].input_bytes")
    );
    for slave in [
        json!({"address": 40, "input_bytes": 0}),
        json!({"address": 40, "output_bytes": 2}),
    ] {
        assert!(!codes(&analysed(&line(slave))).contains(&"slave_without_data"));
    }
}
