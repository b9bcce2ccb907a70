//! Cures that change the length of the constant cycle.

use super::{Cure, describe_free_ttr, free_ttr};
use crate::assessment::Assessment;
use crate::assessment::cycle::{allowed_from, shortest_allowed};
use crate::assessment::range::has_safe_setting;
use crate::model::{Ticks, last_passing};
use crate::plan::Change;

/// The usual base of drives.
const ROUND_STEP: Ticks = Ticks(Ticks::MICROSECOND.0 * 125);

/// For a round that overruns: the shortest cycle that fits.
pub fn shortest(chosen: &Assessment) -> Option<Cure> {
    holding(chosen, shortest_allowed(chosen.system())?)
}

/// For a missed deadline: the longest cycle that keeps it, which leaves the most reserve.
pub fn shorter(chosen: &Assessment) -> Option<Cure> {
    let (system, present) = (chosen.system(), chosen.network().pace()?.cycle);
    let shortest = shortest_allowed(system)?;
    let after_steps = |steps: i64| {
        holding(
            chosen,
            allowed_from(system, shortest.max(ROUND_STEP * steps))?,
        )
    };
    after_steps(0)?;
    let too_many = present.ceil_div(ROUND_STEP);
    after_steps(last_passing(0, too_many, |steps| {
        after_steps(steps).is_some()
    }))
}

/// That cycle, if the plan holds with it.
fn holding(chosen: &Assessment, cycle: Ticks) -> Option<Cure> {
    let network = chosen.network();
    let with = |ttr_changes: Vec<Change>, ttr: &str| {
        let edits = Change::edits(&[ttr_changes, vec![Change::ConstantCycle(cycle.up())]].concat());
        let changed = network.edited(&edits)?;
        let regime = chosen.regime.moved_to(&changed);
        let holds = match changed.bus.ttr {
            Some(_) => Assessment::of(regime).meets_deadlines(),
            None => has_safe_setting(&regime),
        };
        let advice = format!(
            "The plan holds with a constant cycle of {}{ttr}.",
            cycle.up().in_full()
        );
        holds.then_some(Cure { advice, edits })
    };
    // A T_TR below the cycle would silence panels and laptops.
    let keeps_ttr = network.bus.ttr.is_some_and(|ttr| ttr > cycle);
    keeps_ttr
        .then(|| with(Vec::new(), ""))
        .flatten()
        .or_else(|| with(free_ttr(network), describe_free_ttr(network)))
}
