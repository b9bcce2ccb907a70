//! More errors or retries than the plan allows.

use super::case::Case;
use super::contradiction::{ContradictionKind as Kind, Evidence, Found, found};
use super::measurement::{Extreme, Peak};
use super::rows::MAX_RETRIES;
use crate::model::Micros;
use crate::plan::{Key, Path, Place};
use crate::result::BusParameters;
use crate::rules::words::count;
use serde_json::Value;

/// One character and the sync bits: no two errors that count apart are closer.
const ERROR_SPACING_BITS: i64 = 44;

pub(super) fn find(case: &Case, bus: &BusParameters) -> impl Iterator<Item = Found> {
    let errors = too_many_errors(case).map(found);
    errors.into_iter().chain(more_retries(case, bus).map(found))
}

struct TooManyErrors {
    seen: i64,
    allowed: i64,
    within: Extreme,
}

/// A plan without `faults` allows every poll all its retries, so no number of errors is too many.
fn too_many_errors(case: &Case) -> Option<TooManyErrors> {
    let (faults, measurement) = (case.plan.faults.as_ref()?, case.measurement);
    let interval = |key| {
        case.nanos(Place::Faults.field(key))
            .filter(|&nanos| nanos > 0)
    };
    let (errors, bursts) = (
        interval(Key::BitErrorInterval),
        interval(Key::BurstInterval),
    );
    let burst_bits = faults.burst_bits.unwrap_or(0);
    let allowed_in = |time: Micros| {
        let window = time
            .nanos()
            .saturating_add(measurement.resolution_us.nanos());
        let widened = window.saturating_add(measurement.nanos_of(burst_bits));
        let per_burst = burst_bits / ERROR_SPACING_BITS + 2;
        let in_bursts = bursts.map_or(0, |interval| {
            (widened / interval)
                .saturating_add(1)
                .saturating_mul(per_burst)
        });
        in_bursts.saturating_add(errors.map_or(0, |interval| (window / interval).saturating_add(1)))
    };
    (2..)
        .zip(&measurement.error_runs)
        .map(|(seen, &within)| TooManyErrors {
            seen,
            allowed: allowed_in(within.time_us),
            within,
        })
        .filter(|run| run.seen > run.allowed)
        .min_by_key(TooManyErrors::nanos_apart)
}

impl TooManyErrors {
    fn nanos_apart(&self) -> i64 {
        self.within.time_us.nanos() / (self.seen - 1)
    }
}

impl Evidence for TooManyErrors {
    fn kind(&self) -> Kind {
        Kind::TooManyErrors
    }

    fn path(&self) -> Path {
        Place::Faults.field(Key::BitErrorInterval)
    }

    fn at(&self) -> Option<Micros> {
        Some(self.within.at_us)
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "{} frames were damaged or lost within {}, and `faults` allows {}. Check the cable, its shield and its terminators.",
            self.seen, self.within.time_us, self.allowed
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        Some(format!("{} us", (self.nanos_apart() / 1000).max(1)).into())
    }
}

struct MoreRetries {
    master: u8,
    most: Peak,
    limit: i64,
}

fn more_retries(case: &Case, bus: &BusParameters) -> Option<MoreRetries> {
    let masters = case.measurement.masters.iter();
    let (master, most) = masters
        .filter_map(|master| Some((master.address, master.most_retries?)))
        .max_by_key(|(_, most)| most.count)?;
    let limit = bus.max_retries;
    (i64::from(most.count.min(MAX_RETRIES)) > limit).then_some(MoreRetries {
        master,
        most,
        limit,
    })
}

impl Evidence for MoreRetries {
    fn kind(&self) -> Kind {
        Kind::MoreRetries
    }

    fn path(&self) -> Path {
        Place::Bus.field(Key::MaxRetries)
    }

    fn at(&self) -> Option<Micros> {
        Some(self.most.at_us)
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "Master {} repeated a request {}, and the plan's retry limit is {}.",
            self.master,
            count(self.most.count, "time"),
            self.limit
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        Some(self.most.count.min(MAX_RETRIES).into())
    }
}
