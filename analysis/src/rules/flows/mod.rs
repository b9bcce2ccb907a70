//! IP flows and the dispatcher's budget.

pub mod best_effort_crowded_out;
pub mod dispatcher_bypassed;
pub mod not_guaranteed;
pub mod offsets_not_pinned;
pub mod over_budget;
pub mod period_rounded;

use super::Facts;
use crate::result::DispatcherPlan;

/// The dispatcher's budget, if any traffic waits for its cycle.
fn used_dispatcher<'a>(facts: &'a Facts<'a>) -> Option<&'a DispatcherPlan> {
    let is_used = facts.chosen.system().used_dispatcher_cycle().is_some();
    facts.dispatcher.as_ref().filter(|_| is_used)
}
