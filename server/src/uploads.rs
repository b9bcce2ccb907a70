//! Files from a request, and what pages and the API both do with them.

use crate::app::App;
use crate::import::{MAX_FILE_BYTES, Upload, clean_name, gsd};
use crate::problem::{Problem, Result};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use serde::Serialize;

/// Room for the framing of a multipart body.
pub const BODY_LIMIT: DefaultBodyLimit = DefaultBodyLimit::max(MAX_FILE_BYTES + (1 << 16));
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

/// A device that is now in the catalogue.
#[derive(Serialize, utoipa::ToSchema)]
pub struct AddedDevice {
    pub id: i64,
    pub file_name: String,
    pub title: String,
    /// Faults in its file that affect timing.
    pub warnings: Vec<String>,
}

impl App {
    pub async fn add_devices(&self, Uploads(files): Uploads) -> Result<Vec<AddedDevice>> {
        let devices = self.workers.run(move || gsd::read_all(files)).await?;
        let ids = self.store.add_devices(&devices).await?;
        let added = |(id, (file_name, device)): (i64, (String, gsd::Device))| AddedDevice {
            id,
            file_name,
            title: device.title(),
            warnings: device.warnings,
        };
        Ok(ids.into_iter().zip(devices).map(added).collect())
    }
}
