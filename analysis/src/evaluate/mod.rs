//! The one door to the bounds. See "The budget" in `docs/internals/tight-bounds.md`.

mod disturbed;
mod regime;

pub(crate) use disturbed::Gaps;
pub(crate) use regime::Regime;

use crate::bounds::limits::ANALYSIS_STEPS;
use crate::bounds::{Budget, Effort, Explorations, Goal, Refinement, Rotations};
use crate::model::Cancellation;
use std::rc::Rc;

/// What all evaluations of one analysis share, those of its trial networks included. Clones are the same evaluator.
#[derive(Clone, Default)]
pub(crate) struct Evaluator(Rc<Shared>);

#[derive(Default)]
struct Shared {
    budget: Budget,
    explorations: Explorations,
    rotations: Rotations,
    without: Vec<Refinement>,
}

impl Evaluator {
    /// With the budget of so many `analyses`.
    pub fn new(cancellation: &Cancellation, without: &[Refinement], analyses: i64) -> Self {
        Self(Rc::new(Shared {
            budget: Budget::new(ANALYSIS_STEPS * analyses, cancellation.clone()),
            explorations: Explorations::default(),
            rotations: Rotations::default(),
            without: without.to_vec(),
        }))
    }

    /// Lets `work` explore for at most `steps` of those that are left.
    pub fn within<T>(&self, steps: i64, work: impl FnOnce() -> T) -> T {
        self.0.budget.within(steps, work)
    }

    fn effort(&self, goal: Goal) -> Effort<'_> {
        self.0.budget.poll();
        Effort {
            goal,
            budget: &self.0.budget,
            explorations: &self.0.explorations,
            rotations: &self.0.rotations,
            without: &self.0.without,
        }
    }
}
