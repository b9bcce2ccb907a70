//! Durations as people and PLC programs write them.

use super::PlanError;
use crate::model::{Micros, Ticks};

const MAX_DIGITS: usize = 20;
const UNITS: &str = "s, ms, us, ns or tbit";

/// An exact fraction of ticks, or of bit times.
#[derive(Clone, Copy, Debug)]
pub(super) struct Duration {
    numerator: i128,
    denominator: i128,
    pub in_bits: bool,
}

/// The safe side for a value that falls between two ticks.
#[derive(Clone, Copy)]
pub(super) enum Round {
    /// For time that the bus spends.
    Up,
    /// For deadlines and periods.
    Down,
}

impl Duration {
    pub fn parse(text: &str) -> Result<Self, String> {
        let squeezed: String = text.trim().to_lowercase();
        let literal = ["t#", "time#", "lt#", "ltime#"]
            .iter()
            .find_map(|prefix| squeezed.strip_prefix(prefix));
        let mut rest = literal.unwrap_or(&squeezed);
        if rest.starts_with(['-', '−']) {
            return Err("a duration cannot be negative".into());
        }
        let mut total = Self::term(&mut rest, literal.is_some())?;
        while !rest.is_empty() {
            // A PLC literal may chain units, as in T#1s500ms; only its last part has a fraction.
            if literal.is_none() || total.denominator != 1 || total.in_bits {
                return Err(format!(
                    "write one number and one unit ({UNITS}), such as `2.5 ms`"
                ));
            }
            let term = Self::term(&mut rest, true)?;
            let numerator = total
                .numerator
                .saturating_mul(term.denominator)
                .saturating_add(term.numerator);
            total = Self { numerator, ..term };
        }
        Ok(total)
    }

    fn term(rest: &mut &str, in_literal: bool) -> Result<Self, String> {
        let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | '_');
        let (number, after) = rest.split_at(rest.find(|c| !is_numeric(c)).unwrap_or(rest.len()));
        let after = after.trim_start();
        let (unit, after) = after.split_at(after.find(is_numeric).unwrap_or(after.len()));
        *rest = after.trim_start_matches('_');
        let (numerator, denominator) = decimal(&number.replace('_', ""))?;
        let scale = match (unit, in_literal) {
            ("ns", _) => Ticks::NANOSECOND,
            ("us" | "µs" | "μs", _) => Ticks::MICROSECOND,
            ("ms", _) => Ticks::MILLISECOND,
            ("s", _) => Ticks::SECOND,
            ("min", _) | ("m", true) => Ticks::SECOND * 60,
            ("h", _) => Ticks::SECOND * 3600,
            ("d", true) => Ticks::DAY,
            ("tbit" | "t_bit", false) => Ticks(1),
            ("", _) if rest.is_empty() => {
                return Err(format!(
                    "needs a unit ({UNITS}): did you mean `{number} ms`?"
                ));
            }
            _ => {
                return Err(format!(
                    "write a number and one of the units {UNITS}, such as `2.5 ms`"
                ));
            }
        };
        Ok(Self {
            numerator: numerator * i128::from(scale.0),
            denominator,
            in_bits: scale == Ticks(1),
        })
    }

    /// Saturates; `bit` is used only for a duration in bit times.
    pub fn ticks(self, bit: Ticks, round: Round) -> Ticks {
        let numerator = self
            .numerator
            .saturating_mul(if self.in_bits { bit.0.into() } else { 1 });
        let ticks = match round {
            Round::Up => numerator.saturating_add(self.denominator - 1) / self.denominator,
            Round::Down => numerator / self.denominator,
        };
        Ticks(ticks.try_into().unwrap_or(i64::MAX))
    }
}

/// Reads a duration of up to 24 hours as a plan would, except in bit times.
impl std::str::FromStr for Micros {
    type Err = PlanError;

    fn from_str(text: &str) -> Result<Self, PlanError> {
        let duration = Duration::parse(text).map_err(|message| PlanError::new("", message))?;
        let ticks = duration.ticks(Ticks::ZERO, Round::Down);
        if duration.in_bits || ticks > Ticks::DAY {
            return Err(PlanError::new(
                "",
                "must be at most 24 hours, and not in bit times",
            ));
        }
        Ok(ticks.down())
    }
}

fn decimal(number: &str) -> Result<(i128, i128), String> {
    let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
    if fraction.contains(['.', ',']) {
        return Err("write the number without thousands separators".into());
    }
    if whole.is_empty() && fraction.is_empty() {
        return Err(format!(
            "write a number and a unit ({UNITS}), such as `2.5 ms`"
        ));
    }
    if number.contains(',')
        && fraction.len() == 3
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
    {
        return Err(format!(
            "`{number}` could mean {whole}.{fraction} or {whole}{fraction}: write one of those"
        ));
    }
    let (whole, fraction) = (
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    );
    if whole.len() > MAX_DIGITS {
        return Err("must be at most 24 hours".into());
    }
    if whole.len() + fraction.len() > MAX_DIGITS {
        return Err(format!("has more than {MAX_DIGITS} digits"));
    }
    let digits = whole.bytes().chain(fraction.bytes());
    let numerator = digits.fold(0, |value, digit| value * 10 + i128::from(digit - b'0'));
    Ok((numerator, 10_i128.pow(fraction.len() as u32)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(text: &str) -> Ticks {
        Duration::parse(text).unwrap().ticks(Ticks(2000), Round::Up)
    }

    #[test]
    fn spellings_of_one_value_agree() {
        for text in [
            "2.5 ms",
            "2,5 ms",
            "2.5MS",
            "T#2.5ms",
            " 2500\u{a0}µs",
            "t#2ms_500us",
            ".0025 s",
            "3750 tbit",
        ] {
            assert_eq!(ticks(text), Ticks::MICROSECOND * 2500, "{text}");
        }
        assert_eq!(ticks("T#1m30s"), Ticks::SECOND * 90);
    }

    #[test]
    fn values_between_ticks_round_as_asked() {
        let half = Duration::parse("0.5 ns").unwrap();
        assert_eq!(
            (
                half.ticks(Ticks(1), Round::Down),
                half.ticks(Ticks(1), Round::Up)
            ),
            (Ticks(1), Ticks(2))
        );
    }

    #[test]
    fn refusals_name_the_cause() {
        for (text, cause) in [
            ("50", "`50 ms`"),
            ("1,500 ms", "1.500 or 1500"),
            ("1.500,5 ms", "thousands"),
            ("1 500 ms", "number and"),
            ("-1 ms", "negative"),
            ("5 m", "units"),
            ("ms", "number"),
            ("1e3 ms", "units"),
            ("1 ms 2 ms", "units"),
        ] {
            let message = Duration::parse(text).unwrap_err();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
