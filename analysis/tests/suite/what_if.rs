//! What the what-if figures promise holds when the plan is changed accordingly.

use crate::generate::six_masters;
use crate::plans::{dp_line, with};
use crate::{analysed, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::Outcome;
use tokenplan_analysis::{MasterRoom, Options, Profile, what_if};

#[test]
fn as_many_more_slaves_fit_as_it_says_and_no_more() {
    let line = |slaves| with(dp_line(slaves), &[("profile", "constrained".into())]);
    let more = what_if(&network(&line(20)), &Options::default()).masters[0]
        .more_slaves
        .unwrap();
    let holds = |count: u8| analysed(&line(20 + u32::from(count))).schedulable;
    assert!(more > 0 && holds(more) && !holds(more + 1));
}

/// The offer for a plan of 4 slaves, having checked that it holds when entered and that one more does not.
fn checked_offer(plan_with: impl Fn(u64) -> Value) -> MasterRoom {
    let room = what_if(&network(&plan_with(4)), &Options::default())
        .masters
        .remove(0);
    let offered = 4 + u64::from(room.more_slaves.unwrap());
    assert_eq!(analysed(&plan_with(offered)).outcome, Outcome::Holds);
    assert_ne!(analysed(&plan_with(offered + 1)).outcome, Outcome::Holds);
    room
}

fn rows(count: u64, slave: &Value) -> Vec<Value> {
    (3..3 + count)
        .map(|address| with(slave.clone(), &[("address", address.into())]))
        .collect()
}

#[test]
fn more_pa_devices_are_offered_only_as_far_as_the_supply_feeds_them() {
    let device = json!({"input_bytes": 5, "milliamps": 12, "segment": "Tanks", "watchdog": "60 s"});
    let room = checked_offer(|count| {
        json!({
            "format": 1, "name": "PA", "bus": {"baud": 31_250},
            "segments": [{"name": "Tanks", "length": 100, "supply_volts": 12.8, "supply_milliamps": 100}],
            "masters": [{"address": 1, "slaves": rows(count, &device)}],
        })
    });
    assert_eq!(room.more_slaves, Some(4));
    assert_eq!(room.more_slaves_limits, ["pa_current_too_high"]);
}

#[test]
fn more_slaves_are_offered_only_while_the_stated_ttr_stays_longer_than_a_cycle() {
    let slave =
        json!({"input_bytes": 8, "output_bytes": 8, "diagnosis_bytes": 6, "watchdog": "1 s"});
    let room = checked_offer(|count| {
        json!({
            "format": 1, "name": "DP", "bus": {"baud": 1_500_000, "ttr": "5 ms"},
            "masters": [{"address": 1, "slaves": rows(count, &slave)}],
        })
    });
    assert_eq!(room.more_slaves_ttr_tbit, None);
}

#[test]
fn a_stream_can_have_its_shortest_deadline_and_none_much_shorter() {
    for profile in ["fifo", "edf"] {
        let plan = with(
            six_masters(),
            &[
                ("profile", profile.into()),
                ("bus.ttr", "10 ms".into()),
                ("masters[2].streams[1].period", "130 ms".into()),
            ],
        );
        let shortest = ms(
            what_if(&network(&plan), &Options::default()).masters[2].streams[1]
                .shortest_deadline_us,
        );
        let holds = |deadline: f64| {
            analysed(&with(
                plan.clone(),
                &[(
                    "masters[2].streams[1].deadline",
                    format!("{deadline:.4} ms").into(),
                )],
            ))
            .schedulable
        };
        assert!(
            holds(shortest) && !holds(shortest * 0.9),
            "{profile}: {shortest}"
        );
    }
}

#[test]
fn the_slack_curve_crosses_zero_where_the_safe_range_ends() {
    let end = analysed(&six_masters()).profiles[&Profile::Fifo]
        .ttr_max_us
        .unwrap();
    let curve =
        &what_if(&network(&six_masters()), &Options::default()).slack_by_ttr[&Profile::Fifo];
    assert!(
        curve.len() > 40
            && curve.iter().all(|point| point
                .least_slack_us
                .is_some_and(|slack| slack.nanos() >= 0)
                == (point.ttr_us <= end))
    );
}
