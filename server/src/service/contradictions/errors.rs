//! More errors or retries than the plan allows.

use super::{Case, Contradiction};
use crate::figures::count;
use crate::formats::capture::plan::MAX_RETRIES;
use tokenplan_analysis::Micros;
use tokenplan_analysis::result::BusParameters;

/// One character and the sync bits: no two errors that count apart are closer.
const ERROR_SPACING_BITS: i64 = 44;

pub fn find(case: &Case, bus: &BusParameters) -> impl Iterator<Item = Contradiction> {
    too_many_errors(case)
        .into_iter()
        .chain(more_retries(case, bus))
}

/// A plan without `faults` allows every poll all its retries, so no number of errors is too many.
fn too_many_errors(case: &Case) -> Option<Contradiction> {
    let (faults, measurement) = (&case.plan["faults"], case.measurement);
    faults.as_object()?;
    let interval = |key: &str| case.nanos(&faults[key]).filter(|&nanos| nanos > 0);
    let (errors, bursts) = (interval("bit_error_interval"), interval("burst_interval"));
    let burst_bits = faults["burst_bits"].as_i64().unwrap_or(0);
    let allowed_in = |time: Micros| {
        let window = time
            .nanos()
            .saturating_add(measurement.resolution_us.nanos());
        let widened = window.saturating_add(measurement.nanos_of(burst_bits));
        let per_burst = burst_bits / ERROR_SPACING_BITS + 2;
        let in_bursts = bursts.map_or(0, |interval| {
            (widened / interval + 1).saturating_mul(per_burst)
        });
        in_bursts.saturating_add(errors.map_or(0, |interval| window / interval + 1))
    };
    let (seen, run) = (2..)
        .zip(&measurement.error_runs)
        .filter(|&(seen, run)| seen > allowed_in(run.time_us))
        .min_by_key(|&(seen, run)| run.time_us.nanos() / (seen - 1))?;
    let message = format!(
        "{seen} frames were damaged or lost within {}, and `faults` allows {}. Check the cable, its shield and its terminators.",
        run.time_us,
        allowed_in(run.time_us)
    );
    let micros = (run.time_us.nanos() / (seen - 1) / 1000).max(1);
    let found = Contradiction::new(
        "too_many_errors",
        "faults.bit_error_interval",
        run.at_us,
        message,
    );
    Some(found.set_to(format!("{micros} us")))
}

fn more_retries(case: &Case, bus: &BusParameters) -> Option<Contradiction> {
    let masters = case.measurement.masters.iter();
    let (address, most) = masters
        .filter_map(|master| Some((master.address, master.most_retries?)))
        .max_by_key(|(_, most)| most.count)
        .filter(|(_, most)| i64::from(most.count.min(MAX_RETRIES)) > bus.max_retries)?;
    let message = format!(
        "Master {address} repeated a request {}, and the plan's retry limit is {}.",
        count(most.count, "time"),
        bus.max_retries
    );
    let found = Contradiction::new("more_retries", "bus.max_retries", most.at_us, message);
    Some(found.set_to(most.count.min(MAX_RETRIES)))
}
