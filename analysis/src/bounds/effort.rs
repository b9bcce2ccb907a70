//! What one evaluation is for, and what it may draw on.

use super::{Budget, Explorations, Rotations};

/// What an evaluation is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    Tightest,
    /// The same, but a DP ring is explored no further than in a disturbance.
    Tuned,
    /// The same with less work, for the many rings of the disturbances: prices are not tuned, and a large ring gets W alone.
    Untuned,
    /// Only whether every deadline holds: bounds are tightened where they decide that, up to the first that fails.
    Verdict,
}

impl Goal {
    pub(super) fn is_tuned(self) -> bool {
        matches!(self, Self::Tightest | Self::Tuned)
    }
}

/// A step beyond the window W that the tightness benchmark can switch off. No promise of stability covers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refinement {
    /// Visit 0 is shorter than a whole visit.
    Blocking,
    /// Assume and confirm, with prices. Blocking, tuning and draining rest on it.
    Prices,
    /// Improving the first guesses at the prices.
    Tuning,
    /// The ring has too little traffic to pass a request over.
    Draining,

    /// Requests of one stream cannot all come at once.
    Backlog,
    /// Under edf, only requests that come before one starts can pass it.
    Releases,
    /// A linear program for each order of visits on a small DP ring.
    Rotations,
    /// Following all runs of a small DP ring.
    Exploring,
}

#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    pub goal: Goal,
    pub budget: &'a Budget,
    pub explorations: &'a Explorations,
    pub rotations: &'a Rotations,
    pub without: &'a [Refinement],
}

impl Effort<'_> {
    pub(super) fn uses(&self, refinement: Refinement) -> bool {
        !self.without.contains(&refinement)
    }
}
