//! The plan as it was given, in the lists of its spreadsheet.

use crate::formats::export::plan::lists;
use serde_json::Value;
use tokenplan_analysis::plan::{Plan, as_text};

/// With only the columns that it uses.
pub struct List {
    pub name: &'static str,
    pub titles: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

pub fn lists_of(plan: &Plan) -> Vec<List> {
    let list = |(name, rows): (&'static str, Vec<Vec<Value>>)| {
        let (header, rows) = rows.split_first().filter(|(_, rows)| !rows.is_empty())?;
        let used: Vec<usize> = (0..header.len())
            .filter(|&column| rows.iter().any(|row| !row[column].is_null()))
            .collect();
        let cells = |row: &Vec<Value>| -> Vec<String> {
            used.iter().map(|&column| as_text(&row[column])).collect()
        };
        Some(List {
            name,
            titles: cells(header)
                .iter()
                .map(|it| it.replace('_', " "))
                .collect(),
            rows: rows.iter().map(cells).collect(),
        })
    };
    lists(plan).into_iter().filter_map(list).collect()
}
