//! How figures read in pages and in the terminal. Bounds round up; slack and limits round down.

use tokenplan_analysis::Micros;
use tokenplan_analysis::result::{BusParameters, ProfileResult};

pub const BAUD_RATES: [u32; 10] = [
    9_600, 19_200, 45_450, 93_750, 187_500, 500_000, 1_500_000, 3_000_000, 6_000_000, 12_000_000,
];
pub const PA_BAUD: u32 = 31_250;
pub const ABSENT: &str = "–";

/// What a plan can run at: the DP rates, then PA's.
pub fn plan_rates() -> impl Iterator<Item = u32> {
    BAUD_RATES.into_iter().chain([PA_BAUD])
}

pub trait Show: Copy {
    fn time(self) -> Option<Micros>;

    /// With its unit.
    fn up(self) -> String {
        self.time()
            .map_or_else(|| ABSENT.into(), |time| time.to_string())
    }

    fn down(self) -> String {
        self.time().map(Micros::shown_down).up()
    }

    /// Three digits and the unit, for a sentence or a chart.
    fn brief_up(self) -> String {
        self.time().map(three_digits_up).up()
    }

    fn brief_down(self) -> String {
        self.time().map(three_digits_down).up()
    }

    /// As `brief_up`, but with more digits where three would carry it past a limit that it keeps.
    fn brief_within(self, limits: impl IntoIterator<Item = Micros>) -> String {
        let crosses = |limit| {
            (self.time()).is_some_and(|time| time <= limit && limit < three_digits_up(time))
        };
        if limits.into_iter().any(crosses) {
            self.up()
        } else {
            self.brief_up()
        }
    }

    /// Milliseconds with three decimals and no unit, for a column.
    fn ms_up(self) -> String {
        self.time().map_or_else(
            || ABSENT.into(),
            |time| millis(-(-time.nanos()).div_euclid(1000)),
        )
    }

    fn ms_down(self) -> String {
        self.time().map_or_else(
            || ABSENT.into(),
            |time| millis(time.nanos().div_euclid(1000)),
        )
    }

    /// For charts only.
    fn as_ms(self) -> f64 {
        self.time()
            .map_or(f64::NAN, |time| time.nanos() as f64 / 1e6)
    }
}

impl Show for Micros {
    fn time(self) -> Option<Micros> {
        Some(self)
    }
}

impl Show for Option<Micros> {
    fn time(self) -> Option<Micros> {
        self
    }
}

fn three_digits_down(time: Micros) -> Micros {
    let digits = time.nanos().unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
    let step = 10_i64.pow(digits.saturating_sub(3));
    Micros::from_nanos(time.nanos().div_euclid(step).saturating_mul(step))
}

fn three_digits_up(time: Micros) -> Micros {
    let negated = |time: Micros| Micros::from_nanos(time.nanos().saturating_neg());
    negated(three_digits_down(negated(time)))
}

/// What a round of the slaves is called on this bus.
pub fn cycle_name(bus: &BusParameters) -> &'static str {
    if bus.baud == i64::from(PA_BAUD) {
        "PA cycle"
    } else {
        "DP cycle"
    }
}

fn millis(micros: i64) -> String {
    format!(
        "{}{}.{:03}",
        if micros < 0 { "−" } else { "" },
        micros.abs() / 1000,
        micros.abs() % 1000
    )
}

pub fn between(from: Micros, to: Micros) -> Micros {
    Micros::from_nanos(to.nanos().saturating_sub(from.nanos()))
}

pub fn count(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

pub fn bit_rate<T: Copy + Into<i128>>(bits: &T) -> String {
    let bits = (*bits).into() as f64;
    let (scale, unit) = [(1e6, "Mbit/s"), (1e3, "kbit/s")]
        .into_iter()
        .find(|&(scale, _)| bits >= scale)
        .unwrap_or((1.0, "bit/s"));
    format!("{} {unit}", (bits / scale * 100.0 + 1e-6).floor() / 100.0)
}

pub fn safe_range(result: &ProfileResult) -> String {
    match (result.ttr_min_us, result.ttr_max_us) {
        (None, _) => "none".into(),
        (Some(least), None) if least.nanos() == 0 => "any".into(),
        (least, None) => format!("{} or more", least.up()),
        (Some(least), most) if least.nanos() == 0 => format!("up to {}", most.down()),
        (least, most) => format!("{} to {}", least.up(), most.down()),
    }
}

/// "A, B, C and 4 more". The last is named too if it would be the only one left out.
pub fn first_names(names: &[impl AsRef<str>], named: usize) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.len().saturating_sub(named) {
        ..=1 => names.join(", "),
        more => format!("{} and {more} more", names[..named].join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brief_figures_have_three_digits_and_round_to_the_safe_side() {
        for (nanos, down, up) in [
            (654_083, "654 µs", "655 µs"),
            (119_868_000, "119 ms", "120 ms"),
            (999_500, "999 µs", "1 ms"),
            (20_000_000, "20 ms", "20 ms"),
            (-1_234_000, "-1.24 ms", "-1.23 ms"),
            (0, "0 ms", "0 ms"),
        ] {
            let time = Micros::from_nanos(nanos);
            assert_eq!([time.brief_down(), time.brief_up()], [down, up]);
        }
    }

    #[test]
    fn rounding_never_carries_a_time_past_a_limit_that_it_keeps() {
        let [time, tight, wide] = [119_200_000, 119_500_000, 120_000_000].map(Micros::from_nanos);
        assert_eq!(time.brief_within([tight]), "119.2 ms");
        assert_eq!(time.brief_within([wide]), "120 ms");
    }
}
