//! Finds a range in which every T_TR is safe, and chooses a setting in it.
//!
//! A larger T_TR can help as well as hurt, so no sample proves anything about its neighbours.
//! The range is built from intervals, each proved by one evaluation.

use super::{MasterBound, Model, Settings, longest_tolerable_wait};
use crate::bus::STEP7_TTR_BITS;
use crate::network::Profile;
use crate::time::{Ticks, longest};
use std::cell::RefCell;

const STEP: Ticks = Ticks::MICROSECOND;
const MAX_PIECES: usize = 4;
const PROBES: u32 = 7;

#[derive(Default)]
pub(crate) struct SafeRange {
    /// Adjoining intervals, by rising T_TR. The last ends at [`Ticks::DAY`] if there is no upper limit.
    pieces: Vec<Settings>,
    /// If there are none, the setting that misses by least.
    least_bad: Ticks,
}

impl SafeRange {
    pub fn least(&self) -> Option<Ticks> {
        self.pieces.first().map(|piece| piece.least)
    }

    /// `None` also when there is no upper limit.
    pub fn most(&self) -> Option<Ticks> {
        self.pieces
            .last()
            .map(|piece| piece.most)
            .filter(|&most| most < Ticks::DAY)
    }

    pub fn contains(&self, ttr: Ticks) -> bool {
        self.piece_with(Settings::exactly(ttr)).is_some()
    }

    fn piece_with(&self, settings: Settings) -> Option<Settings> {
        self.pieces
            .iter()
            .copied()
            .find(|piece| piece.least <= settings.least && settings.most <= piece.most)
    }
}

impl Model<'_> {
    pub fn safe_range(&self) -> SafeRange {
        let mut range = SafeRange {
            pieces: self.safe_pieces(),
            least_bad: Ticks::ZERO,
        };
        if range.pieces.is_empty() {
            range.least_bad = self.least_bad();
            // The quick test misses a plan that only the tightest bounds can show to be safe.
            let is_safe = |settings| self.margin(&self.evaluate(settings)) >= Ticks::ZERO;
            if self.profile != Profile::Constrained && is_safe(Settings::exactly(range.least_bad)) {
                range.pieces = self.extend_both_ways(range.least_bad, &is_safe);
            }
        }
        range
    }

    fn safe_pieces(&self) -> Vec<Settings> {
        let passed = RefCell::default();
        let is_safe = |settings| {
            self.margin(&self.evaluate_quickly(settings, &mut passed.borrow_mut())) >= Ticks::ZERO
        };
        if self.profile == Profile::Constrained {
            let piece = Settings {
                least: self.full_cycle().least_ttr,
                most: Ticks::DAY,
            };
            return (piece.least < Ticks::DAY && is_safe(piece))
                .then_some(piece)
                .into_iter()
                .collect();
        }
        let quiet_round = self.quiet_round();
        match is_safe(Settings::exactly(Ticks::ZERO)).then(|| self.extend_up(Ticks::ZERO, &is_safe))
        {
            Some(pieces) if pieces[pieces.len() - 1].most > quiet_round => pieces,
            // A range that starves low-priority traffic is the last resort.
            starving => {
                let safe = self
                    .probes()
                    .find(|&ttr| ttr > quiet_round && is_safe(Settings::exactly(ttr)));
                safe.map(|ttr| self.extend_both_ways(ttr, &is_safe))
                    .or(starving)
                    .unwrap_or_default()
            }
        }
    }

    /// An idle rotation of the masters that use `ttr`.
    fn idle_round(&self) -> Ticks {
        self.ring.stops[..self.ring.round]
            .iter()
            .map(|stop| stop.pass)
            .sum()
    }

    /// The same with one fault-free poll of each slave, which goes before any low-priority traffic.
    pub fn quiet_round(&self) -> Ticks {
        let polling = self.ring.stops[..self.ring.round]
            .iter()
            .filter(|_| self.profile != Profile::Edf);
        let slaves = |master: usize| {
            self.network.masters[master]
                .high
                .iter()
                .filter(|stream| stream.slave.is_some())
        };
        self.idle_round()
            + polling
                .flat_map(|stop| slaves(stop.master))
                .map(|slave| slave.attempt.answered)
                .sum()
    }

    /// A T_TR at which every master can send everything in every visit, with a quarter to spare.
    fn ample(&self) -> Ticks {
        let longest_low = longest(self.loads.iter().map(|load| load.longest_low));
        let cycle = self.full_cycle().least_ttr + longest_low;
        (cycle + cycle.part(4)).min(Ticks::DAY)
    }

    /// The T_TR at which the tightest master would just fail if each of its requests took one such round.
    fn first_guess(&self) -> Ticks {
        let per_request = self.network.masters.iter().filter_map(|master| {
            let tolerable = master
                .high
                .iter()
                .filter_map(|stream| longest_tolerable_wait(self.network, stream));
            Some(tolerable.min()?.part(master.high.len() as i64))
        });
        per_request.min().unwrap_or(Ticks::DAY).max(STEP)
    }

    /// Settings worth a try when zero is not safe.
    fn probes(&self) -> impl Iterator<Item = Ticks> {
        let ample = self.ample();
        (0..PROBES).map(move |halvings| {
            (ample * 2)
                .part(1 << halvings)
                .min(Ticks::DAY)
                .floor_to(self.network.bus.ttr_step())
        })
    }

    fn extend_both_ways(&self, safe: Ticks, is_safe: &dyn Fn(Settings) -> bool) -> Vec<Settings> {
        let least = last_safe(safe, -STEP, |least| is_safe(Settings { least, most: safe }));
        let mut pieces = self.extend_up(safe, is_safe);
        pieces.insert(0, Settings { least, most: safe });
        pieces
    }

    fn extend_up(&self, safe: Ticks, is_safe: &dyn Fn(Settings) -> bool) -> Vec<Settings> {
        let mut pieces = Vec::new();
        let mut least = safe;
        loop {
            let reaches = |most: Ticks| {
                is_safe(Settings {
                    least,
                    most: most.min(Ticks::DAY),
                })
            };
            // A further piece must gain 1 % to be worth its search.
            let mut most = if pieces.is_empty() {
                least
            } else {
                (least + least.part(100)).floor_to(STEP) + STEP
            };
            if !pieces.is_empty() && !reaches(most) {
                return pieces;
            }
            let mut beyond = (most * 2).max(self.first_guess()).ceil_to(STEP);
            while most < Ticks::DAY && reaches(beyond) {
                // Small steps at first, since a setting far beyond the range is the costliest to evaluate.
                let is_far = beyond > self.ample().max(self.first_guess()) * 8;
                (most, beyond) = (
                    beyond,
                    if is_far {
                        beyond * 1024
                    } else {
                        (beyond + beyond.part(2)).ceil_to(STEP)
                    },
                );
            }
            let most = if most < Ticks::DAY {
                last_safe(most, beyond, reaches)
            } else {
                most
            }
            .min(Ticks::DAY);
            pieces.push(Settings { least, most });
            if most == Ticks::DAY || most == least || pieces.len() == MAX_PIECES {
                return pieces;
            }
            least = most;
        }
    }

    /// The setting to enter: see "Choosing T_TR" in `docs/methods.md`.
    pub fn choose(&self, range: &SafeRange) -> Ticks {
        let bus = &self.network.bus;
        let step = bus.ttr_step();
        let Some(least) = range.least() else {
            return range.least_bad;
        };
        let most = range.most().unwrap_or(Ticks::DAY);
        let useful = least
            .max(if self.quiet_round() < most {
                self.quiet_round()
            } else {
                self.idle_round()
            })
            .min(most);
        let mut wanted = match range.most() {
            Some(most) => most - (most - useful).part(4),
            None => (least + least.part(4)).max(self.ample()),
        };
        if let Some(line) = &bus.line {
            wanted = wanted.clamp(line.bit * STEP7_TTR_BITS.0, line.bit * STEP7_TTR_BITS.1);
        }
        let wanted = wanted.clamp(least, most);
        // Three significant digits are easier to enter and to check.
        let round = step * 10_i64.pow(wanted.floor_div(step).max(1).ilog10().saturating_sub(2));
        let choices = [
            wanted.floor_to(round),
            wanted.floor_to(step),
            wanted.ceil_to(step),
        ];
        let keeps_low_traffic = |ttr: Ticks| ttr > useful || useful == most;
        choices
            .into_iter()
            .find(|&ttr| (least..=most).contains(&ttr) && keeps_low_traffic(ttr))
            .unwrap_or(wanted)
    }

    /// With no safe setting, the one that misses by least.
    fn least_bad(&self) -> Ticks {
        let step = self.network.bus.ttr_step();
        if self.profile == Profile::Constrained {
            return self.full_cycle().least_ttr.ceil_to(step).min(Ticks::DAY);
        }
        let never_early = self
            .ring
            .idle_rotation(self.ring.stops[0].master)
            .floor_to(step)
            .min(Ticks::DAY);
        // With open-ended traffic the probes seldom help, and large plans cannot afford them.
        let streams: usize = self
            .network
            .masters
            .iter()
            .map(|master| master.high.len())
            .sum();
        let probes = self
            .probes()
            .take(if streams * self.ring.stops.len() > 5_000 {
                1
            } else {
                PROBES as usize
            });
        let miss = |&ttr: &Ticks| {
            let margin = self.margin(&self.evaluate(Settings::exactly(ttr)));
            if margin.is_bounded() {
                -margin
            } else {
                Ticks::UNBOUNDED
            }
        };
        [never_early]
            .into_iter()
            .chain(probes)
            .min_by_key(miss)
            .unwrap_or(never_early)
    }

    /// Bounds at `settings`, never worse than what proved the range that they lie in.
    pub fn evaluate_in(&self, range: &SafeRange, settings: Settings) -> Vec<MasterBound> {
        let bounds = self.evaluate(settings);
        match range.piece_with(settings) {
            Some(piece) if self.margin(&bounds) < Ticks::ZERO && self.is_safe(piece) => {
                self.evaluate_quickly(piece, &mut Vec::new())
            }
            Some(piece) if self.margin(&bounds) < Ticks::ZERO => self.evaluate(piece),
            _ => bounds,
        }
    }
}

/// Bisects, in whole microseconds, between a value that passes `test` and one that fails it.
fn last_safe(mut safe: Ticks, mut unsafe_value: Ticks, test: impl Fn(Ticks) -> bool) -> Ticks {
    loop {
        let middle = (safe + unsafe_value).part(2).floor_to(STEP);
        if middle <= safe.min(unsafe_value) || middle >= safe.max(unsafe_value) {
            return safe;
        }
        if test(middle) {
            safe = middle
        } else {
            unsafe_value = middle
        }
    }
}
