//! How the PA figures read, in pages and in the terminal. Voltages and limits round down, and loads up.

use super::table::{Row, Table};
use crate::figures::{PA_BAUD, Show, count};
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{PaDevice, PaLink, PaResult, PaSegment};

const UNKNOWN: &str = "not given";

pub struct Segment {
    pub name: String,
    /// How many more devices fit, and why no more.
    pub room: String,
    pub note: String,
    pub checks: [Check; 5],
    /// A row for each device of `figures`.
    pub devices: Table,
    pub figures: PaSegment,
}

impl Segment {
    pub fn all_of(analysis: &Analysis) -> Vec<Self> {
        let is_coupled = (analysis.bus.as_ref()).is_some_and(|bus| bus.baud != i64::from(PA_BAUD));
        let segment = |segment: &PaSegment| Self {
            name: segment.name.clone(),
            room: room(segment),
            note: note(segment, is_coupled),
            checks: checks(segment),
            devices: device_table(segment),
            figures: segment.clone(),
        };
        (analysis.pa.iter().flat_map(|pa| &pa.segments))
            .map(segment)
            .collect()
    }
}

fn note(segment: &PaSegment, is_coupled: bool) -> String {
    let reach = segment.reach_metres.map(|reach| {
        format!(" With all present devices at the far end, the voltage alone would last for a trunk of {reach} m.")
    });
    let coupler = if is_coupled {
        " The segment is behind a transparent coupler, so enter the bus parameters of this report, not a tool's DP defaults."
    } else {
        ""
    };
    format!(
        "A further device is counted at the far end, with the largest current, spur and frames that the segment has.{}{coupler} These checks are no proof of intrinsic safety.",
        reach.unwrap_or_default()
    )
}

/// The age of values that cross a DP/PA link.
pub struct Links {
    /// What to carry over from a PA plan to the DP plan.
    pub advice: Option<String>,
    /// Each link with the time behind it, that between its polls, and their sum, in ms.
    pub rows: Vec<[String; 4]>,
}

impl Links {
    pub fn of(pa: &PaResult) -> Option<Self> {
        let row = |link: &PaLink| {
            [
                format!("{} {}", link.address, link.name),
                link.link_delay_us.ms_up(),
                link.between_polls_us.ms_up(),
                link.age_us.ms_up(),
            ]
        };
        let links = Self {
            advice: link_advice(pa),
            rows: pa.links.iter().map(row).collect(),
        };
        (links.advice.is_some() || !links.rows.is_empty()).then_some(links)
    }
}

/// One limit of a segment.
pub struct Check {
    pub name: &'static str,
    pub planned: String,
    pub limit: String,
    /// `None` if a figure is missing.
    holds: Option<bool>,
}

impl Check {
    pub fn fails(&self) -> bool {
        self.holds == Some(false)
    }

    pub fn verdict(&self) -> &'static str {
        match self.holds {
            Some(true) => "✓ holds",
            Some(false) => "✗ fails",
            None => "not checked",
        }
    }
}

fn checks(segment: &PaSegment) -> [Check; 5] {
    let devices = || segment.devices.iter();
    let lowest = devices().filter_map(|device| device.millivolts).min();
    let spur = devices()
        .map(|device| device.spur_metres)
        .max()
        .unwrap_or(0);
    let is_too_long = segment.total_metres > segment.total_limit_metres;
    let reserve = match segment.reserve_microamps {
        0 => String::new(),
        reserve => format!(", with {} mA for one fault", milliamps(reserve)),
    };
    [
        Check {
            name: "Current",
            planned: format!("{} mA{reserve}", milliamps(segment.microamps)),
            limit: (segment.supply_microamps).map_or(UNKNOWN.into(), |most| {
                format!("at most {} mA", milliamps(most))
            }),
            holds: segment
                .supply_microamps
                .map(|most| segment.microamps <= most),
        },
        Check {
            name: "Lowest voltage",
            planned: lowest.map_or("unknown".into(), |lowest| format!("{} V", volts(lowest))),
            limit: format!("at least {} V", volts(segment.least_millivolts)),
            holds: lowest.map(|lowest| lowest >= segment.least_millivolts),
        },
        Check {
            name: "Trunk and spurs",
            planned: (segment.trunk_metres)
                .map_or(UNKNOWN.into(), |_| format!("{} m", segment.total_metres)),
            limit: format!("at most {} m", segment.total_limit_metres),
            holds: (is_too_long || segment.trunk_metres.is_some()).then_some(!is_too_long),
        },
        Check {
            name: "Longest spur",
            planned: format!("{spur} m"),
            limit: format!("at most {} m", segment.spur_limit_metres),
            holds: Some(spur <= segment.spur_limit_metres),
        },
        Check {
            name: "Stations, with the coupler",
            planned: segment.stations.to_string(),
            limit: format!("at most {}", segment.station_limit),
            holds: Some(segment.stations <= segment.station_limit),
        },
    ]
}

pub fn volts(millivolts: i64) -> String {
    format!("{}.{:02}", millivolts / 1000, millivolts % 1000 / 10)
}

fn milliamps(microamps: i64) -> String {
    (microamps as f64 / 1000.0).to_string()
}

fn device_table(segment: &PaSegment) -> Table {
    let row = |device: &PaDevice| {
        let name = format!("{} {}", device.address, device.name);
        Row::of([name].into_iter().chain(device_figures(device)))
            .missed_if(is_starved(device, segment))
    };
    let titles = ["Position, m", "Spur, m", "Current, mA", "Voltage, V"];
    Table::new(&["Device"], &titles, segment.devices.iter().map(row))
}

fn device_figures(device: &PaDevice) -> [String; 4] {
    [
        (device.position_metres).map_or("far end".into(), |metres| metres.to_string()),
        device.spur_metres.to_string(),
        milliamps(device.microamps),
        device.millivolts.map_or("–".into(), volts),
    ]
}

fn is_starved(device: &PaDevice, segment: &PaSegment) -> bool {
    (device.millivolts).is_some_and(|millivolts| millivolts < segment.least_millivolts)
}

fn room(segment: &PaSegment) -> String {
    let fit = match segment.more_devices {
        0 => "No more devices fit".into(),
        more => format!("There is room for {}", count(more, "more device")),
    };
    let unchecked: Vec<&str> = segment
        .unchecked
        .iter()
        .map(|limit| limit.words())
        .collect();
    let caveat = if unchecked.is_empty() {
        String::new()
    } else {
        format!(" That leaves out {}.", unchecked.join(" and "))
    };
    format!(
        "{fit}; the first limit is {}.{caveat}",
        segment.first_limit.words()
    )
}

fn link_advice(pa: &PaResult) -> Option<String> {
    let disturbed = (pa.disturbed_link_delay_us)
        .map_or("has no bound".into(), |delay| format!("can reach {delay}"));
    Some(format!(
        "If this bus is behind a link, enter {} as the link's delay (link_delay) in the DP plan: no value in the link is older than that. In a disturbance of this bus it {disturbed}.",
        pa.link_delay_us?
    ))
}
