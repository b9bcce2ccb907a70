//! Cells copied from a spreadsheet.

use super::draft::{Draft, split_row};
use super::table;
use crate::formats::features::Features;
use crate::formats::import::sheet::columns::cell;
use crate::formats::import::sheet::grid::delimited;
use crate::formats::import::sheet::title::ColumnTitle;
use crate::problem::{Problem, Result};
use serde_json::json;
use tokenplan_analysis::plan::Field;

/// Pastes at `target`: an input, from which it fills rightwards and downwards, or a table, to which it adds rows.
/// A header row names the columns instead. Returns the path of the first input of the last row.
pub fn paste(draft: &mut Draft, target: &str, text: &str, shown: &Features) -> Result<String> {
    let in_cell = target
        .rsplit_once('.')
        .and_then(|(row, key)| Some((split_row(row)?, key)))
        .filter(|((table, _), _)| *table != "masters");
    let table = in_cell.map_or(target, |((table, _), _)| table);
    let (rows, fields) = draft
        .rows(table)
        .filter(|_| table != "masters")
        .ok_or_else(|| Problem::not_found("table"))?;
    let first_row = in_cell.map_or(rows.len(), |((_, at), _)| at.min(rows.len()));
    let mut pasted = delimited(text, b'\t', usize::MAX)?.rows;
    let named = |text: &String| {
        let heading = ColumnTitle::of(text);
        fields
            .iter()
            .find_map(|field| Some((field, heading.unit_as(field)?)))
    };
    let header: Vec<Option<(&Field, Option<&str>)>> = pasted
        .first()
        .into_iter()
        .flat_map(|row| &row.cells)
        .map(named)
        .collect();
    let columns = if header.iter().flatten().count() >= 2 {
        let titles = pasted.remove(0).cells;
        let misspelt = titles
            .iter()
            .zip(&header)
            .filter(|(_, column)| column.is_none())
            .find_map(|(title, _)| Some((title, ColumnTitle::of(title).resembles(fields)?)));
        if let Some((title, field)) = misspelt {
            return Err(Problem::invalid(
                "",
                format!(
                    "There is no column `{title}`: did you mean `{}`?",
                    field.key
                ),
            ));
        }
        header
    } else {
        table::columns(fields, shown)
            .into_iter()
            .skip_while(|field| in_cell.is_some_and(|(_, key)| key != field.key))
            .map(|field| Some((field, None)))
            .collect()
    };
    if let Some(row) = pasted.iter().find(|row| row.cells.len() > columns.len()) {
        return Err(Problem::invalid(
            "",
            format!(
                "Row {} has more cells than there are columns to take them.",
                row.number
            ),
        ));
    }
    // Empty cells clear what they land on, but only as far as the copied block is wide.
    let width = text
        .lines()
        .map(|line| line.split('\t').count())
        .max()
        .unwrap_or(0);
    let end = first_row + pasted.len();
    rows.resize(rows.len().max(end), json!({}));
    for (row, pasted) in rows[first_row..].iter_mut().zip(pasted) {
        let cells = pasted
            .cells
            .iter()
            .map(String::as_str)
            .chain(std::iter::repeat(""))
            .take(width);
        for ((field, unit), text) in columns
            .iter()
            .zip(cells)
            .filter_map(|(column, text)| Some(((*column)?, text)))
        {
            // What cannot be read stays as it came, and is marked like anything typed.
            let read = cell(text, field, unit, false).unwrap_or_else(|_| text.into());
            row[field.key] = if text.is_empty() {
                serde_json::Value::Null
            } else {
                read
            };
        }
    }
    Ok(format!(
        "{table}[{}].{}",
        end.saturating_sub(1),
        fields[0].key
    ))
}
