//! Enters our advice on real buses, as their engineers would. The figures are from public STEP 7 projects.

use crate::plans::{real_line, with};
use crate::{analysed, codes, ms, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::Disturbance;
use tokenplan_analysis::simulation::{Target, validate, witness};

/// Times are in bit times, as STEP 7 stored them. A slave is its address, inputs and outputs.
struct Plant {
    baud: u32,
    slot_time: u32,
    min_slave_interval: u32,
    master: u8,
    panels: &'static [u8],
    ttr: i64,
    watchdog: i64,
    slaves: &'static [(u8, u8, u8)],
}

#[rustfmt::skip]
const PLANTS: [Plant; 9] = [
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 900, master: 3, panels: &[], ttr: 25_145, watchdog: 53_127, slaves: &[(7, 56, 32)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 150, master: 2, panels: &[], ttr: 24_227, watchdog: 51_750, slaves: &[(3, 12, 4)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 150, master: 2, panels: &[], ttr: 24_313, watchdog: 51_879, slaves: &[(20, 5, 1)] },
    Plant { baud: 187_500, slot_time: 100, min_slave_interval: 57, master: 2, panels: &[1], ttr: 30_092, watchdog: 65_226, slaves: &[(3, 24, 20), (10, 8, 8)] },
    Plant { baud: 500_000, slot_time: 200, min_slave_interval: 150, master: 2, panels: &[9], ttr: 37_116, watchdog: 85_782, slaves: &[(3, 24, 20), (4, 4, 4), (5, 40, 40), (7, 24, 20), (8, 4, 4), (10, 8, 8)] },
    Plant { baud: 500_000, slot_time: 200, min_slave_interval: 150, master: 12, panels: &[], ttr: 25_787, watchdog: 53_610, slaves: &[(13, 12, 12), (14, 4, 4), (15, 40, 40)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 1500, master: 4, panels: &[], ttr: 26_233, watchdog: 95_638, slaves: &[(2, 8, 8), (3, 8, 8), (5, 8, 8)] },
    Plant { baud: 500_000, slot_time: 200, min_slave_interval: 50, master: 2, panels: &[], ttr: 55_875, watchdog: 94_242, slaves: &[(3, 48, 16), (4, 20, 20), (5, 20, 20), (6, 20, 20), (7, 20, 20), (8, 20, 20), (9, 20, 20), (10, 20, 20), (11, 20, 20), (12, 20, 20), (13, 20, 20), (14, 20, 20), (16, 28, 28), (17, 20, 20), (18, 20, 20), (19, 20, 20), (20, 20, 20), (21, 20, 20), (22, 20, 20), (23, 20, 20)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 750, master: 2, panels: &[], ttr: 47_367, watchdog: 126_960, slaves: &[(10, 63, 39), (12, 28, 23), (14, 34, 22), (16, 34, 22), (18, 26, 11), (20, 28, 10), (22, 14, 23), (24, 9, 1), (26, 20, 20), (28, 12, 8)] },
];

impl Plant {
    fn plan(&self, ttr: Option<i64>, watchdog: Option<String>, laptops: &[u8]) -> Value {
        let slave = |&(address, inputs, outputs): &(u8, u8, u8)| json!({"address": address, "input_bytes": inputs, "output_bytes": outputs, "watchdog": watchdog});
        let plc = json!({"address": self.master, "slaves": self.slaves.iter().map(slave).collect::<Vec<_>>()});
        let status = json!([{"name": "status", "priority": "low", "request_bytes": 32, "response_bytes": 240}]);
        let panels = self
            .panels
            .iter()
            .map(|address| json!({"address": address, "streams": status}));
        let laptops = laptops
            .iter()
            .map(|address| json!({"address": address, "kind": "programming_device"}));
        let bus = json!({
            "baud": self.baud, "slot_time": format!("{} tbit", self.slot_time),
            "min_slave_interval": format!("{} tbit", self.min_slave_interval),
            "ttr": ttr.map(|bits| format!("{bits} tbit")),
        });
        json!({"format": 1, "name": "plant", "bus": bus, "masters": panels.chain(laptops).chain([plc]).collect::<Vec<_>>()})
    }
}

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
    assert!(
        analysis
            .findings
            .iter()
            .any(|finding| finding.message.starts_with("Keep your settings"))
    );
}

#[test]
fn a_running_plant_with_a_panel_keeps_a_ttr_that_takes_a_full_exploration_to_prove() {
    let plant = &PLANTS[4];
    let running = plant.plan(None, Some("200 ms".into()), &[]);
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
