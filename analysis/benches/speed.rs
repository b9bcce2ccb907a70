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

fn analysis(criterion: &mut Criterion) {
    for (name, plan) in [
        ("full-bus", generate::full_bus()),
        ("six-masters", generate::six_masters()),
        ("110-slaves-and-a-panel", generate::line_with_panel(110)),
    ]
    .into_iter()
    .chain(own_plan())
    {
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| analyze(&network(&plan), &Options::default()))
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
        group.bench_function(name, |bencher| {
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
