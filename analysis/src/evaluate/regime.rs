//! One network under one profile, and the questions that can be asked of it.

use super::Evaluator;
use crate::bounds::{Goal, MasterBound, Passed, Settings, System, queueing_bounds};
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
        self.policy.bounds(
            &self.system,
            settings,
            self.evaluator.effort(goal),
            &mut Passed::default(),
        )
    }

    /// The same with less work: bounds are tightened only where they decide the verdict.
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

    /// Whether every deadline and watchdog holds in operation, and every watchdog on a lost token.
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
        self.system.tolerates(&self.evaluate(settings))
            && self.survives_lost_token(settings, Goal::Untuned)
    }

    pub fn threshold(&self) -> Option<Ticks> {
        self.policy.threshold(&self.system)
    }
}
