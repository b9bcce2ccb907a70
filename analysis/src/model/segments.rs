//! Segments of cable and fibre, and the delay that they add.

use super::{Line, Ticks};

/// Signals travel about 200 m per µs, in copper and in glass.
const PER_METRE: Ticks = Ticks(15);
/// Allowances for one pass through a device, in bit times.
const REPEATER_BITS: i64 = 2;
const OPTICAL_MODULE_BITS: i64 = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Medium {
    Copper,
    Fibre,
    FibreRing,
}

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub path: String,
    pub name: String,
    pub medium: Medium,
    pub metres: Option<i64>,
    pub stations: Option<i64>,
    pub optical_modules: i64,
}

/// T_TD if all segments lie in one line, which is the worst case. Optical modules join segments as repeaters do.
pub(crate) fn line_delay(segments: &[Segment], bit: Ticks) -> Ticks {
    let copper = segments
        .iter()
        .filter(|segment| segment.medium == Medium::Copper)
        .count() as i64;
    let modules: i64 = segments.iter().map(|segment| segment.optical_modules).sum();
    let metres: i64 = segments.iter().filter_map(|segment| segment.metres).sum();
    PER_METRE * metres
        + bit * (REPEATER_BITS * (copper - modules.max(1)).max(0) + OPTICAL_MODULE_BITS * modules)
}

/// The slot time that Siemens prescribes for a redundant ring of optical link modules: a + b·km + c·modules.
pub(crate) fn optical_ring_slot_time(segment: &Segment, line: &Line) -> Option<Ticks> {
    if segment.medium != Medium::FibreRing {
        return None;
    }
    let rule = line.defaults.optical_ring?;
    let by_length = (rule.per_1000_km * segment.metres.unwrap_or(0) + 999_999) / 1_000_000;
    Some(line.bit * (rule.base + by_length + rule.per_module * segment.optical_modules))
}
