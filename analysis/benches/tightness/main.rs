//! How close the bounds are to the worst runs that the search finds: `cargo bench --bench tightness [-- RINGS] [papers|plants]`.
//! With `-- refinements`, what each refinement gains.

mod gains;
#[path = "../../tests/suite/generate.rs"]
mod generate;
#[path = "../../tests/suite/real_buses.rs"]
mod real_buses;

use std::collections::BTreeMap;
use tokenplan_analysis::simulation::{Target, validate, witness};
use tokenplan_analysis::{Analysis, Network, Options, Profile, analyze};

/// Bound over witness for every stream that has a bound.
fn ratios(network: &Network, analysis: &Analysis, profile: Profile) -> Vec<f64> {
    let mut ratios = Vec::new();
    for master in &analysis.profiles[&profile].masters {
        for (stream, bound) in master
            .streams
            .iter()
            .filter_map(|stream| Some((stream, stream.wait_us?)))
        {
            let mut target = Target::new(master.address, &stream.name);
            target.profile = Some(profile);
            let trace = witness(network, analysis, &target).expect("a witness");
            validate(network, &trace).expect("a legal run");
            let wait = trace.focus.expect("a wait").wait_us;
            assert!(
                wait <= bound,
                "{target:?} exceeds its bound in {}",
                network.plan()
            );
            ratios.push(bound.nanos() as f64 / wait.nanos() as f64);
        }
    }
    ratios
}

/// A plant with a T_TR of one to six DP cycles.
fn plant(seed: u64, has_faults: bool) -> Network {
    let mut plan = generate::plant(seed, 1 + seed % 3);
    let mut dice = generate::Dice::new(!seed);
    let hundredths = dice.roll(100, 600) as i64;
    if has_faults {
        plan["faults"] =
            serde_json::json!({"bit_error_interval": dice.pick(&["1 h", "10 s", "1 s"])});
    }
    let network = |plan: &serde_json::Value| Network::from_plan(plan).expect("a valid plan");
    let bus = analyze(&network(&plan), &Options::default()).bus;
    let cycle = bus.and_then(|bus| bus.dp_cycle_us).expect("a DP cycle");
    plan["bus"]["ttr"] = format!("{} us", cycle.nanos() * hundredths / 100_000).into();
    network(&plan)
}

/// The same ratios for a plant. Its equal slaves share one witness, which is validated.
fn plant_ratios(network: &Network) -> Vec<f64> {
    let analysis = analyze(network, &Options::default());
    let mut ratios = Vec::new();
    for master in &analysis.profiles[&Profile::Fifo].masters {
        let mut by_cycle = BTreeMap::new();
        for stream in &master.streams {
            let bound = stream.wait_us.expect("a bound");
            let wait = *by_cycle.entry(stream.cycle_us).or_insert_with(|| {
                let trace = witness(
                    network,
                    &analysis,
                    &Target::new(master.address, &stream.name),
                )
                .expect("a witness");
                validate(network, &trace).expect("a legal run");
                trace.focus.expect("a wait").wait_us
            });
            assert!(
                wait <= bound,
                "{} exceeds its bound in {}",
                stream.name,
                network.plan()
            );
            ratios.push(bound.nanos() as f64 / wait.nanos() as f64);
        }
    }
    ratios
}

fn main() {
    let words: Vec<String> = std::env::args().collect();
    if words.iter().any(|word| word == "refinements") {
        return gains::print();
    }
    let rings: u64 = words
        .iter()
        .find_map(|word| word.parse().ok())
        .unwrap_or(240);
    let count_unless = |word: &str, count: u64| {
        if words.iter().any(|given| given == word) {
            0
        } else {
            count
        }
    };
    let mut groups: BTreeMap<(Profile, String), Vec<f64>> = BTreeMap::new();
    for seed in 0..count_unless("papers", rings / 4) {
        for (has_faults, label) in [(false, "plants"), (true, "plants, faults")] {
            let ratios = plant_ratios(&plant(seed, has_faults));
            for label in [label.to_owned(), format!("{label}, {} PLC", 1 + seed % 3)] {
                groups
                    .entry((Profile::Fifo, label))
                    .or_default()
                    .extend(&ratios);
            }
        }
    }
    for seed in 0..count_unless("plants", rings) {
        for profile in [Profile::Fifo, Profile::Edf, Profile::Constrained] {
            let mut plan = generate::ring(seed);
            let mut labels = vec![
                "all".to_owned(),
                format!(
                    "low traffic: {}",
                    ["none", "some", "all"][seed as usize % 3]
                ),
            ];
            match profile {
                Profile::Constrained => plan["bus"]["ttr"] = serde_json::Value::Null,
                _ => labels.push(format!(
                    "T_TR {:>8}",
                    plan["bus"]["ttr"].as_str().unwrap_or_default()
                )),
            }
            let network = Network::from_plan(&plan).expect("a valid plan");
            let ratios = ratios(&network, &analyze(&network, &Options::default()), profile);
            labels
                .into_iter()
                .for_each(|label| groups.entry((profile, label)).or_default().extend(&ratios));
        }
    }
    println!(
        "{:<12} {:<22} {:>7} {:>7} {:>7} {:>7}",
        "profile", "rings", "streams", "median", "95 %", "worst"
    );
    for ((profile, label), mut ratios) in
        groups.into_iter().filter(|(_, ratios)| !ratios.is_empty())
    {
        ratios.sort_by(f64::total_cmp);
        let at = |percent: usize| ratios[(ratios.len() - 1) * percent / 100];
        println!(
            "{profile:<12} {label:<22} {:>7} {:>7.3} {:>7.3} {:>7.3}",
            ratios.len(),
            at(50),
            at(95),
            at(100)
        );
    }
}
