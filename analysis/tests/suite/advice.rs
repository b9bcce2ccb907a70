//! Enters our advice on real buses, as their engineers would. The figures are from public STEP 7 projects.

use crate::plans::{real_line, with};
use crate::real_buses::PLANTS;
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::Disturbance;
use tokenplan_analysis::simulation::{Target, validate, witness};

/// A panel ahead of the PLC can fill its holding time before the loss, and again after it.
fn a_lost_token_really_trips(plan: &Value) -> bool {
    let (network, analysis) = (network(plan), analysed(plan));
    let lost = &analysis.disturbances[0];
    let mut target = Target::new(lost.master, &lost.slave);
    target.disturbance = Some(Disturbance::TokenLost);
    let trace = witness(&network, &analysis, &target).unwrap();
    validate(&network, &trace).unwrap();
    let watchdog = analysis
        .chosen()
        .unwrap()
        .masters
        .iter()
        .find_map(|master| master.streams.first()?.deadline_us);
    let wait = trace.focus.unwrap().wait_us;
    println!(
        "a legal run waits {wait}, against a watchdog of {}",
        watchdog.unwrap()
    );
    Some(wait) > watchdog
}

#[test]
fn the_advice_harms_no_real_bus_and_beats_the_installed_watchdog_at_the_median() {
    let mut ratios = Vec::new();
    for plant in &PLANTS {
        let running = plant.plan(
            Some(plant.ttr),
            Some(format!("{} tbit", plant.watchdog)),
            &[],
        );
        assert!(
            analysed(&running).schedulable || a_lost_token_really_trips(&running),
            "{running}"
        );

        let advised = analysed(&plant.plan(None, None, &[]));
        let bus = advised.bus.unwrap();
        let watchdog = bus.watchdog.as_ref().unwrap();
        assert!(advised.ttr_us >= bus.dp_cycle_us.unwrap() && advised.ttr_tbit >= Some(256));
        assert!(
            ms(watchdog.proposed_us) >= 1.25 * ms(advised.ttr_us) && watchdog.factors != [1, 1]
        );
        let entered = |laptops| {
            plant.plan(
                advised.ttr_tbit,
                Some(watchdog.proposed_us.to_string()),
                laptops,
            )
        };
        assert!(
            analysed(&entered(&[]))
                .disturbances
                .iter()
                .all(|disturbance| disturbance.watchdogs_hold)
        );
        for laptop in [&[0], &[125]] {
            assert!(
                analysed(&entered(laptop)).schedulable,
                "{}",
                entered(laptop)
            );
        }
        ratios.push(ms(watchdog.proposed_us) / ms(bus.time_of(plant.watchdog)));
    }
    ratios.sort_by(f64::total_cmp);
    assert!(
        ratios[ratios.len() / 2] < 1.0 && ratios[ratios.len() - 1] <= 3.0,
        "{ratios:?}"
    );
}

#[test]
fn a_running_plant_keeps_its_settings() {
    let plant = &PLANTS[0];
    let running = plant.plan(None, Some("200 ms".into()), &[]);
    let analysis = analysed(&with(
        running,
        &[("installed.ttr", format!("{} tbit", plant.ttr).into())],
    ));
    assert_eq!(analysis.ttr_tbit, Some(plant.ttr));
    assert!(analysis.findings.iter().any(|finding| {
        finding
            .message
            .starts_with("Keep the installed T_TR and the watchdogs")
    }));
}

#[test]
fn a_running_plant_with_a_panel_keeps_a_ttr_that_takes_a_full_exploration_to_prove() {
    let plant = &PLANTS[4];
    let mut running = plant.plan(None, Some("200 ms".into()), &[]);
    running["masters"][1]["stops_after_round"] = false.into();
    let analysis = analysed(&with(
        running,
        &[("installed.ttr", format!("{} tbit", plant.ttr).into())],
    ));
    assert_eq!(
        (analysis.schedulable, analysis.ttr_tbit),
        (true, Some(plant.ttr))
    );
    assert!(analysis.chosen().unwrap().ttr_max_us >= Some(analysis.ttr_us));
}

#[test]
fn a_watchdog_gives_way_before_the_ttr_falls_below_a_dp_cycle() {
    let slaves: Vec<Value> = (10..30).map(|address| json!({"address": address, "input_bytes": 20, "output_bytes": 20, "watchdog": "150 ms"})).collect();
    let masters =
        json!([{"address": 2, "slaves": slaves}, {"address": 0, "kind": "programming_device"}]);
    let plan = with(
        real_line(0),
        &[("bus.baud", 500_000.into()), ("masters", masters)],
    );
    let analysis = analysed(&plan);
    assert!(Some(analysis.ttr_us) > analysis.bus.as_ref().unwrap().dp_cycle_us);
    assert!(codes(&analysis).contains(&"watchdog_too_short"));
    let cured = analysed(&crate::findings::cured(&plan, "watchdog_too_short"));
    assert!(cured.schedulable && cured.ttr_us == analysis.ttr_us);
}
