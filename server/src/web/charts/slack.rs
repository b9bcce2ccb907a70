//! The least slack of one profile against T_TR.

use super::plot::{Plot, Series};
use super::{Figure, Swatch};
use crate::figures::Show;
use tokenplan_analysis::SlackPoint;
use tokenplan_analysis::result::ProfileResult;

pub fn chart(points: &[SlackPoint], result: &ProfileResult, label: &str) -> Figure {
    let slacks = || points.iter().map(|point| point.least_slack_us.as_ms());
    let most = slacks().fold(0.0, f64::max);
    // Far below zero only the fact of the miss matters, and it would flatten the rest.
    let floor = if most > 0.0 { -most } else { f64::NEG_INFINITY };
    let shown = |slack: f64| if slack < floor { f64::NAN } else { slack };
    let series = [Series::new(
        "least time to spare",
        points
            .iter()
            .map(|point| (point.ttr_us.as_ms(), shown(point.least_slack_us.as_ms()))),
    )];
    let mut canvas =
        Plot::new("T_TR, ms", "Time to spare, ms").canvas_for(label, &series, &[-most / 5.0]);
    let mut marks = vec![
        ("deadline", Swatch::Line, "none to spare"),
        ("peak", Swatch::Line, "present setting"),
    ];
    if result.ttr_min_us.is_some() {
        let end = result.ttr_max_us.map_or(f64::INFINITY, Show::as_ms);
        canvas.area(
            "safe",
            (result.ttr_min_us.as_ms(), f64::NEG_INFINITY),
            (end, f64::INFINITY),
        );
        marks.push(("safe", Swatch::Bar, "safe range"));
    }
    canvas.level("deadline", 0.0);
    canvas.upright("peak", result.ttr_us.as_ms());
    canvas.finish(&series, &marks)
}
