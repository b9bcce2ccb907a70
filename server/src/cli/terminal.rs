//! Results as plain text.

mod features;
mod layout;
mod rates;
mod report;

pub use layout::table;
pub use report::report;

use crate::figures::Show;
use crate::report::Report;
use crate::report::rates::RateTable;
use crate::report::simulation::SimulationReport;
use crate::report::timeline::{Timeline, describe};
use layout::{lean, paragraph};

pub fn parameters(report: &Report, rates: RateTable) -> String {
    report::parameters(report) + &rates::comparison(rates)
}

pub fn timeline(timeline: &Timeline) -> String {
    let events = timeline.trace.events.iter().map(|event| {
        [
            event.master.to_string(),
            describe(event),
            event.start_us.ms_down(),
            event.end_us.ms_down(),
        ]
    });
    timeline.caption.clone() + "\n" + &table(2, ["Master", "Event", "Start, ms", "End, ms"], events)
}

pub fn simulation(run: &SimulationReport) -> String {
    let rotations = run.rotations.iter().map(|master| {
        let times = &master.times;
        [
            master.name.clone(),
            times.count.to_string(),
            times.mean_us.ms_up(),
            times.longest_us.ms_up(),
            times.bound_us.ms_up(),
        ]
    });
    let header = ["Token rotation", "Count", "Mean, ms", "Longest", "At worst"];
    format!(
        "{}\n{} High-priority deadlines missed: {}.\n",
        run.settings, run.summary, run.deadline_misses
    ) + &paragraph(run.notice.iter().chain(&run.notes))
        + &lean(&run.throughput)
        + &table(1, header, rotations)
        + &paragraph([SimulationReport::QUANTITIES])
        + &lean(&run.table)
}
