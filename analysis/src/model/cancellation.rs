//! Stops work that nobody waits for any more.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A flag that stops an analysis from another thread. Clones share it.
///
/// A cancelled analysis never returns, so there is no half-finished result to mistake for a real one.
/// It unwinds instead, without running the panic hook, up to [`Cancellation::catch`]. So do not cancel
/// in a program that is built with `panic = "abort"`.
///
/// # Examples
/// ```
/// # use tokenplan_analysis::{Network, Options, analyze};
/// # let plan = serde_json::json!({"format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": [{"address": 5}]}]});
/// # let network = Network::from_plan(&plan).unwrap();
/// let options = Options::default();
/// options.cancellation.cancel();
/// assert!(options.cancellation.catch(|| analyze(&network, &options)).is_none());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// What a cancelled analysis unwinds with.
struct Cancelled;

impl Cancellation {
    /// Stops every analysis that has this flag in its options, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Runs `work`; `None` if an analysis in it was cancelled. Panics pass through.
    pub fn catch<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(value) => Some(value),
            Err(payload) if payload.is::<Cancelled>() => None,
            Err(panic) => resume_unwind(panic),
        }
    }

    /// Does not return once it is cancelled.
    pub(crate) fn poll(&self) {
        if self.0.load(Relaxed) {
            resume_unwind(Box::new(Cancelled));
        }
    }
}
