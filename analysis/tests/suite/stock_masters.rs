//! What recorded masters do and the papers' masters do not: that runs show it, the validator knows it, and the bounds cover it.

use crate::plans::with;
use crate::real_bus::{closeness, run_each_disturbance};
use crate::soundness::{random_excesses, seeds, witness_excesses};
use crate::{analysed, generate, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::Disturbance;
use tokenplan_analysis::simulation::{
    Cycles, Detail, Event, EventKind, Run, Target, Trace, simulate, validate, witness,
};
use tokenplan_analysis::{Micros, Profile};

fn plan(bus: Value, masters: Value) -> Value {
    let mut plan = json!({"format": 1, "name": "Stock", "profile": "fifo"});
    (plan["bus"], plan["masters"]) = (bus, masters);
    plan
}

fn slave(address: u8, bytes: u8, diagnosis_bytes: u8) -> Value {
    json!({"address": address, "input_bytes": bytes, "output_bytes": bytes, "diagnosis_bytes": diagnosis_bytes, "deadline": "400 ms"})
}

/// A PLC with two slaves and a minimum interval, and a panel.
fn cell() -> Value {
    plan(
        json!({"baud": 1_500_000, "ttr": "12 ms", "min_slave_interval": "4 ms"}),
        json!([{"address": 2, "slaves": [slave(10, 4, 20), slave(11, 4, 20)]}, {"address": 3, "kind": "panel"}]),
    )
}

fn legal_run(plan: &Value, change: impl FnOnce(&mut Run)) -> Trace {
    let mut run = Run::default();
    (run.cycles, run.traced_visits, run.load_percent) = (Cycles::Longest, 400, 100);
    change(&mut run);
    let trace = simulate(&network(plan), &analysed(plan), &run)
        .unwrap()
        .trace;
    validate(&network(plan), &trace).unwrap();
    trace
}

fn refusal(plan: &Value, trace: &Trace) -> String {
    validate(&network(plan), trace).unwrap_err().message
}

/// The cycles of each visit.
fn visits(trace: &Trace) -> impl Iterator<Item = &[Event]> {
    trace.events.split(|event| event.kind == EventKind::Token)
}

fn count(events: &[Event], detail: Detail) -> usize {
    events
        .iter()
        .filter(|event| event.detail == Some(detail))
        .count()
}

/// The longest time between polls of slave 10 that a witness shows, and the guaranteed one, in bit times.
fn found_and_bound(plan: &Value, disturbance: Option<Disturbance>) -> (f64, f64) {
    let mut target = Target::new(2, "slave 10");
    target.disturbance = disturbance;
    let trace = witness(&network(plan), &analysed(plan), &target).unwrap();
    validate(&network(plan), &trace).unwrap();
    let (focus, per_ms) = (
        trace.focus.unwrap(),
        plan["bus"]["baud"].as_f64().unwrap() / 1e3,
    );
    let (found, bound) = (
        ms(focus.response_us) * per_ms,
        ms(focus.response_bound_us) * per_ms,
    );
    assert!(found <= bound, "{found} > {bound} in {plan}");
    (found, bound.round())
}

#[test]
fn random_runs_of_stock_masters_stay_within_the_bounds() {
    for plan in seeds(16).map(generate::stock_ring) {
        for &profile in Profile::ALL {
            assert_eq!(
                random_excesses(&plan, profile, 100),
                [""; 0],
                "{profile} in {plan}"
            );
        }
        run_each_disturbance(&plan);
    }
}

#[test]
fn searched_runs_of_stock_masters_stay_within_the_bounds() {
    for seed in seeds(8) {
        let plan = generate::stock_ring(seed);
        for &profile in Profile::ALL {
            assert_eq!(
                witness_excesses(&plan, profile, 100, seed),
                [""; 0],
                "{profile} in {plan}"
            );
        }
        for (kind, share) in closeness(&plan) {
            assert!(share <= 1.0, "{kind:?} in {plan}");
        }
    }
}

#[test]
fn a_service_may_follow_the_last_poll_and_so_go_twice_in_a_visit() {
    let trace = legal_run(&cell(), |run| run.cycles = Cycles::Varied);
    for detail in [
        Detail::Diagnosis,
        Detail::GlobalControl,
        Detail::ParameterBroadcast,
    ] {
        let trails = |visit: &[Event]| {
            let last_poll = visit
                .iter()
                .rposition(|event| event.kind == EventKind::High && event.stream.is_some());
            last_poll.is_some_and(|last| count(&visit[last..], detail) > 0)
        };
        assert!(visits(&trace).any(trails), "{detail:?}");
    }
    let unhurried = with(
        cell(),
        &[
            ("masters[1].update_bytes", 1.into()),
            ("masters[1].update_period", "1 s".into()),
        ],
    );
    assert!(
        visits(&legal_run(&unhurried, |_| ())).any(|visit| count(visit, Detail::Diagnosis) == 2)
    );
    let silent = with(cell(), &[("bus.parameter_broadcast", false.into())]);
    assert!(refusal(&silent, &trace).contains("more services"));
}

#[test]
fn a_master_may_keep_the_token_for_its_interval_and_no_longer() {
    let lone = plan(
        json!({"baud": 1_500_000, "ttr": "50 ms", "min_slave_interval": "4 ms"}),
        json!([{"address": 2, "slaves": [slave(10, 4, 6)]}]),
    );
    let mut trace = legal_run(&lone, |_| ());
    assert!(visits(&trace).any(|visit| count(visit, Detail::IntervalWait) > 5));
    let ends_a_visit = |pair: &[Event]| {
        pair[0].detail == Some(Detail::IntervalWait) && pair[1].kind == EventKind::Token
    };
    let last = trace.events.windows(2).position(ends_a_visit).unwrap();
    trace.events.truncate(last + 1);
    validate(&network(&lone), &trace).unwrap();
    trace.events[last].end_us = Micros::from_nanos(trace.events[last].end_us.nanos() + 100);
    assert!(refusal(&lone, &trace).contains("longer than its minimum slave interval"));
}

#[test]
fn the_gap_poll_comes_before_or_after_low_priority_traffic_but_once() {
    let mut trace = legal_run(&cell(), |_| ());
    let is_gap_poll = |event: &Event| event.kind == EventKind::Gap && event.detail.is_none();
    let is_low = |event: &Event| event.kind == EventKind::Low;
    let place = |first: &dyn Fn(&Event) -> bool, second: &dyn Fn(&Event) -> bool| {
        trace
            .events
            .windows(2)
            .position(|pair| first(&pair[0]) && second(&pair[1]))
    };
    assert!(place(&is_low, &is_gap_poll).is_some());
    let after_gap = place(&is_gap_poll, &is_low).unwrap() + 1;
    (trace.events[after_gap].kind, trace.events[after_gap].stream) = (EventKind::Gap, None);
    assert!(refusal(&cell(), &trace).contains("one GAP poll"));
}

#[test]
fn only_a_master_that_does_not_say_may_be_of_either_kind() {
    let runs = |plan: Value| (0..8).map(move |seed| legal_run(&plan, |run| run.seed = seed));
    let (going_on, stopping): (Vec<Trace>, Vec<Trace>) =
        runs(cell()).partition(|trace| trace.continuous_masters == [2]);
    assert!(!stopping.is_empty());
    let stated = with(cell(), &[("masters[0].stops_after_round", true.into())]);
    assert!(refusal(&stated, &going_on[0]).contains("says that it stops"));
    assert!(runs(stated).all(|trace| trace.continuous_masters.is_empty()));
}

#[test]
fn a_panel_keeps_to_its_stated_load_under_every_profile() {
    let stated = |bytes: u32| {
        with(
            cell(),
            &[
                ("bus.ttr", "60 ms".into()),
                ("bus.min_slave_interval", Value::Null),
                ("masters[1].update_bytes", bytes.into()),
                ("masters[1].update_period", "100 ms".into()),
                ("masters[1].low_per_visit", 9.into()),
            ],
        )
    };
    let profiles: Vec<Profile> = analysed(&stated(500)).profiles.into_keys().collect();
    assert!(profiles.len() >= 3);
    for profile in profiles {
        let trace = legal_run(&stated(500), |run| {
            (run.profile, run.traced_visits) = (Some(profile), 10_000)
        });
        let messages = trace
            .events
            .iter()
            .filter(|event| event.kind == EventKind::Low)
            .count() as f64;
        let periods = ms(trace.events.last().unwrap().end_us) / 100.0;
        assert!(
            periods > 5.0 && (3.0 * (periods - 1.0)..=3.0 * (periods + 2.0)).contains(&messages),
            "{profile}: {messages} in {periods}"
        );
        assert!(
            refusal(&stated(400), &trace).contains("stated load"),
            "{profile}"
        );
    }
}

#[test]
fn a_visitor_joins_a_ring_that_was_a_token_pass_quicker() {
    let joins_late = |seed| {
        let trace = legal_run(&cell(), |run| {
            (run.disturbance, run.seed) = (Some(Disturbance::Visitor), seed)
        });
        let before = trace
            .visits
            .iter()
            .position(|visit| Some(visit.master) == trace.culprit);
        before.unwrap() > 2
    };
    assert!((0..8).any(joins_late));

    // An independent search found these runs, which earlier figures did not cover.
    let bus = |ttr: &str| json!({"baud": 1_500_000, "ttr": ttr, "global_control": false, "diagnoses_per_round": 0});
    let plc = json!({"address": 2, "slaves": [slave(10, 4, 244)]});
    let with_panels =
        json!([plc, {"address": 5, "kind": "panel"}, {"address": 6, "kind": "panel"}]);
    for (plan, run) in [
        (plan(bus("10000 tbit"), json!([plc])), 17_472.0),
        (plan(bus("256 tbit"), with_panels), 7_728.0),
    ] {
        let (found, bound) = found_and_bound(&plan, Some(Disturbance::Visitor));
        assert!(
            bound >= run && found > run * 0.9,
            "{found}, {bound} in {plan}"
        );
    }
}

#[test]
fn the_figures_cover_what_an_independent_search_and_a_recording_showed() {
    let diagnosis_twice = plan(
        json!({"baud": 1_500_000, "ttr": "20000 tbit", "global_control": false}),
        json!([{"address": 2, "slaves": [slave(10, 4, 6)]}, {"address": 3, "slaves": [slave(21, 4, 244)]}]),
    );
    let more_controls_than_slaves = plan(
        json!({"baud": 187_500, "ttr": "30000 tbit"}),
        json!([{"address": 2, "slaves": [slave(10, 100, 244)]}]),
    );
    let recorded = plan(
        json!({"baud": 1_500_000, "max_retries": 0, "diagnoses_per_round": 0}),
        json!([{"address": 2, "slaves": [{"address": 10, "input_bytes": 52, "output_bytes": 14}]}]),
    );
    for (plan, run) in [
        (diagnosis_twice, 16_294.0),
        (more_controls_than_slaves, 11_715.0),
        (recorded, 1.778 * 1500.0),
    ] {
        let (found, bound) = found_and_bound(&plan, None);
        assert!(
            bound >= run && found > run * 0.95,
            "{found}, {bound} in {plan}"
        );
    }
}

#[test]
fn the_figure_of_an_unstated_master_covers_the_worst_runs_of_both_kinds() {
    let slaves: Vec<Value> = (10..20).map(|address| slave(address, 8, 20)).collect();
    let line = plan(
        json!({"baud": 1_500_000, "ttr": "20 ms"}),
        json!([{"address": 2, "slaves": slaves}, {"address": 1, "kind": "panel"}]),
    );
    let (_, bound) = found_and_bound(&line, None);
    let [stopping, going_on] = [true, false].map(|stops| {
        found_and_bound(
            &with(
                line.clone(),
                &[("masters[0].stops_after_round", stops.into())],
            ),
            None,
        )
        .0
    });
    assert!(
        going_on < stopping && stopping <= bound && bound >= 51.1 * 1500.0,
        "{going_on}, {stopping}, {bound}"
    );
}

#[test]
fn witnesses_come_within_a_tenth_of_the_figures_beside_a_laptop() {
    let line = |bus: Value, slaves: u8, bytes: u8, stops: bool| {
        let slaves: Vec<Value> = (10..10 + slaves)
            .map(|address| slave(address, bytes, 244))
            .collect();
        let status = json!({"name": "status", "priority": "low", "request_bytes": 32, "response_bytes": 200});
        plan(
            bus,
            json!([{"address": 2, "slaves": slaves, "stops_after_round": stops}, {"address": 0, "streams": [status]}]),
        )
    };
    for plan in [
        // Its worst run needs a whole round before the one in which the wait begins.
        line(json!({"baud": 500_000, "ttr": "80 ms"}), 20, 20, true),
        // In this one the master keeps the token for its interval.
        line(
            json!({"baud": 1_500_000, "ttr": "8 ms", "min_slave_interval": "10 ms"}),
            6,
            8,
            false,
        ),
    ] {
        let (found, bound) = found_and_bound(&plan, None);
        assert!(bound <= found * 1.1, "{found}, {bound} in {plan}");
    }
}

#[test]
fn a_live_list_stretches_a_panels_visit_over_more_updates() {
    let panel = json!({"address": 1, "kind": "panel", "live_list": true, "update_bytes": 100, "update_period": "14 ms"});
    let plc = json!({"address": 2, "slaves": [slave(10, 8, 6)]});
    let line = plan(
        json!({"baud": 1_500_000, "ttr": "300 ms"}),
        json!([panel, plc]),
    );
    // Two updates beside the live list would make 46 ms.
    let (found, _) = found_and_bound(&line, None);
    assert!(found > 55.0 * 1500.0, "{found}");
}
