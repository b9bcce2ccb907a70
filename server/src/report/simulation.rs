//! A run of random traffic, beside the figures of the report.

use super::disturbances::injected;
use super::table::{Row, Table};
use crate::figures::{Show, count};
use std::cmp::Reverse;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::simulation::{Histogram, MasterRun, Simulation, StreamRun};

pub struct SimulationReport {
    /// What was run.
    pub settings: String,
    pub summary: String,
    pub deadline_misses: u64,
    /// That the run has a disturbance.
    pub notice: Option<String>,
    /// Why its means are not the report's usual times.
    pub notes: Vec<String>,
    pub throughput: Table,
    /// In ring order.
    pub rotations: Vec<Measured>,
    /// Streams that missed first, then those that came closest to their bounds.
    pub streams: Vec<Measured>,
    /// Of `streams`.
    pub table: Table,
}

pub struct Measured {
    pub name: String,
    pub quantity: &'static str,
    pub times: Histogram,
}

impl SimulationReport {
    pub const QUANTITIES: &str = "As in the report, a slave's time is that between two polls, and a stream's runs from a request to its delivery.";

    pub fn of(run: &Simulation, analysis: &Analysis) -> Self {
        let streams = by_interest(run, analysis);
        let trace = &run.trace;
        let rotation = |master: &MasterRun| Measured {
            name: master.name.clone(),
            quantity: "Rotation",
            times: master.rotations.clone(),
        };
        Self {
            settings: format!(
                "Simulated {} under the {} profile at T_TR {}, load {} %, seed {}.",
                run.duration_us, trace.profile, trace.ttr_us, run.load_percent, run.seed
            ),
            summary: format!(
                "{} at T_TR {}.",
                count(run.message_cycles, "message cycle"),
                trace.ttr_us
            ),
            deadline_misses: run.deadline_misses,
            notice: trace.disturbance.as_ref().map(injected),
            notes: notes(run, analysis, streams.iter().any(|it| it.is_slave)),
            throughput: throughput(run),
            rotations: run.masters.iter().map(rotation).collect(),
            streams: streams.iter().map(Sender::measured).collect(),
            table: Table::new(
                &["Name", "Master", "Class"],
                &[
                    "Sent",
                    "Mean, ms",
                    "Longest",
                    "At worst",
                    "Missed",
                    "Of those, lost",
                ],
                streams.iter().map(Sender::row),
            ),
        }
    }
}

struct Sender<'a> {
    master: &'a MasterRun,
    stream: &'a StreamRun,
    is_slave: bool,
}

impl Sender<'_> {
    fn measured(&self) -> Measured {
        Measured {
            name: format!("{} ({})", self.stream.name, self.master.name),
            quantity: if self.is_slave {
                "Time between polls"
            } else {
                "Request to delivery"
            },
            times: self.stream.responses.clone(),
        }
    }

    fn row(&self) -> Row {
        let (stream, times) = (self.stream, &self.stream.responses);
        let class = if self.is_slave {
            "slave"
        } else {
            class_name(&stream.class)
        };
        Row::of([
            stream.name.clone(),
            self.master.name.clone(),
            class.into(),
            times.count.to_string(),
            times.mean_us.ms_up(),
            times.longest_us.ms_up(),
            times.bound_us.ms_up(),
            stream.missed.to_string(),
            stream.lost.to_string(),
        ])
    }
}

fn by_interest<'a>(run: &'a Simulation, analysis: &Analysis) -> Vec<Sender<'a>> {
    let planned = analysis.chosen().map_or(&[][..], |it| &it.masters);
    let mut senders = Vec::new();
    for master in &run.masters {
        let planned = planned.iter().find(|it| it.address == master.address);
        senders.extend(master.streams.iter().enumerate().map(|(at, stream)| {
            let planned = planned.and_then(|master| master.streams.get(at));
            Sender {
                master,
                stream,
                is_slave: planned.is_some_and(|it| it.slave_address.is_some()),
            }
        }));
    }
    let closeness = |times: &Histogram| {
        (times.bound_us).map_or(0, |bound| {
            (1e6 * times.longest_us.as_ms() / bound.as_ms()) as i64
        })
    };
    senders.sort_by_key(|it| Reverse((it.stream.missed > 0, closeness(&it.stream.responses))));
    senders
}

fn notes(run: &Simulation, analysis: &Analysis, has_slaves: bool) -> Vec<String> {
    let mut streams = run.masters.iter().flat_map(|master| &master.streams);
    let load = match (streams.any(|stream| stream.unlimited), run.load_percent) {
        (true, 100) => "At full load, panels and other acyclic traffic without a period never rest: they take all the time that they are given.".into(),
        (true, load) => format!(
            "At this load, panels and other acyclic traffic without a period ask for {load} % of the bus time. At 100 % they never rest, and everything else takes longer."
        ),
        (false, 100) => "At full load, each stream sends as often as the plan allows.".into(),
        (false, load) => format!("At this load, each stream sends {load} % as often as the plan allows."),
    };
    let usual = (super::polls::usual(analysis))
        .filter(|_| has_slaves && run.trace.profile == analysis.profile)
        .map(|usual| {
            format!(
                "The report's usual {} between polls is for a quiet bus with quick replies. This run has the traffic above, a GAP poll whenever there is time for one, and every reply at its slowest.",
                usual.brief_up()
            )
        });
    let caveat = "A random run seldom meets the worst case. Only the bounds are guaranteed.".into();
    [load].into_iter().chain(usual).chain([caveat]).collect()
}

fn throughput(run: &Simulation) -> Table {
    let millis = run.duration_us.as_ms();
    let rows = run.classes.iter().map(|class| {
        Row::of([
            class_name(&class.class).into(),
            class.count.to_string(),
            format!("{:.1}", class.count as f64 * 1000.0 / millis),
            format!("{:.1}", 100.0 * class.busy_us.as_ms() / millis),
        ])
    });
    Table::new(&["Class"], &["Count", "Per second", "Bus time, %"], rows)
}

fn class_name(class: &str) -> &'static str {
    match class {
        "high" => "high priority",
        "low" => "low priority",
        "ip_flows" => "IP flow",
        "ip_best_effort" => "IP best effort",
        "upkeep" => "GAP polls, lists, diagnoses and Global_Control",
        _ => "token passing",
    }
}
