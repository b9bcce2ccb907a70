//! Lays a draft out as groups of inputs and tables, by the field table.

use super::control::{Control, Group};
use super::draft::{Draft, join};
use super::noise::Noise;
use super::panel::LOAD_KEYS;
use super::session::Editing;
use super::status::Status;
use super::table::{self, Row, Table};
use crate::figures::count;
use crate::formats::features::Features;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use tokenplan_analysis::plan::as_text;
use tokenplan_analysis::plan::{FIELDS, Feature, Field, Kind};

/// With more rows than this in the plan, masters start folded.
const UNFOLDED_ROWS: usize = 60;

pub struct Master {
    pub group: Group,
    /// What a panel says of its traffic. Other masters have these among the folded fields.
    pub load: Vec<Control>,
    pub tables: Vec<Table>,
    /// Empty tables that most masters of its kind never need.
    pub spare_tables: Vec<Table>,
    pub is_open: bool,
}

impl Master {
    /// What it has, such as “6 slaves, 1 stream”.
    pub fn contents(&self) -> String {
        let filled = self.tables.iter().filter(|table| !table.rows.is_empty());
        let counts = filled.map(|table| count(table.rows.len(), table.noun()));
        counts.collect::<Vec<_>>().join(", ")
    }
}

pub struct FormView {
    pub plan: Group,
    pub bus: Group,
    pub noise: Noise,
    /// A PA bus is planned from its segments, so they come before the masters.
    pub leading_tables: Vec<Table>,
    pub masters: Vec<Master>,
    /// Sections and tables that most plans leave out.
    pub extras: Vec<Group>,
    pub extra_tables: Vec<Table>,
}

pub struct Layout<'a> {
    errors: HashMap<&'a str, String>,
    pub placeholders: &'a HashMap<String, String>,
    pub focus: &'a str,
    changed: HashSet<&'a str>,
    faults: HashSet<&'a str>,
    features: &'a Features,
}

impl<'a> Layout<'a> {
    pub fn new(
        status: &'a Status,
        placeholders: &'a HashMap<String, String>,
        session: &'a Editing,
    ) -> Self {
        let mut by_path: HashMap<&str, String> = HashMap::new();
        for error in &status.errors {
            by_path
                .entry(&error.path)
                .and_modify(|all| *all += &format!("; {}", error.message))
                .or_insert_with(|| error.message.clone());
        }
        Self {
            errors: by_path,
            placeholders,
            focus: &session.focus,
            changed: session.changed.iter().map(String::as_str).collect(),
            faults: status.faults().into_iter().collect(),
            features: &session.features,
        }
    }

    pub fn form(&self, draft: &Draft) -> FormView {
        let (noise, Draft(draft)) = (Noise::of(draft), draft);
        let section = |field: &Field| match field.kind {
            Kind::Section(fields) if self.features.shows(field) => Some(self.group(
                &draft[field.key],
                fields,
                field.key,
                field.label.into(),
                field.help,
            )),
            _ => None,
        };
        let (mut bus, extras): (Vec<Group>, Vec<Group>) = FIELDS
            .iter()
            .filter_map(section)
            .partition(|group| group.path == "bus");
        let (masters, extra_tables) = FIELDS
            .iter()
            .partition::<Vec<&Field>, _>(|field| field.key == "masters");
        let is_pa = |table: &Table| {
            table
                .columns
                .iter()
                .any(|it| it.feature == Some(Feature::Pa))
        };
        let (leading_tables, extra_tables) = extra_tables
            .into_iter()
            .filter_map(|field| self.table(draft, field, ""))
            .partition(is_pa);
        FormView {
            plan: self.group(draft, &FIELDS[1..], "", "Plan".into(), ""),
            bus: bus.remove(0),
            noise,
            masters: self.masters(draft, masters[0]),
            extras,
            leading_tables,
            extra_tables,
        }
    }

    fn masters(&self, draft: &Value, field: &'static Field) -> Vec<Master> {
        let Kind::Rows(fields) = field.kind else {
            return Vec::new();
        };
        let master = |(at, master): (usize, &Value)| {
            let path = format!("masters[{at}]");
            let title = format!(
                "Master {} {}",
                as_text(&master["address"]),
                as_text(&master["name"])
            );
            let polls_slaves = matches!(master["kind"].as_str(), None | Some("plc"));
            let is_needed = |table: &Table| {
                !table.rows.is_empty()
                    || table.error.is_some()
                    || table.has_focus
                    || table.field.key == "slaves"
                        && (polls_slaves || self.focus.starts_with(&table.path))
            };
            let (tables, spare_tables) = fields
                .iter()
                .filter_map(|field| self.table(master, field, &path))
                .partition(is_needed);
            let is_open = self
                .errors
                .keys()
                .chain([&self.focus])
                .chain(&self.changed)
                .any(|place| place.starts_with(&path));
            let mut group = self.group(master, fields, &path, title, "");
            let is_load =
                |control: &mut Control| !polls_slaves && LOAD_KEYS.contains(&control.field.key);
            Master {
                load: group.advanced.extract_if(.., is_load).collect(),
                group,
                tables,
                spare_tables,
                is_open,
            }
        };
        let mut masters: Vec<Master> = draft["masters"]
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .map(master)
            .collect();
        let rows: usize = masters
            .iter()
            .flat_map(|master| &master.tables)
            .map(|table| table.rows.len())
            .sum();
        let all_open = masters.len() == 1 || rows + masters.len() * 4 <= UNFOLDED_ROWS;
        masters
            .iter_mut()
            .for_each(|master| master.is_open |= all_open);
        masters
    }

    fn control(&self, parent: &Value, field: &'static Field, path: &str) -> Option<Control> {
        if matches!(field.kind, Kind::Section(_) | Kind::Rows(_)) || !self.features.shows(field) {
            return None;
        }
        let path = join(path, field.key);
        let default = || match field.key {
            "period" if path.contains("streams") => Some(as_text(&parent["deadline"])),
            "deadline" => Some(as_text(&parent["watchdog"])).filter(|watchdog| watchdog != "off"),
            "max_tsdr" => self.placeholders.get("bus.max_tsdr").cloned(),
            "diagnosis_bytes" => Some("244".into()),
            _ => None,
        };
        Some(Control {
            field,
            value: as_text(&parent[field.key]),
            placeholder: self
                .placeholders
                .get(&path)
                .cloned()
                .or_else(default)
                .unwrap_or_default(),
            error: self.errors.get(path.as_str()).cloned(),
            has_focus: path == self.focus,
            is_changed: self.changed.contains(path.as_str()),
            is_at_fault: self.faults.contains(path.as_str()),
            path,
        })
    }

    fn group(
        &self,
        value: &Value,
        fields: &'static [Field],
        path: &str,
        title: String,
        help: &'static str,
    ) -> Group {
        let (advanced, usual) = fields
            .iter()
            .filter_map(|field| self.control(value, field, path))
            .partition(Control::is_folded);
        Group {
            path: path.to_owned(),
            title,
            help,
            usual,
            advanced,
            error: self.errors.get(path).cloned(),
        }
    }

    fn table(&self, parent: &Value, field: &'static Field, path: &str) -> Option<Table> {
        let columns = match field.kind {
            Kind::Rows(fields) if self.features.shows(field) => {
                table::columns(fields, self.features)
            }
            _ => return None,
        };
        let path = join(path, field.key);
        let row = |(at, value): (usize, &Value)| {
            let path = format!("{path}[{at}]");
            Row {
                cells: columns
                    .iter()
                    .filter_map(|column| self.control(value, column, &path))
                    .collect(),
                error: self.errors.get(path.as_str()).cloned(),
                path,
            }
        };
        let rows = parent[field.key]
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .map(row)
            .collect();
        Some(Table {
            field,
            columns,
            rows,
            error: self.errors.get(path.as_str()).cloned(),
            has_focus: path == self.focus,
            path,
        })
    }
}
