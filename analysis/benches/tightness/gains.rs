//! What each refinement gains: the figures without it, over those with it.

use crate::real_buses::{PLANTS, Plant};
use serde_json::{Value, json};
use tokenplan_analysis::{Micros, Network, Options, Refinement, analyze};

const REFINEMENTS: [Refinement; 7] = [
    Refinement::Prices,
    Refinement::Blocking,
    Refinement::Tuning,
    Refinement::Draining,
    Refinement::Backlog,
    Refinement::Releases,
    Refinement::Exploring,
];

/// A bus that cs-studio runs.
#[rustfmt::skip]
const LARGE_PLANT: Plant = Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 900, master: 2, panels: &[], ttr: 300_000, watchdog: 15_000_000, slaves: &[(3, 1, 1), (50, 10, 5), (51, 10, 5), (52, 10, 5), (53, 10, 5), (54, 10, 5), (55, 10, 5), (56, 10, 5), (57, 10, 5), (58, 10, 5), (59, 10, 5), (60, 10, 5), (61, 1, 1), (62, 10, 5), (63, 10, 5), (64, 10, 5), (67, 10, 5), (68, 10, 5), (69, 10, 5), (70, 10, 5), (71, 10, 5), (72, 10, 5), (73, 10, 5), (74, 10, 5), (75, 10, 5), (76, 10, 5), (77, 10, 5), (78, 10, 5), (79, 10, 5), (80, 10, 5), (81, 10, 5), (82, 10, 5), (83, 10, 5), (84, 10, 5), (85, 10, 5), (86, 10, 5), (87, 10, 5), (88, 10, 5), (89, 10, 5), (91, 10, 5), (92, 10, 5), (93, 10, 5), (94, 10, 5), (95, 10, 5), (96, 10, 5), (97, 10, 5), (99, 10, 5), (100, 10, 5), (103, 10, 5), (104, 10, 5), (105, 10, 5), (107, 10, 5), (108, 10, 5), (111, 10, 5), (112, 10, 5), (113, 10, 5), (125, 1, 1)] };

fn network(plan: &Value) -> Network {
    Network::from_plan(plan).expect("a valid plan")
}

/// The waits under the plan's profile, the times between polls in each disturbance, and the least watchdog.
fn figures(network: &Network, without: Option<Refinement>) -> Vec<Option<Micros>> {
    let mut options = Options::default();
    options.without.extend(without);
    let analysis = analyze(network, &options);
    let masters = &analysis.profiles[&analysis.profile].masters;
    let waits = masters
        .iter()
        .flat_map(|master| &master.streams)
        .map(|stream| stream.wait_us);
    let disturbed = analysis
        .disturbances
        .iter()
        .map(|disturbance| disturbance.longest_gap_us);
    let watchdog = analysis
        .bus
        .iter()
        .map(|bus| Some(bus.watchdog.as_ref()?.least_us));
    waits.chain(disturbed).chain(watchdog).collect()
}

/// The plan under each of its profiles, at the T_TR that this gets with all refinements.
fn under_each_profile(plan: &Value) -> Vec<Network> {
    let profiles = analyze(&network(plan), &Options::default()).profiles;
    let pinned = profiles.iter().map(|(profile, result)| {
        let mut plan = plan.clone();
        plan["profile"] = json!(profile);
        plan["bus"]["ttr"] = format!("{} ns", result.ttr_us.nanos()).into();
        network(&plan)
    });
    pinned.collect()
}

/// Per refinement, the largest ratio among the figures of one plan.
fn gains(plan: &Value) -> [f64; REFINEMENTS.len()] {
    let mut gains = [1.0_f64; REFINEMENTS.len()];
    for network in under_each_profile(plan) {
        let with_all = figures(&network, None);
        for (gain, refinement) in gains.iter_mut().zip(REFINEMENTS) {
            for (with, without) in with_all.iter().zip(figures(&network, Some(refinement))) {
                let Some(with) = with else { continue };
                let without = without.map_or(f64::INFINITY, |time| time.nanos() as f64);
                *gain = gain.max(without / with.nanos() as f64);
            }
        }
    }
    gains
}

/// At their installed T_TR, under fifo.
fn real_buses(has_panel: bool, stops: bool) -> Vec<Value> {
    let plan = |plant: &Plant| {
        let mut plan = plant.plan(
            Some(plant.ttr),
            Some(format!("{} tbit", plant.watchdog)),
            &[],
        );
        let masters = plan["masters"].as_array_mut().expect("masters");
        masters.last_mut().expect("the PLC")["stops_after_round"] = stops.into();
        masters.extend(has_panel.then(|| json!({"address": 0, "kind": "panel"})));
        plan
    };
    PLANTS.iter().chain([&LARGE_PLANT]).map(plan).collect()
}

/// The JSON plans in the folder `BENCH_PLANS`.
fn own_plans() -> Vec<Value> {
    let Ok(folder) = std::env::var("BENCH_PLANS") else {
        return Vec::new();
    };
    let read = |entry: std::io::Result<std::fs::DirEntry>| {
        let file = std::fs::read(entry.expect("a file").path()).expect("a readable file");
        serde_json::from_slice(&file).expect("JSON")
    };
    std::fs::read_dir(folder)
        .expect("a folder")
        .map(read)
        .collect()
}

/// Each cell is the number of plans that gain, and the largest ratio.
pub fn print() {
    let groups = [
        ("BENCH_PLANS", own_plans()),
        ("real buses", real_buses(false, false)),
        ("with a panel", real_buses(true, false)),
        ("stopping", real_buses(false, true)),
        ("both", real_buses(true, true)),
    ];
    for (name, plans) in groups {
        println!("{name}: {} plans", plans.len());
        let gains: Vec<_> = plans.iter().map(gains).collect();
        for (at, refinement) in REFINEMENTS.iter().enumerate() {
            let ratios = || gains.iter().map(|gains| gains[at]);
            let gaining = ratios().filter(|&ratio| ratio > 1.0).count();
            println!(
                "  {:<10} {gaining:>3} {:>7.3}",
                format!("{refinement:?}"),
                ratios().fold(1.0, f64::max)
            );
        }
    }
}
