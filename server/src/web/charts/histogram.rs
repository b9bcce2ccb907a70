//! Measured times beside their bound.

use super::plot::Plot;
use super::{Figure, Swatch};
use crate::figures::Show;
use tokenplan_analysis::simulation::Histogram;

pub fn chart(histogram: &Histogram, what: &str) -> Figure {
    let bin = histogram.bin_us.as_ms();
    let percent = |count: u64| 100.0 * count as f64 / histogram.count.max(1) as f64;
    let tallest = percent(histogram.bins.iter().copied().max().unwrap_or(0));
    let x_title = format!("{what}, ms");
    let label = format!(
        "{what}: mean {}, longest {}, bound {}",
        histogram.mean_us,
        histogram.longest_us,
        histogram.bound_us.up()
    );
    let plot = Plot {
        width: 350.0,
        height: 170.0,
        ..Plot::new(&x_title, "% of all")
    };
    let mut canvas = plot.canvas(
        &label,
        (0.0, bin * histogram.bins.len() as f64 * 1.04),
        (0.0, tallest * 1.05),
    );
    for (at, &count) in (0..).zip(&histogram.bins).filter(|&(_, &count)| count > 0) {
        // A rare bin must still show: the tail is what matters.
        canvas.area(
            "bar",
            (f64::from(at) * bin, 0.0),
            (f64::from(at + 1) * bin, percent(count).max(tallest / 60.0)),
        );
    }
    let mut marks = vec![("bar", Swatch::Bar, "measured")];
    if histogram.bound_us.is_some() {
        canvas.upright("deadline", histogram.bound_us.as_ms());
        marks.push(("deadline", Swatch::Line, "bound"));
    }
    canvas.finish(&[], &marks)
}
