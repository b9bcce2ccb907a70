//! Enters our advice on real buses, as their engineers would. The figures are from public STEP 7 projects.

use crate::plans::{real_line, with};
use crate::real_buses::PLANTS;
use crate::{analysed, codes, ms};
use serde_json::{Value, json};

/// As an import states it: a healthy bus, known diagnoses, and panels of unknown load.
fn imported(mut plan: Value) -> Value {
    plan["faults"] = json!({"bit_error_interval": "1 s"});
    for master in plan["masters"].as_array_mut().unwrap() {
        if master.get("streams").is_some() {
            *master = json!({"address": master["address"], "kind": "panel"});
        }
        let slaves = master.get_mut("slaves").and_then(Value::as_array_mut);
        for slave in slaves.into_iter().flatten() {
            slave["diagnosis_bytes"] = 64.into();
        }
    }
    plan
}

#[test]
fn the_advice_harms_no_real_bus_and_beats_the_installed_watchdog_at_the_median() {
    let mut ratios = Vec::new();
    for plant in &PLANTS {
        let installed_watchdog = Some(format!("{} tbit", plant.watchdog));
        let running = imported(plant.plan(Some(plant.ttr), installed_watchdog, &[]));
        assert!(analysed(&running).schedulable, "{running}");

        let advised = analysed(&imported(plant.plan(None, None, &[])));
        let bus = advised.bus.unwrap();
        let watchdog = bus.watchdog.as_ref().unwrap();
        assert!(advised.ttr_us >= bus.dp_cycle_us.unwrap() && advised.ttr_tbit >= Some(256));
        assert!(
            ms(watchdog.proposed_us) >= 1.25 * ms(advised.ttr_us) && watchdog.factors != [1, 1]
        );
        let entered = |laptops| {
            let proposed = Some(watchdog.proposed_us.to_string());
            imported(plant.plan(advised.ttr_tbit, proposed, laptops))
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
        ratios[ratios.len() / 2] < 1.0 && ratios[ratios.len() - 1] <= 4.0,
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
