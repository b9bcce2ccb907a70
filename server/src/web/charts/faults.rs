//! One stream's response time as the faults get worse.

use super::plot::{Plot, Series};
use super::{Figure, Swatch};
use crate::figures::Show;
use tokenplan_analysis::result::{FaultPoint, FaultTolerance, StreamResult};

const CROSS: &str = "m-4 -4l8 8m0 -8l-8 8";

pub fn curves(tolerance: &FaultTolerance, stream: &StreamResult) -> Vec<Figure> {
    let by_interval = curve(
        &tolerance.by_interval,
        stream,
        "Time between faults, ms",
        |point| point.interval_us.as_ms(),
    );
    let by_length = curve(
        &tolerance.by_burst_length,
        stream,
        "Burst length, bits",
        |point| point.burst_bits.unwrap_or(0) as f64,
    );
    by_interval.into_iter().chain(by_length).collect()
}

fn curve(
    points: &[FaultPoint],
    stream: &StreamResult,
    x_title: &str,
    x: fn(&FaultPoint) -> f64,
) -> Option<Figure> {
    points.first()?;
    let series = [
        Series::new(
            "guaranteed",
            points
                .iter()
                .map(|point| (x(point), point.response_us.as_ms())),
        ),
        Series::new(
            "published",
            points
                .iter()
                .map(|point| (x(point), point.published_response_us.as_ms())),
        ),
    ];
    let label = format!("Response time of {} against: {x_title}", stream.name);
    let deadline = stream.deadline_us.as_ms();
    let mut canvas = Plot::new(x_title, "Response, ms").canvas_for(&label, &series, &[deadline]);
    let mut marks = Vec::new();
    if stream.deadline_us.is_some() {
        canvas.level("deadline", deadline);
        marks.push(("deadline", Swatch::Line, "deadline"));
    }
    for point in points.iter().filter(|point| point.lost) {
        canvas.figure.symbol(
            "lost",
            (canvas.x.at(x(point)), canvas.y.pixels.0 - 8.0),
            CROSS,
        );
    }
    marks.extend(points.iter().any(|point| point.lost).then_some((
        "lost",
        Swatch::Symbol(CROSS),
        "can be lost",
    )));
    Some(canvas.finish(&series, &marks))
}
