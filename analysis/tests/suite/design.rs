//! Design checks, the parameter sheet and the table of baud rates.

use crate::findings::{cured, finding};
use crate::plans::{dp_line, with};
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::{Options, compare_rates};

const SLAVE: &str = "masters[0].slaves[0]";

fn line(edits: &[(&str, Value)]) -> Value {
    edits.iter().fold(dp_line(3), |plan, (path, value)| {
        with(plan, &[(&path.replace('@', SLAVE), value.clone())])
    })
}

#[test]
fn a_plain_line_raises_nothing() {
    assert_eq!(codes(&analysed(&dp_line(3))), [""; 0]);
}

#[test]
fn each_check_fires_and_its_cure_gives_a_plan_that_holds() {
    let ring =
        json!([{"name": "ring", "medium": "fibre_ring", "length": 20_000, "optical_modules": 20}]);
    let fibre =
        json!([{"name": "link", "medium": "fibre", "length": 10_000, "optical_modules": 2}]);
    for (code, edits, path, value) in [
        (
            "slot_time_too_short",
            vec![("@.max_tsdr", "400 tbit".into())],
            "bus.slot_time",
            json!("415 tbit"),
        ),
        (
            "slot_time_too_short",
            vec![("segments", ring)],
            "bus.slot_time",
            json!("1431 tbit"),
        ),
        // 50 µs of fibre is 75 bit times, and two modules add 12, each way.
        (
            "slot_time_too_short",
            vec![("segments", fibre)],
            "bus.slot_time",
            json!("339 tbit"),
        ),
        (
            "hsa_too_low",
            vec![("bus.hsa", 1.into())],
            "bus.hsa",
            json!(6),
        ),
        (
            "hsa_needlessly_high",
            vec![("bus.baud", 93_750.into())],
            "bus.hsa",
            json!(6),
        ),
        (
            "baud_not_supported",
            vec![("@.baud_rates", json!([187_500, 500_000]))],
            "bus.baud",
            json!(500_000),
        ),
        (
            "segment_too_long",
            vec![("segments", json!([{"name": "hall", "length": 201}]))],
            "bus.baud",
            json!(500_000),
        ),
        (
            "slave_interval_undercut",
            vec![("@.min_interval", "2 ms".into())],
            "bus.min_slave_interval",
            json!("2 ms"),
        ),
        (
            "watchdog_off",
            vec![("@.watchdog", "off".into())],
            "masters[0].slaves[0].watchdog",
            json!("10 ms"),
        ),
        (
            "outside_step7_range",
            vec![("@.watchdog", "700 s".into())],
            "masters[0].slaves[0].watchdog",
            json!("650250 ms"),
        ),
    ] {
        let plan = cured(&line(&edits), code);
        assert!(analysed(&plan).schedulable, "{code}");
        assert_eq!(
            tokenplan_analysis::plan::look_up(&plan, path),
            Some(&value),
            "{code}"
        );
    }
    cured(
        &line(&[("bus.ttr", "100 tbit".into())]),
        "outside_step7_range",
    );
}

#[test]
fn a_segment_holds_32_stations() {
    let stations = |count: u32| line(&[("segments", json!([{"name": "a", "stations": count}]))]);
    assert!(analysed(&stations(32)).schedulable);
    assert_eq!(
        finding(&stations(33), "segment_too_crowded").path,
        "segments[0].stations"
    );
    assert_eq!(
        finding(
            &with(dp_line(32), &[("segments", json!([{"name": "a"}]))]),
            "segment_too_crowded"
        )
        .path,
        "segments"
    );
}

#[test]
fn a_device_keeps_its_reply_time_for_each_rate() {
    let device = [
        ("@.baud_rates", json!([500_000, 1_500_000])),
        ("@.max_tsdr_by_rate", json!([15, 25])),
    ];
    let cycle = |baud: u32| {
        ms(analysed(&with(
            line(&device),
            &[("bus.baud", baud.into()), ("bus.max_retries", 0.into())],
        ))
        .chosen()
        .unwrap()
        .masters[0]
            .streams[0]
            .cycle_us)
    };
    assert_eq!([cycle(500_000), cycle(1_500_000)], [0.588, 0.202667]);
}

#[test]
fn the_proposed_watchdog_is_a_product_of_two_factors() {
    let watchdog = analysed(&with(
        dp_line(100),
        &[
            ("bus.baud", 19_200.into()),
            ("profile", "constrained".into()),
        ],
    ))
    .bus
    .unwrap()
    .watchdog
    .unwrap();
    let [first, second] = watchdog.factors.map(f64::from);
    assert!(second > 1.0 && ms(watchdog.proposed_us) == 10.0 * first * second);
    assert!((1.5..1.51).contains(&(ms(watchdog.proposed_us) / ms(watchdog.least_us))));
}

#[test]
fn an_installed_ttr_is_judged_but_not_used() {
    let bulk = json!([{"name": "bulk", "priority": "low", "cycle": "1 ms"}]);
    let installed = |ttr: &str| {
        line(&[
            ("masters[0].streams", bulk.clone()),
            ("installed.ttr", ttr.into()),
        ])
    };
    assert!(analysed(&installed("40 ms")).schedulable);
    finding(&installed("40 ms"), "installed_ttr_unsafe");
    assert_eq!(
        analysed(&installed("4 ms"))
            .bus
            .unwrap()
            .installed
            .unwrap()
            .ttr_holds,
        Some(true)
    );
}

#[test]
fn the_table_of_rates_marks_the_slowest_that_holds() {
    let plan = line(&[
        ("segments", json!([{"name": "hall", "length": 150}])),
        ("@.watchdog", "45000 tbit".into()),
    ]);
    let rates = compare_rates(&network(&plan), &Options::default());
    let holding: Vec<_> = rates
        .iter()
        .filter(|rate| rate.schedulable)
        .map(|rate| (rate.baud, rate.slowest_that_holds))
        .collect();
    assert_eq!(
        holding,
        [(187_500, true), (500_000, false), (1_500_000, false)]
    );
    assert_eq!(rates[9].errors, ["segment_too_long"]);
}
