//! Figures and names as they read in a sentence.

use crate::model::Profile;
use std::fmt::Display;

/// "1 slave", "2 slaves".
pub(super) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// "once", "twice", "3 times".
pub(super) fn times(number: i64) -> String {
    match number {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{number} times"),
    }
}

/// With every digit, so that a mistyped rate does not read as a standard one.
pub(super) fn bit_rate(baud: i64) -> String {
    match baud {
        1_000_000.. => format!("{} Mbit/s", baud as f64 / 1e6),
        1_000.. => format!("{} kbit/s", baud as f64 / 1e3),
        _ => format!("{baud} bit/s"),
    }
}

/// The name that a plan gives it, and what that means.
pub(super) fn profile(profile: Profile) -> String {
    let meaning = match profile {
        Profile::Fifo => "no cap on acyclic traffic",
        Profile::Edf => "most urgent request first",
        Profile::Constrained => "acyclic traffic capped",
        Profile::RotatingRing => "fast masters get the token more often",
    };
    format!("{profile} profile ({meaning})")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_keeps_every_digit() {
        assert_eq!(
            [45_450, 1_500_000, 1_500_001, 12_000_000].map(bit_rate),
            ["45.45 kbit/s", "1.5 Mbit/s", "1.500001 Mbit/s", "12 Mbit/s"]
        );
    }

    #[test]
    fn only_one_is_singular() {
        assert_eq!(
            [0, 1, 2].map(|number| count(number, "slave")),
            ["0 slaves", "1 slave", "2 slaves"]
        );
    }
}
