//! Moves a timeline's window. Spans are in ms.

pub type Span = (f64, f64);

const NARROWEST_MS: f64 = 1e-4;

/// The window that was asked for, kept within `whole`.
pub fn asked(from: Option<f64>, to: Option<f64>, (start, end): Span) -> Option<Span> {
    let (from, to) = from
        .zip(to)
        .filter(|(from, to)| from.is_finite() && to.is_finite())?;
    let width = (to - from).min(end - start).max(NARROWEST_MS);
    let from = from.min(end - width).max(start);
    Some((from, from + width))
}

/// Name, key and link of each way to move. Without a span, `link` leads to the first view.
pub fn moves(
    (from, to): Span,
    whole: Span,
    link: impl Fn(Option<Span>) -> String,
) -> [(&'static str, &'static str, String); 6] {
    let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
    let around = |middle: f64, half: f64| link(Some((middle - half, middle + half)));
    [
        ("Zoom in", "+", around(middle, half / 2.0)),
        ("Zoom out", "-", around(middle, half * 2.0)),
        ("Earlier", "ArrowLeft", around(middle - half, half)),
        ("Later", "ArrowRight", around(middle + half, half)),
        ("Whole run", "End", link(Some(whole))),
        ("Reset", "Home", link(None)),
    ]
}
