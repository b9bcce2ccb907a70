//! The voltage along the trunk of a PA segment, and at each device.

use super::plot::{Plot, Series};
use super::{Figure, Swatch};
use crate::report::pa::{self, Segment};

const DIAMOND: &str = "m-4 0l4 -4l4 4l-4 4z";
const CROSS: &str = "m-4 -4l8 8m0 -8l-8 8";
/// Room above the supply and below the lowest line.
const MARGIN_VOLTS: f64 = 0.5;

pub fn along_trunk(
    Segment {
        figures: segment,
        devices,
        ..
    }: &Segment,
) -> Option<Figure> {
    let volts = |millivolts: i64| millivolts as f64 / 1000.0;
    let (supply, end) = (segment.trunk.first()?, segment.trunk.last()?);
    let lowest = (segment.devices.iter())
        .filter_map(|device| device.millivolts)
        .fold(segment.least_millivolts.min(end.millivolts), i64::min);
    let highest = supply.millivolts.max(segment.least_millivolts);
    let mut canvas = Plot::new("Distance from the supply, m", "Voltage, V").canvas(
        &format!("Voltage along the trunk of {}", segment.name),
        (0.0, end.metres as f64),
        (
            (volts(lowest) - MARGIN_VOLTS).max(0.0),
            volts(highest) + MARGIN_VOLTS,
        ),
    );
    canvas.level("deadline", volts(segment.least_millivolts));
    let mut marks = vec![
        ("release", Swatch::Symbol(DIAMOND), "device"),
        ("deadline", Swatch::Line, "least"),
    ];
    let trunk = segment.trunk.iter();
    let trunk = trunk.map(|point| (point.metres as f64, volts(point.millivolts)));
    let (x, y) = (canvas.x, canvas.y);
    if devices.rows.iter().any(|row| row.is_missed) {
        marks.push(("lost", Swatch::Symbol(CROSS), "too low"));
    }
    // The devices go on top of the line.
    let mut figure = canvas.finish(&[Series::new("trunk", trunk)], &marks);
    for (device, row) in segment.devices.iter().zip(&devices.rows) {
        let Some((metres, millivolts)) = device.position_metres.zip(device.millivolts) else {
            continue;
        };
        let (class, outline) = if row.is_missed {
            ("lost", CROSS)
        } else {
            ("release", DIAMOND)
        };
        let voltage = pa::volts(millivolts);
        figure.with_tip(format!("{}: {voltage} V", device.name), false, |figure| {
            let at = (x.at(metres as f64), y.at(volts(millivolts)));
            figure.symbol(class, at, outline);
        });
    }
    Some(figure)
}
