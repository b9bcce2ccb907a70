//! The cells of a CSV file or a workbook, as text.

use super::{hidden, title::unit_of};
use crate::formats::import::{MAX_FILE_BYTES, archive};
use crate::formats::lists::FORMULA_STARTS;
use crate::problem::{Problem, Result};
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Cursor;

const MAX_ROWS: usize = 20_000;
const MAX_COLUMNS: usize = 200;
const MAX_CELL_BYTES: usize = 60_000;

// What stands in for a cell that has no value to read.
const NO_VALUE: &str = "(a formula with no stored value: open the workbook in a spreadsheet program, recalculate it and save it)";
const DATE: &str = "(a date or time of day)";
const ERROR: &str = "(the error ";

pub fn is_unreadable(cell: &str) -> bool {
    cell == NO_VALUE || cell == DATE || cell.starts_with(ERROR)
}

/// A column's name, from its index.
pub fn letters(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    let before = (column / 26).checked_sub(1).map(letters);
    format!("{}{letter}", before.unwrap_or_default())
}

fn is_number(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit())
}

/// A row that has something in it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    /// As a spreadsheet counts, from 1.
    pub number: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells that are not empty, each with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells
            .iter()
            .map(String::as_str)
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
    }

    pub fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    /// Its text, if that is all there is in the row.
    pub fn lone_text(&self) -> Option<&str> {
        let mut filled = self.filled();
        filled
            .next()
            .map(|(_, cell)| cell)
            .filter(|cell| filled.next().is_none() && !is_number(cell))
    }
}

/// The sheets of a file, and what the user should know about how they were read.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Book {
    pub grids: Vec<Grid>,
    pub notes: Vec<String>,
}

impl Book {
    /// For one that comes back from a form.
    pub fn check_size(&self) -> Result<()> {
        let rows = || self.grids.iter().flat_map(|grid| &grid.rows);
        if rows().count() > MAX_ROWS || rows().any(|row| row.cells.len() > MAX_COLUMNS) {
            return Err(too_large());
        }
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Grid {
    /// Empty for CSV.
    pub name: String,
    pub rows: Vec<Row>,
    /// Whether `1.500` could be fifteen hundred, as it can where the delimiter is a semicolon.
    pub point_may_group: bool,
}

fn too_large() -> Problem {
    Problem::malformed(
        "",
        format!(
            "A list may have at most {MAX_ROWS} rows and {MAX_COLUMNS} columns, of {} MiB in all.",
            MAX_FILE_BYTES >> 20
        ),
    )
}

/// Whether a cell's later lines look like rows of a list.
fn holds_rows(cell: &str, delimiter: u8) -> bool {
    cell.lines().skip(1).any(|line| {
        line.split(char::from(delimiter))
            .filter(|part| part.trim().parse::<u32>().is_ok())
            .count()
            >= 2
    })
}

/// Reads up to `limit` rows.
pub fn delimited(text: &str, delimiter: u8, limit: usize) -> Result<Grid> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n") + "\n";
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let (mut record, mut rows) = (csv::StringRecord::new(), Vec::new());
    while rows.len() < limit
        && reader
            .read_record(&mut record)
            .map_err(|error| Problem::malformed("", format!("This is not valid CSV: {error}.")))?
    {
        let used = record
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.trim().is_empty())
            .last()
            .map_or(0, |(last, _)| last + 1);
        if used > MAX_COLUMNS || rows.len() == MAX_ROWS {
            return Err(too_large());
        }
        let is_last = reader.position().byte() == text.len() as u64;
        let is_open = is_last
            && record
                .iter()
                .next_back()
                .is_some_and(|cell| cell.ends_with('\n'))
            && !text.trim_end().ends_with('"');
        // Only the whole text can tell, since an opening may end within a cell.
        if limit == usize::MAX && (is_open || record.iter().any(|cell| holds_rows(cell, delimiter)))
        {
            let line = record.position().map_or(1, csv::Position::line);
            return Err(Problem::malformed(
                "",
                format!(
                    "Row {line} opens a quotation mark that takes in the rows below it. Close it or remove it."
                ),
            ));
        }
        let unguarded = |cell: &str| {
            cell.strip_prefix('\'')
                .filter(|rest| rest.starts_with(FORMULA_STARTS))
                .unwrap_or(cell)
                .to_owned()
        };
        let cells = record
            .iter()
            .take(used)
            .map(|cell| unguarded(cell.trim()))
            .collect();
        rows.extend((used > 0).then_some(Row {
            number: reader.position().line() - 1,
            cells,
        }));
    }
    Ok(Grid {
        name: String::new(),
        rows,
        point_may_group: delimiter != b',',
    })
}

pub fn workbook(bytes: &[u8]) -> Result<Book> {
    // Unpacking it once within the budget shows that the reader's own unpacking is safe.
    let parts = archive::unpack(bytes, &mut { MAX_FILE_BYTES }, |_| true)?;
    if !parts
        .iter()
        .any(|part| part.name.eq_ignore_ascii_case("xl/workbook.xml"))
    {
        return Err(Problem::malformed(
            "",
            "This is a zip file, but not an .xlsx workbook. A zip of GSD files belongs with the devices.",
        ));
    }
    let (paths, awaits_calculation) = (
        hidden::sheet_paths(&parts),
        hidden::awaits_calculation(&parts),
    );
    let unreadable = |error: calamine::XlsxError| {
        Problem::malformed("", format!("This workbook is damaged: {error}."))
    };
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = book.sheets_metadata().to_vec();
    if sheets.len() > MAX_COLUMNS {
        return Err(too_large());
    }
    let (mut result, mut rows_left, mut bytes_left) = (Book::default(), MAX_ROWS, MAX_FILE_BYTES);
    for sheet in sheets
        .into_iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
    {
        let name = sheet.name;
        if sheet.visible != SheetVisible::Visible {
            result.notes.push(format!(
                "The sheet “{name}” is hidden, and was left out. Unhide it to have it read."
            ));
            continue;
        }
        let merges = book.merge_cells_by_sheet_name(&name).map_err(unreadable)?;
        // Cell by cell, since one stray cell far away would make a whole range enormous.
        let mut reader = book.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut rows = BTreeMap::new();
        while let Some(cell) = reader
            .next_cell_with_formula_metadata()
            .map_err(unreadable)?
        {
            let mut text = cell_text(&cell.value);
            let is_placeholder = awaits_calculation && (text.is_empty() || text == "0");
            if cell.formula.is_some() && (cell.value == DataRef::Empty || is_placeholder) {
                text = NO_VALUE.into();
            }
            if text.is_empty() {
                continue;
            }
            let (row, column) = cell.pos;
            if !rows.contains_key(&row) {
                rows_left = rows_left.checked_sub(1).ok_or_else(too_large)?;
            }
            let row = rows.entry(row).or_insert_with(|| Row {
                number: u64::from(row) + 1,
                cells: Vec::new(),
            });
            put(row, column as usize, &text, &mut bytes_left)?;
        }
        for merge in merges {
            spread(&mut rows, merge, &mut bytes_left)?;
        }
        let rows: Vec<Row> = rows.into_values().collect();
        if let Some(path) = paths.get(&name) {
            result
                .notes
                .extend(hidden::notes(&parts, path, &name, &rows));
        }
        result.grids.push(Grid {
            name,
            rows,
            point_may_group: false,
        });
    }
    Ok(result)
}

fn put(row: &mut Row, column: usize, text: &str, bytes_left: &mut usize) -> Result<()> {
    *bytes_left = bytes_left
        .checked_sub(text.len())
        .filter(|_| column < MAX_COLUMNS && text.len() <= MAX_CELL_BYTES)
        .ok_or_else(too_large)?;
    row.cells
        .resize(row.cells.len().max(column + 1), String::new());
    text.clone_into(&mut row.cells[column]);
    Ok(())
}

/// Gives a merged cell's value to each cell that it covers, in the rows that have something else in them.
fn spread(
    rows: &mut BTreeMap<u32, Row>,
    merge: calamine::Dimensions,
    bytes_left: &mut usize,
) -> Result<()> {
    let ((top, left), (bottom, right)) = (merge.start, merge.end);
    let Some(first) = rows
        .get(&top)
        .filter(|row| top <= bottom && !row.cell(left as usize).is_empty())
    else {
        return Ok(());
    };
    let text = first.cell(left as usize).to_owned();
    // A title across the sheet stays one cell.
    let is_title = first.lone_text().is_some() && unit_of(&text).is_none();
    let right = if is_title {
        left
    } else {
        right.min(MAX_COLUMNS as u32 - 1).max(left)
    };
    for (_, row) in rows.range_mut(top..=bottom) {
        for column in left..=right {
            put(row, column as usize, &text, bytes_left)?;
        }
    }
    Ok(())
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) => text.trim().to_owned(),
        DataRef::SharedString(text) => text.trim().to_owned(),
        DataRef::Int(number) => number.to_string(),
        // Fifteen digits, as a spreadsheet shows them, hide the error of binary fractions.
        DataRef::Float(number) => format!("{number:.14e}")
            .parse()
            .unwrap_or(*number)
            .to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Error(error) => format!("{ERROR}{error})"),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => DATE.into(),
    }
}
