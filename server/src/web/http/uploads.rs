//! The files that a request carries.

use super::limits::Charge;
use crate::formats::import::{MAX_ARCHIVE_BYTES, MAX_FILE_BYTES, Upload, clean_name, is_zip};
use crate::problem::{Problem, Result};
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::multipart::MultipartError;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use std::pin::Pin;
use std::sync::Arc;
use tokio::io::AsyncWriteExt;

/// Room for the framing of a multipart body. The extractors count the files themselves.
pub const UPLOAD_LIMIT: DefaultBodyLimit =
    DefaultBodyLimit::max(MAX_ARCHIVE_BYTES + MAX_FILE_BYTES + (1 << 16));
const UNNAMED: &str = "upload";
const MAX_PARTS: usize = 10_000;

/// The files of a multipart form, or the body as one file. A large project archive is cut down to what an import reads.
pub struct Uploads(pub Vec<Upload>);

/// The same, for a route that takes no project archives.
pub struct SmallUploads(pub Vec<Upload>);

impl<S: Send + Sync> FromRequest<S> for Uploads {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        receive(request, true).await.map(Self)
    }
}

impl<S: Send + Sync> FromRequest<S> for SmallUploads {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        receive(request, false).await.map(Self)
    }
}

/// The two ways to send files.
pub(super) enum Payload {
    Form(Multipart),
    File(Body),
}

impl Payload {
    pub(super) async fn of(request: Request) -> Result<Self> {
        let kind = request.headers().get(header::CONTENT_TYPE);
        if !kind.is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
            return Ok(Self::File(request.into_body()));
        }
        Multipart::from_request(request, &())
            .await
            .map(Self::Form)
            .map_err(|error| Problem::malformed("", error.body_text()))
    }
}

pub(super) async fn next_chunk(body: &mut Body) -> Result<Option<Bytes>> {
    let frame = std::future::poll_fn(|cx| Pin::new(&mut *body).poll_frame(cx))
        .await
        .transpose()
        .map_err(|error| Problem::malformed("", format!("The upload broke off: {error}.")))?;
    Ok(frame.map(|frame| frame.into_data().unwrap_or_default()))
}

async fn receive(request: Request, takes_archives: bool) -> Result<Vec<Upload>> {
    let mut receiver = Receiver {
        takes_archives,
        charge: request.extensions().get().cloned().unwrap_or_default(),
        ..Receiver::default()
    };
    let mut form = match Payload::of(request).await? {
        Payload::Form(form) => form,
        Payload::File(mut body) => {
            while let Some(chunk) = next_chunk(&mut body).await? {
                receiver.push(&chunk).await?;
            }
            receiver.end_file(UNNAMED.into()).await?;
            return Ok(receiver.files);
        }
    };
    let refused = |error: MultipartError| match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => Problem::too_large("An upload", MAX_ARCHIVE_BYTES),
        _ => Problem::malformed("", error.body_text()),
    };

    while let Some(mut part) = form.next_field().await.map_err(refused)? {
        let name = part.file_name().and_then(clean_name);
        while let Some(chunk) = part.chunk().await.map_err(refused)? {
            receiver.push(&chunk).await?;
        }
        // A browser sends an empty part when no file was chosen.
        if name.is_some() || !receiver.bytes.is_empty() || receiver.spool.is_some() {
            let name = name.unwrap_or_else(|| UNNAMED.into());
            receiver.end_file(name).await?;
        }
    }
    Ok(receiver.files)
}

/// Holds files in memory while they fit. A zip that does not goes to a temporary file, which has no name and so cannot be left behind.
#[derive(Default)]
struct Receiver {
    takes_archives: bool,
    charge: Arc<Charge>,
    files: Vec<Upload>,
    /// The size of `files`.
    held: usize,
    /// Of the file that is arriving.
    bytes: Vec<u8>,
    spool: Option<tokio::fs::File>,
    spooled: usize,
}

impl Receiver {
    async fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.bytes.extend_from_slice(chunk);
        if self.spool.is_none() && self.held + self.bytes.len() > MAX_FILE_BYTES {
            if !(self.takes_archives && is_zip(&self.bytes)) {
                return Err(Problem::too_large("An upload", MAX_FILE_BYTES));
            }
            self.spool = Some(tempfile::tempfile().map_err(Problem::internal)?.into());
        }
        if let Some(spool) = &mut self.spool {
            let bytes = std::mem::take(&mut self.bytes);
            self.spooled += bytes.len();
            if self.spooled > MAX_ARCHIVE_BYTES {
                return Err(Problem::too_large("An archive", MAX_ARCHIVE_BYTES));
            }
            self.charge.move_to_disk(bytes.len())?;
            spool.write_all(&bytes).await.map_err(Problem::internal)?;
        }
        Ok(())
    }

    async fn end_file(&mut self, name: String) -> Result<()> {
        let bytes = std::mem::take(&mut self.bytes);
        let file = match self.spool.take() {
            None => Upload { name, bytes },
            Some(mut spool) => {
                spool.flush().await.map_err(Problem::internal)?;
                let archive = spool.into_std().await;
                tokio::task::spawn_blocking(move || Upload::of_large_archive(name, archive))
                    .await
                    .map_err(Problem::internal)??
            }
        };
        self.held += file.bytes.len();
        self.files.push(file);
        if self.files.len() > MAX_PARTS {
            let fault = format!("An upload may have at most {MAX_PARTS} files.");
            return Err(Problem::malformed("", fault));
        }
        Ok(())
    }
}
