//! Recordings of the real bus, compared with a project.

use super::imports::{File, Files};
use super::projects::PageQuery;
use crate::formats::import::clean_name;
use crate::problem::Result;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::recordings::{ComparedRecording, RecordingFile};
use crate::store::{Page, RecordingSummary};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use std::sync::Arc;
use utoipa::IntoParams;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RecordingQuery {
    /// By default the newest.
    #[param(minimum = 1)]
    revision: Option<i64>,
    /// In bit/s. By default the file's own, or else the plan's.
    #[param(example = 1_500_000)]
    baud: Option<u32>,
    /// What to call it. By default the file's name.
    name: Option<String>,
}

fn created(id: i64, compared: ComparedRecording) -> Response {
    let location = format!("/api/v1/projects/{id}/recordings/{}", compared.summary.id);
    (
        StatusCode::CREATED,
        [(header::LOCATION, location)],
        Json(compared),
    )
        .into_response()
}

/// Compare a recording of the bus with a revision
///
/// The measurements and contradictions are stored. The file and its process data are not.
#[utoipa::path(post, path = "/api/v1/projects/{id}/recordings", tag = "recordings", params(("id" = i64, Path, example = 1), RecordingQuery),
    request_body(content((File = "application/octet-stream"), (Files = "multipart/form-data"))),
    responses((status = 201, description = "The comparison.", body = ComparedRecording, headers(("Location" = String)))))]
pub async fn add_recording(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(query): Query<RecordingQuery>,
    upload: RecordingFile,
) -> Result<Response> {
    let name = query.name.as_deref().and_then(clean_name);
    let upload = RecordingFile {
        name: name.unwrap_or(upload.name),
        baud: query.baud.or(upload.baud),
        file: upload.file,
    };
    let compared = app
        .recordings
        .add(id, query.revision, upload, caller.author())
        .await?;
    Ok(created(id, compared))
}

/// List a project's recordings
#[utoipa::path(get, path = "/api/v1/projects/{id}/recordings", tag = "recordings", params(("id" = i64, Path, example = 1), PageQuery),
    responses((status = 200, description = "Newest first.", body = Page<RecordingSummary>)))]
pub async fn recordings(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Query(query): Query<PageQuery>,
) -> Result<Json<Page<RecordingSummary>>> {
    app.recordings.list(id, query.paging()?).await.map(Json)
}

/// Get a recording's measurements and contradictions
#[utoipa::path(get, path = "/api/v1/projects/{id}/recordings/{recording}", tag = "recordings", params(("id" = i64, Path, example = 1), ("recording" = i64, Path, example = 1)),
    responses((status = 200, description = "The comparison.", body = ComparedRecording)))]
pub async fn recording(
    State(app): State<Arc<App>>,
    Path((id, recording)): Path<(i64, i64)>,
) -> Result<Json<ComparedRecording>> {
    app.recordings.get(id, recording).await.map(Json)
}

/// Delete a recording, also from the links that show it
#[utoipa::path(delete, path = "/api/v1/projects/{id}/recordings/{recording}", tag = "recordings", params(("id" = i64, Path, example = 1), ("recording" = i64, Path, example = 1)),
    responses((status = 204, description = "Deleted.")))]
pub async fn delete_recording(
    State(app): State<Arc<App>>,
    Path((id, recording)): Path<(i64, i64)>,
) -> Result<StatusCode> {
    app.recordings.delete(id, recording).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Compare a stored recording with the newest revision
#[utoipa::path(post, path = "/api/v1/projects/{id}/recordings/{recording}/compare", tag = "recordings", params(("id" = i64, Path, example = 1), ("recording" = i64, Path, example = 1)),
    responses((status = 201, description = "A new comparison.", body = ComparedRecording, headers(("Location" = String)))))]
pub async fn compare_recording_again(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, recording)): Path<(i64, i64)>,
) -> Result<Response> {
    let compared = app
        .recordings
        .compare_again(id, recording, caller.author())
        .await?;
    Ok(created(id, compared))
}

/// Save the cure of one contradiction as a new revision
///
/// `n` counts the contradictions from 0. The answer is 412 unless the compared revision is still the newest.
#[utoipa::path(post, path = "/api/v1/projects/{id}/recordings/{recording}/cures/{n}", tag = "recordings",
    params(("id" = i64, Path, example = 1), ("recording" = i64, Path, example = 1), ("n" = u32, Path, example = 0)),
    responses((status = 201, description = "The comparison with the new revision.", body = ComparedRecording, headers(("Location" = String)))))]
pub async fn cure_contradiction(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, recording, index)): Path<(i64, i64, usize)>,
) -> Result<Response> {
    let compared = app
        .recordings
        .cure(id, recording, index, caller.author())
        .await?;
    Ok(created(id, compared))
}
