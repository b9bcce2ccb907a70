//! Each slave's usual and worst time between polls, against its deadline and watchdog.
//!
//! The axis is logarithmic, since a watchdog is often a hundred times the cycle.

use super::{Figure, Scale, Swatch, fit};
use crate::figures::Show;
use crate::report::polls::{Group, Polls, Times};
use tokenplan_analysis::Micros;

const WIDTH: f64 = 900.0;
const NAMES: f64 = 210.0;
const COLUMN: f64 = 72.0;
const TOP: f64 = 22.0;
/// Rows shrink from the first height towards the second, to keep all of them within `ROOM`.
const ROW_HEIGHTS: (f64, f64) = (24.0, 11.5);
const ROOM: f64 = 1300.0;
/// Space beyond the outermost marks, in powers of ten.
const MARGIN: f64 = 0.12;

const DOT: &str = "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0";
const SQUARE: &str = "m-4-4h8v8h-8z";
const STROKE: &str = "m0-6v12";
const DIAMOND: &str = "m-5.5 0l5.5-5.5l5.5 5.5l-5.5 5.5z";

struct Mark {
    class: &'static str,
    outline: &'static str,
    name: &'static str,
    time: fn(&Times) -> Option<Micros>,
}

#[rustfmt::skip]
const MARKS: [Mark; 4] = [
    Mark { class: "worst", outline: SQUARE, name: "at worst", time: |times| times.worst },
    Mark { class: "usual", outline: DOT, name: "usual", time: |times| times.usual },
    Mark { class: "watchdog", outline: DIAMOND, name: "watchdog", time: |times| times.watchdog.time() },
    Mark { class: "limit", outline: STROKE, name: "deadline", time: |times| times.deadline },
];

pub fn chart(Polls { groups, table }: &Polls) -> Figure {
    let row = (ROOM / groups.len() as f64).clamp(ROW_HEIGHTS.1, ROW_HEIGHTS.0);
    let bottom = TOP + row * groups.len() as f64;
    let plot_end = WIDTH - COLUMN * (table.titles.len() - 1) as f64 - 8.0;
    let x = scale(groups, plot_end);
    let label =
        "Each slave's usual and worst time between polls, against its deadline and watchdog";
    let mut figure = Figure::new(WIDTH, bottom + 22.0, label);

    let top_of = |at: usize| TOP + row * at as f64;
    for (at, group) in groups.iter().enumerate() {
        if group.times.is_missed {
            figure.rect("missed-lane", (0.0, top_of(at)), (WIDTH, row));
        } else if at % 2 == 0 {
            figure.rect("lane", (0.0, top_of(at)), (WIDTH, row));
        }
    }
    axis(&mut figure, x, bottom);
    let column_end = |column: usize| plot_end + 4.0 + COLUMN * column as f64;
    figure.text("tick", (4.0, TOP - 7.0), "Slave");
    for (column, &title) in table.titles.iter().enumerate().skip(1) {
        figure.text("tick end", (column_end(column), TOP - 7.0), title);
    }
    for (at, (group, line)) in groups.iter().zip(&table.rows).enumerate() {
        let y = top_of(at) + row / 2.0;
        figure.with_tip(group.names.join(", "), false, |figure| {
            figure.text("label", (4.0, y + 4.0), fit(&line.cells[0], NAMES - 12.0));
            marks(figure, x, y, &group.times);
            let class = if line.is_missed {
                "alert end"
            } else {
                "label end"
            };
            for (column, cell) in line.cells.iter().enumerate().skip(1) {
                figure.text(class, (column_end(column), y + 4.0), cell);
            }
        });
    }
    let is_drawn = |mark: &&Mark| groups.iter().any(|it| (mark.time)(&it.times).is_some());
    let [worst, usual, watchdog, deadline] = &MARKS;
    let legend = [usual, worst, deadline, watchdog]
        .into_iter()
        .filter(is_drawn);
    figure.legend(
        NAMES,
        legend.map(|it| (it.class, Swatch::Symbol(it.outline), it.name)),
    );
    figure
}

fn exponent(time: Micros) -> f64 {
    time.as_ms().max(1e-6).log10()
}

/// At least a power of ten wide, so that close times look close and the axis has ticks.
fn scale(groups: &[Group], end: f64) -> Scale {
    let exponents = || {
        let times = groups
            .iter()
            .flat_map(|it| MARKS.map(|mark| (mark.time)(&it.times)));
        times.flatten().map(exponent)
    };
    let least = exponents().reduce(f64::min).unwrap_or(0.0);
    let most = exponents().fold(least + 1.0, f64::max);
    Scale::new((least - MARGIN, most + MARGIN), (NAMES, end))
}

fn axis(figure: &mut Figure, x: Scale, bottom: f64) {
    let (least, most) = x.values;
    let steps: &[f64] = if most - least < 3.5 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    for power in least.floor() as i32..=most.ceil() as i32 {
        let values = steps.iter().map(|step| step * 10_f64.powi(power));
        for value in values.filter(|value| x.covers(value.log10())) {
            let (at, decimals) = (x.at(value.log10()), (-power).max(0) as usize);
            figure.line("grid", [(at, TOP - 3.0), (at, bottom + 3.0)]);
            for y in [TOP - 7.0, bottom + 15.0] {
                figure.text("tick middle", (at, y), format!("{value:.decimals$}"));
            }
        }
    }
    figure.text("tick end", (NAMES - 14.0, bottom + 15.0), "ms, logarithmic");
}

fn marks(figure: &mut Figure, x: Scale, y: f64, times: &Times) {
    let at = |time: Micros| x.at(exponent(time));
    if let Some(usual) = times.usual {
        // Without a bound, the span runs off the axis.
        let end = times.worst.map_or(x.pixels.1, at);
        figure.line("span", [(at(usual), y), (end, y)]);
    }
    for mark in &MARKS {
        if let Some(time) = (mark.time)(times) {
            figure.symbol(mark.class, (at(time), y), mark.outline);
        }
    }
}
