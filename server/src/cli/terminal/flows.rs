//! The schedules of IP flows as plain text.

use super::layout::lean;
use crate::figures::{Show, count};
use crate::report::table::{Row, Table};
use tokenplan_analysis::result::Schedule;

pub fn schedules(schedules: &[Schedule]) -> String {
    let row = |schedule: &Schedule| {
        let least = if schedule.optimal {
            "optimal".into()
        } else {
            schedule.lower_bound_us.ms_down()
        };
        Row::of([
            schedule.address.to_string(),
            count(schedule.flows.len(), "flow"),
            schedule.unshifted_peak_us.ms_up(),
            schedule.greedy_peak_us.ms_up(),
            schedule.peak_us.ms_up(),
            least,
        ])
    };
    lean(&Table::new(
        &["Master", "IP flows"],
        &["Unshifted, ms", "Greedy", "T_IPH", "Lower bound"],
        schedules.iter().map(row),
    ))
}
