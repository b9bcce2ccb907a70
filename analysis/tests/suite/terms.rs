//! What a wait is made of, on plans small enough to work out by hand. Times are in ms, and an idle round takes 1.

use crate::plans::with;
use crate::{analysed, generate, ms};
use serde_json::{Value, json};
use tokenplan_analysis::Profile;

pub fn high(name: &str, cycle: u32, deadline: u32) -> Value {
    json!({"name": name, "priority": "high", "cycle": format!("{cycle} ms"), "deadline": format!("{deadline} ms")})
}

fn low(cycle: u32) -> Value {
    json!({"name": "bulk", "priority": "low", "cycle": format!("{cycle} ms")})
}

pub fn ring(ttr: &str, masters: &[&[Value]]) -> Value {
    let master =
        |(address, streams)| json!({"address": address, "low_per_visit": 1, "streams": streams});
    let masters: Vec<Value> = (1..).zip(masters).map(master).collect();
    json!({"format": 1, "name": "Terms", "bus": {"ttr": ttr, "ring_latency": "1 ms"}, "masters": masters})
}

fn with_late_gap_polls(plan: Value) -> Value {
    with(
        plan,
        &[
            ("bus.gap_cycle", "0.25 ms".into()),
            ("bus.late_gap_polls", true.into()),
        ],
    )
}

/// For the first stream: its visits, and the time of token passing, its own master and the others.
fn terms(plan: &Value, profile: Profile) -> (i64, [f64; 3]) {
    let analysis = analysed(plan);
    let terms = analysis.profiles[&profile].masters[0].streams[0]
        .terms
        .as_ref()
        .unwrap();
    let parts = [
        terms.token_passing_us,
        terms.own_master_us,
        terms.other_masters_us,
    ];
    (terms.token_visits, parts.map(ms))
}

#[test]
fn a_late_token_gives_each_master_one_cycle_a_visit() {
    let own = [high("a", 2, 900), high("b", 3, 900)];
    let plan = ring("0.5 ms", &[&own, &[high("c", 4, 900), high("d", 1, 900)]]);
    assert_eq!(terms(&plan, Profile::Fifo), (2, [2.0, 3.0, 5.0]));
    // Each master's late GAP polls are its own.
    assert_eq!(
        terms(&with_late_gap_polls(plan), Profile::Fifo),
        (2, [2.0, 3.5, 5.5])
    );
}

#[test]
fn holding_time_is_charged_to_the_master_that_uses_it() {
    // The other master holds the token for 9 and overruns by 3.
    let plan = ring("10 ms", &[&[high("a", 2, 900)], &[low(3)]]);
    assert_eq!(terms(&plan, Profile::Fifo), (1, [1.0, 0.0, 12.0]));
    // A cycle of 5 that is under way takes as much from that holding time.
    let plan = ring("10 ms", &[&[high("a", 2, 900), low(5)], &[low(3)]]);
    assert_eq!(terms(&plan, Profile::Fifo), (1, [1.0, 5.0, 7.0]));
    assert_eq!(terms(&plan, Profile::Edf), (1, [1.0, 5.0, 7.0]));
}

#[test]
fn unused_holding_time_is_charged_once() {
    // The other master finds the token late the second time, and the second visit empties the queue.
    let own = ["a", "b", "c", "d"].map(|name| high(name, 1, 900));
    let plan = ring("100 ms", &[&own, &[low(30)]]);
    assert_eq!(terms(&plan, Profile::Fifo), (2, [2.0, 3.0, 99.0 + 30.0]));
}

#[test]
fn under_edf_the_terms_begin_with_the_request_and_not_with_its_busy_period() {
    // Two rotations of 7 hold 4 of its master's. It comes 1 into the first of those cycles, to be due just after `b`.
    let own = [high("a", 2, 100), high("b", 2, 101)];
    let plan = ring("0.5 ms", &[&own, &[high("c", 4, 900), high("d", 4, 900)]]);
    assert_eq!(terms(&plan, Profile::Edf), (2, [2.0, 3.0, 8.0]));
}

#[test]
fn a_capped_round_has_each_master_once() {
    let own = [high("a", 2, 900), high("b", 3, 900), low(5)];
    let plan = with_late_gap_polls(ring("50 ms", &[&own, &[high("c", 4, 900), low(3)]]));
    assert_eq!(terms(&plan, Profile::Constrained), (1, [1.0, 8.25, 7.25]));
}

#[test]
fn a_ring_too_large_to_refine_has_the_terms_of_its_window() {
    let streams: Vec<Value> = (0..21)
        .map(|name| high(&format!("s{name}"), 1, 9_000))
        .collect();
    let plan = ring("0.5 ms", &[&streams[..]; 100]);
    assert_eq!(terms(&plan, Profile::Fifo), (21, [21.0, 21.0, 99.0 * 21.0]));
}

#[test]
fn retries_are_charged_to_faults() {
    let mut plan = ring("50 ms", &[&[high("a", 2, 900)], &[high("c", 4, 900)]]);
    plan["faults"] = json!({"bit_error_interval": "3600 s"});
    let plan = with(
        plan,
        &[
            ("bus.baud", 1_500_000.into()),
            ("bus.gap_cycle", "0 ms".into()),
        ],
    );
    for profile in [Profile::Fifo, Profile::Constrained] {
        assert_eq!(terms(&plan, profile), (1, [1.0, 0.0, 4.0]), "{profile}");
        // The longest cycle fails once, and the slot time of 300 bit times runs out.
        let analysis = analysed(&plan);
        let terms = analysis.profiles[&profile].masters[0].streams[0]
            .terms
            .as_ref();
        assert_eq!(ms(terms.unwrap().faults_us), 4.2, "{profile}");
    }
}

#[test]
fn a_lone_master_has_nobody_to_blame() {
    let plan = with_late_gap_polls(ring("20 ms", &[&[high("a", 2, 900), low(5)]]));
    for profile in [Profile::Fifo, Profile::Edf, Profile::Constrained] {
        assert_eq!(terms(&plan, profile), (1, [1.0, 5.25, 0.0]), "{profile}");
    }
}

#[test]
fn a_silent_master_is_blamed_for_nothing() {
    let mut checked = 0;
    for seed in 0..60 {
        let mut plan =
            [generate::ring, generate::medley, generate::dp_ring][seed as usize % 3](seed);
        plan["masters"] = json!([plan["masters"][0], {"address": 125}]);
        let plan = with(
            plan,
            &[("bus.gap_cycle", "0 ms".into()), ("bus.hsa", 126.into())],
        );
        for (profile, result) in analysed(&plan).profiles {
            let streams = result.masters[0].streams.iter();
            for terms in streams.filter_map(|stream| stream.terms.as_ref()) {
                assert_eq!(
                    ms(terms.other_masters_us),
                    0.0,
                    "{profile}: {terms:?} in {plan}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 200, "{checked}");
}

/// The other masters' term is what the rest leave of the wait. So each term is held to a figure from the plan alone.
#[test]
fn on_a_late_token_each_term_is_what_the_plan_allows_its_cause() {
    for seed in 0..60 {
        let mut dice = generate::Dice::new(seed);
        let cycles: Vec<Vec<u32>> = (0..dice.roll(2, 5))
            .map(|_| {
                (0..dice.roll(1, 5))
                    .map(|_| dice.roll(1, 9) as u32)
                    .collect()
            })
            .collect();
        let stream = |(name, &cycle): (usize, &u32)| high(&format!("s{name}"), cycle, 9_000);
        let streams: Vec<Vec<Value>> = cycles
            .iter()
            .map(|own| own.iter().enumerate().map(stream).collect())
            .collect();
        let plan = ring(
            "0.5 ms",
            &streams.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        );
        let (visits, [passing, own, others]) = terms(&plan, Profile::Fifo);

        // The request is the last of its queue, and each master sends one cycle a visit, its longest first.
        let queued = cycles[0].len();
        let longest_first = |cycles: &Vec<u32>| {
            let mut cycles = cycles.clone();
            cycles.sort_by(|a, b| b.cmp(a));
            cycles.into_iter().take(queued).sum::<u32>()
        };
        let ahead: u32 = cycles[0][1..].iter().sum();
        let foreign: u32 = cycles[1..].iter().map(longest_first).sum();
        assert_eq!(
            (visits, passing, own, others),
            (queued as i64, queued as f64, ahead.into(), foreign.into()),
            "{cycles:?}"
        );
    }
}
