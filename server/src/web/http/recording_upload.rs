//! The recording that a request carries.

use super::limits::{Charge, MAX_BYTES_ON_DISK};
use super::uploads::{Payload, next_chunk};
use crate::formats::capture::MAX_RECORDING_BYTES;
use crate::formats::import::clean_name;
use crate::problem::{Problem, Result};
use crate::service::recordings::RecordingFile;
use axum::extract::multipart::{Field, MultipartError};
use axum::extract::{DefaultBodyLimit, FromRequest, Request};
use axum::http::{StatusCode, header};
use std::sync::Arc;
use tokio::io::{AsyncWriteExt, BufWriter};

/// The largest recording that can be uploaded.
pub const MAX_UPLOADED_RECORDING: usize = if MAX_RECORDING_BYTES < MAX_BYTES_ON_DISK as u64 {
    MAX_RECORDING_BYTES as usize
} else {
    MAX_BYTES_ON_DISK
};
/// With room for the framing of a multipart body.
const MAX_BODY: usize = MAX_UPLOADED_RECORDING + (1 << 16);
pub const RECORDING_LIMIT: DefaultBodyLimit = DefaultBodyLimit::max(MAX_BODY);
const MAX_BAUD_BYTES: usize = 32;
const UNNAMED: &str = "recording";

/// The body, or the one file of a multipart form, which may also have a field `baud`.
impl<S: Send + Sync> FromRequest<S> for RecordingFile {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let announced = request
            .headers()
            .get(header::CONTENT_LENGTH)
            .and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
        if announced.is_some_and(|length| length > MAX_BODY as u64) {
            return Err(too_large());
        }
        let mut spool = Spool::new(request.extensions().get().cloned().unwrap_or_default())?;
        let (mut name, mut baud) = (None, None);
        match Payload::of(request).await? {
            Payload::File(mut body) => {
                while let Some(chunk) = next_chunk(&mut body).await? {
                    spool.push(&chunk).await?;
                }
            }
            Payload::Form(mut form) => {
                while let Some(mut part) = form.next_field().await.map_err(refused)? {
                    if part.name() == Some("baud") {
                        baud = read_baud(part).await?;
                        continue;
                    }
                    if spool.size > 0 {
                        return Err(Problem::invalid("", "Send one recording at a time."));
                    }
                    name = part.file_name().and_then(clean_name);
                    while let Some(chunk) = part.chunk().await.map_err(refused)? {
                        spool.push(&chunk).await?;
                    }
                }
            }
        }
        Ok(Self {
            name: name.unwrap_or_else(|| UNNAMED.into()),
            file: spool.finish().await?,
            baud,
        })
    }
}

fn too_large() -> Problem {
    Problem::too_large("An uploaded recording", MAX_UPLOADED_RECORDING)
}

fn refused(error: MultipartError) -> Problem {
    match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => too_large(),
        _ => Problem::malformed("", error.body_text()),
    }
}

/// An empty field leaves the rate open.
async fn read_baud(mut part: Field<'_>) -> Result<Option<u32>> {
    let invalid = || Problem::invalid("baud", "must be in bit/s, such as 1500000");
    let mut bytes = Vec::new();
    while let Some(chunk) = part.chunk().await.map_err(refused)? {
        bytes.extend_from_slice(&chunk);
        if bytes.len() > MAX_BAUD_BYTES {
            return Err(invalid());
        }
    }
    match String::from_utf8_lossy(&bytes).trim() {
        "" => Ok(None),
        text => text.parse().map(Some).map_err(|_| invalid()),
    }
}

/// A temporary file, which has no name and so cannot be left behind.
struct Spool {
    file: BufWriter<tokio::fs::File>,
    size: usize,
    charge: Arc<Charge>,
}

impl Spool {
    fn new(charge: Arc<Charge>) -> Result<Self> {
        let file = tempfile::tempfile().map_err(Problem::internal)?;
        Ok(Self {
            file: BufWriter::with_capacity(1 << 20, file.into()),
            size: 0,
            charge,
        })
    }

    async fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.size += chunk.len();
        if self.size > MAX_UPLOADED_RECORDING {
            return Err(too_large());
        }
        self.charge.move_to_disk(chunk.len())?;
        self.file.write_all(chunk).await.map_err(Problem::internal)
    }

    async fn finish(mut self) -> Result<std::fs::File> {
        if self.size == 0 {
            return Err(Problem::invalid(
                "",
                "No recording was sent, or the file is empty.",
            ));
        }
        self.file.flush().await.map_err(Problem::internal)?;
        Ok(self.file.into_inner().into_std().await)
    }
}
