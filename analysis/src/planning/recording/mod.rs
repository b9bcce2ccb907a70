//! What a recording shows of a bus, and where that contradicts a plan.
//!
//! The caller reads the recording into a [`Measurement`]. [`contradictions`] holds a plan against it, and [`plan_of`] makes a plan of it.

mod case;
mod contradiction;
mod errors;
mod gaps;
mod measurement;
mod rows;
mod sizes;
mod stations;
mod timing;

pub use contradiction::{Contradiction, ContradictionKind};
pub use measurement::{
    AcyclicTraffic, Distribution, Extreme, MeasuredMaster, MeasuredSlave, Measurement, Peak,
    Transfer, TransferKind, bit_picos,
};
pub use rows::plan_of;

use crate::plan::Plan;
use crate::result::Analysis;
use case::Case;

/// Where the bus does not keep to `plan`, whose result is `analysis`.
///
/// Broken assumptions come first, then the times between polls that are above their bounds.
pub fn contradictions(
    measurement: &Measurement,
    plan: &Plan,
    analysis: &Analysis,
) -> Vec<Contradiction> {
    let case = Case::new(measurement, plan, analysis);
    let mut found = Vec::from_iter(timing::other_rate(&case));
    found.extend(stations::find(&case));
    found.extend(sizes::find(&case));
    if let Some(bus) = case.bus_at_same_rate {
        found.extend(timing::find(&case, bus));
        found.extend(errors::find(&case, bus));
        found.extend(gaps::find(&case, bus, &found));
    }
    let worded = found.iter().map(|it| Contradiction::of(&**it, &case));
    worded.collect()
}
