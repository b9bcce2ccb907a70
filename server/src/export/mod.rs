//! Files that users take away.

pub mod firmware;
pub mod plan;

use crate::problem::{Problem, Result};
use axum::http::header;
use axum::response::{IntoResponse, Response};

/// What a spreadsheet would take for the start of a formula, and the apostrophe that guards against it.
pub const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];

pub struct Download {
    /// Never a user's text.
    pub file_name: String,
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
}

impl IntoResponse for Download {
    fn into_response(self) -> Response {
        let disposition = format!("attachment; filename=\"{}\"", self.file_name);
        (
            [
                (header::CONTENT_TYPE, self.media_type),
                (header::CONTENT_DISPOSITION, &disposition),
            ],
            self.bytes,
        )
            .into_response()
    }
}

/// CSV that Excel reads as UTF-8, and in which no cell is a formula.
fn csv(rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer("\u{feff}".as_bytes().to_vec());
    for row in rows {
        let cells = row.into_iter().map(|cell| {
            if cell.starts_with(FORMULA_STARTS) {
                format!("'{cell}")
            } else {
                cell
            }
        });
        writer.write_record(cells).map_err(Problem::internal)?;
    }
    writer.into_inner().map_err(Problem::internal)
}
