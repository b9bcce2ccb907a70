//! The one search for a figure that covers all that can happen within it: a backlog, or a window with its faults.

use super::limits::RECOUNTS;

/// Raises a guess from `least` until `recount` needs no more, and gives what the last recount found.
/// `None` if it diverges: `recount` gives up, or the guess keeps growing.
pub(super) fn settle<Guess: Ord + Copy, Found>(
    least: Guess,
    mut recount: impl FnMut(Guess) -> Option<(Guess, Found)>,
) -> Option<Found> {
    let mut guess = least;
    for _ in 0..RECOUNTS {
        let (needed, found) = recount(guess)?;
        if needed <= guess {
            return Some(found);
        }
        guess = needed;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_least_window_that_a_scan_finds() {
        for (work, cost, period) in [(5, 2, 7), (40, 9, 10), (1, 0, 3), (13, 5, 6)] {
            let needed = |window: u32| work + cost * window.div_ceil(period);
            let scanned = (work..).find(|&window| needed(window) <= window);
            assert_eq!(
                settle(work, |window| Some((needed(window), window))),
                scanned
            );
        }
    }

    #[test]
    fn a_full_bus_diverges() {
        assert_eq!(settle(1, |window| Some((window + 1, window))), None);
    }
}
