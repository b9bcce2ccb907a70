//! The constant bus cycle: what fits in it, what it guarantees, and that no run does worse.

use crate::findings::{cured, finding};
use crate::generate::{self, Dice};
use crate::plans::{real_line, refusals, with};
use crate::real_bus::{closeness, run_each_disturbance};
use crate::soundness::{random_excesses, seeds, witness_excesses};
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::{ConstantCycle, CyclePartKind};
use tokenplan_analysis::simulation::{Cycles, Detail, EventKind, Run, Trace, simulate, validate};
use tokenplan_analysis::{Micros, Network, Profile};

const TOO_SHORT: &str = "constant_cycle_too_short";

/// Four slaves of 429 bit times each, without retries, diagnoses or the parameter broadcast.
fn line(cycle: &str) -> Value {
    let bus = json!({"baud": 1_500_000, "constant_cycle": cycle, "max_retries": 0, "diagnoses_per_round": 0, "parameter_broadcast": false});
    with(real_line(4), &[("bus", bus)])
}

fn with_panel(mut plan: Value) -> Value {
    let masters = plan["masters"].as_array_mut().unwrap();
    masters.push(json!({"address": 1, "kind": "panel"}));
    plan
}

fn cycle_of(plan: &Value) -> ConstantCycle {
    analysed(plan).constant_cycle.unwrap()
}

fn bits(time: impl Into<Option<Micros>>) -> i64 {
    (ms(time) * 1500.0).round() as i64
}

fn trace(plan: &Value, cycles: Cycles) -> Trace {
    let mut run = Run::default();
    (run.cycles, run.traced_visits) = (cycles, 200);
    simulate(&network(plan), &analysed(plan), &run)
        .unwrap()
        .trace
}

fn starts(trace: &Trace) -> Vec<i64> {
    let pauses = (trace.events.iter()).filter(|event| event.detail == Some(Detail::Pause));
    pauses.map(|pause| pause.end_us.nanos()).collect()
}

#[test]
fn the_worst_round_is_the_sum_of_its_parts() {
    let cycle = cycle_of(&line("4 ms"));
    let parts: Vec<_> = (cycle.parts.iter())
        .map(|part| (part.kind, bits(part.time_us)))
        .collect();
    assert_eq!(
        parts,
        [
            (CyclePartKind::GlobalControl, 293),
            (CyclePartKind::Polls, 4 * 429),
            (CyclePartKind::Acyclic, 403),
            (CyclePartKind::TokenPasses, 70),
        ]
    );
    let sum: i64 = cycle.parts.iter().map(|part| part.time_us.nanos()).sum();
    assert_eq!(cycle.round_us, Some(Micros::from_nanos(sum)));
    assert_eq!((cycle.fits, ms(cycle.shortest_us)), (true, 1.655));
    assert_eq!(bits(cycle.exchange_us), 293 + 4 * 429);
}

#[test]
fn the_parameter_broadcast_needs_room_after_the_polls() {
    let without = cycle_of(&line("4 ms"));
    let with_it = cycle_of(&with(
        line("4 ms"),
        &[("bus.parameter_broadcast", true.into())],
    ));
    assert_eq!(bits(with_it.round_us) - bits(without.round_us), 953);
    assert_eq!(with_it.exchange_us, without.exchange_us);
}

#[test]
fn polls_are_a_cycle_and_their_jitter_apart() {
    let analysis = analysed(&line("4 ms"));
    assert_eq!(ms(analysis.bus.as_ref().unwrap().dp_cycle_us), 4.0);
    // The quickest poll has 33 sync bits, two frames of 121 and a reply after 11.
    let slave = &analysis.chosen().unwrap().masters[0].streams[0];
    assert_eq!(bits(slave.response_us), 6000 + 293 + 4 * (429 - 286));
    assert_eq!(analysis.profiles.len(), 1);
}

#[test]
fn a_round_that_overruns_can_cost_a_whole_cycle() {
    let analysis = analysed(&line("1 ms"));
    let slave = &analysis.chosen().unwrap().masters[0].streams[0];
    assert_eq!(bits(slave.response_us), 2 * 1500 + 293 + 4 * (429 - 286));
    assert!(!analysis.schedulable && !analysis.chosen().unwrap().schedulable);
    let starts = starts(&trace(&line("1 ms"), Cycles::Longest));
    assert_eq!(starts[5] - starts[4], 2_000_000);
    assert_eq!(
        cured(&line("1 ms"), TOO_SHORT)["bus"]["constant_cycle"],
        "1.655 ms"
    );
}

#[test]
fn a_panel_gets_one_message_in_each_cycle_and_a_long_ttr_lets_it_break_the_cycle() {
    let plan = with_panel(line("5 ms"));
    let analysis = analysed(&plan);
    assert!(analysis.schedulable, "{:?}", analysis.findings);
    assert_eq!(analysis.ttr_tbit, Some(7500 + 70));
    // In other runs, a GAP poll may go first and take the panel's turn.
    let typical = trace(&plan, Cycles::Typical);
    let low = (typical.events.iter()).filter(|event| event.kind == EventKind::Low);
    assert!(low.count() >= 98);
    let trace = trace(&plan, Cycles::Longest);
    assert!(
        starts(&trace)
            .windows(2)
            .all(|two| two[1] - two[0] == 5_000_000)
    );

    let generous = with(plan, &[("bus.ttr", "20 ms".into())]);
    assert!(
        finding(&generous, TOO_SHORT)
            .message
            .contains("Set T_TR to 7570")
    );
    assert_eq!(cured(&generous, TOO_SHORT)["bus"]["constant_cycle"], "5 ms");
}

#[test]
fn no_advice_makes_room_by_silencing_a_panel() {
    for ttr in [Value::Null, "1 ms".into(), "20 ms".into()] {
        let plan = with(with_panel(line("3 ms")), &[("bus.ttr", ttr)]);
        let analysis = analysed(&cured(&plan, TOO_SHORT));
        assert!(analysis.ttr_us > analysis.constant_cycle.unwrap().cycle_us);
    }
}

#[test]
fn a_panels_corrupted_frame_does_not_move_the_polls() {
    let edits = [
        ("bus.max_retries", 1.into()),
        ("faults.bit_error_interval", "1 s".into()),
    ];
    let noisy = with(line("20 ms"), &edits);
    assert_eq!(
        cycle_of(&noisy).exchange_us,
        cycle_of(&with_panel(noisy)).exchange_us
    );
}

#[test]
fn a_deadline_below_the_cycle_is_cured_by_a_shorter_one() {
    // The deadline is 30 ms, and the jitter 0.577 ms.
    let cure = cured(&line("40 ms"), "deadline_missed");
    assert_eq!(cure["bus"]["constant_cycle"], "29.375 ms");
}

#[test]
fn a_cure_keeps_the_cycle_where_only_the_retries_break_it() {
    let plan = with(line("2.25 ms"), &[("bus.max_retries", 1.into())]);
    assert!(finding(&plan, TOO_SHORT).message.contains("Alternatively"));
    assert_eq!(cured(&plan, TOO_SHORT)["bus"]["constant_cycle"], "2.25 ms");
}

#[test]
fn a_cycle_without_room_for_a_laptop_names_the_one_that_has_it() {
    let message = finding(&line("2 ms"), "constant_cycle_at_risk").message;
    let roomy = message
        .split("A cycle of ")
        .nth(1)
        .unwrap()
        .split(" would")
        .next()
        .unwrap();
    assert!(!codes(&analysed(&line(roomy))).contains(&"constant_cycle_at_risk"));
    assert_eq!(
        ms(cycle_of(&with_panel(line(roomy))).shortest_us),
        ms(cycle_of(&line(roomy)).cycle_us)
    );
}

#[test]
fn a_second_dp_master_is_warned_of() {
    let mut plan = line("8 ms");
    let second = json!({"address": 20, "slaves": [{"address": 21, "input_bytes": 2}]});
    plan["masters"].as_array_mut().unwrap().push(second);
    assert_eq!(
        finding(&plan, "constant_cycle_shared").path,
        "masters[1].slaves"
    );
}

#[test]
fn what_cannot_go_with_a_constant_cycle_is_refused_at_its_path() {
    for (path, value, refused) in [
        ("bus.constant_cycle", json!("0 ms"), "bus.constant_cycle"),
        ("masters[0].slaves", json!([]), "bus.constant_cycle"),
        ("dispatcher.traffic", json!("all"), "bus.constant_cycle"),
        ("profile", json!("edf"), "profile"),
    ] {
        let errors = refusals(&with(line("4 ms"), &[(path, value)]));
        assert!(errors[0].starts_with(refused), "{errors:?}");
    }
}

#[test]
fn the_validator_refuses_a_run_with_another_cycle_or_none() {
    let trace = trace(&line("4 ms"), Cycles::Varied);
    validate(&network(&line("4 ms")), &trace).unwrap();
    let refusal = |plan: &Value| validate(&network(plan), &trace).unwrap_err().message;
    assert!(refusal(&line("3 ms")).contains("on its clock"));
    assert!(refusal(&line("2 ms")).contains("left out"));
    let free = with(line("4 ms"), &[("bus.constant_cycle", Value::Null)]);
    assert!(refusal(&free).contains("only a constant cycle"));
}

/// Generated rings with a constant cycle around the shortest that fits, and a T_TR of their own or the proposed one.
fn paced_rings(count: u64) -> impl Iterator<Item = (u64, Value)> {
    let rings = seeds(count).flat_map(|seed| [generate::dp_ring(seed), generate::medley(seed)]);
    (0..).zip(rings).filter_map(|(seed, ring)| {
        let mut dice = Dice::new(seed);
        let mut plan = with(ring, &[("bus.constant_cycle", "10 ms".into())]);
        if dice.chance(30) && plan["masters"][0]["slaves"][0].is_object() {
            let limits = json!({"isochronous": true, "tbase_dp": 12, "tdp_min": 1, "tdp_max": 60_000, "tbase_io": 12, "ti_min": 1, "to_min": 1});
            let slave = plan["masters"][0]["slaves"][0].as_object_mut().unwrap();
            slave.extend(limits.as_object().unwrap().clone());
        }
        if dice.chance(50) {
            plan["bus"]["ttr"] = Value::Null;
        }
        Network::from_plan(&plan).ok()?;
        let shortest = cycle_of(&plan).shortest_us.map_or(9.0, ms);
        let percent = dice.pick(&[30, 70, 100, 100, 100, 150]);
        let cycle = (shortest * 10.0 * f64::from(percent)).round() as u64;
        plan["bus"]["constant_cycle"] = generate::us(cycle).into();
        Some((seed, plan))
    })
}

#[test]
fn runs_with_a_constant_cycle_are_legal_and_stay_within_the_bounds() {
    for (seed, plan) in paced_rings(30) {
        let none = [""; 0];
        assert_eq!(random_excesses(&plan, Profile::Fifo, 100), none, "{plan}");
        assert_eq!(
            witness_excesses(&plan, Profile::Fifo, 100, seed),
            none,
            "{plan}"
        );
    }
    assert!(!witness_excesses(&line("4 ms"), Profile::Fifo, 90, 0).is_empty());
    assert!(!random_excesses(&line("4 ms"), Profile::Fifo, 90).is_empty());
}

#[test]
fn disturbances_with_a_constant_cycle_stay_within_their_figures() {
    for (seed, plan) in paced_rings(20) {
        run_each_disturbance(&plan);
        if seed % 8 == 0 {
            assert!(closeness(&plan).iter().all(|&(_, ratio)| ratio <= 1.0));
        }
    }
}

#[test]
fn a_cycle_that_fits_is_never_overrun_and_the_shortest_is_the_shortest() {
    let mut fitting = 0;
    for (_, plan) in paced_rings(30) {
        let cycle = cycle_of(&plan);
        assert_eq!(cycle.fits, !codes(&analysed(&plan)).contains(&TOO_SHORT));
        for cycles in [Cycles::Longest, Cycles::Varied]
            .into_iter()
            .filter(|_| cycle.fits)
        {
            let is_on_time = |two: &[i64]| (two[1] - two[0] - cycle.cycle_us.nanos()).abs() <= 1;
            assert!(
                starts(&trace(&plan, cycles)).windows(2).all(is_on_time),
                "{plan}"
            );
            fitting += 1;
        }
        let Some(shortest) = cycle
            .shortest_us
            .filter(|_| !plan["bus"]["ttr"].is_string() && cycle.isochronous.is_none())
        else {
            continue;
        };
        let stated = |nanos: i64| {
            let ttr = format!("{} tbit", (nanos * 3 + 1999) / 2000 + 70);
            let edits = [
                ("bus.constant_cycle", format!("{nanos} ns").into()),
                ("bus.ttr", ttr.into()),
            ];
            cycle_of(&with(plan.clone(), &edits)).fits
        };
        assert!(
            stated(shortest.nanos()) && !stated(shortest.nanos() - 3000),
            "{plan}"
        );
    }
    assert!(fitting > 20);
}
