//! Plans from lists in CSV files and workbooks. A file may hold several lists, each under its own header row.

pub mod columns;
mod entries;
pub mod grid;
mod header;
mod hidden;
mod placing;
pub mod title;
mod unplaced;

pub use grid::Book;
pub use unplaced::Unplaced;

use super::{Answers, Progress, Question, Subnet, clean_name};
use crate::formats::lists::LISTS;
use crate::problem::{Problem, Result};
use grid::{Grid, Row, letters};
use header::{Header, is_owned, join_headers};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};
use title::squeeze;
use tokenplan_analysis::PlanError;
use unplaced::Choices;

const MAX_ERRORS: usize = 200;
/// Rows within which a CSV file's first header must come.
const SNIFFED_ROWS: usize = 50;
const TOTALS: [&str; 7] = [
    "total",
    "totals",
    "grandtotal",
    "sum",
    "summe",
    "gesamt",
    "ergebnis",
];

#[derive(Default)]
struct Reader {
    subnet: Subnet,
    errors: Vec<PlanError>,
    unplaced: Vec<Unplaced>,
    masters: Vec<Value>,
    /// Each master's place in `masters`, by its address as JSON.
    places: HashMap<String, usize>,
    /// The other lists at the top of the plan.
    tables: BTreeMap<&'static str, Vec<Value>>,
    /// Whether some list has a column for the master.
    names_masters: bool,
    /// Whether there is a list of segments, for slaves to refer to.
    lists_segments: bool,
}

fn place_of(grid: &Grid, row: &Row) -> String {
    if grid.name.is_empty() {
        format!("row {}", row.number)
    } else {
        format!("sheet “{}”, row {}", grid.name, row.number)
    }
}

/// Each header of a sheet, with the index of its row.
fn headers_of(grid: &Grid, choices: &Choices) -> Vec<(usize, Header)> {
    let rows = || grid.rows.iter().enumerate();
    let headers: Vec<_> = rows()
        .filter_map(|(at, row)| Some((at, Header::of(row, choices)?)))
        .collect();
    // An address column will do where no list with a better header has begun.
    let before = headers.first().map_or(usize::MAX, |&(at, _)| at);
    let heads_numbers = |&(at, _): &(usize, &Row)| {
        at + 1 < before && grid.rows.get(at + 1).is_some_and(Row::has_number)
    };
    let weak = rows()
        .filter(heads_numbers)
        .find_map(|(at, row)| Some((at, Header::of_addresses(row, choices)?)));
    weak.into_iter().chain(headers).collect()
}

/// A Markdown fence, a rule under a header, or a comment.
fn is_stray(row: &Row) -> bool {
    row.lone_text().is_some_and(|text| {
        ["```", "~~~", "# ", "//"]
            .iter()
            .any(|start| text.starts_with(start))
    }) || row
        .filled()
        .all(|(_, cell)| cell.chars().all(|c| "-=_:+* ".contains(c)))
}

/// A row that is called a total, and whose numbers are the sums of those above it.
fn is_total(row: &Row, above: &[&Row]) -> bool {
    let number = |cell: &str| cell.replace(',', ".").parse::<f64>().ok();
    let is_sum = |(at, cell): (usize, &str)| {
        let sum: f64 = above.iter().filter_map(|row| number(row.cell(at))).sum();
        number(cell).is_none_or(|stated| (stated - sum).abs() < 0.01)
    };
    row.filled()
        .any(|(_, cell)| TOTALS.contains(&squeeze(cell).as_str()))
        && row.filled().all(is_sum)
}

impl Reader {
    fn refuse(&mut self, row: &str, column: usize, message: String) {
        self.errors.extend(
            (self.errors.len() < MAX_ERRORS)
                .then(|| PlanError::new(format!("{row}, column {}", letters(column)), message)),
        );
    }

    fn note(&mut self, note: String) {
        match self.subnet.notes.len() {
            ..MAX_ERRORS => self.subnet.notes.push(note),
            MAX_ERRORS => self
                .subnet
                .notes
                .push("More was left out than can be listed here.".into()),
            _ => {}
        }
    }

    fn leave_out(&mut self, row: &Row, place: &str) {
        let cells: Vec<&str> = row.filled().map(|(_, cell)| cell).collect();
        let text = clean_name(&cells.join(", ")).unwrap_or_default();
        let name = squeeze(&text);
        if name != "settings" && !LISTS.iter().any(|(list, _)| *list == name) {
            self.note(format!(
                "“{text}” ({place}) is no row of a list, and was left out."
            ));
        }
    }

    fn read(&mut self, grid: &Grid, headers: Vec<(usize, Header)>, choices: &Choices) {
        let Some(&(first, _)) = headers.first() else {
            if !grid.rows.is_empty() {
                self.note(format!(
                    "The sheet “{}” has no header row that we know, and was left out.",
                    grid.name
                ));
            }
            return;
        };
        for row in &grid.rows[..first] {
            self.leave_out(row, &place_of(grid, row));
        }
        let ends: Vec<usize> = headers
            .iter()
            .skip(1)
            .map(|&(at, _)| at)
            .chain([grid.rows.len()])
            .collect();
        for ((at, header), end) in headers.into_iter().zip(ends) {
            let mut body = Vec::new();
            for (index, row) in grid.rows.iter().enumerate().take(end).skip(at + 1) {
                let is_caption =
                    index + 1 == end && end < grid.rows.len() && row.lone_text().is_some();
                if is_caption || is_stray(row) {
                    self.leave_out(row, &place_of(grid, row));
                } else {
                    body.push(row);
                }
            }
            match self.masters_or(header, grid, at, choices) {
                Header::Settings { key, value } => {
                    for row in body {
                        self.setting(
                            row,
                            (key, value),
                            &place_of(grid, row),
                            grid.point_may_group,
                        );
                    }
                }
                Header::List { list, columns } => {
                    if let Some((last, above)) = body.split_last()
                        && last.has_number()
                        && is_total(last, above)
                    {
                        self.leave_out(last, &place_of(grid, last));
                        body.pop();
                    }
                    let columns =
                        self.place_columns(grid, &grid.rows[at], (list, columns), &body, choices);
                    for row in body {
                        self.list_row(
                            row,
                            (list, is_owned(list), &columns),
                            &place_of(grid, row),
                            grid.point_may_group,
                        );
                    }
                }
            }
        }
    }
}

/// Reads the lists of `subnet`, if it has any, with the columns that the user has named.
pub fn resolve(subnet: &Subnet, answers: &Answers) -> Result<Progress> {
    let Some(book) = &subnet.book else {
        return Ok(Progress::Plan(Box::new(subnet.clone())));
    };
    book.check_size()?;
    let choices = Choices::parse(&answers.column)?;
    let headers: Vec<_> = book
        .grids
        .iter()
        .map(|grid| headers_of(grid, &choices))
        .collect();
    if headers.iter().all(Vec::is_empty) {
        let expected = "This is not a STEP 7 or AutomationML export, and it has no header row with columns such as master, address, name and input_bytes. The template shows them all.";
        let file = subnet.plan["name"].as_str().unwrap_or_default();
        return Err(Problem::malformed(
            "",
            format!("{file}: {expected} {}", book.notes.join(" ")).trim_end(),
        ));
    }
    let names_masters = |(_, header): &(usize, Header)| {
        matches!(header, Header::List { list: "slaves", .. })
            && header.keys().any(|key| key == "master")
    };
    let mut reader = Reader {
        subnet: Subnet {
            plan: subnet.plan.as_object().cloned().unwrap_or_default().into(),
            notes: [&subnet.notes[..], &book.notes].concat(),
            ..Subnet::default()
        },
        names_masters: headers.iter().flatten().any(names_masters),
        lists_segments: headers.iter().flatten().any(|(_, header)| {
            matches!(
                header,
                Header::List {
                    list: "segments",
                    ..
                }
            )
        }),
        ..Reader::default()
    };
    for (grid, headers) in book.grids.iter().zip(headers) {
        reader.read(grid, headers, &choices);
    }
    reader
        .unplaced
        .retain(|column| column.could_matter || answers.can_be_asked);
    if !reader.unplaced.is_empty() {
        return Ok(Progress::Asks(Question::Columns(reader.unplaced)));
    }
    if !reader.errors.is_empty() {
        return Err(reader.errors.into());
    }
    for (list, rows) in reader.tables {
        reader.subnet.plan[list] = rows.into();
    }
    reader.subnet.plan["masters"] = reader.masters.into();
    // An exported plan comes back as it was.
    reader.subnet.settles_faults = reader.subnet.places.contains_key("format");
    Ok(Progress::Plan(Box::new(reader.subnet)))
}

/// The cells wait for `resolve`, since what they mean may depend on the user's answers.
fn unresolved(mut book: Book) -> Subnet {
    for grid in &mut book.grids {
        grid.rows = join_headers(std::mem::take(&mut grid.rows));
    }
    Subnet {
        plan: json!({}),
        book: Some(book),
        ..Subnet::default()
    }
}

pub fn from_workbook(bytes: &[u8]) -> Result<Subnet> {
    grid::workbook(bytes).map(unresolved)
}

/// The delimiter is the one under which a header comes soonest, or else the one that makes most cells.
pub fn from_csv(text: &str, note: Option<String>) -> Result<Subnet> {
    let opening = &text[..text.floor_char_boundary(1 << 16)];
    let first_header = |&delimiter: &u8| {
        let rows = grid::delimited(opening, delimiter, SNIFFED_ROWS)
            .map(|grid| grid.rows)
            .unwrap_or_default();
        let header = rows
            .iter()
            .find(|row| Header::of(row, &Choices::default()).is_some());
        let cells: usize = rows.iter().map(|row| row.cells.len()).sum();
        (
            header.map_or(u64::MAX, |row| row.number),
            std::cmp::Reverse(cells),
        )
    };
    let delimiter = b",;\t|"
        .iter()
        .copied()
        .min_by_key(first_header)
        .unwrap_or(b',');
    Ok(unresolved(Book {
        grids: vec![grid::delimited(text, delimiter, usize::MAX)?],
        notes: Vec::from_iter(note),
    }))
}

/// A query has the parameter `column` once, where a command may repeat it.
pub(super) fn one_text<'de, D: serde::Deserializer<'de>>(
    from: D,
) -> std::result::Result<Vec<String>, D::Error> {
    serde::Deserialize::deserialize(from).map(|text| vec![text])
}
