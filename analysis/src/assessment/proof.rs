//! The evidence that an interval of T_TR is safe. It is kept, so that no later figure in that interval is worse.

use crate::bounds::{Goal, MasterBound, Passed, Settings};
use crate::evaluate::{Gaps, Regime};
use crate::model::Disturbance;

/// Bounds that hold for all of `settings`, and keep every deadline and watchdog.
#[derive(Clone)]
pub(crate) struct Proof {
    pub settings: Settings,
    pub bounds: Vec<MasterBound>,
    /// The times between polls on a lost token on a quiet bus, if the plan states a watchdog.
    pub lost_token: Option<Gaps>,
}

/// The times between polls on a lost token on a quiet bus, if the plan states a watchdog.
pub(crate) fn lost_token(regime: &Regime, settings: Settings, goal: Goal) -> Option<Gaps> {
    regime
        .network()
        .has_watchdogs()
        .then(|| regime.quiet_gaps_during(Disturbance::TokenLost, settings, goal))
}

impl Proof {
    /// By the bounds that a search can afford.
    pub fn quick(regime: &Regime, settings: Settings, passed: &mut Passed) -> Option<Self> {
        let bounds = regime.evaluate_quickly(settings, passed);
        Self::from_bounds(regime, settings, bounds, Goal::Verdict)
    }

    /// By the bounds of a verdict.
    pub fn at_best(regime: &Regime, settings: Settings) -> Option<Self> {
        Self::from_bounds(
            regime,
            settings,
            regime.evaluate_to_decide(settings),
            Goal::Untuned,
        )
    }

    fn from_bounds(
        regime: &Regime,
        settings: Settings,
        bounds: Vec<MasterBound>,
        goal_for_lost_token: Goal,
    ) -> Option<Self> {
        if !regime.system.tolerates(&bounds) {
            return None;
        }
        let lost_token = lost_token(regime, settings, goal_for_lost_token);
        let survives = |gaps: &Gaps| gaps.are_survived(regime.network());
        lost_token.iter().all(survives).then_some(Self {
            settings,
            bounds,
            lost_token,
        })
    }

    pub fn covers(&self, settings: Settings) -> bool {
        self.settings.least <= settings.least && settings.most <= self.settings.most
    }

    pub fn touches(&self, settings: Settings) -> bool {
        self.settings.least <= settings.most && settings.least <= self.settings.most
    }

    /// For two intervals that touch: the worse of each figure.
    #[must_use]
    pub fn joined(mut self, other: &Self) -> Self {
        self.settings = Settings {
            least: self.settings.least.min(other.settings.least),
            most: self.settings.most.max(other.settings.most),
        };
        for (own, other) in self.bounds.iter_mut().zip(&other.bounds) {
            own.token_cycle = own.token_cycle.max(other.token_cycle);
            own.span = own.span.max(other.span);
            let waits = own.high.iter_mut().chain(&mut own.low);
            for (own, other) in waits.zip(other.high.iter().chain(&other.low)) {
                if other.wait > own.wait {
                    own.clone_from(other);
                }
            }
        }
        self.lost_token = self
            .lost_token
            .map(|gaps| other.lost_token.iter().fold(gaps, Gaps::or_longer));
        self
    }
}
