//! Tables, headings and paragraphs of plain text. Each starts with a blank line.

use crate::report::table::Table;

/// Aligns `left` columns to the left and the rest to the right.
pub fn table<const N: usize>(
    left: usize,
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<[String; N]> = rows.into_iter().collect();
    aligned(left, &header, rows.iter().map(|row| row.as_slice()))
}

/// A table of the report, which has only the columns that it uses.
pub fn lean(table: &Table) -> String {
    let rows = table.rows.iter().map(|row| row.cells.as_slice());
    aligned(table.word_columns, &table.titles, rows)
}

fn aligned<'a>(left: usize, header: &[&str], rows: impl Iterator<Item = &'a [String]>) -> String {
    let rows = rows.map(|row| row.iter().map(String::as_str).collect());
    let rows: Vec<Vec<&str>> = [header.to_vec()].into_iter().chain(rows).collect();
    if rows.len() == 1 {
        return String::new();
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..header.len()).filter_map(width).collect();
    let line = |row: &Vec<&str>| {
        let cell = |(column, (text, &width)): (usize, (&&str, &usize))| {
            if column < left {
                format!("{text:<width$}")
            } else {
                format!("{text:>width$}")
            }
        };
        let cells: Vec<String> = row.iter().zip(&widths).enumerate().map(cell).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    "\n".to_owned() + &rows.iter().map(line).collect::<String>()
}

pub fn heading(words: &str) -> String {
    format!("\n{words}\n{}\n", "=".repeat(words.chars().count()))
}

/// One line for each sentence, or nothing if there is none.
pub fn paragraph(sentences: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let lines = sentences.into_iter().map(|it| format!("{}\n", it.as_ref()));
    let text: String = lines.collect();
    if text.is_empty() {
        text
    } else {
        format!("\n{text}")
    }
}
