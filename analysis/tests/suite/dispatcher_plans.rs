//! What the analysis proposes, finds and refuses in a plan with a dispatcher.

use crate::dispatcher::{five_queues, run, stream};
use crate::findings::{cured, finding};
use crate::plans::{dp_line, with};
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::simulation::Cycles;
use tokenplan_analysis::{Network, Options, what_if};

#[test]
fn the_bounds_for_traffic_that_is_not_held_say_that_they_need_it_not_to_be() {
    let unstated = analysed(&with(
        five_queues("all"),
        &[("dispatcher.traffic", Value::Null)],
    ));
    assert!(codes(&unstated).contains(&"dispatcher_bypassed"));
    let without_flows = with(
        five_queues("all"),
        &[
            ("dispatcher.traffic", Value::Null),
            ("masters[0].flows", Value::Null),
        ],
    );
    assert!(codes(&analysed(&without_flows)).contains(&"dispatcher_bypassed"));
    let held = run(&five_queues("all"), 1, 90, Cycles::Longest);
    assert!(
        Some(stream(&held, "alarm").waits.longest_us)
            > unstated.chosen().unwrap().masters[0].streams[0].wait_us
    );
    for traffic in ["flows", "all"] {
        assert!(!codes(&analysed(&five_queues(traffic))).contains(&"dispatcher_bypassed"));
    }
}

#[test]
fn a_proposed_cycle_leaves_held_slaves_time_to_meet_their_deadlines() {
    let mut plan = with(dp_line(4), &[("dispatcher.traffic", "all".into())]);
    plan["masters"][0]["slaves"][0]["deadline"] = "9 ms".into();
    let analysis = analysed(&plan);
    assert_eq!(
        (
            ms(analysis.dispatcher.as_ref().unwrap().cycle_us),
            analysis.schedulable
        ),
        (4.5, true)
    );
    let simulation = run(&plan, 1, 100, Cycles::Typical);
    assert!(
        simulation.masters[0]
            .streams
            .iter()
            .all(|slave| slave.waits.count.abs_diff(666) <= 1)
    );
    let cramped = analysed(&with(plan, &[("dispatcher.cycle", "1 ms".into())]));
    assert_eq!(codes(&cramped)[0], "iph_over_budget");
}

#[test]
fn a_cycle_that_is_too_long_or_too_short_is_cured_by_one_that_holds() {
    // A round of 10.2 ms is over half of this deadline, but the alarm does not wait for all of it.
    let plan = with(
        five_queues("all"),
        &[
            ("masters[0].streams[3].deadline", "19 ms".into()),
            ("masters[1].streams[0].period", Value::Null),
        ],
    );
    assert!(analysed(&with(plan.clone(), &[("dispatcher.cycle", Value::Null)])).schedulable);
    for (cycle, code) in [("18 ms", "deadline_missed"), ("6 ms", "iph_over_budget")] {
        let changed = cured(
            &with(plan.clone(), &[("dispatcher.cycle", cycle.into())]),
            code,
        );
        assert!(
            analysed(&changed).schedulable && changed["masters"] == plan["masters"],
            "{changed}"
        );
    }
}

#[test]
fn fragments_that_the_faults_can_destroy_fail_the_plan() {
    let flows = json!([{"name": "camera", "period": "100 ms", "fragment_bytes": 240}]);
    let plan = with(
        dp_line(0),
        &[
            ("masters[0].flows", flows),
            ("faults.bit_error_interval", "3500 us".into()),
        ],
    );
    assert!(
        stream(
            &run(
                &with(
                    plan.clone(),
                    &[("faults.bit_error_interval", "2 ms".into())]
                ),
                1,
                100,
                Cycles::Longest
            ),
            "camera"
        )
        .lost
            > 0
    );
    assert!(
        finding(&plan, "retries_exhausted")
            .message
            .contains("“camera”")
    );
    assert!(analysed(&cured(&plan, "retries_exhausted")).schedulable);
}

#[test]
fn best_effort_that_never_fits_is_reported() {
    let edits = [
        ("masters[0].low_per_visit", 1.into()),
        ("masters[0].streams[1].cycle", "4 ms".into()),
        ("masters[0].streams[2].period", "12 ms".into()),
        ("masters[0].streams[3].period", "12 ms".into()),
    ];
    let plan = with(five_queues("all"), &edits);
    assert!(
        finding(&plan, "low_priority_starved")
            .message
            .contains("“recipe” takes 4 ms, but traffic without a deadline has only 3 ms")
    );
    assert!(
        stream(&run(&plan, 1, 100, Cycles::Longest), "recipe")
            .waits
            .count
            <= 1
    );
    assert!(!codes(&analysed(&five_queues("all"))).contains(&"low_priority_starved"));
}

#[test]
fn the_dispatcher_cycle_keeps_polls_apart_and_limits_further_slaves() {
    let slaves = json!([{"address": 3, "input_bytes": 8, "min_interval": "5 ms"}]);
    let plan = with(
        dp_line(0),
        &[
            ("masters[0].slaves", slaves),
            ("dispatcher", json!({"traffic": "all", "cycle": "10 ms"})),
        ],
    );
    assert!(analysed(&plan).schedulable);
    assert!(
        codes(&analysed(&with(
            plan.clone(),
            &[("masters[0].slaves[0].min_interval", "9.9 ms".into())]
        )))
        .contains(&"slave_interval_undercut")
    );
    let more = what_if(&network(&plan), &Options::default()).masters[0]
        .more_slaves
        .unwrap();
    let holds = |count: u8| {
        let slaves = (0..count)
            .map(|at| json!({"address": 3 + at, "input_bytes": 8, "min_interval": "5 ms"}))
            .collect();
        analysed(&with(plan.clone(), &[("masters[0].slaves", slaves)])).schedulable
    };
    assert!(holds(1 + more) && !holds(2 + more), "{more}");
}

#[test]
fn what_a_dispatcher_cannot_do_is_refused_by_name() {
    for (path, value, place) in [
        ("profile", "fifo", "profile"),
        (
            "masters[0].streams[0].deadline",
            "1 s",
            "masters[0].streams[0].protocol",
        ),
        (
            "masters[0].streams[3].protocol",
            "ip",
            "masters[0].streams[3].protocol",
        ),
    ] {
        let errors =
            Network::from_plan(&with(five_queues("all"), &[(path, value.into())])).unwrap_err();
        assert_eq!(
            errors
                .iter()
                .map(|error| error.path.as_str())
                .collect::<Vec<_>>(),
            [place]
        );
    }
}
