//! The table of baud rates.

use super::table;
use crate::report::rates::RateTable;

/// The rate, its verdict and up to four figures.
const COLUMNS: usize = 6;

pub fn comparison(RateTable { columns, rows }: RateTable) -> String {
    let header = ["Baud rate", "Verdict"].into_iter().chain(columns);
    let rows = rows.into_iter().map(|row| {
        let verdict = match row.remarks.as_str() {
            "" => row.badge.word.to_owned(),
            remarks => format!("{}: {remarks}", row.badge.word),
        };
        let rate = row.rate + if row.is_present { " (now)" } else { "" };
        padded([rate, verdict].into_iter().chain(row.figures))
    });
    table(2, padded(header), rows)
}

fn padded<T: Default>(mut cells: impl Iterator<Item = T>) -> [T; COLUMNS] {
    std::array::from_fn(|_| cells.next().unwrap_or_default())
}
