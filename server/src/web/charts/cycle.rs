//! One constant bus cycle as a bar: the parts of its worst round, and what is left of it.

use super::{Figure, Scale, Swatch, text_width};
use crate::figures::{Show, between};
use tokenplan_analysis::Micros;
use tokenplan_analysis::result::{ConstantCycle, CyclePartKind};

const WIDTH: f64 = 1060.0;
const MARGIN: f64 = 20.0;
/// Each mark has a row of its own above the bar, so that close ones stay readable.
const MARK_ROW: f64 = 16.0;
const BAR_HEIGHT: f64 = 30.0;
const OVERRUN_HEIGHT: f64 = 6.0;

fn class(kind: CyclePartKind) -> &'static str {
    match kind {
        CyclePartKind::GlobalControl => "control",
        CyclePartKind::Polls => "high",
        CyclePartKind::Diagnoses => "diagnosis",
        CyclePartKind::Retries => "corrupted",
        CyclePartKind::Acyclic => "low",
        CyclePartKind::OtherMasters => "flow",
        CyclePartKind::TokenPasses => "gap",
        _ => "effort",
    }
}

/// Each with its class and its label, from left to right.
fn marks(cycle: &ConstantCycle) -> Vec<(Micros, &'static str, String)> {
    let length = cycle.cycle_us;
    let mut marks = vec![(length, "deadline", format!("T_DP {}", length.in_full()))];
    marks.extend(
        cycle
            .exchange_us
            .map(|end| (end, "measure", format!("T_DX {end}: the polls are over"))),
    );
    // Times that were proposed for another cycle have no place in this one.
    if let Some(times) = cycle.isochronous.filter(|times| times.cycle_us == length) {
        let (input, output) = (times.input_us, times.output_us);
        let set = format!("T_O {}: outputs are set", output.in_full());
        let read = format!("T_I {} before the end: inputs are read", input.in_full());
        marks.push((output, "measure", set));
        marks.push((between(input, length), "measure", read));
    }
    marks.sort_by_key(|&(time, ..)| time);
    marks
}

pub fn chart(cycle: &ConstantCycle) -> Figure {
    let marks = marks(cycle);
    let top = MARK_ROW * marks.len() as f64 + 8.0;
    let axis = top + BAR_HEIGHT + OVERRUN_HEIGHT + 4.0;
    let label = "One constant cycle, with the parts of its worst round";
    let mut figure = Figure::new(WIDTH, axis + 24.0, label);
    let length = cycle.cycle_us.as_ms();
    let round: f64 = cycle.parts.iter().map(|part| part.time_us.as_ms()).sum();
    let x = Scale::new((0.0, length.max(round)), (MARGIN, WIDTH - 2.0 * MARGIN));

    let mut legend = Vec::new();
    let mut span = |class, name, time: String, (from, to): (f64, f64), (y, height)| {
        figure.with_tip(format!("{name}: {time}"), false, |figure| {
            figure.rect(class, (x.at(from), y), (x.at(to) - x.at(from), height));
        });
        legend.push((class, Swatch::Bar, name));
    };
    let (bar, mut start) = ((top, BAR_HEIGHT), 0.0);
    for part in &cycle.parts {
        let (kind, end) = (part.kind, start + part.time_us.as_ms());
        span(
            class(kind),
            kind.label(),
            part.time_us.up(),
            (start, end),
            bar,
        );
        start = end;
    }
    match cycle.round_us.map(|round| between(round, cycle.cycle_us)) {
        Some(reserve) if reserve.nanos() > 0 => {
            span("safe", "Reserve", reserve.down(), (round, length), bar);
        }
        Some(reserve) if reserve.nanos() < 0 => {
            let overrun = between(reserve, Micros::default()).up();
            let below = (top + BAR_HEIGHT + 2.0, OVERRUN_HEIGHT);
            span("overrun", "Overrun", overrun, (length, round), below);
        }
        _ => {}
    }

    draw_marks(&mut figure, &marks, x, top, axis);
    figure.line("axis", [(x.pixels.0, axis), (x.pixels.1, axis)]);
    for (at, text) in x.ticks(90.0) {
        figure.line("axis", [(at, axis), (at, axis + 4.0)]);
        figure.text("tick middle", (at, axis + 16.0), format!("{text} ms"));
    }
    figure.legend(MARGIN, legend);
    figure
}

/// Labels form a staircase that falls towards the side that they lie on, so that no line crosses one.
fn draw_marks(
    figure: &mut Figure,
    marks: &[(Micros, &'static str, String)],
    x: Scale,
    top: f64,
    axis: f64,
) {
    let fits_left = |(time, _, text): &(Micros, &str, String)| {
        x.at(time.as_ms()) - text_width(text) - 5.0 >= 0.0
    };
    let on_the_right = marks.iter().rposition(|mark| !fits_left(mark));
    let on_the_right = on_the_right.map_or(0, |last| last + 1);
    for (index, (time, class, text)) in marks.iter().enumerate() {
        let at = x.at(time.as_ms());
        let (row, anchor, offset) = if index < on_the_right {
            (marks.len() - 1 - index, "label", 5.0)
        } else {
            (index - on_the_right, "label end", -5.0)
        };
        let y = top - 8.0 - MARK_ROW * row as f64;
        figure.line(class, [(at, y - 10.0), (at, axis)]);
        figure.text(anchor, (at + offset, y), text.as_str());
    }
}
