//! Long runs in which the token only goes round. Each is drawn as one band.

use super::TOP;
use crate::figures::count;
use crate::web::charts::{Figure, Scale, Swatch, text_width};

pub const MARK: (&str, Swatch, &str) = ("idle", Swatch::Bar, "idle: the token only goes round");

/// Fewer passes than this are drawn one by one, as long as they have this many pixels each.
const MANY_PASSES: usize = 12;
const LEGIBLE_PASS: f64 = 5.0;
/// A narrower band would hide nothing, and this limits their number.
const NARROWEST: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    TokenPass,
    GapPoll,
    Traffic,
}

/// What the bus does from `start` to `end`, in ms.
pub struct Step {
    pub activity: Activity,
    pub start: f64,
    pub end: f64,
}

struct Band {
    start: f64,
    end: f64,
    passes: usize,
    gap_polls: usize,
}

/// The bands in a window, in time order.
pub struct Bands(Vec<Band>);

impl Bands {
    /// Only what is in the window counts, so zooming far into a band shows its passes again.
    pub fn of(steps: impl Iterator<Item = Step>, x: Scale, masters: usize) -> Self {
        let shown: Vec<Step> = steps
            .filter(|step| step.start <= x.values.1 && step.end >= x.values.0)
            .collect();
        let runs = shown.split(|step| step.activity == Activity::Traffic);
        let bands = runs.filter_map(|run| {
            let number = |activity| run.iter().filter(|it| it.activity == activity).count();
            Some(Band {
                start: run.first()?.start,
                end: run.last()?.end,
                passes: number(Activity::TokenPass),
                gap_polls: number(Activity::GapPoll),
            })
        });
        let is_long = |band: &Band| {
            let width = x.at(band.end) - x.at(band.start);
            let is_crowded = width < LEGIBLE_PASS * band.passes as f64;
            band.passes >= 2 * masters.max(2)
                && width >= NARROWEST
                && (band.passes >= MANY_PASSES || is_crowded)
        };
        Self(bands.filter(is_long).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a band stands for what happens from `start` to `end`.
    pub fn cover(&self, start: f64, end: f64) -> bool {
        let begun = self.0.partition_point(|band| band.start <= start);
        self.0[..begun].last().is_some_and(|band| end <= band.end)
    }

    /// Across all lanes, which end at `bottom`. It hides the token's line, so that must be drawn first.
    pub fn draw(&self, figure: &mut Figure, x: Scale, bottom: f64, focusable: bool) {
        for band in &self.0 {
            let (left, right) = (x.at(band.start), x.at(band.end));
            let passes = format!("{} token passes", band.passes);
            let contents = match band.gap_polls {
                0 => passes.clone(),
                polls => format!("{passes}, {}", count(polls, "GAP poll")),
            };
            let labels = [
                format!("idle: {contents}"),
                format!("idle: {passes}"),
                format!("{} passes", band.passes),
                "idle".into(),
            ];
            let label = (labels.into_iter()).find(|text| text_width(text) + 4.0 < right - left);
            let tip = format!(
                "The bus is idle for {:.3} ms: {contents}. Zoom in to tell them apart.",
                band.end - band.start
            );
            figure.with_tip(tip, focusable, |figure| {
                figure.rect(
                    MARK.0,
                    (left, TOP + 7.0),
                    (right - left, bottom - TOP - 14.0),
                );
                if let Some(label) = label {
                    let place = ((left + right) / 2.0, (TOP + bottom) / 2.0 + 4.0);
                    figure.text("tick middle", place, label);
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Activity::{GapPoll, TokenPass, Traffic};

    /// Each step takes 1 ms.
    fn bands(activities: &[Activity], window: (f64, f64), masters: usize) -> Bands {
        let steps = (0..).zip(activities).map(|(at, &activity)| Step {
            activity,
            start: f64::from(at),
            end: f64::from(at + 1),
        });
        Bands::of(steps, Scale::new(window, (0.0, 900.0)), masters)
    }

    fn polls_around_idling() -> Vec<Activity> {
        [
            vec![Traffic],
            [TokenPass, GapPoll].repeat(50),
            vec![Traffic, TokenPass],
        ]
        .concat()
    }

    #[test]
    fn a_band_takes_in_gap_polls_and_ends_at_traffic() {
        let bands = bands(&polls_around_idling(), (0.0, 103.0), 1);
        let found: Vec<_> = (bands.0.iter())
            .map(|band| (band.start, band.end, band.passes, band.gap_polls))
            .collect();
        assert_eq!(found, [(1.0, 101.0, 50, 50)]);
        assert!(bands.cover(1.0, 2.0) && !bands.cover(0.0, 1.0) && !bands.cover(101.0, 102.0));
    }

    #[test]
    fn zooming_keeps_a_band_until_its_passes_are_few() {
        assert!(!bands(&polls_around_idling(), (20.0, 60.0), 1).is_empty());
        assert!(bands(&polls_around_idling(), (20.0, 30.0), 1).is_empty());
    }

    #[test]
    fn one_round_past_many_silent_masters_is_no_band() {
        assert!(bands(&[TokenPass; 30], (0.0, 30.0), 20).is_empty());
    }
}
