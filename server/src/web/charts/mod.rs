//! Charts as typed geometry. `templates/figure.svg` turns it into SVG, and `static/charts.css` gives it colour.

pub mod between_polls;
pub mod chains;
pub mod cycle;
pub mod faults;
pub mod flows;
pub mod histogram;
pub mod plot;
pub mod polls;
pub mod slack;
pub mod timeline;
pub mod voltage;

use askama::Template;
use std::fmt::{self, Write};

/// The mean width of a character in a label.
const CHARACTER: f64 = 6.3;

/// A coordinate, printed to a tenth of a pixel.
#[derive(Clone, Copy)]
pub struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = (self.0 * 10.0).round() as i64;
        let sign = if tenths < 0 { "-" } else { "" };
        match tenths.unsigned_abs() {
            size if size % 10 == 0 => write!(out, "{sign}{}", size / 10),
            size => write!(out, "{sign}{}.{}", size / 10, size % 10),
        }
    }
}

impl askama::filters::HtmlSafe for Px {}

pub enum Shape {
    Rect {
        class: &'static str,
        x: Px,
        y: Px,
        width: Px,
        height: Px,
    },
    Path {
        class: &'static str,
        data: String,
    },
    Text {
        class: &'static str,
        x: Px,
        y: Px,
        text: String,
    },
    /// Opens a group that shows `tip` on hover and, if it can take it, on focus.
    Tip {
        tip: String,
        focusable: bool,
    },
    End,
}

#[derive(Template)]
#[template(path = "figure.svg", escape = "html")]
pub struct Figure {
    pub width: f64,
    pub height: f64,
    /// What a screen reader says instead.
    pub label: String,
    pub shapes: Vec<Shape>,
    /// Set for a file of its own, which cannot lean on the page's styles and patterns.
    pub style_sheet: Option<String>,
}

impl askama::filters::HtmlSafe for Figure {}

/// How a legend shows a class.
#[derive(Clone, Copy)]
pub enum Swatch {
    Bar,
    Line,
    /// A path relative to the centre.
    Symbol(&'static str),
}

impl Figure {
    pub fn new(width: f64, height: f64, label: impl Into<String>) -> Self {
        Self {
            width,
            height,
            label: label.into(),
            shapes: Vec::new(),
            style_sheet: None,
        }
    }

    pub fn rect(&mut self, class: &'static str, (x, y): (f64, f64), (width, height): (f64, f64)) {
        self.shapes.push(Shape::Rect {
            class,
            x: Px(x),
            y: Px(y),
            width: Px(width.max(0.0)),
            height: Px(height.max(0.0)),
        });
    }

    pub fn line(&mut self, class: &'static str, points: impl IntoIterator<Item = (f64, f64)>) {
        let mut data = String::with_capacity(48);
        for (x, y) in points {
            let verb = if data.is_empty() { 'M' } else { 'L' };
            let _ = write!(data, "{verb}{} {}", Px(x), Px(y));
        }
        self.shapes.push(Shape::Path { class, data });
    }

    pub fn symbol(&mut self, class: &'static str, (x, y): (f64, f64), outline: &str) {
        self.shapes.push(Shape::Path {
            class,
            data: format!("M{} {}{outline}", Px(x), Px(y)),
        });
    }

    pub fn text(&mut self, class: &'static str, (x, y): (f64, f64), text: impl Into<String>) {
        self.shapes.push(Shape::Text {
            class,
            x: Px(x),
            y: Px(y),
            text: text.into(),
        });
    }

    pub fn with_tip(&mut self, tip: String, focusable: bool, draw: impl FnOnce(&mut Self)) {
        self.shapes.push(Shape::Tip { tip, focusable });
        draw(self);
        self.shapes.push(Shape::End);
    }

    /// Adds rows below the chart, and makes the figure that much taller.
    pub fn legend<'a>(
        &mut self,
        left: f64,
        entries: impl IntoIterator<Item = (&'static str, Swatch, &'a str)>,
    ) {
        let (mut x, mut y) = (left, self.height + 10.0);
        for (class, swatch, name) in entries {
            let width = 46.0 + text_width(name);
            if x + width > self.width + 16.0 {
                (x, y) = (left, y + 18.0);
            }
            match swatch {
                Swatch::Bar => self.rect(class, (x, y - 6.0), (22.0, 12.0)),
                Swatch::Line => self.line(class, [(x, y), (x + 24.0, y)]),
                Swatch::Symbol(outline) => self.symbol(class, (x + 14.0, y), outline),
            }
            self.text("label", (x + 29.0, y + 4.0), name);
            x += width;
        }
        self.height = y + 12.0;
    }

    fn takes_focus(&self) -> bool {
        self.shapes.iter().any(|shape| {
            matches!(
                shape,
                Shape::Tip {
                    focusable: true,
                    ..
                }
            )
        })
    }
}

pub fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

/// Cuts `text` so that it fits in `width`.
pub fn fit(text: &str, width: f64) -> String {
    let room = (width / CHARACTER) as usize;
    if text.chars().count() <= room {
        text.to_owned()
    } else {
        text.chars()
            .take(room.saturating_sub(1))
            .chain(['…'])
            .collect()
    }
}

/// Maps a range of values to a range of pixels.
#[derive(Clone, Copy)]
pub struct Scale {
    pub values: (f64, f64),
    pub pixels: (f64, f64),
}

impl Scale {
    pub fn new((least, most): (f64, f64), pixels: (f64, f64)) -> Self {
        let values = if most > least {
            (least, most)
        } else if least.is_finite() {
            (least, least + 1.0)
        } else {
            (0.0, 1.0)
        };
        Self { values, pixels }
    }

    /// Values outside the range land on its edge.
    pub fn at(self, value: f64) -> f64 {
        let fraction = ((value - self.values.0) / (self.values.1 - self.values.0)).clamp(0.0, 1.0);
        self.pixels.0 + fraction * (self.pixels.1 - self.pixels.0)
    }

    pub fn covers(self, value: f64) -> bool {
        (self.values.0..=self.values.1).contains(&value)
    }

    /// Round values about `spacing` pixels apart, as (pixel, label).
    pub fn ticks(self, spacing: f64) -> Vec<(f64, String)> {
        let rough =
            (self.values.1 - self.values.0) * spacing / (self.pixels.1 - self.pixels.0).abs();
        let magnitude = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * magnitude)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * magnitude);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let (first, last) = (
            (self.values.0 / step).ceil() as i64,
            (self.values.1 / step + 1e-9).floor() as i64,
        );
        (first..=last)
            .take(100)
            .map(|count| count as f64 * step)
            .map(|value| (self.at(value), format!("{value:.decimals$}")))
            .collect()
    }
}
