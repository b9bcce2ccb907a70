//! The verdict on a draft that has not been saved.

use super::choices;
use super::draft::{Origins, in_draft};
use crate::figures::{Show, count, safe_range};
use crate::problem::Problem;
use crate::report::streams::is_missed;
use crate::report::verdict::Verdict;
use askama::Template;
use std::collections::HashMap;
use tokenplan_analysis::result::{Finding, Severity};
use tokenplan_analysis::{Analysis, Micros, PlanError, Rule};

const TIGHTEST_SHOWN: usize = 4;
const ERRORS_SHOWN: usize = 50;

#[derive(Default, Template)]
#[template(path = "editor/status.html")]
pub struct Status {
    pub analysis: Option<Analysis>,
    verdict: Option<Verdict>,
    /// Why the service could not check the draft, through no fault of the draft.
    trouble: Option<String>,
    /// With the paths of the form.
    pub errors: Vec<PlanError>,
}

impl askama::filters::HtmlSafe for Status {}

impl Status {
    pub fn of(mut analysis: Analysis, origins: &Origins) -> Self {
        for finding in &mut analysis.findings {
            finding.path = in_draft(&finding.path, origins);
        }
        Self {
            verdict: Some(Verdict::of(&analysis)),
            analysis: Some(analysis),
            ..Self::default()
        }
    }

    pub fn refused(problem: Problem, origins: &Origins) -> Self {
        let mut errors = problem.errors;
        if errors.is_empty() {
            errors.push(PlanError::new("", problem.detail));
        }
        for error in &mut errors {
            error.path = in_draft(&error.path, origins);
        }
        Self {
            errors,
            ..Self::default()
        }
    }

    pub fn unchecked(problem: &Problem) -> Self {
        Self {
            trouble: Some(problem.detail.clone()),
            ..Self::default()
        }
    }

    /// The paths that findings of an error point to.
    pub fn faults(&self) -> Vec<&str> {
        (self.analysis.iter().flat_map(|it| &it.findings))
            .filter(|finding| finding.severity == Severity::Error)
            .map(|finding| finding.path.as_str())
            .collect()
    }

    /// As a plan spells it. It is a whole number of milliseconds.
    pub fn proposed_watchdog(&self) -> Option<String> {
        let watchdog = self.analysis.as_ref()?.bus.as_ref()?.watchdog.as_ref()?;
        let nanos = watchdog.proposed_us.nanos().unsigned_abs();
        Some(format!("{} ms", nanos.div_ceil(1_000_000)))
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

/// Whether the finding at that place has a cure, or one may be found. The check of a draft leaves the search to the button.
fn may_have_cure(findings: &[Finding], place: &usize) -> bool {
    let finding = &findings[*place];
    let is_first = findings[..*place]
        .iter()
        .all(|earlier| earlier.code != finding.code);
    let mut rules = Rule::ALL.iter().filter(|rule| rule.code() == finding.code);
    !finding.cure.is_empty() || rules.any(|rule| rule.has_searched_cure(is_first))
}

/// `masters[0].slaves[2].input_bytes` as “master no. 1, slave row 3, input bytes”.
pub fn place(path: &str) -> String {
    let step = |step: &str| match super::draft::split_row(step) {
        Some(("masters", at)) => format!("master no. {}", at + 1),
        Some((table, at)) => format!("{} row {}", table.trim_end_matches('s'), at + 1),
        None => step.replace('_', " "),
    };
    path.split('.').map(step).collect::<Vec<_>>().join(", ")
}
