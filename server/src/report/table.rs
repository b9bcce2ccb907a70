//! A table of text that has no column with nothing in it.

use crate::figures::ABSENT;

pub struct Table {
    pub titles: Vec<&'static str>,
    /// The leading columns that hold words. The rest hold figures.
    pub word_columns: usize,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub cells: Vec<String>,
    pub is_missed: bool,
    /// The stream whose worst case the row's name leads to.
    pub stream_key: Option<String>,
}

impl Row {
    pub fn of(cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            cells: cells.into_iter().collect(),
            is_missed: false,
            stream_key: None,
        }
    }

    pub fn missed_if(self, is_missed: bool) -> Self {
        Self { is_missed, ..self }
    }
}

impl Table {
    /// The first column names the rows, and always stays.
    pub fn new(
        words: &[&'static str],
        figures: &[&'static str],
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        let mut rows: Vec<Row> = rows.into_iter().collect();
        let mut titles = [words, figures].concat();
        let says_something = |cell: &str| !matches!(cell, "" | ABSENT | "0.000");
        let is_used: Vec<bool> = (0..titles.len())
            .map(|at| at == 0 || rows.iter().any(|row| says_something(&row.cells[at])))
            .collect();
        keep(&mut titles, &is_used);
        for row in &mut rows {
            keep(&mut row.cells, &is_used);
        }
        Self {
            titles,
            word_columns: is_used[..words.len()].iter().filter(|&&used| used).count(),
            rows,
        }
    }
}

fn keep<T>(items: &mut Vec<T>, is_used: &[bool]) {
    let mut is_used = is_used.iter();
    items.retain(|_| is_used.next() == Some(&true));
}
