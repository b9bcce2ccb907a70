//! The files that a request carries.

use crate::common::problem::{Problem, Result};
use crate::formats::import::{MAX_FILE_BYTES, Upload, clean_name};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};

/// Room for the framing of a multipart body.
pub const UPLOAD_LIMIT: DefaultBodyLimit = DefaultBodyLimit::max(MAX_FILE_BYTES + (1 << 16));
const UNNAMED: &str = "upload";

/// The files of a multipart form, or the body as one file.
pub struct Uploads(pub Vec<Upload>);

impl<S: Send + Sync> FromRequest<S> for Uploads {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let refused = |status: StatusCode, cause: String| match status {
            StatusCode::PAYLOAD_TOO_LARGE => Problem::too_large("An upload", MAX_FILE_BYTES),
            _ => Problem::malformed("", cause),
        };
        if !request
            .headers()
            .get(header::CONTENT_TYPE)
            .is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/"))
        {
            let bytes = Bytes::from_request(request, state)
                .await
                .map_err(|error| refused(error.status(), error.body_text()))?;
            return Ok(Self(vec![Upload {
                name: UNNAMED.into(),
                bytes: bytes.into(),
            }]));
        }
        let mut form = Multipart::from_request(request, state)
            .await
            .map_err(|error| refused(error.status(), error.body_text()))?;
        let mut files = Vec::new();
        while let Some(part) = form
            .next_field()
            .await
            .map_err(|error| refused(error.status(), error.body_text()))?
        {
            let name = part.file_name().and_then(clean_name);
            let bytes = part
                .bytes()
                .await
                .map_err(|error| refused(error.status(), error.body_text()))?;
            // A browser sends an empty part when no file was chosen.
            if name.is_some() || !bytes.is_empty() {
                files.push(Upload {
                    name: name.unwrap_or_else(|| UNNAMED.into()),
                    bytes: bytes.into(),
                });
            }
        }
        Ok(Self(files))
    }
}
