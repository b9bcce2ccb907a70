//! Axes, and lines on them.

use super::{Figure, Scale, Swatch};

const LEFT: f64 = 52.0;
const TOP: f64 = 24.0;
const BOTTOM: f64 = 38.0;
/// Each has its own dash pattern as well as its own colour.
const LINES: [&str; 4] = [
    "series series-1",
    "series series-2",
    "series series-3",
    "series series-4",
];

pub struct Series {
    name: String,
    /// A point that is not a number breaks the line.
    points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.to_owned(),
            points: points.into_iter().collect(),
        }
    }
}

pub struct Plot<'a> {
    pub x_title: &'a str,
    pub y_title: &'a str,
    pub width: f64,
    pub height: f64,
}

/// A figure with its axes drawn.
pub struct Canvas {
    pub figure: Figure,
    pub x: Scale,
    pub y: Scale,
}

impl<'a> Plot<'a> {
    pub fn new(x_title: &'a str, y_title: &'a str) -> Self {
        Self {
            x_title,
            y_title,
            width: 520.0,
            height: 250.0,
        }
    }

    pub fn canvas(&self, label: &str, x_range: (f64, f64), y_range: (f64, f64)) -> Canvas {
        let mut figure = Figure::new(self.width, self.height, label);
        let (x, y) = (
            Scale::new(x_range, (LEFT, self.width - 16.0)),
            Scale::new(y_range, (self.height - BOTTOM, TOP)),
        );
        for (pixel, text) in y.ticks(28.0) {
            figure.line("grid", [(x.pixels.0, pixel), (x.pixels.1, pixel)]);
            figure.text("tick end", (LEFT - 6.0, pixel + 4.0), text);
        }
        for (pixel, text) in x.ticks(55.0) {
            figure.line("axis", [(pixel, y.pixels.0), (pixel, y.pixels.0 + 4.0)]);
            figure.text("tick middle", (pixel, y.pixels.0 + 16.0), text);
        }
        figure.line(
            "axis",
            [(LEFT, TOP), (LEFT, y.pixels.0), (x.pixels.1, y.pixels.0)],
        );
        figure.text(
            "label middle",
            ((LEFT + x.pixels.1) / 2.0, self.height - 6.0),
            self.x_title,
        );
        figure.text("label", (4.0, 12.0), self.y_title);
        Canvas { figure, x, y }
    }

    /// Axes that hold the origin, all of `series`, and the heights in `also`.
    pub fn canvas_for(&self, label: &str, series: &[Series], also: &[f64]) -> Canvas {
        let points = || series.iter().flat_map(|series| &series.points);
        let span = |values: &mut dyn Iterator<Item = f64>| {
            values.fold((0.0_f64, 0.0_f64), |(least, most), value| {
                (least.min(value), most.max(value))
            })
        };
        let (least, most) = span(&mut points().map(|point| point.1).chain(also.iter().copied()));
        self.canvas(
            label,
            span(&mut points().map(|point| point.0)),
            (least * 1.05, most * 1.05),
        )
    }

    pub fn lines(&self, label: &str, series: &[Series]) -> Figure {
        self.canvas_for(label, series, &[]).finish(series, &[])
    }
}

impl Canvas {
    pub fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.x.at(x), self.y.at(y))
    }

    pub fn level(&mut self, class: &'static str, y: f64) {
        self.figure.line(
            class,
            [
                (self.x.pixels.0, self.y.at(y)),
                (self.x.pixels.1, self.y.at(y)),
            ],
        );
    }

    pub fn upright(&mut self, class: &'static str, x: f64) {
        self.figure.line(
            class,
            [
                (self.x.at(x), self.y.pixels.0),
                (self.x.at(x), self.y.pixels.1),
            ],
        );
    }

    /// A rectangle between two corners.
    pub fn area(
        &mut self,
        class: &'static str,
        (left, bottom): (f64, f64),
        (right, top): (f64, f64),
    ) {
        let (from, to) = (self.at((left, top)), self.at((right, bottom)));
        self.figure
            .rect(class, from, (to.0 - from.0, to.1 - from.1));
    }

    /// Draws `series`, and a legend for them and for `marks`.
    pub fn finish(mut self, series: &[Series], marks: &[(&'static str, Swatch, &str)]) -> Figure {
        for (series, class) in series.iter().zip(LINES) {
            for run in series
                .points
                .split(|point| point.1.is_nan())
                .filter(|run| !run.is_empty())
            {
                // The first point twice, so that a lone one shows as a dot.
                let pixels: Vec<_> = run[..1]
                    .iter()
                    .chain(run)
                    .map(|&point| self.at(point))
                    .collect();
                self.figure.line(class, pixels);
            }
        }
        let names = series
            .iter()
            .zip(LINES)
            .map(|(series, class)| (class, Swatch::Line, series.name.as_str()));
        self.figure.legend(LEFT, names.chain(marks.iter().copied()));
        self.figure
    }
}
