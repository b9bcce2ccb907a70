//! Figures and names as they read in a sentence.

use crate::model::{Network, Profile, Ticks};
use crate::plan::{Delay, Setting};
use std::fmt::Display;

/// "1 slave", "2 slaves".
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// " and of 2 more", or nothing.
pub(super) fn and_of_more(others: usize) -> String {
    match others {
        0 => String::new(),
        more => format!(" and of {more} more"),
    }
}

/// A setting in both units.
pub(super) fn describe_setting(network: &Network, time: Ticks) -> String {
    match Setting::of(&network.bus, time) {
        Setting::Bits(bits) => format!("{} ({})", count(bits, "bit time"), time.up()),
        Setting::Time(time) => time.to_string(),
    }
}

/// With its article.
pub(super) fn delay(delay: Delay) -> &'static str {
    match delay {
        Delay::Setup => "a setup time",
        Delay::Quiet => "a quiet time",
        Delay::Idle => "an idle time",
        Delay::MinTsdr => "a min T_SDR",
        Delay::MaxTsdr => "a max T_SDR",
    }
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
pub(crate) fn bit_rate(baud: i64) -> String {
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
