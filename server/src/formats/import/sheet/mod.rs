//! Plans from lists in CSV files and workbooks. A file may hold several lists, each under its own header row.

pub mod columns;
pub mod grid;

use super::{Subnet, merge};
use crate::common::problem::{Problem, Result};
use crate::formats::lists::{LISTS, fields_of, settings};
use columns::ColumnTitle;
use grid::{Grid, Row};
use serde_json::{Map, Value, json};
use std::collections::HashMap;
use tokenplan_analysis::PlanError;
use tokenplan_analysis::plan::Field;

const MAX_ERRORS: usize = 200;
/// Rows within which a CSV file's first header must come.
const SNIFFED_ROWS: usize = 50;

enum Column {
    Field(&'static Field, Option<&'static str>),
    Master,
    Ignored,
}

enum Header {
    Settings {
        key: usize,
        value: usize,
    },
    List {
        list: &'static str,
        is_owned: bool,
        columns: Vec<Column>,
    },
}

impl Header {
    /// A row is a header if it has no number in it, and names at least two columns of one list.
    fn of(row: &Row) -> Option<Self> {
        if row
            .cells
            .iter()
            .any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        {
            return None;
        }
        let headings: Vec<ColumnTitle> =
            row.cells.iter().map(|cell| ColumnTitle::of(cell)).collect();
        let position = |name: &str| headings.iter().position(|heading| heading.name == name);
        if let Some((key, value)) = position("setting").zip(position("value")) {
            return Some(Self::Settings { key, value });
        }
        let columns = |list: &str, is_owned: bool| -> Vec<Column> {
            let column = |heading: &ColumnTitle| match fields_of(list)
                .iter()
                .find(|field| heading.names(field))
            {
                Some(field) => Column::Field(field, heading.unit),
                None if is_owned
                    && ["master", "masteraddress"].contains(&heading.name.as_str()) =>
                {
                    Column::Master
                }
                None => Column::Ignored,
            };
            headings.iter().map(column).collect()
        };
        let matches = |columns: &[Column]| {
            columns
                .iter()
                .filter(|column| !matches!(column, Column::Ignored))
                .count()
        };
        // Of lists that fit equally, the first; but flows before streams, which must have a priority.
        let lists = [4, 2, 3, 1, 0]
            .map(|at| LISTS[at])
            .map(|(list, is_owned)| (list, is_owned, columns(list, is_owned)));
        let (list, is_owned, columns) = lists
            .into_iter()
            .max_by_key(|(.., columns)| matches(columns))?;
        (matches(&columns) >= 2).then_some(Self::List {
            list,
            is_owned,
            columns,
        })
    }
}

#[derive(Default)]
struct Reader {
    subnet: Subnet,
    errors: Vec<PlanError>,
    masters: Vec<Value>,
    /// Each master's place in `masters`, by its address as JSON.
    places: HashMap<String, usize>,
    segments: Vec<Value>,
    headers: usize,
}

fn letters(column: usize) -> String {
    let letter = |index: usize| char::from(b'A' + index as u8);
    (column / 26)
        .checked_sub(1)
        .map(letter)
        .into_iter()
        .chain([letter(column % 26)])
        .collect()
}

impl Reader {
    fn refuse(&mut self, row: &str, column: usize, message: String) {
        self.errors.extend(
            (self.errors.len() < MAX_ERRORS)
                .then(|| PlanError::new(format!("{row}, column {}", letters(column)), message)),
        );
    }

    fn read(&mut self, grid: &Grid) {
        let headers: Vec<Option<Header>> = grid.rows.iter().map(Header::of).collect();
        let mut current = None;
        for (at, row) in grid.rows.iter().enumerate() {
            let place = if grid.name.is_empty() {
                format!("row {}", row.number)
            } else {
                format!("sheet “{}”, row {}", grid.name, row.number)
            };
            let is_lone_text = row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1
                && !row.cells.concat().starts_with(|c: char| c.is_ascii_digit());
            let is_title = is_lone_text && headers.get(at + 1).is_some_and(Option::is_some);
            match (&headers[at], current) {
                (Some(header), _) => {
                    self.check_header(header, row, &place);
                    current = Some(header);
                }
                (None, Some(&Header::Settings { key, value })) => {
                    self.setting(row, (key, value), &place, grid.point_may_group, is_title)
                }
                (
                    None,
                    Some(Header::List {
                        list,
                        is_owned,
                        columns,
                    }),
                ) if !is_title => self.list_row(
                    row,
                    (list, *is_owned, columns),
                    &place,
                    grid.point_may_group,
                ),
                _ => {}
            }
        }
        if current.is_none() && !grid.name.is_empty() && !grid.rows.is_empty() {
            self.subnet.notes.push(format!(
                "The sheet “{}” has no header row that we know, and was left out.",
                grid.name
            ));
        }
    }

    fn check_header(&mut self, header: &Header, row: &Row, place: &str) {
        self.headers += 1;
        let Header::List { list, columns, .. } = header else {
            return;
        };
        let mut seen = Vec::new();
        for (at, (column, text)) in columns
            .iter()
            .zip(&row.cells)
            .enumerate()
            .filter(|(_, (_, text))| !text.is_empty())
        {
            let text = super::clean_name(text).unwrap_or_default();
            match (column, ColumnTitle::of(&text).resembles(fields_of(list))) {
                (Column::Field(field, _), _) if seen.contains(&field.key) => {
                    self.refuse(place, at, format!("`{}` has a column already", field.key))
                }
                (Column::Field(field, _), _) => seen.push(field.key),
                (Column::Ignored, Some(field)) => self.refuse(
                    place,
                    at,
                    format!("unknown column `{text}`: did you mean `{}`?", field.key),
                ),
                (Column::Ignored, None) if self.subnet.notes.len() < MAX_ERRORS => self
                    .subnet
                    .notes
                    .push(format!("The column “{text}” of the {list} was left out.")),
                _ => {}
            }
        }
    }

    fn setting(
        &mut self,
        row: &Row,
        (key, value): (usize, usize),
        place: &str,
        point_may_group: bool,
        is_title: bool,
    ) {
        let cell = |column: usize| row.cells.get(column).map_or("", String::as_str);
        let Some((path, field)) = settings()
            .into_iter()
            .find(|(path, _)| path.eq_ignore_ascii_case(cell(key)))
        else {
            return if !is_title {
                self.refuse(
                    place,
                    key,
                    "unknown setting: write a field of the plan, such as `bus.baud`".into(),
                )
            };
        };
        match columns::cell(cell(value), field.kind, None, point_may_group) {
            _ if cell(value).is_empty() => {}
            _ if self.subnet.places.contains_key(&path) => {
                self.refuse(place, key, format!("`{path}` is given twice"))
            }
            Ok(read) => {
                merge::set(&mut self.subnet.plan, &path, read);
                self.subnet
                    .places
                    .insert(path, format!("{place}, column {}", letters(value)));
            }
            Err(message) => self.refuse(place, value, message),
        }
    }

    fn list_row(
        &mut self,
        row: &Row,
        (list, is_owned, columns): (&str, bool, &[Column]),
        place: &str,
        point_may_group: bool,
    ) {
        let (mut fields, mut owner) = (Map::new(), Value::Null);
        for (at, text) in row
            .cells
            .iter()
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
        {
            let read = match columns.get(at) {
                Some(&Column::Field(field, unit)) => columns::cell(text, field.kind, unit, point_may_group)
                    .map(|value| drop(fields.insert(field.key.into(), value))),
                Some(Column::Master) => text
                    .parse::<f64>()
                    .ok()
                    .filter(|address| address.fract() == 0.0)
                    .map(|address| owner = (address as i64).into())
                    .ok_or("must be the master's address".into()),
                Some(Column::Ignored) => Ok(()),
                None => Err("has no header. A decimal comma in a comma-separated file needs quotes around it".into()),
            };
            read.unwrap_or_else(|message| self.refuse(place, at, message));
        }
        if fields.is_empty() {
            return;
        }
        if let Some(at) = columns
            .iter()
            .position(|column| matches!(column, Column::Master))
            .filter(|&at| row.cells.get(at).is_none_or(String::is_empty))
        {
            self.refuse(place, at, "needs the master's address".into());
        }
        let path = if list == "segments" {
            self.segments.push(fields.into());
            format!("segments[{}]", self.segments.len() - 1)
        } else if is_owned {
            let index = self.master(owner, place);
            let rows = self.masters[index]
                .as_object_mut()
                .map(|master| master.entry(list).or_insert(json!([])));
            let count = rows.and_then(Value::as_array_mut).map_or(0, |rows| {
                rows.push(fields.into());
                rows.len()
            });
            format!("masters[{index}].{list}[{}]", count - 1)
        } else {
            let index = self.master(
                fields.get("address").cloned().unwrap_or_else(|| "".into()),
                place,
            );
            self.masters[index]
                .as_object_mut()
                .into_iter()
                .zip([fields])
                .for_each(|(master, fields)| master.extend(fields));
            format!("masters[{index}]")
        };
        self.subnet.places.insert(path, place.to_owned());
    }

    fn master(&mut self, address: Value, place: &str) -> usize {
        *self.places.entry(address.to_string()).or_insert_with(|| {
            self.subnet.places.insert(
                format!("masters[{}].address", self.masters.len()),
                format!("{place}, the master's address"),
            );
            self.masters.push(json!({"address": address}));
            self.masters.len() - 1
        })
    }
}

fn plan_of(grids: &[Grid]) -> Result<Subnet> {
    let mut reader = Reader {
        subnet: Subnet {
            plan: json!({}),
            ..Subnet::default()
        },
        ..Reader::default()
    };
    grids.iter().for_each(|grid| reader.read(grid));
    if reader.headers == 0 {
        let expected = "This is not a STEP 7 or AutomationML export, and it has no header row with columns such as master, address, name and input_bytes. The template shows them all.";
        return Err(Problem::malformed("", expected));
    }
    if !reader.errors.is_empty() {
        return Err(reader.errors.into());
    }
    if !reader.segments.is_empty() {
        reader.subnet.plan["segments"] = reader.segments.into();
    }
    reader.subnet.plan["masters"] = reader.masters.into();
    Ok(reader.subnet)
}

pub fn from_workbook(bytes: &[u8]) -> Result<Subnet> {
    plan_of(&grid::workbook(bytes)?)
}

/// The delimiter is the one under which a header comes soonest.
pub fn from_csv(text: &str) -> Result<Subnet> {
    let opening = &text[..text.floor_char_boundary(1 << 16)];
    let first_header = |&delimiter: &u8| {
        let rows = grid::delimited(opening, delimiter, SNIFFED_ROWS)
            .map(|grid| grid.rows)
            .unwrap_or_default();
        rows.iter()
            .find(|row| Header::of(row).is_some())
            .map_or(u64::MAX, |row| row.number)
    };
    let delimiter = b",;\t|"
        .iter()
        .copied()
        .min_by_key(first_header)
        .unwrap_or(b',');
    plan_of(&[grid::delimited(text, delimiter, usize::MAX)?])
}
