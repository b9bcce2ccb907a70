//! Numbers each kind of error and warning, and finds the stations and segments that it concerns.

use crate::figures::first_names;
use crate::report::findings::title;
use std::collections::{BTreeMap, BTreeSet};
use tokenplan_analysis::plan::{Key, Path, Place, Plan, Slave, Watchdog};
use tokenplan_analysis::result::{Finding, Severity};

pub const WHOLE_BUS: Place = Place::Plan;
const NAMED_PLACES: usize = 5;

#[derive(Clone)]
pub struct Mark {
    /// "E1" or "W2", so that colour is not needed to tell them apart.
    pub label: String,
    pub severity: &'static str,
    pub title: String,
}

/// A line of the legend.
pub struct Entry {
    pub mark: Mark,
    code: String,
    places: Vec<String>,
}

impl Entry {
    pub fn places(&self) -> String {
        first_names(&self.places, NAMED_PLACES)
    }
}

#[derive(Default)]
pub struct Marks {
    entries: Vec<Entry>,
    /// Indices into `entries`.
    by_place: BTreeMap<Place, BTreeSet<usize>>,
}

impl Marks {
    pub fn of(plan: &Plan, findings: &[Finding]) -> Self {
        let mut marks = Self::default();
        for finding in findings {
            let letter = match finding.severity {
                Severity::Error => 'E',
                Severity::Warning => 'W',
                _ => continue,
            };
            if marks.entries.iter().all(|entry| entry.code != finding.code) {
                marks.entries.push(Entry {
                    mark: Mark {
                        label: format!("{letter}{}", marks.entries.len() + 1),
                        severity: finding.severity.name(),
                        title: title(&finding.code),
                    },
                    code: finding.code.clone(),
                    places: Vec::new(),
                });
            }
            for place in places(plan, finding) {
                marks.repeat(&finding.code, place);
            }
        }
        marks
    }

    /// Puts the mark of `code`, if there is such a finding, at the station or segment that holds `place`.
    pub fn repeat(&mut self, code: &str, place: Place) {
        let entry = self.entries.iter().position(|entry| entry.code == code);
        let place = self.by_place.entry(drawn_at(place)).or_default();
        place.extend(entry);
    }

    /// The marks of a place, which the legend then lists as `name`.
    pub fn at(&mut self, place: Place, name: &str) -> Vec<Mark> {
        let found = self.by_place.remove(&place).unwrap_or_default();
        let mark = |index: usize| {
            self.entries[index].places.push(name.into());
            self.entries[index].mark.clone()
        };
        found.into_iter().map(mark).collect()
    }

    pub fn legend(self) -> Vec<Entry> {
        self.entries
    }
}

pub fn place_of(path: &str) -> Place {
    path.parse::<Path>().map_or(WHOLE_BUS, |path| path.place)
}

/// The slave, master or segment that a place lies in.
fn drawn_at(place: Place) -> Place {
    match place {
        Place::Slave(..) | Place::Segment(_) => place,
        _ => place.master().unwrap_or(WHOLE_BUS),
    }
}

/// A finding's own place, unless it speaks of slaves that this does not lead to.
fn places(plan: &Plan, finding: &Finding) -> Vec<Place> {
    let own = place_of(&finding.path);
    let slaves_where = |is_wanted: &dyn Fn(&Slave) -> bool| -> Vec<Place> {
        let wanted = plan.slaves().filter(|slave| is_wanted(slave));
        wanted.map(|slave| slave.place).collect()
    };
    if let Some(chain) = plan.chains.iter().find(|chain| chain.place == own) {
        return slaves_where(&|slave| [chain.input, chain.output].contains(&slave.address));
    }
    let mut places = vec![own];
    let is_off = plan
        .slave(own)
        .is_some_and(|slave| slave.watchdog == Watchdog::Off);
    if is_off && finding.path == own.field(Key::Watchdog).to_string() {
        places.extend(slaves_where(&|slave| slave.watchdog == Watchdog::Off));
    }
    places
}
