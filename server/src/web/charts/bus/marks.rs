//! Numbers each kind of error and warning, and finds the stations and segments that it concerns.

use super::rows_of;
use crate::figures::first_names;
use crate::report::finding_titles::title;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use tokenplan_analysis::result::{Finding, Severity};

/// Stands for the path of a place.
pub const WHOLE_BUS: &str = "";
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
    /// For the path of each place, indices into `entries`.
    by_place: BTreeMap<String, BTreeSet<usize>>,
}

impl Marks {
    pub fn of(plan: &Value, findings: &[Finding]) -> Self {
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
            for path in paths(plan, finding) {
                marks.repeat(&finding.code, &path);
            }
        }
        marks
    }

    /// Puts the mark of `code`, if there is such a finding, at the place that holds `path`.
    pub fn repeat(&mut self, code: &str, path: &str) {
        let entry = self.entries.iter().position(|entry| entry.code == code);
        let place = self.by_place.entry(place_of(path).into()).or_default();
        place.extend(entry);
    }

    /// The marks of a place, which the legend then lists as `name`.
    pub fn at(&mut self, place: &str, name: &str) -> Vec<Mark> {
        let found = self.by_place.remove(place).unwrap_or_default();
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

/// The slave, master or segment that a path leads into.
fn place_of(path: &str) -> &str {
    let mut steps = path.split('.');
    match (steps.next(), steps.next()) {
        (Some(master), Some(slave)) if slave.starts_with("slaves[") => {
            &path[..master.len() + 1 + slave.len()]
        }
        (Some(row), _) if row.starts_with("masters[") || row.starts_with("segments[") => row,
        _ => WHOLE_BUS,
    }
}

/// A finding's own path, unless it speaks of slaves that this does not lead to.
fn paths(plan: &Value, finding: &Finding) -> Vec<String> {
    let row = finding.path.split('.').next().unwrap_or_default();
    let chain = tokenplan_analysis::plan::look_up(plan, row).filter(|_| row.starts_with("chains["));
    if let Some(chain) = chain {
        let ends = [&chain["input"], &chain["output"]];
        return slaves_where(plan, |slave| ends.contains(&&slave["address"]));
    }
    let mut paths = vec![finding.path.clone()];
    if finding.code == "watchdog_off" {
        let is_off = |text: &str| text.trim().eq_ignore_ascii_case("off");
        paths.extend(slaves_where(plan, |slave| {
            slave["watchdog"].as_str().is_some_and(is_off)
        }));
    }
    paths
}

fn slaves_where(plan: &Value, is_wanted: impl Fn(&Value) -> bool) -> Vec<String> {
    let mut paths = Vec::new();
    for (at, master) in rows_of(plan, "masters").iter().enumerate() {
        let slaves = rows_of(master, "slaves").iter().enumerate();
        let wanted = slaves.filter(|(_, slave)| is_wanted(slave));
        paths.extend(wanted.map(|(index, _)| format!("masters[{at}].slaves[{index}]")));
    }
    paths
}
