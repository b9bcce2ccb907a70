//! `cargo bench --bench speed`. Set `BENCH_PLAN` to a JSON file to time that plan as well.

#[path = "../tests/suite/generate.rs"]
mod generate;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use serde_json::Value;
use tokenplan_analysis::simulation::{Run, simulate};
use tokenplan_analysis::{Micros, Network, Options, analyze};

fn network(plan: &Value) -> Network {
    Network::from_plan(plan).expect("a valid plan")
}

fn analysis(criterion: &mut Criterion) {
    let read = |path: String| {
        serde_json::from_slice(&std::fs::read(path).expect("a readable file")).expect("JSON")
    };
    let own = std::env::var("BENCH_PLAN")
        .ok()
        .map(|path| ("own-plan", read(path)));
    for (name, plan) in [
        ("full-bus", generate::full_bus()),
        ("six-masters", generate::six_masters()),
    ]
    .into_iter()
    .chain(own)
    {
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| analyze(&network(&plan), &Options::default()))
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

criterion_group!(benches, analysis, simulation);
criterion_main!(benches);
