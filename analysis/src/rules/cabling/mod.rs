//! What the cable and the devices allow: rates, lengths, stations, repeaters and optical rings.

pub mod baud_not_supported;
pub mod ring_needs_gap;
pub mod ring_needs_retries;
pub mod segment_too_crowded;
pub mod segment_too_long;
pub mod too_many_repeaters;

use super::cures::Remedy;
use super::{Cure, Flaw, Rule, Trial};

/// The fastest rate that suits every device and segment.
fn suitable_rate(trial: &Trial, rule: &Rule, flaw: &dyn Flaw) -> Cure {
    trial
        .best_of(rule, flaw, Remedy::rates_below(trial.network(), i64::MAX))
        .unwrap_or(Cure::in_words("No rate suits every device and segment."))
}
