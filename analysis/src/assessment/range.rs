//! Finds a range in which every T_TR is safe.
//!
//! A larger T_TR can help as well as hurt, so no sample proves anything about its neighbours.
//! The range is built from intervals, each proved by one evaluation.

use super::choice::{ample, least_bad, preferred_for_slaves};
use super::proof::Proof;
use crate::bounds::limits::{
    DP_JOINING_TRIES, DP_RANGE_PARTS, FAR_LEAP, FAR_SETTING, JOINING_TRIES, LEAST_PIECE_GAIN,
    MAX_PIECES, PROBES, RANGE_STEPS,
};
use crate::bounds::{Goal, MasterBound, Passed, Settings};
use crate::evaluate::Regime;
use crate::model::{Ticks, bisect};
use std::cell::RefCell;

/// The ends of a range are found to this.
const STEP: Ticks = Ticks::MICROSECOND;

#[derive(Default)]
pub(crate) struct SafeRange {
    /// Intervals that leave no gap, by rising start. One ends at [`Ticks::DAY`] if there is no upper limit.
    pieces: Vec<Proof>,
    /// If there are none, the setting that misses by least.
    pub least_bad: Ticks,
}

impl SafeRange {
    pub fn of(regime: &Regime) -> Self {
        regime
            .evaluator
            .within(RANGE_STEPS, || Self::searched_for(regime))
    }

    fn searched_for(regime: &Regime) -> Self {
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
        let at_best = |settings| Proof::at_best(regime, settings);
        let search = Search::new(regime, &at_best);
        // With slaves, the assessment does the same for the setting that it evaluates anyway.
        let pieces = if regime.threshold().is_none()
            && !regime.network().has_slaves()
            && search.reaches(least_bad, least_bad)
        {
            search.proofs_of(&search.both_ways(least_bad))
        } else {
            Vec::new()
        };
        Self { pieces, least_bad }
    }

    /// A running plant keeps its T_TR even if only the tightest bounds show it to be safe.
    pub fn try_installed(&mut self, regime: &Regime) {
        let network = regime.network();
        let installed = network
            .installed
            .as_ref()
            .and_then(|installed| installed.ttr);
        let untried = installed
            .map(|ttr| ttr.floor_to(network.bus.ttr_step()))
            .filter(|&ttr| {
                network.ttr_floor().is_some_and(|floor| ttr >= floor) && !self.contains(ttr)
            })
            .filter(|_| network.bus.ttr.is_none() && regime.threshold().is_none());
        if let Some(proof) = untried.and_then(|ttr| Proof::at_best(regime, Settings::exactly(ttr)))
        {
            self.include(regime, proof);
        }
    }

    /// Takes in a `verdict` that the search could not match. If the settings between the two cannot be shown to be safe,
    /// only the range around the verdict remains.
    pub fn include(&mut self, regime: &Regime, verdict: Proof) {
        regime.evaluator.within(RANGE_STEPS, || {
            let searched = std::mem::replace(self, Self::around(regime, verdict));
            if searched
                .ends()
                .is_some_and(|ends| self.grow_to(regime, ends))
            {
                self.add(searched.pieces);
            }
        });
    }

    fn around(regime: &Regime, verdict: Proof) -> Self {
        let prove = |settings| {
            if regime.network().has_slaves() {
                Proof::quick(regime, settings, &mut Passed::default())
            } else {
                Proof::at_best(regime, settings)
            }
        };
        let (search, Settings { least, most }) = (Search::new(regime, &prove), verdict.settings);
        let mut range = Self::default();
        range.add([verdict]);
        if search.reaches(least, most) {
            let mut pieces = search.upwards(most);
            pieces.push(search.downwards(least));
            range.add(search.proofs_of(&pieces));
        }
        range
    }

    /// Grows towards `other` by the tightest bounds, halving the stride on each failure. Says whether they meet.
    fn grow_to(&mut self, regime: &Regime, other: Settings) -> bool {
        let mut tries = if regime.network().has_slaves() {
            DP_JOINING_TRIES
        } else {
            JOINING_TRIES
        };
        let mut stride = Ticks::DAY;
        while let Some(own) = self.ends() {
            let next = if own.most < other.least {
                Settings {
                    least: own.most,
                    most: other.least.min((own.most + stride).ceil_to(STEP)),
                }
            } else if other.most < own.least {
                Settings {
                    least: other.most.max((own.least - stride).floor_to(STEP)),
                    most: own.least,
                }
            } else {
                return true;
            };
            if tries == 0 {
                break;
            }
            tries -= 1;
            match Proof::at_best(regime, next) {
                Some(proof) => self.add([proof]),
                None => stride = (next.most - next.least).part(2),
            }
        }
        false
    }

    fn add(&mut self, pieces: impl IntoIterator<Item = Proof>) {
        self.pieces.extend(pieces);
        self.pieces.sort_by_key(|piece| piece.settings.least);
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    fn ends(&self) -> Option<Settings> {
        Some(Settings {
            least: self.least()?,
            most: self.pieces.iter().map(|piece| piece.settings.most).max()?,
        })
    }

    pub fn least(&self) -> Option<Ticks> {
        self.pieces.first().map(|piece| piece.settings.least)
    }

    /// `None` also when there is no upper limit.
    pub fn most(&self) -> Option<Ticks> {
        Some(self.ends()?.most).filter(|&most| most < Ticks::DAY)
    }

    pub fn contains(&self, ttr: Ticks) -> bool {
        self.covers(Settings::exactly(ttr))
    }

    pub fn covers(&self, settings: Settings) -> bool {
        self.ends()
            .is_some_and(|ends| ends.least <= settings.least && settings.most <= ends.most)
    }

    /// What showed `settings` to be safe, if they lie in the range.
    pub fn proof_of(&self, settings: Settings) -> Option<Proof> {
        if !self.covers(settings) {
            return None;
        }
        let whole = self.pieces.iter().find(|piece| piece.covers(settings));
        whole.cloned().or_else(|| {
            let mut parts = self.pieces.iter().filter(|piece| piece.touches(settings));
            let first = parts.next()?.clone();
            Some(parts.fold(first, Proof::joined))
        })
    }

    /// The bounds at `settings` or, where those miss a limit within the range, the ones that proved it.
    pub fn bounds_at(&self, regime: &Regime, settings: Settings, goal: Goal) -> Vec<MasterBound> {
        let bounds = regime.evaluate_for(settings, goal);
        if regime.system.tolerates(&bounds) {
            return bounds;
        }
        let Some(proof) = self.proof_of(settings) else {
            return bounds;
        };
        // The search reuses bounds from longer settings, so the same interval worked out afresh is mostly tighter.
        [Goal::Verdict, goal]
            .into_iter()
            .map(|goal| regime.evaluate_for(proof.settings, goal))
            .find(|afresh| regime.system.tolerates(afresh))
            .unwrap_or(proof.bounds)
    }
}

fn from_threshold(regime: &Regime, least: Ticks) -> Vec<Proof> {
    let piece = Settings {
        least,
        most: Ticks::DAY,
    };
    let proof = (least < Ticks::DAY).then(|| Proof::quick(regime, piece, &mut Passed::default()));
    proof.into_iter().flatten().collect()
}

fn searched(regime: &Regime) -> Vec<Proof> {
    let passed = RefCell::default();
    let prove = |settings| Proof::quick(regime, settings, &mut passed.borrow_mut());
    let search = Search::new(regime, &prove);
    search.proofs_of(&best_pieces(&search))
}

fn best_pieces(search: &Search) -> Vec<Settings> {
    let regime = search.regime;
    let is_safe = |ttr| search.reaches(ttr, ttr);
    let mut ranges = likely_settings(regime)
        .filter(|&ttr| is_safe(ttr))
        .map(|safe| search.both_ways(safe));
    if let Some(first) = ranges.next() {
        // A running plant stays where it is.
        if regime.network().installed.is_some() || is_roomy(&first) {
            return first;
        }
        return ranges.find(|pieces| is_roomy(pieces)).unwrap_or(first);
    }
    let floor = regime.network().ttr_floor();
    let quiet_round = floor.unwrap_or(regime.system.quiet_round());
    let from_zero = if is_safe(Ticks::ZERO) {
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
    let safe = probes(regime).find(|&ttr| ttr > quiet_round && is_safe(ttr));
    safe.map_or(from_zero, |ttr| search.both_ways(ttr))
}

/// Whether a range, by rising start, survives a small change to the plan: it reaches a tenth above its start.
fn is_roomy(pieces: &[Settings]) -> bool {
    let (least, most) = (pieces[0].least, pieces[pieces.len() - 1].most);
    most - least >= least.part(10)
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
pub(crate) fn has_safe_setting(regime: &Regime) -> bool {
    if regime.threshold().is_some() || !regime.network().has_slaves() {
        return !SafeRange::of(regime).is_empty();
    }
    likely_settings(regime).any(|ttr| regime.is_safe(Settings::exactly(ttr)))
}

/// Settings worth a try when zero is not safe, longest first.
pub(crate) fn probes(regime: &Regime) -> impl Iterator<Item = Ticks> {
    let (longest, step) = (ample(&regime.system) * 2, regime.network().bus.ttr_step());
    (0..PROBES).map(move |halvings| longest.part(1 << halvings).min(Ticks::DAY).floor_to(step))
}

/// Grows a range from one safe setting.
struct Search<'a> {
    regime: &'a Regime<'a>,
    prove: &'a dyn Fn(Settings) -> Option<Proof>,
    /// Those so far that no later one covers.
    proofs: RefCell<Vec<Proof>>,
}

impl<'a> Search<'a> {
    fn new(regime: &'a Regime<'a>, prove: &'a dyn Fn(Settings) -> Option<Proof>) -> Self {
        Self {
            regime,
            prove,
            proofs: RefCell::default(),
        }
    }

    /// `pieces` are ones that this search has found, so it has a proof of each.
    fn proofs_of(&self, pieces: &[Settings]) -> Vec<Proof> {
        let proofs = self.proofs.borrow();
        let proof_of = |&settings: &Settings| {
            let proof = proofs.iter().find(|proof| proof.covers(settings))?;
            Some(Proof {
                settings,
                ..proof.clone()
            })
        };
        pieces
            .iter()
            .map(proof_of)
            .collect::<Option<_>>()
            .unwrap_or_default()
    }

    fn both_ways(&self, safe: Ticks) -> Vec<Settings> {
        let mut pieces = vec![self.downwards(safe)];
        pieces.extend(self.upwards(safe));
        pieces
    }

    fn downwards(&self, safe: Ticks) -> Settings {
        Settings {
            least: self.last_safe(safe, -STEP, |least| self.reaches(least, safe)),
            most: safe,
        }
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
        let most = most.min(Ticks::DAY);
        let Some(proof) = (self.prove)(Settings { least, most }) else {
            return false;
        };
        let mut proofs = self.proofs.borrow_mut();
        proofs.retain(|earlier| !proof.covers(earlier.settings));
        proofs.push(proof);
        true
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
                .filter_map(|sender| network.wait_to_aim_for(sender));
            Some(tolerable.min()?.part(master.high_count() as i64))
        });
        per_request.min().unwrap_or(Ticks::DAY).max(STEP)
    }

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
