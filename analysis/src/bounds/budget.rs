//! The steps that one analysis may spend on its bounds. See "The budget" in `docs/internals/tight-bounds.md`.

use crate::model::Cancellation;
use std::cell::Cell;

/// A step is one comparison of two explored states, or other work that takes about as long.
#[derive(Default)]
pub(crate) struct Budget {
    spent: Cell<i64>,
    cancellation: Cancellation,
}

impl Budget {
    pub fn new(cancellation: Cancellation) -> Self {
        Self {
            cancellation,
            ..Self::default()
        }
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
