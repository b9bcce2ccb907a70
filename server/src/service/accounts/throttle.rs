//! Slows down the guessing of one account's password.

use std::collections::HashMap;
use std::time::{Duration, Instant};

const FREE_FAILURES: u32 = 5;
const FIRST_PAUSE: Duration = Duration::from_secs(15);
const LONGEST_PAUSE: Duration = Duration::from_secs(900);
/// Each entry costs its maker one hash, so this also bounds how many there are.
const MEMORY: Duration = Duration::from_secs(3600);

/// Failures in a row, and the time of the last, by name. Names that do not exist count too.
#[derive(Default)]
pub struct Throttle(HashMap<String, (u32, Instant)>);

impl Throttle {
    /// How long until `name` may try again.
    pub fn pause(&self, name: &str, now: Instant) -> Option<Duration> {
        let &(failures, last) = self.0.get(name)?;
        let pause = FIRST_PAUSE * (1 << failures.checked_sub(FREE_FAILURES)?.min(10));
        pause.min(LONGEST_PAUSE).checked_sub(now - last)
    }

    pub fn record(&mut self, name: &str, succeeded: bool, now: Instant) {
        self.0.retain(|_, (_, last)| now - *last < MEMORY);
        let failures = self.0.remove(name).map_or(0, |(failures, _)| failures);
        if !succeeded {
            self.0
                .insert(name.to_owned(), (failures.saturating_add(1), now));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_double_up_to_a_limit_and_end() {
        let (mut throttle, now) = (Throttle::default(), Instant::now());
        let mut fail = || {
            throttle.record("ops", false, now);
            throttle
                .pause("ops", now)
                .map_or(0, |pause| pause.as_secs())
        };
        assert_eq!(
            [(); 12].map(|()| fail()),
            [0, 0, 0, 0, 15, 30, 60, 120, 240, 480, 900, 900]
        );
        assert_eq!(throttle.pause("other", now), None);
        assert_eq!(throttle.pause("ops", now + Duration::from_secs(901)), None);
        throttle.record("ops", true, now);
        assert_eq!(throttle.pause("ops", now), None);
    }
}
