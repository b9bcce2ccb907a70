//! The cells of a CSV file or a workbook, as text.

use crate::common::problem::{Problem, Result};
use crate::formats::import::{MAX_FILE_BYTES, archive};
use crate::formats::lists::FORMULA_STARTS;
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::io::Cursor;

const MAX_ROWS: usize = 20_000;
const MAX_COLUMNS: usize = 200;
const MAX_CELL_BYTES: usize = 60_000;

/// A row that has something in it.
pub struct Row {
    /// As a spreadsheet counts, from 1.
    pub number: u64,
    pub cells: Vec<String>,
}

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

pub fn workbook(bytes: &[u8]) -> Result<Vec<Grid>> {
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
    drop(parts);
    let unreadable = |error: calamine::XlsxError| {
        Problem::malformed("", format!("This workbook is damaged: {error}."))
    };
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let is_list = |sheet: &&calamine::Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet
    };
    let names: Vec<String> = book
        .sheets_metadata()
        .iter()
        .filter(is_list)
        .map(|sheet| sheet.name.clone())
        .collect();
    let (mut grids, mut rows_left, mut bytes_left) = (Vec::new(), MAX_ROWS, MAX_FILE_BYTES);
    if names.len() > MAX_COLUMNS {
        return Err(too_large());
    }
    for name in names {
        // Cell by cell, since one stray cell far away would make a whole range enormous.
        let mut reader = book.worksheet_cells_reader(&name).map_err(unreadable)?;
        let mut rows: Vec<Row> = Vec::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            let (number, column, text) = (
                u64::from(row) + 1,
                column as usize,
                cell_text(cell.get_value()),
            );
            if text.is_empty() {
                continue;
            }
            if rows.last().is_none_or(|last| last.number != number) {
                rows_left = rows_left.checked_sub(1).ok_or_else(too_large)?;
                rows.push(Row {
                    number,
                    cells: Vec::new(),
                });
            }
            bytes_left = bytes_left
                .checked_sub(text.len())
                .filter(|_| column < MAX_COLUMNS && text.len() <= MAX_CELL_BYTES)
                .ok_or_else(too_large)?;
            if let Some(Row { cells, .. }) = rows.last_mut() {
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = text;
            }
        }
        grids.push(Grid {
            name,
            rows,
            point_may_group: false,
        });
    }
    Ok(grids)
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
        DataRef::Error(error) => format!("(the error {error})"),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            "(a date or time of day)".into()
        }
    }
}
