//! The plan of a recorded bus.

use super::Subnet;
use crate::figures::BAUD_RATES;
use crate::formats::capture::{Recording, is_recording, lacks_baud, measure};
use crate::problem::{Problem, Result};
use std::io::Cursor;
use tokenplan_analysis::recording::plan_of;

/// Starts what stands in for a recording that is too large to hold in memory.
const CONDENSED: &[u8] = b"Tokenplan recording\0";

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(CONDENSED) || is_recording(bytes)
}

pub fn read(bytes: &[u8], baud: Option<u32>) -> Result<Subnet> {
    match bytes.strip_prefix(CONDENSED) {
        Some(json) => serde_json::from_slice(json)
            .map(|(plan, notes)| subnet((plan, notes)))
            .map_err(|_| Problem::malformed("", "The file is not a recording.")),
        None => plan(
            |baud| Recording::open(Cursor::new(bytes.to_vec()), baud),
            baud,
        )
        .map(subnet),
    }
}

/// Only what an import needs of a recording.
pub fn condense(open: impl Fn(Option<u32>) -> Result<Recording>) -> Result<Vec<u8>> {
    let json = serde_json::to_vec(&plan(open, None)?).map_err(Problem::internal)?;
    Ok([CONDENSED, &json].concat())
}

fn subnet((plan, notes): (serde_json::Value, Vec<String>)) -> Subnet {
    Subnet {
        plan,
        notes,
        ..Subnet::default()
    }
}

/// Stations and sizes do not depend on the rate, so a file without one is read now and the rate is asked for later.
fn plan(
    open: impl Fn(Option<u32>) -> Result<Recording>,
    baud: Option<u32>,
) -> Result<(serde_json::Value, Vec<String>)> {
    let problem = match open(baud) {
        Ok(recording) => return Ok(plan_of(&measure(recording)?)),
        Err(problem) if baud.is_none() && lacks_baud(&problem) => problem,
        Err(problem) => return Err(problem),
    };
    // At the fastest rate, no frame overlaps the next and no pause is taken for shorter than it was.
    let recording = open(BAUD_RATES.last().copied())?;
    if recording.has_wire_times {
        return Err(problem);
    }
    let (mut plan, notes) = plan_of(&measure(recording)?);
    if let Some(bus) = plan["bus"].as_object_mut() {
        bus.shift_remove("baud");
    }
    Ok((plan, notes))
}
