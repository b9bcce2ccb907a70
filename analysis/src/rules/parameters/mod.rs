//! The values that go into the master.

pub mod below_profile;
pub mod delay_outside_step7;
pub mod hsa_needlessly_high;
pub mod hsa_too_low;
pub mod nonstandard_baud;
pub mod own_idle_time_too_short;
pub mod retries_outside_step7;
pub mod slave_interval_undercut;
pub mod slot_time_outside_step7;
pub mod slot_time_too_short;
pub mod ttr_outside_step7;
pub mod watchdog_outside_step7;

use super::rule::Detector;
use super::{Rule, Search};

/// The rules on what STEP 7 accepts share one code.
const fn outside_step7_range(detector: Detector) -> Rule {
    Rule::warning(
        "outside_step7_range",
        "outside what STEP 7 accepts",
        detector,
    )
    .with_search(Search::ForEach)
    .binding_cures()
}
