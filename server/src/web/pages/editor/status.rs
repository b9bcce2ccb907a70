//! The verdict on a draft that has not been saved.

use super::draft::{Origins, in_draft};
use crate::common::figures::{Show, count, safe_range};
use crate::common::problem::Result;
use crate::common::results::is_missed;
// Templates know it by this name.
use crate::common::results as runs;
use askama::Template;
use std::collections::HashMap;
use tokenplan_analysis::{Analysis, Micros, PlanError};

const TIGHTEST_SHOWN: usize = 6;
const ERRORS_SHOWN: usize = 50;

#[derive(Template)]
#[template(path = "editor/status.html")]
pub struct Status {
    pub analysis: Option<Analysis>,
    /// With the paths of the form.
    pub errors: Vec<PlanError>,
}

impl askama::filters::HtmlSafe for Status {}

impl Status {
    pub fn new(outcome: Result<Analysis>, origins: &Origins) -> Self {
        match outcome {
            Ok(mut analysis) => {
                analysis
                    .findings
                    .iter_mut()
                    .for_each(|finding| finding.path = in_draft(&finding.path, origins));
                Self {
                    analysis: Some(analysis),
                    errors: Vec::new(),
                }
            }
            Err(problem) => {
                let mut errors = if problem.errors.is_empty() {
                    vec![PlanError::new("", problem.detail)]
                } else {
                    problem.errors
                };
                errors
                    .iter_mut()
                    .for_each(|error| error.path = in_draft(&error.path, origins));
                Self {
                    analysis: None,
                    errors,
                }
            }
        }
    }

    /// What the fields that were left out come to.
    pub fn placeholders(&self) -> HashMap<String, String> {
        let Some(analysis) = &self.analysis else {
            return HashMap::new();
        };
        let bits = |count: i64| format!("{count} tbit");
        let mut derived = vec![
            (
                "bus.ttr",
                analysis.ttr_tbit.map_or_else(|| analysis.ttr_us.up(), bits),
            ),
            ("bus.gap_cycle", Micros::default().up()),
            ("bus.line_delay", Micros::default().up()),
            ("bus.min_slave_interval", Micros::default().up()),
        ];
        derived.extend(
            analysis
                .dispatcher
                .as_ref()
                .map(|plan| ("dispatcher.cycle", plan.cycle_us.up())),
        );
        derived.extend(
            analysis
                .profiles
                .values()
                .find_map(|result| Some(("bus.slow_ttr", result.rings.as_ref()?.slow_ttr_us.up()))),
        );
        if let Some(bus) = &analysis.bus {
            derived.extend([
                ("bus.ring_latency", bus.ring_latency_us.up()),
                ("bus.gap_cycle", bus.gap_cycle_us.up()),
                ("bus.line_delay", bus.line_delay_us.up()),
                ("bus.slot_time", bits(bus.slot_time_tbit)),
                ("bus.idle_time", bits(bus.idle_time_tbit)),
                ("bus.min_tsdr", bits(bus.min_tsdr_tbit)),
                ("bus.max_tsdr", bits(bus.max_tsdr_tbit)),
                ("bus.setup_time", bits(bus.setup_time_tbit)),
                ("bus.quiet_time", bits(bus.quiet_time_tbit)),
                ("bus.max_retries", bus.max_retries.to_string()),
                ("bus.hsa", bus.hsa.to_string()),
                ("bus.gap_factor", bus.gap_factor.to_string()),
            ]);
        }
        derived
            .into_iter()
            .map(|(path, text)| (path.to_owned(), text))
            .collect()
    }
}

/// `masters[0].slaves[2].input_bytes` as “master no. 1, slave row 3, input bytes”.
fn place(path: &str) -> String {
    let step = |step: &str| match super::draft::split_row(step) {
        Some(("masters", at)) => format!("master no. {}", at + 1),
        Some((table, at)) => format!("{} row {}", table.trim_end_matches('s'), at + 1),
        None => step.replace('_', " "),
    };
    path.split('.').map(step).collect::<Vec<_>>().join(", ")
}
