//! A range, a chart and a verdict never contradict each other.

use crate::generate::{Dice, dp_ring, medley, us};
use crate::plans::with;
use crate::{analysed, codes, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::{Disturbance, ProfileResult, Severity, StreamResult};
use tokenplan_analysis::{Analysis, Micros, Options, compare_rates, outlook, what_if};

/// Each gives four plans.
const SEEDS: u64 = 4;

fn is_in_range(result: &ProfileResult, ttr: Micros) -> bool {
    result.ttr_min_us.is_some_and(|least| least <= ttr)
        && result.ttr_max_us.is_none_or(|most| ttr <= most)
}

fn slaves(plan: &mut Value) -> impl Iterator<Item = &mut Value> {
    let masters = plan["masters"].as_array_mut().unwrap().iter_mut();
    masters
        .filter_map(|master| master.get_mut("slaves")?.as_array_mut())
        .flatten()
}

fn streams(analysis: &Analysis) -> impl Iterator<Item = &StreamResult> {
    let masters = analysis.chosen().unwrap().masters.iter();
    masters.flat_map(|master| &master.streams)
}

/// With T_TR stated, and limits that the verdict just meets or just misses: where quick and tightest bounds part.
fn on_the_edge(mut plan: Value, seed: u64) -> Value {
    let mut dice = Dice::new(!seed);
    plan["profile"] = "fifo".into();
    plan["bus"]["ttr"] = match dice.roll(0, 2) {
        0 => format!("{} tbit", dice.roll(1000, 20_000)),
        _ => us(dice.roll(1000, 15_000)),
    }
    .into();
    let analysis = analysed(&plan);
    let in_operation = streams(&analysis)
        .filter(|stream| stream.slave_address.is_some())
        .filter_map(|stream| stream.response_us)
        .max();
    let on_lost_token = analysis
        .disturbances
        .iter()
        .find(|result| result.kind == Disturbance::TokenLost)
        .and_then(|result| result.longest_gap_us);
    let (key, limit) = dice.pick(&[("deadline", in_operation), ("watchdog", on_lost_token)]);
    if let Some(limit) = limit {
        let limit = limit.nanos() * dice.pick(&[995, 1001, 1001, 1020]) / 1000;
        slaves(&mut plan).for_each(|slave| slave[key] = format!("{limit} ns").into());
    }
    plan
}

fn plans(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Value> {
    seeds.flat_map(|seed| {
        [dp_ring(seed), medley(seed)]
            .into_iter()
            .flat_map(move |plan| [on_the_edge(plan.clone(), seed), plan])
    })
}

fn check_ranges_and_charts(plan: &Value, analysis: &Analysis) {
    let charts = what_if(&network(plan), &Options::default()).slack_by_ttr;
    for (profile, result) in &analysis.profiles {
        let place = format!("{profile} in {plan}");
        assert_eq!(
            result.schedulable,
            is_in_range(result, result.ttr_us),
            "{place}"
        );
        let chart = &charts[profile];
        let present = chart.iter().find(|point| point.ttr_us == result.ttr_us);
        assert_eq!(
            present.map(|point| point.least_slack_us),
            Some(result.least_slack_us),
            "{place}"
        );
        let mut streams = result.masters.iter().flat_map(|master| &master.streams);
        let has_deadlines = streams.any(|stream| stream.deadline_us.is_some());
        for point in chart
            .iter()
            .filter(|point| has_deadlines && is_in_range(result, point.ttr_us))
        {
            assert!(
                point.least_slack_us.is_some_and(|slack| slack.nanos() >= 0),
                "{point:?}, {place}"
            );
        }
    }
}

fn check_fault_curves(plan: &Value, analysis: &Analysis) {
    let Some(tolerance) = &analysis.faults else {
        return;
    };
    let interval = |key: &str| {
        let micros = plan["faults"][key].as_str()?.strip_suffix(" us")?;
        Some(Micros::from_nanos(micros.parse::<i64>().unwrap() * 1000))
    };
    let intervals = || {
        ["bit_error_interval", "burst_interval"]
            .into_iter()
            .filter_map(interval)
    };
    let survived = tolerance.shortest_interval_us;
    if analysis.schedulable {
        assert!(
            survived.is_some() && survived <= intervals().max(),
            "{plan}"
        );
    } else if !analysis.chosen().unwrap().schedulable {
        assert!(survived.is_none() || survived > intervals().min(), "{plan}");
    }
    let Some(stream) =
        streams(analysis).find(|stream| Some(&stream.path) == tolerance.stream.as_ref())
    else {
        return;
    };
    let mut by_interval = tolerance.by_interval.iter();
    let own = by_interval.find(|point| Some(point.interval_us) == intervals().min());
    assert_eq!(own.unwrap().response_us, stream.response_us, "{plan}");
    if let Some(bits) = plan["faults"]["burst_bits"].as_i64() {
        let own = tolerance
            .by_burst_length
            .iter()
            .find(|point| point.burst_bits == Some(bits));
        assert_eq!(own.unwrap().response_us, stream.response_us, "{plan}");
    }
}

#[test]
fn ranges_and_charts_agree_with_the_verdict() {
    let mut verdicts = [0, 0];
    for plan in plans(0..SEEDS) {
        let analysis = analysed(&plan);
        check_ranges_and_charts(&plan, &analysis);
        check_fault_curves(&plan, &analysis);
        verdicts[usize::from(analysis.schedulable)] += 1;
    }
    assert!(
        verdicts.iter().all(|&count| count >= SEEDS / 2),
        "{verdicts:?}"
    );
}

#[test]
fn the_present_rate_has_the_verdict_and_an_outlook_has_all_the_same_figures() {
    for plan in plans(100..101) {
        let (network, options) = (network(&plan), Options::default());
        let (analysis, outlook) = (analysed(&plan), outlook(&network, &options));
        assert_eq!(outlook.profiles, analysis.profiles, "{plan}");
        assert_eq!(outlook.what_if, what_if(&network, &options), "{plan}");
        assert_eq!(outlook.rates, compare_rates(&network, &options), "{plan}");

        let row = outlook
            .rates
            .iter()
            .find(|row| Some(row.baud) == outlook.baud)
            .unwrap();
        let mut errors: Vec<String> = analysis
            .findings
            .iter()
            .filter(|finding| finding.severity == Severity::Error)
            .map(|finding| finding.code.clone())
            .collect();
        errors.dedup();
        assert_eq!(
            (
                row.schedulable,
                row.profile,
                row.ttr_tbit,
                row.least_slack_us,
                &row.errors
            ),
            (
                analysis.schedulable,
                Some(analysis.profile),
                analysis.ttr_tbit,
                analysis.chosen().unwrap().least_slack_us,
                &errors
            ),
            "{plan}"
        );
    }
}

#[test]
fn a_setting_at_which_a_lost_token_trips_a_watchdog_is_neither_in_the_range_nor_advised() {
    // The watchdog outlasts the wait in operation, but not the time-out of a master at so high an address.
    let plan = json!({
        "format": 1, "name": "lost token", "profile": "fifo", "bus": {"baud": 1_500_000, "ttr": "8 ms"},
        "masters": [
            {"address": 120, "slaves": [{"address": 5, "input_bytes": 8, "deadline": "40 ms", "watchdog": "40 ms"}]},
            {"address": 121, "kind": "panel"},
        ],
    });
    let analysis = analysed(&plan);
    assert!(codes(&analysis).contains(&"watchdog_too_short"));
    assert!(analysis.chosen().unwrap().least_slack_us.unwrap().nanos() > 0);
    check_ranges_and_charts(&plan, &analysis);

    let retuned = |plan: &Value| {
        what_if(&network(plan), &Options::default()).masters[0].streams[0].retuned_ttr_us
    };
    assert_eq!(retuned(&plan), None);
    let patient = with(plan, &[("masters[0].slaves[0].watchdog", "200 ms".into())]);
    let ttr = format!("{} ns", retuned(&patient).unwrap().nanos());
    assert!(analysed(&with(patient, &[("bus.ttr", ttr.into())])).schedulable);
}
