//! `cargo bench --bench speed`. Set `BENCH_PLAN` to a JSON file to time that plan as well.

#[path = "../tests/suite/generate.rs"]
mod generate;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use serde_json::Value;
use tokenplan_analysis::simulation::{Run, simulate};
use tokenplan_analysis::{Micros, Network, Options, analyze, outlook};

fn network(plan: &Value) -> Network {
    Network::from_plan(plan).expect("a valid plan")
}

fn own_plan() -> Option<(&'static str, Value)> {
    let file = std::fs::read(std::env::var("BENCH_PLAN").ok()?).expect("a readable file");
    Some(("own-plan", serde_json::from_slice(&file).expect("JSON")))
}

fn plans() -> Vec<(&'static str, Value)> {
    let line = generate::line_with_panel(110);
    let (mut short_ttr, mut watched) = (line.clone(), line.clone());
    short_ttr["bus"]["ttr"] = "60 ms".into();
    for slave in watched["masters"][1]["slaves"]
        .as_array_mut()
        .expect("slaves")
    {
        slave["watchdog"] = "1 s".into();
    }
    let plans = [
        ("six-masters", generate::six_masters()),
        ("full-bus", generate::full_bus()),
        ("110-slaves", line),
        ("110-slaves-short-ttr", short_ttr),
        ("110-slaves-watchdogs", watched),
        ("busy-plant", generate::busy_plant(1, false)),
        ("troubled-plant", generate::busy_plant(2, true)),
    ];
    plans.into_iter().chain(own_plan()).collect()
}

/// Each beside its baseline, which is to read and check the same plan.
/// No `analyze` should take over ten times that of `full-bus`, and no `verdict` over a third of that.
fn analysis(criterion: &mut Criterion) {
    let mut verdict_only = Options::default();
    verdict_only.verdict_only = true;
    for (name, plan) in plans() {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(20).sampling_mode(SamplingMode::Flat);
        group.bench_function("read", |bencher| bencher.iter(|| network(&plan)));
        group.bench_function("analyze", |bencher| {
            bencher.iter(|| analyze(&network(&plan), &Options::default()))
        });
        group.bench_function("verdict", |bencher| {
            bencher.iter(|| analyze(&network(&plan), &verdict_only))
        });
    }
}

/// All that the What-if page works out.
fn what_if(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("what-if");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, plan) in [
        ("largest", generate::largest_ring()),
        ("plc-and-panel", generate::plc_and_panel(60)),
    ]
    .into_iter()
    .chain(own_plan())
    {
        group.bench_function(format!("{name}/analyze"), |bencher| {
            bencher.iter(|| analyze(&network(&plan), &Options::default()))
        });
        group.bench_function(format!("{name}/outlook"), |bencher| {
            bencher.iter(|| outlook(&network(&plan), &Options::default()))
        });
    }
}

fn simulation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("message-cycles");
    for (name, plan) in [
        ("full-bus", generate::full_bus()),
        ("six-masters", generate::six_masters()),
    ] {
        let network = network(&plan);
        let analysis = analyze(&network, &Options::default());
        let mut run = Run::default();
        run.duration = Micros::from_nanos(200_000_000_000);
        let simulate = || simulate(&network, &analysis, &run).expect("a run within the cap");
        group.throughput(Throughput::Elements(simulate().message_cycles));
        group
            .sample_size(20)
            .bench_function(name, |bencher| bencher.iter(simulate));
    }
}

criterion_group!(benches, analysis, what_if, simulation);
criterion_main!(benches);
