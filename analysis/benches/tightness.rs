//! How close the bounds are to the worst runs that the search finds: `cargo bench --bench tightness [-- RINGS]`.

#[path = "../tests/suite/generate.rs"]
mod generate;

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

fn main() {
    let rings: u64 = std::env::args()
        .find_map(|word| word.parse().ok())
        .unwrap_or(240);
    let mut groups: BTreeMap<(Profile, String), Vec<f64>> = BTreeMap::new();
    for seed in 0..rings {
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
        "{:<12} {:<18} {:>7} {:>7} {:>7} {:>7}",
        "profile", "rings", "streams", "median", "95 %", "worst"
    );
    for ((profile, label), mut ratios) in
        groups.into_iter().filter(|(_, ratios)| !ratios.is_empty())
    {
        ratios.sort_by(f64::total_cmp);
        let at = |percent: usize| ratios[(ratios.len() - 1) * percent / 100];
        println!(
            "{profile:<12} {label:<18} {:>7} {:>7.3} {:>7.3} {:>7.3}",
            ratios.len(),
            at(50),
            at(95),
            at(100)
        );
    }
}
