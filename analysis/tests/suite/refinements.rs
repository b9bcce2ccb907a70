//! Each refinement alone: a ring on which it shortens a bound, and a legal run that the bound still covers. Times are in ms.

use crate::terms::{high, ring};
use crate::{generate, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::Method;
use tokenplan_analysis::simulation::{Target, validate, witness};
use tokenplan_analysis::{Options, Profile, Refinement, analyze};

/// For the first stream or slave: its method, and the longest run found, its bound, and its bound without `refinement`.
fn figures(mut plan: Value, profile: Profile, refinement: Refinement) -> (Method, [f64; 3]) {
    plan["profile"] = json!(profile);
    let (network, mut options) = (network(&plan), Options::default());
    let with = analyze(&network, &options);
    options.without.push(refinement);
    let without = analyze(&network, &options);
    let [(address, with_it), (_, without_it)] = [&with, &without].map(|analysis| {
        let mut masters = analysis.profiles[&profile].masters.iter();
        masters
            .find_map(|master| Some((master.address, master.streams.first()?)))
            .unwrap()
    });
    let trace = witness(&network, &with, &Target::new(address, &with_it.name)).unwrap();
    validate(&network, &trace).unwrap();
    let waits = [
        ms(trace.focus.unwrap().wait_us),
        ms(with_it.wait_us),
        ms(without_it.wait_us),
    ];
    assert!(waits[0] <= waits[1] && waits[1] < waits[2], "{waits:?}");
    (with_it.method.unwrap(), waits)
}

#[test]
fn blocking_leaves_out_a_cycle_that_cannot_be_running() {
    // Its own master has nothing else to send, so it waits for the token passes and `c`.
    let plan = ring("0.5 ms", &[&[high("a", 2, 900)], &[high("c", 4, 900)]]);
    let (_, [_, with, without]) = figures(plan, Profile::Fifo, Refinement::Blocking);
    assert_eq!((with, without), (5.0, 7.0));
}

#[test]
fn prices_charge_a_long_cycle_once() {
    // In two visits the other master sends `c` and `d`, where the window has `c` twice and two of `b`.
    let own = [high("a", 2, 900), high("b", 3, 900)];
    let plan = ring("0.5 ms", &[&own, &[high("c", 4, 900), high("d", 1, 900)]]);
    let (method, [_, with, without]) = figures(plan, Profile::Fifo, Refinement::Prices);
    assert_eq!((method, with, without), (Method::Prices, 10.0, 16.0));
}

#[test]
fn draining_ends_a_wait_when_traffic_runs_out() {
    // All traffic together is far from T_TR, so the first visit sends the whole queue.
    let own = ["a", "b", "c", "d"].map(|name| high(name, 1, 900));
    let plan = ring("100 ms", &[&own, &[high("e", 4, 900)]]);
    let (method, [_, with, _]) = figures(plan, Profile::Fifo, Refinement::Draining);
    assert_eq!((method, with), (Method::Draining, 1.0 + 4.0 + 3.0));
}

#[test]
fn tuning_finds_better_prices_than_the_first_guesses() {
    let masters: [&[Value]; 3] = [
        &[high("a", 3, 900), high("b", 2, 900)],
        &[high("c", 6, 900), high("d", 1, 900), high("e", 5, 900)],
        &[
            high("f", 1, 900),
            high("g", 4, 900),
            high("h", 3, 900),
            high("i", 5, 900),
        ],
    ];
    let (_, [_, with, without]) =
        figures(ring("5 ms", &masters), Profile::Fifo, Refinement::Tuning);
    assert_eq!((with, without), (27.0, 28.0));
}

/// `c` can come several times while `a` waits.
fn ring_with_short_periods() -> Value {
    ring(
        "5 ms",
        &[
            &[high("a", 3, 45), high("b", 1, 900), high("c", 2, 12)],
            &[high("d", 3, 12), high("e", 4, 20)],
        ],
    )
}

#[test]
fn a_backlog_does_not_come_all_at_once() {
    let (method, [_, with, without]) = figures(
        ring_with_short_periods(),
        Profile::Fifo,
        Refinement::Backlog,
    );
    assert_eq!((method, with, without), (Method::Backlog, 28.0, 35.0));
}

#[test]
fn under_edf_only_releases_before_its_start_pass_a_request() {
    let (_, [_, with, without]) = figures(
        ring_with_short_periods(),
        Profile::Edf,
        Refinement::Releases,
    );
    assert_eq!((with, without), (32.0, 34.0));
}

#[test]
fn exploring_finds_the_worst_run_of_a_small_dp_ring() {
    let mut plan = generate::line_with_panel(8);
    plan["bus"]["ttr"] = "4 ms".into();
    plan["masters"][1]["stops_after_round"] = false.into();
    let (method, [run, with, _]) = figures(plan, Profile::Fifo, Refinement::Exploring);
    assert_eq!(method, Method::Exploring);
    assert!(with <= run * 1.01, "{with} against {run}");
}

fn stopping_line_with_panel() -> Value {
    let mut plan = generate::line_with_panel(20);
    plan["bus"]["ttr"] = "20 ms".into();
    plan["masters"][1]["stops_after_round"] = true.into();
    plan["profile"] = "fifo".into();
    plan
}

fn first_slave(plan: &Value, without: &[Refinement]) -> (Method, f64) {
    let mut options = Options::default();
    options.without.extend(without);
    let analysis = analyze(&network(plan), &options);
    let slave = &analysis.profiles[&Profile::Fifo].masters[1].streams[0];
    (slave.method.unwrap(), ms(slave.wait_us))
}

#[test]
fn rotations_give_a_panel_its_holding_time_only_where_a_round_ends() {
    let plan = stopping_line_with_panel();
    let (method, with) = first_slave(&plan, &[Refinement::Exploring]);
    let (_, without) = first_slave(&plan, &[Refinement::Exploring, Refinement::Rotations]);
    assert_eq!(method, Method::Rotations);
    assert!(with * 1.1 < without, "{with} against {without}");
}

#[test]
fn at_a_master_that_goes_on_a_wait_jumps_with_the_faults_only_where_a_finding_says_why() {
    let with_faults = |faults: Value| {
        let mut plan = stopping_line_with_panel();
        plan["masters"][1]["stops_after_round"] = false.into();
        plan["bus"]["max_retries"] = 4.into();
        plan["faults"] = faults;
        let is_said = crate::codes(&crate::analysed(&plan)).contains(&"token_can_be_lost");
        (first_slave(&plan, &[]).1, is_said)
    };
    let bursts = |bits| with_faults(json!({"burst_interval": "10 s", "burst_bits": bits}));
    // Three tries to pass the token span two slot times and a token frame.
    assert_eq!([633, 634].map(|bits| bursts(bits).1), [false, true]);
    let waits = [16_874, 16_875, 18_000, 20_000, 23_000]
        .map(|bits| with_faults(json!({"bit_error_interval": format!("{bits} tbit")})).0);
    assert!(
        waits.windows(2).all(|two| two[0] < two[1] * 1.5),
        "{waits:?}"
    );
}
