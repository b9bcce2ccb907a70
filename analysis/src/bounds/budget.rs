//! The steps that one analysis may spend on its bounds. See "The budget" in `docs/internals/tight-bounds.md`.

use super::limits::{ANALYSIS_STEPS, UNEXPLORED_PARTS};
use crate::model::Cancellation;
use std::cell::Cell;

/// A step is one comparison of two explored states, or other work that takes about as long.
pub(crate) struct Budget {
    whole: i64,
    spent: Cell<i64>,
    /// Exploring stops when so much has been spent.
    ceiling: Cell<i64>,
    cancellation: Cancellation,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(ANALYSIS_STEPS, Cancellation::default())
    }
}

impl Budget {
    pub fn new(whole: i64, cancellation: Cancellation) -> Self {
        Self {
            whole,
            spent: Cell::new(0),
            ceiling: Cell::new(whole - whole / UNEXPLORED_PARTS),
            cancellation,
        }
    }

    /// Lets `work` explore for at most `steps` of those that are left.
    pub fn within<T>(&self, steps: i64, work: impl FnOnce() -> T) -> T {
        let outer = self.ceiling.get();
        self.ceiling
            .set(outer.min(self.spent.get().saturating_add(steps)));

        let result = work();
        self.ceiling.set(outer);
        result
    }

    pub(super) fn left_to_explore(&self) -> i64 {
        (self.ceiling.get() - self.spent.get()).max(0)
    }

    /// From then on, bounds come from the window alone.
    pub(super) fn is_spent(&self) -> bool {
        self.spent.get() >= self.whole
    }

    /// Does not return once the analysis is cancelled.
    pub fn poll(&self) {
        self.cancellation.poll();
    }

    pub(super) fn spend(&self, steps: i64) {
        self.poll();
        self.spent.set(self.spent.get() + steps);
    }
}
