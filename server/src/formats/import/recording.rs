//! The plan of a recorded bus.

use super::Subnet;
use crate::figures::BAUD_RATES;
use crate::formats::capture::{Recording, is_recording, lacks_baud, measure};
use crate::problem::{Problem, Result};
use std::io::Cursor;
use tokenplan_analysis::recording::{Measurement, plan_of};

/// Starts what stands in for a recording that is too large to hold in memory.
const CONDENSED: &[u8] = b"Tokenplan recording\0";

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(CONDENSED) || is_recording(bytes)
}

pub fn read(bytes: &[u8], baud: Option<u32>) -> Result<Subnet> {
    match bytes.strip_prefix(CONDENSED) {
        Some(json) => serde_json::from_slice(json)
            .map_err(|_| Problem::malformed("", "The file is not a recording.")),
        None => plan(
            |baud| Recording::open(Cursor::new(bytes.to_vec()), baud),
            baud,
        ),
    }
}

/// Only what an import needs of a recording.
pub fn condense(open: impl Fn(Option<u32>) -> Result<Recording>) -> Result<Vec<u8>> {
    let json = serde_json::to_vec(&plan(open, None)?).map_err(Problem::internal)?;
    Ok([CONDENSED, &json].concat())
}

fn subnet(measurement: &Measurement) -> Subnet {
    let (plan, mut notes) = plan_of(measurement);
    let retries: u64 = measurement.slaves.iter().map(|slave| slave.retries).sum();
    let is_noisy = measurement.bad_frames > 0 || retries > 0;
    if is_noisy {
        notes.push("The recording has damaged frames or retries, so the plan lets every frame need its retries.".into());
    }
    Subnet {
        plan,
        notes,
        settles_faults: is_noisy,
        ..Subnet::default()
    }
}

/// Stations and sizes do not depend on the rate, so a file without one is read now and the rate is asked for later.
fn plan(open: impl Fn(Option<u32>) -> Result<Recording>, baud: Option<u32>) -> Result<Subnet> {
    let problem = match open(baud) {
        Ok(recording) => return Ok(subnet(&measure(recording)?)),
        Err(problem) if baud.is_none() && lacks_baud(&problem) => problem,
        Err(problem) => return Err(problem),
    };
    // At the fastest rate, no frame overlaps the next and no pause is taken for shorter than it was.
    let recording = open(BAUD_RATES.last().copied())?;
    if recording.has_wire_times {
        return Err(problem);
    }
    let mut subnet = subnet(&measure(recording)?);
    if let Some(bus) = subnet.plan["bus"].as_object_mut() {
        bus.shift_remove("baud");
    }
    Ok(subnet)
}
