//! Turns the totals of STEP 7's *Cables* dialog into segments.

use super::records::{Key, Record};
use crate::formats::import::Subnet;
use crate::formats::rows::without_nulls;
use crate::problem::{Problem, Result};
use serde_json::{Value, json};

const RING: Key = ["OPTICAL_RING", "10046"];
/// What STEP 7 calculates with, and what was last typed into its dialog.
const REPEATERS: [Key; 2] = [["CNT_REPEATER", "2155"], ["DLG_CNT_REPEATER", "2167"]];
const OPTICAL_MODULES: [Key; 2] = [["CNT_OLM", "2158"], ["DLG_CNT_OLM", "2170"]];
const COPPER: [Key; 2] = [["CU_WIRE_LENGTH", "2156"], ["DLG_CU_WIRE_LENGTH", "2168"]];
const FIBRE: [Key; 2] = [["LWL_WIRE_LENGTH", "2157"], ["DLG_LWL_WIRE_LENGTH", "2169"]];
const MAX_DEVICES: u64 = 125;
const MAX_METRES: f64 = 1e6;

fn refusal(bus: &Record, key: Key, expected: &str) -> Problem {
    Problem::malformed(
        "",
        format!(
            "In the record at line {}, {} is not {expected}.",
            bus.line, key[0]
        ),
    )
}

fn count(bus: &Record, key: Key) -> Result<u64> {
    Some(bus.number(key)?.unwrap_or(0))
        .filter(|&count| count <= MAX_DEVICES)
        .ok_or_else(|| refusal(bus, key, &format!("a count of up to {MAX_DEVICES}")))
}

/// The dialog shows kilometres with three decimals, so a whole number is taken as metres.
fn metres(bus: &Record, key: Key) -> Result<u64> {
    let text = bus.value(key).unwrap_or("0").trim().replace(',', ".");
    let unit = if text.contains('.') { 1000.0 } else { 1.0 };
    text.parse::<f64>()
        .ok()
        .map(|length| (length * unit).round())
        .filter(|metres| (0.0..=MAX_METRES).contains(metres))
        .map(|metres| metres as u64)
        .ok_or_else(|| refusal(bus, key, "a length of up to 1000 km"))
}

#[derive(Default, PartialEq)]
struct Totals {
    repeaters: u64,
    optical_modules: u64,
    copper_metres: u64,
    fibre_metres: u64,
}

impl Totals {
    fn of(bus: &Record, column: usize) -> Result<Self> {
        Ok(Self {
            repeaters: count(bus, REPEATERS[column])?,
            optical_modules: count(bus, OPTICAL_MODULES[column])?,
            copper_metres: metres(bus, COPPER[column])?,
            fibre_metres: metres(bus, FIBRE[column])?,
        })
    }

    fn in_words(&self) -> String {
        format!(
            "repeaters: {}, optical modules: {}, copper: {} m, fibre: {} m",
            self.repeaters, self.optical_modules, self.copper_metres, self.fibre_metres
        )
    }

    /// Each optical module has a copper segment, and each repeater adds one: that is how a plan counts repeaters.
    fn segments(&self, is_ring: bool) -> Vec<Value> {
        let stated = |figure: u64| Some(figure).filter(|&figure| figure > 0);
        let mut segments = Vec::new();
        if self.repeaters + self.copper_metres > 0 {
            let pieces = self.repeaters + self.optical_modules.max(1);
            segments.extend((0..pieces).map(|at| {
                let length = stated((self.copper_metres + at) / pieces);
                json!({"name": format!("Copper {}", at + 1), "medium": "copper", "length": length})
            }));
        }
        if is_ring || self.optical_modules + self.fibre_metres > 0 {
            let (name, medium) = if is_ring {
                ("Optical ring", "fibre_ring")
            } else {
                ("Fibre", "fibre")
            };
            segments.push(json!({"name": name, "medium": medium, "length": stated(self.fibre_metres), "optical_modules": stated(self.optical_modules)}));
        }
        segments.into_iter().map(without_nulls).collect()
    }
}

/// The segments for devices whose cable lengths are unknown.
pub fn segments_for(repeaters: u64, optical_modules: u64, is_ring: bool) -> Option<Vec<Value>> {
    let totals = Totals {
        repeaters,
        optical_modules,
        ..Totals::default()
    };
    (repeaters.max(optical_modules) <= MAX_DEVICES).then(|| totals.segments(is_ring))
}

pub fn add(subnet: &mut Subnet, bus: &Record) -> Result<()> {
    let (totals, typed, is_ring) = (Totals::of(bus, 0)?, Totals::of(bus, 1)?, bus.is_on(RING)?);
    let segments = totals.segments(is_ring);
    if !segments.is_empty() {
        subnet.plan["segments"] = segments.into();
        subnet.notes.push(format!(
            "The segments come from the project's totals ({}). Check the lengths against its Cables dialog, since the file gives no unit. Copper is shared out evenly: enter the real lengths and stations to have each segment checked.",
            totals.in_words()
        ));
    }
    if is_ring && (totals.optical_modules == 0 || totals.fibre_metres == 0) {
        subnet.notes.push("The optical ring lacks its length or its number of modules. Enter both, or the slot time that it needs comes out too short.".into());
    }
    if typed != totals && typed != Totals::default() {
        subnet.notes.push(format!(
            "The project's Cables dialog holds figures that STEP 7 does not calculate with ({}). If they are true, enter them as segments.",
            typed.in_words()
        ));
    }
    Ok(())
}
