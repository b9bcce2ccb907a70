//! More stations than a copper segment, or all of them together, can drive.

use crate::model::{Network, Segment};
use crate::result::Subject;
use crate::rules::requirements::rates::copper;
use crate::rules::words::count;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::error(
    "segment_too_crowded",
    "segment too crowded",
    Subject::Cabling,
    Design(detect),
);

const STATIONS_PER_SEGMENT: i64 = 32;

enum SegmentTooCrowded<'a> {
    One { segment: &'a Segment, stations: i64 },
    All { segments: i64, stations: i64 },
}

fn detect(network: &Network) -> Flaws<'_> {
    let stated = copper(network).filter_map(|segment| {
        let stations = segment
            .stations
            .filter(|&stations| stations > STATIONS_PER_SEGMENT)?;
        Some(SegmentTooCrowded::One { segment, stations })
    });
    let (segments, stations) = (
        copper(network).count() as i64,
        network.station_count() as i64,
    );
    // Each repeater takes a place on two segments.
    let is_short_of_places = segments == network.segments.len() as i64
        && segments > 0
        && stations + 2 * (segments - 1) > STATIONS_PER_SEGMENT * segments;
    flaws(stated.chain(is_short_of_places.then_some(SegmentTooCrowded::All { segments, stations })))
}

impl Flaw for SegmentTooCrowded<'_> {
    fn path(&self) -> String {
        match self {
            Self::One { segment, .. } => format!("{}.stations", segment.path),
            Self::All { .. } => "segments".into(),
        }
    }

    fn words(&self) -> String {
        let fault = match self {
            Self::One { segment, stations } => {
                format!("Segment “{}” has {stations} stations.", segment.name)
            }
            Self::All { segments, stations } => {
                format!(
                    "The plan's {stations} stations do not fit on its {}.",
                    count(segments, "segment")
                )
            }
        };
        format!(
            "{fault} A segment holds {STATIONS_PER_SEGMENT} stations, repeaters included: add a repeater and a segment."
        )
    }
}
