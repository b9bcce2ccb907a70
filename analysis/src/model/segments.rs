//! Segments of cable and fibre, and the delay that they add.

use super::{Line, Supply, Ticks};

/// Signals travel about 200 m per µs, in copper and in glass.
const PER_METRE: Ticks = Ticks(15);
/// Allowances for one pass through a device, in bit times.
const REPEATER_BITS: i64 = 2;
const OPTICAL_MODULE_BITS: i64 = 6;

/// What a segment is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Medium {
    /// RS-485.
    Copper,
    /// A line of optical link modules.
    Fibre,
    /// A redundant ring of them.
    FibreRing,
    /// PROFIBUS PA: Manchester-coded and bus-powered.
    Mbp,
}

impl Medium {
    /// From one of the words that the field table allows.
    pub(crate) fn named(word: &str) -> Self {
        match word {
            "fibre" => Self::Fibre,
            "fibre_ring" => Self::FibreRing,
            "mbp" => Self::Mbp,
            _ => Self::Copper,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub path: String,
    pub name: String,
    pub medium: Medium,
    pub metres: Option<i64>,
    pub stations: Option<i64>,
    pub optical_modules: i64,
    /// Only a PA segment states one.
    pub supply: Supply,
}

fn optical_modules(segments: &[Segment]) -> i64 {
    segments.iter().map(|segment| segment.optical_modules).sum()
}

/// The repeaters from end to end if all segments lie in one line, which is the worst case.
/// Optical modules join segments as repeaters do.
pub(crate) fn repeaters_in_line(segments: &[Segment]) -> i64 {
    let copper = segments
        .iter()
        .filter(|segment| segment.medium == Medium::Copper)
        .count() as i64;
    (copper - optical_modules(segments).max(1)).max(0)
}

/// T_TD of that line.
pub(crate) fn line_delay(segments: &[Segment], bit: Ticks) -> Ticks {
    let metres: i64 = segments.iter().filter_map(|segment| segment.metres).sum();
    let devices = REPEATER_BITS * repeaters_in_line(segments)
        + OPTICAL_MODULE_BITS * optical_modules(segments);
    PER_METRE * metres + bit * devices
}

/// The slot time that Siemens prescribes for a network with a redundant optical ring: a + b·km + c·modules.
/// All fibre and all modules count, in a ring or not.
pub(crate) fn optical_ring_slot_time(segments: &[Segment], line: &Line) -> Ticks {
    let fibre = segments
        .iter()
        .filter(|segment| matches!(segment.medium, Medium::Fibre | Medium::FibreRing));
    let metres: i64 = fibre.filter_map(|segment| segment.metres).sum();
    let rule = line.defaults.optical_ring;
    let by_length = (rule.per_1000_km * metres + 999_999) / 1_000_000;
    line.bit * (rule.base + by_length + rule.per_module * optical_modules(segments))
}
