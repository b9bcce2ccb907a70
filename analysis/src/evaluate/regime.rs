//! One network under one profile, and the questions that can be asked of it.

use super::Evaluator;
use crate::bounds::limits::{DECIDING_STEPS, FINER_CUTS_GAIN, SETTING_STEPS};
use crate::bounds::{Goal, MasterBound, Passed, Settings, System, is_explorable, queueing_bounds};
use crate::model::{Faults, Network, Profile, Ticks};
use crate::profiles::Policy;

/// One network under one profile.
pub(crate) struct Regime<'a> {
    pub profile: Profile,
    pub evaluator: Evaluator,
    pub policy: &'static dyn Policy,
    pub system: System<'a>,
}

impl<'a> Regime<'a> {
    /// `peaks` is T_IPH per master. The plan must have what the profile needs.
    pub fn new(
        evaluator: &Evaluator,
        network: &'a Network,
        profile: Profile,
        peaks: &'a [Ticks],
    ) -> Self {
        Self::under(evaluator, network, profile, peaks, network.faults)
    }

    /// The same with other faults than the plan's.
    pub fn under(
        evaluator: &Evaluator,
        network: &'a Network,
        profile: Profile,
        peaks: &'a [Ticks],
        faults: Option<Faults>,
    ) -> Self {
        let policy = profile.policy_in(network);
        Self {
            profile,
            evaluator: evaluator.clone(),
            policy,
            system: System::new(network, policy.rules(network), peaks, faults),
        }
    }

    /// The same profile and schedules on a changed network.
    pub fn moved_to<'b>(&self, network: &'b Network) -> Regime<'b>
    where
        'a: 'b,
    {
        Regime::new(&self.evaluator, network, self.profile, self.system.peaks)
    }

    pub fn network(&self) -> &'a Network {
        self.system.network
    }

    /// The tightest bounds that we can show, per master.
    pub fn evaluate(&self, settings: Settings) -> Vec<MasterBound> {
        self.evaluate_for(settings, Goal::Tightest)
    }

    /// The same with the effort that `goal` calls for.
    pub fn evaluate_for(&self, settings: Settings, goal: Goal) -> Vec<MasterBound> {
        let (effort, passed) = (self.evaluator.effort(goal), &mut Passed::default());
        self.evaluator.within(SETTING_STEPS, || {
            self.policy.bounds(&self.system, settings, effort, passed)
        })
    }

    /// The same as [`Self::evaluate`], but a ring is explored in full only if that may make its limits hold.
    pub fn evaluate_to_decide(&self, settings: Settings) -> Vec<MasterBound> {
        let bounds =
            (self.evaluator).within(DECIDING_STEPS, || self.evaluate_for(settings, Goal::Tuned));
        let is_open = is_explorable(self.network())
            && !self.system.tolerates(&bounds)
            && self.is_within_reach(&bounds);
        if is_open {
            self.evaluate(settings)
        } else {
            bounds
        }
    }

    /// Whether every limit would hold if exploring in full gained all that it has been seen to.
    pub fn is_within_reach(&self, bounds: &[MasterBound]) -> bool {
        let mut at_best = bounds.to_vec();
        for bound in at_best.iter_mut().flat_map(|bounds| &mut bounds.high) {
            bound.wait = bound.wait.part(FINER_CUTS_GAIN);
        }
        self.system.tolerates(&at_best)
    }

    /// With less work still: bounds are tightened only where they decide the verdict.
    pub fn evaluate_quickly(&self, settings: Settings, passed: &mut Passed) -> Vec<MasterBound> {
        self.policy.bounds(
            &self.system,
            settings,
            self.evaluator.effort(Goal::Verdict),
            passed,
        )
    }

    /// The bounds that follow from its rules alone, without the conditions of the profile.
    pub fn evaluate_by_rules(&self, settings: Settings, goal: Goal) -> Vec<MasterBound> {
        queueing_bounds(
            &self.system,
            settings,
            self.evaluator.effort(goal),
            &mut Passed::default(),
        )
    }

    /// Whether every deadline and watchdog holds in operation, and every watchdog on a lost token on a quiet bus.
    pub fn is_safe(&self, settings: Settings) -> bool {
        self.is_safe_given(settings, &mut Passed::default())
    }

    pub fn is_safe_given(&self, settings: Settings, passed: &mut Passed) -> bool {
        self.system
            .tolerates(&self.evaluate_quickly(settings, passed))
            && self.survives_lost_token(settings, Goal::Verdict)
    }

    /// The same by the tightest bounds.
    pub fn is_safe_at_best(&self, settings: Settings) -> bool {
        self.system.tolerates(&self.evaluate_to_decide(settings))
            && self.survives_lost_token(settings, Goal::Untuned)
    }

    pub fn threshold(&self) -> Option<Ticks> {
        self.policy.threshold(&self.system)
    }
}
