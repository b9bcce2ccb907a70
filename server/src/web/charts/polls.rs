//! A slave's recorded times between polls, beside its bound and its watchdog.

use super::plot::Plot;
use super::{Figure, Swatch};
use crate::figures::Show;
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::MeasuredSlave;

/// A watchdog further out than this many times the rest would squeeze the bars into one.
const MAX_STRETCH: f64 = 4.0;

/// Finer bins are joined, so that each bar is wide enough to see.
const MAX_BARS: f64 = 60.0;

pub fn chart(slave: &MeasuredSlave, bound: Option<Micros>, watchdog: Option<Micros>) -> Figure {
    let (bin, counts) = (slave.gaps.bin_us.as_ms(), &slave.gaps.counts);
    let total = counts.iter().sum::<u64>().max(1);
    let percent = |count: u64| 100.0 * count as f64 / total as f64;

    let used_bins = counts
        .iter()
        .rposition(|&count| count > 0)
        .map_or(0, |last| last + 1);
    // An absent time is not a number, which `max` passes over.
    let reach = (bin * used_bins as f64).max(bound.as_ms());
    let shows_watchdog = watchdog.as_ms() <= MAX_STRETCH * reach;
    let end = if shows_watchdog {
        reach.max(watchdog.as_ms())
    } else {
        reach
    } * 1.04;
    let joined = ((end / MAX_BARS / bin) as usize).max(1);
    let bars: Vec<u64> = counts
        .chunks(joined)
        .map(|bins| bins.iter().sum())
        .collect();
    let width = bin * joined as f64;
    let tallest = percent(bars.iter().copied().max().unwrap_or(0));
    let label = format!(
        "Times between polls of slave {}: longest {}, bound {}, watchdog {}",
        slave.address,
        slave.longest_gap_us.up(),
        bound.up(),
        watchdog.down()
    );
    let plot = Plot {
        width: 350.0,
        height: 170.0,
        ..Plot::new("Time between polls, ms", "% of all")
    };
    let mut canvas = plot.canvas(&label, (0.0, end), (0.0, tallest * 1.05));
    for (at, &count) in (0..).zip(&bars).filter(|&(_, &count)| count > 0) {
        // A rare bin must still show: the tail is what matters.

        canvas.area(
            "bar",
            (f64::from(at) * width, 0.0),
            (
                f64::from(at + 1) * width,
                percent(count).max(tallest / 40.0),
            ),
        );
    }
    let mut marks = vec![("bar", Swatch::Bar, "measured")];
    if bound.is_some() {
        canvas.upright("deadline", bound.as_ms());
        marks.push(("deadline", Swatch::Line, "bound"));
    }
    if shows_watchdog {
        canvas.upright("peak", watchdog.as_ms());
        marks.push(("peak", Swatch::Line, "watchdog"));
    } else if watchdog.is_some() {
        let text = format!("watchdog {} →", watchdog.down());
        canvas
            .figure
            .text("label end", (canvas.x.pixels.1, 12.0), text);
    }
    canvas.finish(&[], &marks)
}
