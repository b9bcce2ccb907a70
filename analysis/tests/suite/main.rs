//! One test binary, so that the library is linked once.

mod advice;
mod agreement;
mod budget;
mod choice;
mod constant_cycle;
mod design;
mod dispatcher;
mod dispatcher_plans;
mod exhaustive;
mod exhaustive_dp;
mod findings;
mod flows;
mod generate;
mod hardening;
mod isochronous;
mod pa;
mod pa_soundness;
mod papers;
mod plans;
mod profirust;
mod profirust_dp;
mod profirust_plant;
mod rates;
mod reaction_runs;
mod reactions;
mod real_bus;
mod real_buses;
mod refinements;
mod soundness;
mod spellings;
mod stated;
mod stock_masters;
mod stored;
mod terms;
mod traces;
mod verdict;
mod what_if;
mod witnesses;

use serde_json::Value;
use tokenplan_analysis::{Analysis, Micros, Network, Options, analyze};

fn network(plan: &Value) -> Network {
    Network::from_plan(plan).unwrap_or_else(|errors| panic!("{errors:?} in {plan}"))
}

fn analysed(plan: &Value) -> Analysis {
    analyze(&network(plan), &Options::default())
}

fn ms(time: impl Into<Option<Micros>>) -> f64 {
    time.into().expect("a bound").nanos() as f64 / 1e6
}

fn codes(analysis: &Analysis) -> Vec<&str> {
    analysis
        .findings
        .iter()
        .map(|finding| finding.code.as_str())
        .collect()
}
