//! A plan as it stands in the form: every value as typed, blank rows included.

use crate::formats::document::MAX_PLAN_BYTES;
use serde_json::{Map, Value, json};
use std::collections::HashMap;
use tokenplan_analysis::plan::{FIELDS, Field, Kind};
use tokenplan_analysis::plan::{as_text, from_text};

const MAX_COPIES: usize = 125;
/// In all tables together: more than any valid plan has. Each takes over 2 kB as HTML.
const MAX_ROWS: usize = 12_000;

pub type Form = HashMap<String, String>;

pub fn join(path: &str, key: &str) -> String {
    if path.is_empty() {
        key.to_owned()
    } else {
        format!("{path}.{key}")
    }
}

#[derive(Clone)]
pub struct Draft(pub Value);

/// For each row of a plan, its path in the draft, where blank rows shift it.
pub type Origins = HashMap<String, String>;

impl Draft {
    /// Reads only the inputs that the field table names, so a form cannot make it build anything else.
    pub fn from_form(form: &Form) -> Self {
        fn section(form: &Form, fields: &[Field], path: &str) -> Value {
            let value = |field: &Field| {
                let path = join(path, field.key);
                let value = match field.kind {
                    Kind::Section(fields) => section(form, fields, &path),
                    Kind::Rows(fields) => {
                        let rows = (0..)
                            .map(|at| format!("{path}[{at}]"))
                            .take_while(|row| form.contains_key(&join(row, fields[0].key)));
                        rows.map(|row| section(form, fields, &row)).collect()
                    }
                    kind => from_text(
                        form.get(&path).filter(|text| !text.trim().is_empty())?,
                        kind,
                    ),
                };
                Some((field.key.to_owned(), value))
            };
            Value::Object(fields.iter().filter_map(value).collect())
        }
        Self(section(form, FIELDS, ""))
    }

    /// `None` if the form has no place for some of `document`.
    pub fn from_document(document: Value) -> Option<Self> {
        fn fits(value: &Value, kind: Kind) -> bool {
            match (kind, value) {
                (_, Value::Null) => true,
                (Kind::Section(fields), Value::Object(given)) => {
                    given.iter().all(|(key, value)| {
                        fields
                            .iter()
                            .any(|field| field.key == key && fits(value, field.kind))
                    })
                }
                (Kind::Rows(fields), Value::Array(rows)) => rows
                    .iter()
                    .all(|row| row.is_object() && fits(row, Kind::Section(fields))),
                (Kind::List(kind), Value::Array(items)) => {
                    items.iter().all(|item| fits(item, *kind))
                }
                (Kind::Section(_) | Kind::Rows(_), _) | (_, Value::Array(_) | Value::Object(_)) => {
                    false
                }
                _ => true,
            }
        }
        (document.is_object() && fits(&document, Kind::Section(FIELDS))).then_some(Self(document))
    }

    pub fn has_too_many_rows(&self) -> bool {
        fn rows(section: &Value) -> usize {
            let tables = section
                .as_object()
                .into_iter()
                .flat_map(Map::values)
                .filter_map(Value::as_array);
            tables
                .flatten()
                .filter(|row| row.is_object())
                .map(|row| 1 + rows(row))
                .sum()
        }
        rows(&self.0) > MAX_ROWS
    }

    /// The plan, without blank rows and sections.
    pub fn plan(&self) -> (Value, Origins) {
        fn prune(value: &Value, (from, to): (&str, &str), origins: &mut Origins) -> Option<Value> {
            match value {
                Value::Object(fields) => {
                    let kept = fields.iter().filter_map(|(key, value)| {
                        Some((
                            key.clone(),
                            prune(value, (&join(from, key), &join(to, key)), origins)?,
                        ))
                    });
                    Some(kept.collect::<Map<_, _>>())
                        .filter(|kept| !kept.is_empty() || to == "bus")
                        .map(Value::Object)
                }
                Value::Array(rows) => {
                    let mut kept = Vec::new();
                    for (at, row) in rows.iter().enumerate() {
                        let (from, to) = (format!("{from}[{at}]"), format!("{to}[{}]", kept.len()));
                        if let Some(row) = prune(row, (&from, &to), origins) {
                            kept.push(row);
                            origins.insert(to, from);
                        }
                    }
                    (!kept.is_empty() || to == "masters").then_some(Value::Array(kept))
                }
                Value::Null => None,
                plain => Some(plain.clone()),
            }
        }
        let mut origins = Origins::new();
        (
            prune(&self.0, ("", ""), &mut origins).unwrap_or_else(|| json!({})),
            origins,
        )
    }

    /// The rows of a table, made if need be; `None` if the plan format has no such table.
    pub fn rows(&mut self, table: &str) -> Option<(&mut Vec<Value>, &'static [Field])> {
        let (parent, key) = table.rsplit_once('.').unwrap_or(("", table));
        let columns = |fields: &'static [Field], key: &str| match fields
            .iter()
            .find(|field| field.key == key)?
            .kind
        {
            Kind::Rows(columns) => Some(columns),
            _ => None,
        };
        let (parent, fields) = match split_row(parent) {
            Some((outer, at)) => (self.0.get_mut(outer)?.get_mut(at)?, columns(FIELDS, outer)?),
            None => (parent.is_empty().then_some(&mut self.0)?, FIELDS),
        };
        let columns = columns(fields, key)?;
        let rows = parent.as_object_mut()?.entry(key).or_insert(Value::Null);
        if !rows.is_array() {
            *rows = json!([]);
        }
        Some((rows.as_array_mut()?, columns))
    }

    /// Adds a row, and returns the path of its first input.
    pub fn add(&mut self, table: &str) -> Option<String> {
        let address = self.free_addresses(0).next();
        let (rows, columns) = self.rows(table)?;
        rows.push(if table == "masters" {
            json!({"address": address})
        } else {
            json!({})
        });
        Some(format!("{table}[{}].{}", rows.len() - 1, columns[0].key))
    }

    /// Removes a row, and returns it with the path of the input that takes its place, or else of the table.
    pub fn remove(&mut self, row: &str) -> Option<(Value, String)> {
        let (table, at) = split_row(row)?;
        let (rows, columns) = self.rows(table)?;
        let removed = (at < rows.len()).then(|| rows.remove(at))?;
        Some((
            removed,
            rows.len().checked_sub(1).map_or(table.to_owned(), |last| {
                format!("{table}[{}].{}", at.min(last), columns[0].key)
            }),
        ))
    }

    /// Puts a removed row back, and returns the path of its first input.
    pub fn insert(&mut self, row: &str, value: Value) -> Option<String> {
        let (table, at) = split_row(row).filter(|_| value.is_object())?;
        let (rows, columns) = self.rows(table)?;
        let at = at.min(rows.len());
        rows.insert(at, value);
        Some(format!("{table}[{at}].{}", columns[0].key))
    }

    /// Adds `copies` rows like this one below it, with the next free addresses and numbered names.
    pub fn duplicate(&mut self, row: &str, copies: usize) -> Option<String> {
        let (table, at) = split_row(row).filter(|&(table, _)| table != "masters")?;
        let original = self.rows(table)?.0.get(at)?.clone();
        let mut addresses =
            self.free_addresses(as_text(&original["address"]).trim().parse().unwrap_or(0));
        let (rows, columns) = self.rows(table)?;
        let name = as_text(&original["name"]);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let (gap, first) = name[stem.len()..]
            .parse::<u32>()
            .map_or((" ", 2), |number| ("", u64::from(number) + 1));
        let taken: std::collections::HashSet<String> =
            rows.iter().map(|row| as_text(&row["name"])).collect();
        let mut names = (first..)
            .map(|number| format!("{stem}{gap}{number}"))
            .filter(|name| !taken.contains(name));
        let copy = |_| {
            let mut copy = original.clone();
            for (key, value) in copy.as_object_mut().into_iter().flatten() {
                match key.as_str() {
                    "address" => *value = addresses.next().into(),
                    "name" => *value = names.next().into(),
                    _ => {}
                }
            }
            copy
        };
        let room = MAX_PLAN_BYTES / original.to_string().len();
        rows.splice(
            at + 1..at + 1,
            (0..copies.clamp(1, MAX_COPIES).min(room))
                .map(copy)
                .collect::<Vec<_>>(),
        );
        Some(format!("{table}[{}].{}", at + 1, columns[0].key))
    }

    /// Unused station addresses, upwards from `start` and then from 1.
    pub fn free_addresses(&self, start: u8) -> impl Iterator<Item = u8> + use<> {
        let masters = self.0["masters"].as_array().into_iter().flatten();
        let stations = masters.flat_map(|master| {
            master["slaves"]
                .as_array()
                .into_iter()
                .flatten()
                .chain([master])
        });
        let taken: Vec<u8> = stations
            .filter_map(|station| as_text(&station["address"]).trim().parse::<u8>().ok())
            .collect();
        let start = start.clamp(1, 126);
        (start..126)
            .chain(1..start)
            .filter(move |address| !taken.contains(address))
    }
}

/// `masters[0].slaves[3]` as the table and the index.
pub fn split_row(row: &str) -> Option<(&str, usize)> {
    let (table, index) = row.strip_suffix(']')?.rsplit_once('[')?;
    Some((table, index.parse().ok()?))
}

/// A path of the plan as the form calls it.
pub fn in_draft(path: &str, origins: &Origins) -> String {
    let rows = path
        .rmatch_indices(']')
        .map(|(at, _)| path.split_at(at + 1));
    rows.filter_map(|(row, rest)| Some(format!("{}{rest}", origins.get(row)?)))
        .next()
        .unwrap_or_else(|| path.to_owned())
}
