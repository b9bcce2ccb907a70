//! PA segments and transparent couplers. See `docs/pa.md`.

pub mod coupler_parameters_too_short;
pub mod coupler_rate_unsupported;
pub mod current_too_high;
pub mod device_unplaced;
pub mod figures_missing;
pub mod segment_too_crowded;
pub mod segment_too_long;
pub mod spur_too_long;
pub mod voltage_too_low;

use super::Rule;
use super::rule::Detector;
use crate::model::Circuit;

/// The rules on what the plan leaves out of a segment share one code.
const fn not_checked(detector: Detector) -> Rule {
    Rule::warning("pa_not_checked", "PA segment not fully checked", detector)
}

/// Millivolts as volts, or microamps as milliamps.
fn thousandths(count: i64) -> f64 {
    count as f64 / 1000.0
}

/// The path of one of the segment's fields.
fn at(circuit: &Circuit, key: &str) -> String {
    format!("{}.{key}", circuit.segment.path)
}
