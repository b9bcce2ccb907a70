//! A plan's segments, and the device through which each joins the rest.

use super::Row;
use crate::figures::{count, first_names};
use tokenplan_analysis::plan::{self, Plan};

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Copper,
    Fibre,
    FibreRing,
    Pa,
}

impl Medium {
    pub fn is_optical(self) -> bool {
        matches!(self, Self::Fibre | Self::FibreRing)
    }
}

pub struct Segment {
    pub name: String,
    pub medium: Medium,
    pub joint: Option<&'static str>,
    metres: Option<i64>,
    stations: Option<i64>,
    optical_modules: i64,
}

pub fn segments(plan: &Plan, is_pa_bus: bool) -> Vec<Segment> {
    let segment = |row: &plan::Segment| {
        let medium = match row.medium {
            Some(plan::Medium::Fibre) => Medium::Fibre,
            Some(plan::Medium::FibreRing) => Medium::FibreRing,
            Some(plan::Medium::Mbp) => Medium::Pa,
            None if is_pa_bus => Medium::Pa,
            _ => Medium::Copper,
        };
        Segment {
            name: row.name.clone(),
            medium,
            joint: (medium == Medium::Pa).then_some("DP/PA coupler"),
            metres: row.length,
            stations: row.stations,
            optical_modules: row.optical_modules.unwrap_or(0),
        }
    };
    let mut segments: Vec<Segment> = plan.segments.iter().map(segment).collect();
    join_copper(&mut segments);
    segments
}

/// Names only what the media imply, since a plan does not say which segment joins which.
fn join_copper(segments: &mut [Segment]) {
    let has_fibre = segments.iter().any(|it| it.medium.is_optical());
    let mut copper: Vec<&mut Segment> = (segments.iter_mut())
        .filter(|it| it.medium == Medium::Copper)
        .collect();
    let (unjoined, joint) = match (has_fibre, copper.len()) {
        (false, _) => (1, "repeater"),
        (true, 1) => (0, "optical module"),
        (true, _) => (0, "repeater or optical module"),
    };
    for segment in copper.iter_mut().skip(unjoined) {
        segment.joint = Some(joint);
    }
}

/// The row of one segment, or of several with the same medium and joint.
pub fn row(alike: &[&Segment]) -> Row {
    let first = alike[0];
    let (look, medium) = match first.medium {
        Medium::Copper => ("copper", "copper"),
        Medium::Fibre => ("fibre", "fibre"),
        Medium::FibreRing => ("fibre ring", "redundant fibre ring"),
        Medium::Pa => ("pa", "PROFIBUS PA"),
    };
    let modules: i64 = alike.iter().map(|it| it.optical_modules).sum();
    let names: Vec<&str> = alike.iter().map(|it| it.name.as_str()).collect();
    let is_single = alike.len() == 1;
    let facts = [
        (!is_single).then(|| count(alike.len(), "segment")),
        Some(medium.to_owned()),
        Some(lengths(alike)),
        (modules > 0).then(|| count(modules, "optical module")),
        (first.stations.filter(|_| is_single)).map(|stations| count(stations, "station")),
    ];
    Row {
        look,
        joint: first.joint.map(|joint| match alike.len() {
            1 => joint.into(),
            several => format!("{several} × {joint}"),
        }),
        name: first_names(&names, 3),
        facts: facts.into_iter().flatten().collect::<Vec<_>>().join(", "),
        ..Row::default()
    }
}

fn lengths(alike: &[&Segment]) -> String {
    let stated = || alike.iter().filter_map(|segment| segment.metres);
    let Some((least, most)) = stated().min().zip(stated().max()) else {
        return "length not stated".into();
    };
    let each = match alike.len() {
        1 => "",
        all if all == stated().count() => " each",
        _ => " each where stated",
    };
    if least == most {
        format!("{most} m{each}")
    } else {
        format!("{least} to {most} m{each}")
    }
}
