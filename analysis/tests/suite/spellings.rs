//! Two ways to write one plan give one result. A failure shrinks to the smallest plan that shows it.

use crate::plans::{dp_line, with};
use crate::{analysed, network};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use tokenplan_analysis::{Options, compare_rates};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Each is a time in the plant, whatever the rate.
const PLANT_TIMES: [&str; 8] = [
    "bus.min_slave_interval",
    "bus.line_delay",
    "faults.bit_error_interval",
    "masters[0].slaves[0].min_interval",
    "masters[0].slaves[0].deadline",
    "masters[0].slaves[0].watchdog",
    "masters[0].streams[0].period",
    "masters[0].streams[0].overhead",
];

fn line_with(path: &str, time: String) -> Value {
    let alarm =
        json!([{"name": "alarm", "priority": "high", "request_bytes": 4, "deadline": "30 ms"}]);
    with(
        dp_line(1),
        &[("masters[0].streams", alarm), (path, time.into())],
    )
}

fn rates_of(plan: &Value) -> Vec<tokenplan_analysis::RateResult> {
    compare_rates(&network(plan), &Options::default())
}

#[test]
fn a_slaves_least_interval_keeps_its_length_at_other_rates() {
    let rates = |time: &str| rates_of(&line_with("masters[0].slaves[0].min_interval", time.into()));
    assert_eq!(rates("600 tbit"), rates("400 us"));
    // A poll at 500 kbit/s takes longer than 400 µs, but not longer than 600 of its bit times.
    let errors = |baud| {
        rates("600 tbit")
            .into_iter()
            .find(|rate| rate.baud == baud)
            .unwrap()
            .errors
    };
    assert_eq!(errors(500_000), [""; 0]);
    assert_eq!(errors(3_000_000), ["slave_interval_undercut"]);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn bit_times_and_microseconds_give_the_same_rate_table(path in prop::sample::select(&PLANT_TIMES[..]), steps in 1..20_000_u32) {
        let in_bits = line_with(path, format!("{} tbit", steps * 3));
        let in_micros = line_with(path, format!("{} us", steps * 2));
        prop_assert_eq!(rates_of(&in_bits), rates_of(&in_micros));
    }

    #[test]
    fn the_order_of_masters_in_the_file_changes_no_bound(sizes in prop::collection::vec(0..=244_u32, 2..5), turn in 1..4_usize) {
        let master = |(address, bytes): (u32, &u32)| json!({"address": address, "slaves": [{"address": 10 + address, "input_bytes": bytes}]});
        let waits = |masters: &[Value]| -> Vec<_> {
            let profiles = analysed(&with(dp_line(0), &[("masters", masters.into())])).profiles.into_values();
            profiles.flat_map(|result| result.masters).map(|master| master.streams[0].wait_us).collect()
        };
        let mut masters: Vec<Value> = (0..).zip(&sizes).map(master).collect();
        let in_order = waits(&masters);
        masters.rotate_left(turn % sizes.len());
        prop_assert_eq!(waits(&masters), in_order);
    }
}
