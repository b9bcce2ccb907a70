//! The bus as it is cabled: segments, what joins them, the stations on them, and the findings there.
//!
//! `templates/report/bus.html` draws it as lists, which wrap to the page's width and break across printed pages.

mod cabling;
mod marks;

use crate::figures::{PA_BAUD, bit_rate, count};
use crate::report::streams::is_missed;
use cabling::{Medium, Segment};
use marks::{Mark, Marks};
use std::collections::BTreeMap;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::plan::{Master, MasterKind, Place, Plan, Slave};
use tokenplan_analysis::result::{ProfileResult, Subject};

/// With more segments than this that have nothing to show, like ones share a row.
const MAX_BARE_ROWS: usize = 8;

pub struct Diagram {
    pub summary: String,
    /// The marks that belong to no one station or segment.
    pub marks: Vec<Mark>,
    pub rows: Vec<Row>,
    pub legend: Vec<marks::Entry>,
    /// What is drawn without the plan saying so.
    pub assumptions: Vec<&'static str>,
}

/// A length of cable, or several alike.
#[derive(Default)]
pub struct Row {
    /// Its class in the style sheet.
    pub look: &'static str,
    /// The device through which it joins the rest.
    pub joint: Option<String>,
    pub name: String,
    pub facts: String,
    pub marks: Vec<Mark>,
    pub stations: Vec<StationBox>,
}

pub struct StationBox {
    pub address: u8,
    /// Empty if the plan gives none.
    pub name: String,
    pub is_master: bool,
    pub role: String,
    pub marks: Vec<Mark>,
    place: Place,
    /// The index of the segment that it names.
    segment: Option<usize>,
}

impl Diagram {
    pub fn of(plan: &Plan, analysis: &Analysis, chosen: &ProfileResult) -> Self {
        let baud = analysis.bus.as_ref().map(|bus| bus.baud);
        let is_pa = baud == Some(PA_BAUD.into());
        let segments = cabling::segments(plan, is_pa);
        let mut stations = stations(plan, chosen, &segments);
        let mut marks = Marks::of(plan, &analysis.findings);
        let streams = chosen.masters.iter().flat_map(|master| &master.streams);
        for stream in streams.filter(|stream| is_missed(stream)) {
            for code in analysis
                .check(Subject::Deadlines)
                .iter()
                .flat_map(|check| &check.findings)
            {
                marks.repeat(code, marks::place_of(&stream.path));
            }
        }
        for station in &mut stations {
            station.marks = marks.at(station.place, &station.label());
        }
        let summary = summary(baud, &stations);
        let has_link = stations.iter().any(|it| it.role.contains(LINK));

        // Masters and slaves that name no segment can only be on one of these.
        let homes: Vec<usize> = (0..segments.len())
            .filter(|&at| is_pa || segments[at].medium != Medium::Pa)
            .collect();
        let home = (homes.first().copied())
            .filter(|&at| homes.len() == 1 && !segments[at].medium.is_optical());
        let mut placed: BTreeMap<Option<usize>, Vec<StationBox>> = BTreeMap::new();
        for station in stations {
            (placed.entry(station.segment.or(home)).or_default()).push(station);
        }
        let unplaced = placed.remove(&None).unwrap_or_default();
        let assumptions = [
            (
                segments.is_empty(),
                "The plan states no segments, so all stations are drawn on one line, and its length and load are not checked.",
            ),
            (
                homes.is_empty() && !segments.is_empty(),
                "The plan states no DP segment, so the masters and the slaves that name no segment are drawn on one line.",
            ),
            (
                home.is_some() && segments.len() > 1,
                "The masters and the slaves that name no segment are drawn on the only DP segment.",
            ),
            (
                !unplaced.is_empty() && !homes.is_empty(),
                "The stations on the dotted line name no segment.",
            ),
            (
                homes.len() > 1 && !is_pa,
                "The plan does not say which segment joins which. They are listed in its order, and the figures take them all to lie in one line.",
            ),
            (has_link, "The PA bus behind a link has a plan of its own."),
            (
                true,
                "Stations are drawn by master and address, not in their order along the cable.",
            ),
        ];
        let first =
            (!unplaced.is_empty()).then(|| Row::unstated(unplaced, homes.is_empty(), is_pa));
        let rows = segments.iter().enumerate().map(|(at, segment)| {
            let marks = marks.at(Place::Segment(at), &segment.name);
            let stations = placed.remove(&Some(at)).unwrap_or_default();
            (
                segment,
                Row {
                    marks,
                    stations,
                    ..cabling::row(&[segment])
                },
            )
        });
        let rows = first.into_iter().chain(folded(rows.collect())).collect();
        Self {
            summary,
            rows,
            marks: marks.at(marks::WHOLE_BUS, "the whole bus"),
            legend: marks.legend(),
            assumptions: (assumptions.into_iter())
                .filter_map(|(applies, sentence)| applies.then_some(sentence))
                .collect(),
        }
    }
}

impl Row {
    fn unstated(stations: Vec<StationBox>, is_only_line: bool, is_pa: bool) -> Self {
        let (look, name, facts) = match (is_only_line, is_pa) {
            (true, true) => ("pa", "PA line", "cabling not stated"),
            (true, false) => ("copper", "DP line", "cabling not stated"),
            (false, _) => (
                "unplaced",
                "Not placed",
                "connected somewhere on the segments below",
            ),
        };
        Self {
            look,
            name: name.into(),
            facts: facts.into(),
            stations,
            ..Self::default()
        }
    }

    fn is_bare(&self) -> bool {
        self.stations.is_empty() && self.marks.is_empty()
    }
}

impl StationBox {
    fn label(&self) -> String {
        match (self.name.as_str(), self.is_master) {
            ("", true) => format!("master {}", self.address),
            ("", false) => format!("slave {}", self.address),
            (name, _) => name.into(),
        }
    }
}

/// Bare segments of one medium and joint take the row of the first of them, if there are many.
fn folded(rows: Vec<(&Segment, Row)>) -> Vec<Row> {
    let bare: Vec<&Segment> = (rows.iter())
        .filter_map(|(segment, row)| row.is_bare().then_some(*segment))
        .collect();
    let fold = |(segment, row): (&Segment, Row)| {
        if bare.len() <= MAX_BARE_ROWS || !row.is_bare() {
            return Some(row);
        }
        let alike: Vec<&Segment> = (bare.iter().copied())
            .filter(|other| (other.medium, other.joint) == (segment.medium, segment.joint))
            .collect();
        std::ptr::eq(alike[0], segment).then(|| cabling::row(&alike))
    };
    rows.into_iter().filter_map(fold).collect()
}

const LINK: &str = "DP/PA link";

/// The masters in the order of the token, each followed by its slaves.
fn stations(plan: &Plan, chosen: &ProfileResult, segments: &[Segment]) -> Vec<StationBox> {
    let mut masters: Vec<&Master> = plan.masters.iter().collect();
    masters.sort_by_key(|master| master.address);
    let has_several_polling = masters.iter().filter(|it| !it.slaves.is_empty()).count() > 1;
    let role =
        |roles: [Option<&str>; 2]| roles.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let mut stations = Vec::new();
    for master in masters {
        let kind = match master.kind {
            Some(MasterKind::Panel) => "panel",
            Some(MasterKind::ProgrammingDevice) => "programming device",
            _ => "master",
        };
        let is_slow = (chosen.rings.iter()).any(|rings| rings.slow.contains(&master.address));
        stations.push(StationBox {
            address: master.address,
            name: master.name.clone().unwrap_or_default(),
            is_master: true,
            role: role([Some(kind), is_slow.then_some("slow ring")]),
            marks: Vec::new(),
            place: master.place,
            segment: None,
        });
        let owner = has_several_polling.then(|| format!("of master {}", master.address));
        let mut slaves: Vec<&Slave> = master.slaves.iter().collect();
        slaves.sort_by_key(|slave| slave.address);
        stations.extend(slaves.into_iter().map(|slave| StationBox {
            address: slave.address,
            name: slave.name.clone().unwrap_or_default(),
            is_master: false,
            role: role([slave.link_delay.map(|_| LINK), owner.as_deref()]),
            marks: Vec::new(),
            place: slave.place,
            segment: (segments.iter()).position(|it| slave.segment.as_ref() == Some(&it.name)),
        }));
    }
    stations
}

fn summary(baud: Option<i64>, stations: &[StationBox]) -> String {
    let masters = stations.iter().filter(|it| it.is_master).count();
    let slaves = match stations.len() - masters {
        0 => String::new(),
        slaves => format!(" and {}", count(slaves, "slave")),
    };
    let rate = baud.map(|baud| format!(" at {}", bit_rate(&baud)));
    let token = match masters {
        ..=1 => "",
        _ => " The token goes round the masters by rising address.",
    };
    format!(
        "{}{slaves}{}.{token}",
        count(masters, "master"),
        rate.unwrap_or_default()
    )
}
