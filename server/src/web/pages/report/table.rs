//! Lays out a table of a report.

use super::typeset;
use crate::report::table::{Row, Table};
use askama::Template;

#[derive(Template)]
#[template(path = "report/table.html")]
pub struct TableView<'a> {
    table: &'a Table,
    pub(super) rows: &'a [Row],
    /// The page to which a row's name leads, for its worst case.
    timelines: Option<&'a str>,
}

impl askama::filters::HtmlSafe for TableView<'_> {}

impl<'a> TableView<'a> {
    pub fn of(table: &'a Table) -> Self {
        Self {
            table,
            rows: &table.rows,
            timelines: None,
        }
    }

    pub(super) fn leading_to(self, timelines: Option<&'a str>) -> Self {
        Self { timelines, ..self }
    }

    /// With only those of its rows.
    pub(super) fn between(self, first: usize, end: usize) -> Self {
        let rows = self.rows.get(first..end.min(self.rows.len()));
        Self {
            rows: rows.unwrap_or_default(),
            ..self
        }
    }
}
