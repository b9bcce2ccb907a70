//! Results as plain text.

mod cycle;
mod flows;
mod layout;
mod pa;
mod rates;
mod reactions;
mod report;

pub use layout::table;
pub use report::report;

use crate::figures::{Show, count};
use crate::report::disturbances::injected;
use crate::web::charts::timeline::{caption, describe};
use tokenplan_analysis::result::BusParameters;
use tokenplan_analysis::simulation::{Simulation, Trace};
use tokenplan_analysis::{Analysis, RateResult};

pub fn parameters(analysis: &Analysis, bus: &BusParameters, rates: &[RateResult]) -> String {
    report::sheet(analysis, bus)
        + &reactions::safety(analysis)
        + &rates::comparison(analysis, rates)
}

pub fn trace(trace: &Trace) -> String {
    let events = trace.events.iter().map(|event| {
        [
            event.master.to_string(),
            describe(event),
            event.start_us.ms_down(),
            event.end_us.ms_down(),
        ]
    });
    caption(trace) + "\n" + &table(2, ["Master", "Event", "Start, ms", "End, ms"], events)
}

pub fn simulation(run: &Simulation) -> String {
    let mut text = format!(
        "Simulated {} under the {} profile at T_TR {}, load {} %, seed {}.\n{}; high-priority deadlines missed: {}.\n",
        run.duration_us,
        run.trace.profile,
        run.trace.ttr_us,
        run.load_percent,
        run.seed,
        count(run.message_cycles, "message cycle"),
        run.deadline_misses
    );
    if let Some(kind) = &run.trace.disturbance {
        text += &format!("{}\n", injected(kind));
    }
    let share = |busy: f64| format!("{:.1}", 100.0 * busy / run.duration_us.as_ms());
    text += &table(
        1,
        ["Class", "Count", "Bus time, %"],
        run.classes.iter().map(|class| {
            [
                class.class.clone(),
                class.count.to_string(),
                share(class.busy_us.as_ms()),
            ]
        }),
    );
    let rows = run.masters.iter().flat_map(|master| {
        let streams = master.streams.iter().map(|stream| {
            (
                format!("wait of {}", stream.name),
                &stream.waits,
                stream.missed.to_string(),
            )
        });
        [("token rotation".into(), &master.rotations, String::new())]
            .into_iter()
            .chain(streams)
            .map(|(what, times, missed)| {
                [
                    master.address.to_string(),
                    what,
                    times.count.to_string(),
                    times.mean_us.ms_down(),
                    times.longest_us.ms_down(),
                    times.bound_us.ms_up(),
                    missed,
                ]
            })
    });
    text + &table(
        2,
        [
            "Master", "Measured", "Count", "Mean, ms", "Longest", "Bound", "Missed",
        ],
        rows,
    )
}
