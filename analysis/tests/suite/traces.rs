//! The simulator's interface, and that the validator refuses what the protocol forbids.

use crate::generate::six_masters;
use crate::papers::transient_faults_example;
use crate::plans::{dp_line, with};
use crate::{analysed, ms, network};
use serde_json::Value;
use tokenplan_analysis::simulation::{
    Cycles, Detail, EventKind, Run, Simulation, Target, Trace, simulate, validate, witness,
};
use tokenplan_analysis::{Micros, Options, Profile, analyze};

fn run(plan: &Value, change: impl FnOnce(&mut Run)) -> Simulation {
    let mut run = Run::default();
    change(&mut run);
    simulate(&network(plan), &analysed(plan), &run).unwrap()
}

fn at_13_ms() -> Value {
    with(six_masters(), &[("bus.ttr", "13 ms".into())])
}

fn worst_case() -> Trace {
    witness(
        &network(&at_13_ms()),
        &analysed(&at_13_ms()),
        &Target::new(4, "h1"),
    )
    .unwrap()
}

#[test]
fn the_six_master_bounds_are_met_by_their_witnesses() {
    let mut options = Options::default();
    options.witnesses = true;
    for stream in analyze(&network(&at_13_ms()), &options).profiles[&Profile::Fifo]
        .masters
        .iter()
        .flat_map(|master| &master.streams)
    {
        assert!(
            (0.0..0.001).contains(&(ms(stream.wait_us) - ms(stream.witness_wait_us))),
            "{stream:?}"
        );
    }
}

#[test]
fn the_validator_refuses_a_trace_under_a_stricter_plan() {
    let trace = worst_case();
    validate(&network(&at_13_ms()), &trace).unwrap();
    for (path, value, rule) in [
        (
            "masters[3].streams[1].cycle",
            "1 ms",
            "longer than its stated",
        ),
        ("bus.ring_latency", "0.2 ms", "token pass takes"),
    ] {
        let error =
            validate(&network(&with(at_13_ms(), &[(path, value.into())])), &trace).unwrap_err();
        assert!(error.message.contains(rule), "{error}");
    }
    let long_run = run(&at_13_ms(), |run| run.traced_visits = 200).trace;
    let slower = with(
        at_13_ms(),
        &[("masters[0].streams[0].period", "51 ms".into())],
    );
    assert!(
        validate(&network(&slower), &long_run)
            .unwrap_err()
            .message
            .contains("within its period")
    );
}

#[test]
fn the_validator_refuses_a_tampered_trace() {
    fn own_highs(trace: &Trace) -> Vec<usize> {
        (0..trace.events.len())
            .filter(|&at| trace.events[at].kind == EventKind::High && trace.events[at].master == 4)
            .collect()
    }
    type Tampering = fn(&mut Trace);
    let tamperings: [(Tampering, &str); 7] = [
        (
            |trace| trace.ttr_us = Micros::from_nanos(5_000_000),
            "needs holding time",
        ),
        (
            |trace| trace.ttr_us = Micros::from_nanos(40_000_000),
            "could be sent",
        ),
        (
            |trace| trace.profile = Profile::Constrained,
            "cap on low-priority",
        ),
        (|trace| trace.profile = Profile::Edf, "jumps the queue"),
        (
            |trace| drop(trace.events.remove(own_highs(trace)[0])),
            "neither idle",
        ),
        (
            |trace| {
                trace
                    .events
                    .retain(|event| event.kind != EventKind::Release)
            },
            "no request",
        ),
        (
            |trace| trace.focus.as_mut().unwrap().since_us = Micros::from_nanos(0),
            "no such wait",
        ),
    ];
    let honest = worst_case();
    for (tamper, rule) in tamperings {
        let mut trace = honest.clone();
        tamper(&mut trace);
        let error = validate(&network(&at_13_ms()), &trace).unwrap_err();
        assert!(
            error.message.contains(rule),
            "expected `{rule}`, got {error}"
        );
    }
}

#[test]
fn a_seed_fixes_the_run() {
    let seeded = |seed| {
        run(&six_masters(), |run| {
            (run.seed, run.load_percent) = (seed, 50)
        })
    };
    assert_eq!(seeded(7), seeded(7));
    assert_ne!(seeded(7).masters, seeded(8).masters);
}

#[test]
fn a_dp_line_turns_at_its_dp_cycle() {
    let rotations = &run(&dp_line(20), |_| ()).masters[0].rotations;
    assert_eq!(ms(rotations.longest_us), 6.035333);
}

#[test]
fn bursts_cause_retries_token_repeats_time_outs_and_lost_messages() {
    let simulation = run(&transient_faults_example(5, 900), |run| {
        run.traced_visits = 10_000
    });
    let has = |detail| {
        simulation
            .trace
            .events
            .iter()
            .any(|event| event.detail == Some(detail))
    };
    assert!(
        [
            Detail::BitError,
            Detail::Burst,
            Detail::TokenRepeat,
            Detail::TokenTimeout
        ]
        .into_iter()
        .all(has)
    );
    assert!(
        simulation
            .trace
            .events
            .iter()
            .any(|event| event.kind == EventKind::Retry && event.stream.is_some())
    );
    assert!(
        simulation
            .masters
            .iter()
            .flat_map(|master| &master.streams)
            .any(|stream| stream.lost > 0)
    );
}

#[test]
fn the_low_priority_estimate_is_close_to_a_saturated_run() {
    for (profile, result) in analysed(&six_masters())
        .profiles
        .into_iter()
        .filter(|(_, result)| result.schedulable)
    {
        let simulation = run(&six_masters(), |run| {
            (run.profile, run.cycles) = (Some(profile), Cycles::Longest)
        });
        let measured = 100.0 * ms(simulation.classes[1].busy_us) / ms(simulation.duration_us);
        assert!(
            (measured - f64::from(result.low_priority_percent.unwrap())).abs() < 5.0,
            "{profile}: {measured}"
        );
    }
}

#[test]
fn too_long_a_run_is_refused_with_what_would_fit() {
    let mut run = Run::default();
    run.duration = Micros::from_nanos(86_400_000_000_000);
    let error = simulate(&network(&dp_line(1)), &analysed(&dp_line(1)), &run).unwrap_err();
    assert!(
        error.path == "duration" && error.message.contains("is reached after"),
        "{error}"
    );
}
