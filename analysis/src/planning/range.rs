//! Finds a range in which every T_TR is safe.
//!
//! A larger T_TR can help as well as hurt, so no sample proves anything about its neighbours.
//! The range is built from intervals, each proved by one evaluation.

use super::choice::{ample, least_bad, preferred_for_slaves};
use crate::bounds::limits::{
    DP_RANGE_PARTS, FAR_LEAP, FAR_SETTING, LEAST_PIECE_GAIN, MAX_PIECES, PROBES,
};
use crate::bounds::{MasterBound, Passed, Settings};
use crate::model::{Ticks, bisect};
use crate::profiles::Regime;
use std::cell::RefCell;

/// The ends of a range are found to this.
const STEP: Ticks = Ticks::MICROSECOND;

#[derive(Default)]
pub(super) struct SafeRange {
    /// Adjoining intervals, by rising T_TR. The last ends at [`Ticks::DAY`] if there is no upper limit.
    pieces: Vec<Settings>,
    /// If there are none, the setting that misses by least.
    pub least_bad: Ticks,
}

impl SafeRange {
    pub fn of(regime: &Regime) -> Self {
        let pieces = match regime.threshold() {
            Some(least) => from_threshold(regime, least),
            None => searched(regime),
        };
        if !pieces.is_empty() {
            return Self {
                pieces,
                least_bad: Ticks::ZERO,
            };
        }
        let least_bad = least_bad(regime);
        // The quick test misses a plan that only the tightest bounds can show to be safe.
        let is_safe = |settings| regime.is_safe_at_best(settings);
        // With slaves, the assessment does the same for the setting that it evaluates anyway.
        if regime.threshold().is_none()
            && !regime.network().has_slaves()
            && is_safe(Settings::exactly(least_bad))
        {
            return Self {
                pieces: Search {
                    regime,
                    is_safe: &is_safe,
                }
                .both_ways(least_bad),
                least_bad,
            };
        }
        Self { pieces, least_bad }
    }

    /// The range that grows from `ttr`, which the tightest bounds have shown to be safe.
    pub fn around(regime: &Regime, settings: Settings) -> Self {
        let mut pieces = vec![settings];
        if regime.is_safe(settings) {
            let is_safe = |settings| regime.is_safe(settings);
            let search = Search {
                regime,
                is_safe: &is_safe,
            };
            pieces.insert(
                0,
                Settings {
                    least: search.last_safe(settings.least, -STEP, |least| {
                        search.reaches(least, settings.least)
                    }),
                    most: settings.least,
                },
            );
            pieces.extend(search.upwards(settings.most));
        }
        Self {
            pieces,
            least_bad: Ticks::ZERO,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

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

    pub fn piece_with(&self, settings: Settings) -> Option<Settings> {
        self.pieces
            .iter()
            .copied()
            .find(|piece| piece.least <= settings.least && settings.most <= piece.most)
    }

    /// Bounds at `settings`, never worse than what proved the piece that they lie in.
    pub fn bounds_at(&self, regime: &Regime, settings: Settings) -> Vec<MasterBound> {
        let bounds = regime.evaluate(settings);
        let Some(piece) = self
            .piece_with(settings)
            .filter(|_| !regime.system.tolerates(&bounds))
        else {
            return bounds;
        };
        let quick = regime.evaluate_quickly(piece, &mut Passed::default());
        if regime.system.tolerates(&quick) {
            quick
        } else {
            regime.evaluate(piece)
        }
    }
}

fn from_threshold(regime: &Regime, least: Ticks) -> Vec<Settings> {
    let piece = Settings {
        least,
        most: Ticks::DAY,
    };
    if least < Ticks::DAY && regime.is_safe(piece) {
        vec![piece]
    } else {
        Vec::new()
    }
}

fn searched(regime: &Regime) -> Vec<Settings> {
    let passed = RefCell::default();
    let is_safe = |settings| regime.is_safe_given(settings, &mut passed.borrow_mut());
    let search = Search {
        regime,
        is_safe: &is_safe,
    };
    if let Some(safe) = likely_settings(regime).find(|&ttr| is_safe(Settings::exactly(ttr))) {
        return search.both_ways(safe);
    }
    let floor = regime.network().ttr_floor();
    let quiet_round = floor.unwrap_or(regime.system.quiet_round());
    let from_zero = if is_safe(Settings::exactly(Ticks::ZERO)) {
        search.upwards(Ticks::ZERO)
    } else {
        Vec::new()
    };
    if from_zero
        .last()
        .is_some_and(|piece| piece.most > quiet_round)
    {
        return from_zero;
    }
    // A range that starves low-priority traffic is the last resort.
    let safe = probes(regime).find(|&ttr| ttr > quiet_round && is_safe(Settings::exactly(ttr)));
    safe.map_or(from_zero, |ttr| search.both_ways(ttr))
}

/// A bus with slaves is best served around the setting that it has, or that would be proposed. Other buses have none.
fn likely_settings(regime: &Regime) -> impl Iterator<Item = Ticks> {
    let installed = regime
        .network()
        .installed
        .as_ref()
        .and_then(|installed| installed.ttr);
    regime
        .network()
        .ttr_floor()
        .into_iter()
        .flat_map(move |floor| {
            let settings = installed.into_iter().chain([
                preferred_for_slaves(regime, floor),
                ample(&regime.system),
                floor,
            ]);
            settings.filter(move |&ttr| ttr >= floor)
        })
}

/// Whether the planner will find a safe T_TR. With slaves, only the likely settings are tried, since each try is costly.
pub(super) fn has_safe_setting(regime: &Regime) -> bool {
    if regime.threshold().is_some() || !regime.network().has_slaves() {
        return !SafeRange::of(regime).is_empty();
    }
    likely_settings(regime).any(|ttr| regime.is_safe(Settings::exactly(ttr)))
}

/// Settings worth a try when zero is not safe, longest first.
pub(super) fn probes(regime: &Regime) -> impl Iterator<Item = Ticks> {
    let (longest, step) = (ample(&regime.system) * 2, regime.network().bus.ttr_step());
    (0..PROBES).map(move |halvings| longest.part(1 << halvings).min(Ticks::DAY).floor_to(step))
}

/// Grows a range from one safe setting.
struct Search<'a> {
    regime: &'a Regime<'a>,
    is_safe: &'a dyn Fn(Settings) -> bool,
}

impl Search<'_> {
    fn both_ways(&self, safe: Ticks) -> Vec<Settings> {
        let least = self.last_safe(safe, -STEP, |least| {
            (self.is_safe)(Settings { least, most: safe })
        });
        let mut pieces = self.upwards(safe);
        pieces.insert(0, Settings { least, most: safe });
        pieces
    }

    /// Each piece starts where the last one ended. A higher start drains queues sooner, so it may reach further.
    fn upwards(&self, safe: Ticks) -> Vec<Settings> {
        let mut pieces = vec![self.longest_piece(safe, safe)];
        while pieces.len() < MAX_PIECES {
            let last = pieces[pieces.len() - 1];
            if last.most == Ticks::DAY || last.most == last.least {
                break;
            }
            let worthwhile = (last.most + last.most.part(LEAST_PIECE_GAIN)).floor_to(STEP) + STEP;
            if !self.reaches(last.most, worthwhile) {
                break;
            }
            pieces.push(self.longest_piece(last.most, worthwhile));
        }
        pieces
    }

    fn reaches(&self, least: Ticks, most: Ticks) -> bool {
        (self.is_safe)(Settings {
            least,
            most: most.min(Ticks::DAY),
        })
    }

    /// The piece from `least`, which is known to reach `most`.
    fn longest_piece(&self, least: Ticks, mut most: Ticks) -> Settings {
        let first_guess = self.first_guess();
        let far = ample(&self.regime.system).max(first_guess) * FAR_SETTING;
        let mut beyond = (most * 2).max(first_guess).ceil_to(STEP);
        while most < Ticks::DAY && self.reaches(least, beyond) {
            most = beyond;
            // Small steps at first, since a setting far beyond the range is the costliest to evaluate.
            beyond = if most > far {
                most * FAR_LEAP
            } else {
                (most + most.part(2)).ceil_to(STEP)
            };
        }
        if most < Ticks::DAY {
            most = self.last_safe(most, beyond, |most| self.reaches(least, most));
        }
        Settings {
            least,
            most: most.min(Ticks::DAY),
        }
    }

    /// The T_TR at which the tightest master would just fail if each of its requests took one such round.
    fn first_guess(&self) -> Ticks {
        let network = self.regime.network();
        let per_request = network.masters.iter().filter_map(|master| {
            let tolerable = master
                .high()
                .filter_map(|sender| network.longest_tolerable_wait(sender));
            Some(tolerable.min()?.part(master.high_count() as i64))
        });
        per_request.min().unwrap_or(Ticks::DAY).max(STEP)
    }
}

impl Search<'_> {
    /// Bisects in whole steps.
    fn last_safe(&self, safe: Ticks, failing: Ticks, test: impl Fn(Ticks) -> bool) -> Ticks {
        let is_coarse = self.regime.network().has_slaves();
        if is_coarse && failing < Ticks::ZERO && test(Ticks::ZERO) {
            return Ticks::ZERO;
        }
        let between = |a: Ticks, b: Ticks| {
            let (low, high) = (a.min(b), a.max(b));
            let is_close = is_coarse && high - low < high.part(DP_RANGE_PARTS);
            Some((a + b).part(2).floor_to(STEP))
                .filter(|&middle| low < middle && middle < high && !is_close)
        };
        bisect(safe, failing, between, test)
    }
}
