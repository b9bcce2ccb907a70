//! What the what-if figures promise holds when the plan is changed accordingly.

use crate::generate::six_masters;
use crate::plans::{dp_line, with};
use crate::{analysed, ms, network};
use tokenplan_analysis::{Options, Profile, what_if};

#[test]
fn as_many_more_slaves_fit_as_it_says_and_no_more() {
    let line = |slaves| with(dp_line(slaves), &[("profile", "constrained".into())]);
    let more = what_if(&network(&line(20)), &Options::default()).masters[0]
        .more_slaves
        .unwrap();
    let holds = |count: u8| analysed(&line(20 + u32::from(count))).schedulable;
    assert!(more > 0 && holds(more) && !holds(more + 1));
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
