//! That witnesses keep low-priority periods, are strong under edf, and are the same however they are asked for.

use crate::plans::with;
use crate::{analysed, generate, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::simulation::{
    Cycles, EventKind, Run, Target, Trace, simulate, validate, witness,
};
use tokenplan_analysis::{Options, Profile, analyze};

fn legal_witness(plan: &Value, address: u8, stream: &str) -> Trace {
    let trace = witness(
        &network(plan),
        &analysed(plan),
        &Target::new(address, stream),
    )
    .unwrap();
    validate(&network(plan), &trace).unwrap();
    trace
}

fn wait(trace: &Trace) -> f64 {
    ms(trace.focus.as_ref().unwrap().wait_us)
}

fn bound(trace: &Trace) -> f64 {
    ms(trace.focus.as_ref().unwrap().bound_us)
}

/// An alarm behind a master that may send three low-priority cycles in a visit.
fn capped(low: &Value) -> Value {
    json!({
        "format": 1, "name": "Capped", "profile": "constrained",
        "bus": {"ttr": "30 ms", "ring_latency": "1 ms"},
        "masters": [
            {"address": 1, "streams": [{"name": "alarm", "priority": "high", "cycle": "1 ms", "deadline": "100 ms"}]},
            {"address": 2, "low_per_visit": 3, "streams": low},
        ],
    })
}

#[test]
fn a_cap_is_filled_only_as_far_as_the_periods_allow() {
    let rare = json!({"name": "rare", "priority": "low", "cycle": "2 ms", "period": "1 s"});
    let due = json!({"name": "due", "priority": "low", "cycle": "3 ms", "deadline": "1 s"});
    let endless = json!({"name": "endless", "priority": "low", "cycle": "1 ms"});
    for (low, longest) in [
        (json!([rare]), 1.0 + 2.0),
        (json!([rare, due]), 1.0 + 2.0 + 3.0),
        (json!([due, endless]), 1.0 + 3.0 + 2.0 * 1.0),
        (json!([endless]), 1.0 + 3.0 * 1.0),
    ] {
        let trace = legal_witness(&capped(&low), 1, "alarm");
        assert_eq!(bound(&trace), longest, "{low}");
        assert!((0.0..0.001).contains(&(longest - wait(&trace))), "{low}");
    }
    // Best-effort requests can pile up behind others, and then go together.
    assert_eq!(
        bound(&legal_witness(&capped(&json!([rare, endless])), 1, "alarm")),
        1.0 + 3.0 * 2.0
    );
}

#[test]
fn the_validator_holds_a_capped_stream_to_its_period() {
    let endless = capped(&json!([{"name": "log", "priority": "low", "cycle": "2 ms"}]));
    let periodic = with(
        endless.clone(),
        &[("masters[1].streams[0].period", "1 s".into())],
    );
    let mut trace = legal_witness(&endless, 1, "alarm");
    let error = validate(&network(&periodic), &trace).unwrap_err();
    assert!(
        error.message.contains("more often than its period"),
        "{error}"
    );
    trace.profile = Profile::Fifo;
    validate(&network(&periodic), &trace).unwrap();
}

#[test]
fn random_runs_under_a_cap_keep_low_priority_periods() {
    let plan =
        capped(&json!([{"name": "log", "priority": "low", "cycle": "2 ms", "period": "20 ms"}]));
    let mut run = Run::default();
    (run.cycles, run.traced_visits) = (Cycles::Longest, 2_000);
    let trace = simulate(&network(&plan), &analysed(&plan), &run)
        .unwrap()
        .trace;
    validate(&network(&plan), &trace).unwrap();
    assert!(
        trace
            .events
            .iter()
            .filter(|event| event.kind == EventKind::Low)
            .count()
            > 40
    );
}

fn plc_with_slaves(count: u8, ttr: &str) -> Value {
    let slave = |address| json!({"address": address, "input_bytes": 12, "output_bytes": 12, "deadline": "100 ms"});
    let slaves: Vec<Value> = (10..10 + count).map(slave).collect();
    let report =
        json!({"name": "report", "priority": "high", "cycle": "1 ms", "deadline": "500 ms"});
    json!({
        "format": 1, "name": "Line", "profile": "edf",
        "bus": {"baud": 1_500_000, "ttr": ttr, "global_control": false, "diagnoses_per_round": 0},
        "masters": [{"address": 2, "slaves": slaves, "streams": [report]}],
    })
}

#[test]
fn under_edf_a_witness_releases_all_slaves_together() {
    let plan = plc_with_slaves(12, "20 ms");
    let poll = ms(analysed(&plan).profiles[&Profile::Edf].masters[0].streams[1].cycle_us);
    assert!(wait(&legal_witness(&plan, 2, "report")) >= 12.0 * poll);
    // Each of the equal slaves can be polled at once, and half its deadline later be the last.
    for slave in ["slave 10", "slave 21"] {
        assert!(
            wait(&legal_witness(&plan, 2, slave)) >= 49.9 + 11.0 * poll,
            "{slave}"
        );
    }
}

#[test]
fn a_single_witness_is_the_one_that_the_analysis_reports() {
    // So many streams that each gets fewer steps than a single search could afford.
    let mut crowded = generate::large_ring(3, 8, 4);
    crowded["masters"][0]["slaves"] = plc_with_slaves(3, "1 ms")["masters"][0]["slaves"].clone();
    crowded["bus"]["baud"] = 1_500_000.into();
    let mut options = Options::default();
    options.witnesses = true;
    let network = network(&crowded);
    let analysis = analyze(&network, &options);
    for (&profile, result) in &analysis.profiles {
        let master = &result.masters[0];
        for stream in &master.streams {
            let mut target = Target::new(master.address, &stream.name);
            target.profile = Some(profile);
            let trace = witness(&network, &analysis, &target).unwrap();
            assert_eq!(
                trace.focus.map(|focus| focus.wait_us),
                stream.witness_wait_us,
                "{target:?}"
            );
        }
    }
}

#[test]
fn edf_slack_falls_steadily_while_polls_keep_up() {
    // A low-priority cycle in every visit would be more than these periods leave room for.
    let mut plan = plc_with_slaves(30, "1 ms");
    let recipe = json!({"name": "recipe", "priority": "low", "cycle": "3 ms"});
    plan["masters"][0]["streams"]
        .as_array_mut()
        .unwrap()
        .push(recipe);
    let slack = |ttr: &str| {
        ms(
            analysed(&with(plan.clone(), &[("bus.ttr", ttr.into())])).profiles[&Profile::Edf]
                .least_slack_us,
        )
    };
    assert!((slack("1 ms") - slack("3 ms") - 2.0).abs() < 0.01);
    let trace = legal_witness(&plan, 2, "slave 10");
    assert!(wait(&trace) <= bound(&trace));
}
