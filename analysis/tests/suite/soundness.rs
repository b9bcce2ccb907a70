//! No simulated wait or rotation exceeds its bound. Set `SOUNDNESS_SEEDS` for a longer search.

use crate::plans::with;
use crate::{analysed, generate, network};
use serde_json::Value;
use std::ops::Range;
use tokenplan_analysis::simulation::{Cycles, Histogram, Run, Target, simulate, validate, witness};
use tokenplan_analysis::{Analysis, Micros, Options, Profile, analyze};

fn with_each_profile(seeds: Range<u64>) -> impl Iterator<Item = (u64, Profile)> {
    seeds.flat_map(|seed| Profile::ALL.iter().map(move |&profile| (seed, profile)))
}

pub fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("SOUNDNESS_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// Each measured time that exceeds `percent` of its bound, in random runs.
pub fn random_excesses(plan: &Value, profile: Profile, percent: i64) -> Vec<String> {
    excesses_in(plan, &analysed(plan), profile, percent)
}

fn excesses_in(plan: &Value, analysis: &Analysis, profile: Profile, percent: i64) -> Vec<String> {
    let network = network(plan);
    let mut excesses = Vec::new();
    let loads = [
        (100, Cycles::Longest),
        (100, Cycles::Varied),
        (60, Cycles::Longest),
        (25, Cycles::Varied),
    ];
    for (seed, (load, cycles)) in (0..)
        .zip(loads)
        .filter(|_| analysis.profiles.contains_key(&profile))
    {
        let mut run = Run::default();
        (run.profile, run.seed, run.load_percent, run.cycles) = (Some(profile), seed, load, cycles);
        (run.duration, run.traced_visits) = (generate::run_time(plan, 1500), 150);
        let simulation = simulate(&network, analysis, &run).unwrap();
        validate(&network, &simulation.trace)
            .unwrap_or_else(|error| panic!("{error} under {profile}, {run:?}, in {plan}"));
        for master in &simulation.masters {
            let waits = master
                .streams
                .iter()
                .map(|stream| (stream.name.as_str(), &stream.waits));
            for (
                name,
                Histogram {
                    longest_us,
                    bound_us,
                    ..
                },
            ) in waits.chain([("rotation", &master.rotations)])
            {
                if bound_us.is_some_and(|bound| longest_us.nanos() * 100 > bound.nanos() * percent)
                {
                    excesses.push(format!(
                        "{}:{name} took {longest_us}, bound {bound_us:?}",
                        master.address
                    ));
                }
            }
        }
        if analysis.profiles[&profile].schedulable {
            assert_eq!(
                simulation.deadline_misses, 0,
                "{profile}, {run:?}, in {plan}"
            );
        }
    }
    excesses
}

/// The same for a searched run against one stream, whose bound the search is not told.
pub fn witness_excesses(plan: &Value, profile: Profile, percent: i64, pick: u64) -> Vec<String> {
    let (network, analysis) = (network(plan), analysed(plan));
    let Some(result) = analysis.profiles.get(&profile) else {
        return Vec::new();
    };
    let streams = result
        .masters
        .iter()
        .flat_map(|master| master.streams.iter().map(move |stream| (master, stream)));
    let bounded: Vec<_> = streams
        .filter(|(_, stream)| stream.wait_us.is_some())
        .collect();
    let Some(&(master, stream)) = bounded.get(pick as usize % bounded.len().max(1)) else {
        return Vec::new();
    };
    let mut blind = analysis.clone();
    blind
        .profiles
        .values_mut()
        .flat_map(|result| &mut result.masters)
        .flat_map(|master| &mut master.streams)
        .for_each(|stream| stream.wait_us = None);
    let mut target = Target::new(master.address, &stream.name);
    target.profile = Some(profile);
    let trace = witness(&network, &blind, &target)
        .unwrap_or_else(|error| panic!("{error}: {target:?} in {plan}"));
    validate(&network, &trace).unwrap_or_else(|error| panic!("{error}: {target:?} in {plan}"));
    let rotations = trace.visits.iter().map(|visit| {
        let master = result
            .masters
            .iter()
            .find(|master| master.address == visit.master)
            .unwrap();
        (visit.rotation_us, master.token_cycle_us)
    });
    let times = rotations.chain([(trace.focus.as_ref().unwrap().wait_us, stream.wait_us)]);
    let over = times.filter(|(time, bound)| {
        bound.is_some_and(|bound| time.nanos() * 100 > bound.nanos() * percent)
    });
    over.map(|(time, bound)| format!("{target:?} took {time}, bound {bound:?}"))
        .collect()
}

fn ring_for(profile: Profile, seed: u64) -> Value {
    let mut plan = generate::ring(seed);
    if profile == Profile::Constrained {
        plan["bus"]["ttr"] = Value::Null;
    }
    plan
}

#[test]
fn random_runs_stay_within_the_bounds() {
    for (seed, profile) in with_each_profile(seeds(60)) {
        for plan in [
            ring_for(profile, seed),
            generate::medley(seed),
            generate::dp_ring(seed),
        ] {
            assert_eq!(
                random_excesses(&plan, profile, 100),
                [""; 0],
                "{profile} in {plan}"
            );
        }
    }
}

#[test]
fn witnesses_are_legal_and_stay_within_the_bounds() {
    for (seed, profile) in with_each_profile(seeds(24)) {
        for plan in [
            ring_for(profile, seed),
            generate::medley(seed),
            generate::dp_ring(seed),
        ] {
            assert_eq!(
                witness_excesses(&plan, profile, 100, seed),
                [""; 0],
                "{profile} in {plan}"
            );
        }
    }
}

/// Large plans skip some refinements, or all: see the limits in `bounds/limits.rs`.
#[test]
fn large_rings_stay_within_the_bounds() {
    for (seed, (masters, streams)) in (0..).zip([(24, 20), (100, 11), (126, 14)]) {
        let plan = generate::large_ring(seed, masters, streams);
        let analysis = analysed(&plan);
        for &profile in Profile::ALL {
            assert_eq!(
                excesses_in(&plan, &analysis, profile, 100),
                [""; 0],
                "{profile}, {masters} masters"
            );
        }
        assert_eq!(
            witness_excesses(&plan, Profile::Fifo, 100, seed),
            [""; 0],
            "{masters} masters"
        );
        assert!(
            !witness_excesses(&plan, Profile::Fifo, 50, seed).is_empty(),
            "{masters} masters"
        );
    }
}

#[test]
fn runs_behind_dispatchers_are_legal_and_stay_within_the_bounds() {
    for (seed, traffic) in
        seeds(40).flat_map(|seed| ["flows", "all"].map(|traffic| (seed, traffic)))
    {
        let mut plans = vec![generate::dispatched(seed, traffic)];
        // Short periods, late tokens and full cycles: fewer bounds, but the runs must still be legal.
        plans.extend((traffic == "all").then(|| {
            with(
                generate::medley(seed),
                &[("dispatcher.traffic", "all".into())],
            )
        }));
        for plan in plans {
            assert_eq!(
                random_excesses(&plan, Profile::Constrained, 100),
                [""; 0],
                "{plan}"
            );
            assert_eq!(
                witness_excesses(&plan, Profile::Constrained, 100, seed),
                [""; 0],
                "{plan}"
            );
        }
    }
    let plans = || (0..30).map(|seed| (seed, generate::dispatched(seed, "all")));
    assert!(plans().any(|(_, plan)| !random_excesses(&plan, Profile::Constrained, 90).is_empty()));
    assert!(
        plans().any(
            |(seed, plan)| !witness_excesses(&plan, Profile::Constrained, 99, seed).is_empty()
        )
    );
}

#[test]
fn both_checks_catch_bounds_that_are_a_tenth_too_small() {
    for &profile in Profile::ALL {
        let plans = || (0..30).map(|seed| (seed, ring_for(profile, seed)));
        assert!(
            plans().any(|(_, plan)| !random_excesses(&plan, profile, 90).is_empty()),
            "{profile}"
        );
        assert!(
            plans().any(|(seed, plan)| !witness_excesses(&plan, profile, 90, seed).is_empty()),
            "{profile}"
        );
    }
}

#[test]
fn a_plc_with_equal_slaves_and_a_panel_is_exact_and_a_bound_one_percent_smaller_is_caught() {
    for (slaves, ttr) in [
        (5, "3 ms"),
        (9, "7 ms"),
        (14, "12 ms"),
        (20, "30 ms"),
        (60, "90 ms"),
    ] {
        let plan = with(
            generate::line_with_panel(slaves),
            &[
                ("bus.ttr", ttr.into()),
                ("profile", "fifo".into()),
                ("masters[1].stops_after_round", false.into()),
            ],
        );
        let mut options = Options::default();
        options.witnesses = true;
        let analysis = analyze(&network(&plan), &options);
        for stream in &analysis.profiles[&Profile::Fifo].masters[1].streams {
            assert_eq!(stream.exact, Some(true), "{stream:?} in {plan}");
        }
        assert_eq!(witness_excesses(&plan, Profile::Fifo, 100, 0), [""; 0]);
        assert_eq!(
            witness_excesses(&plan, Profile::Fifo, 99, 0).len(),
            1,
            "{plan}"
        );
    }
}

#[test]
fn plants_stay_within_the_bounds() {
    for seed in seeds(9) {
        let ttr = generate::us([4_000, 15_000, 60_000, 150_000][seed as usize % 4]);
        let mut plan = with(
            generate::plant(seed, 1 + seed % 3),
            &[("bus.ttr", ttr.into())],
        );
        if seed % 2 == 1 {
            plan["faults"] = serde_json::json!({"bit_error_interval": "1 s"});
        }
        assert_eq!(
            random_excesses(&plan, Profile::Fifo, 100),
            [""; 0],
            "{plan}"
        );
        assert_eq!(
            witness_excesses(&plan, Profile::Fifo, 100, seed),
            [""; 0],
            "{plan}"
        );
    }
}

#[test]
fn every_setting_in_a_safe_range_is_schedulable() {
    let mut ranges = 0;
    for seed in seeds(25) {
        for mut plan in [generate::ring(seed), generate::medley(seed)] {
            plan["bus"]["ttr"] = Value::Null;
            for (profile, result) in analysed(&plan).profiles {
                assert_eq!(
                    result.schedulable,
                    result.ttr_min_us.is_some(),
                    "{profile} in {plan}"
                );
                let Some(least) = result.ttr_min_us.map(Micros::nanos) else {
                    continue;
                };
                let most = result.ttr_max_us.map_or(least + 500_000_000, Micros::nanos);
                for ttr in [least, (least * 2 + most) / 3, most] {
                    plan["bus"]["ttr"] = format!("{ttr} ns").into();
                    assert!(
                        analysed(&plan).profiles[&profile].schedulable,
                        "{profile} in {plan}"
                    );
                }
                ranges += 1;
            }
        }
    }
    assert!(ranges > 50);
}
