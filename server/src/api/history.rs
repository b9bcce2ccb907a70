//! Comparing, restoring and copying revisions.

use super::projects::{Project, created, required_base, stored};
use crate::access::Caller;
use crate::app::App;
use crate::history::Comparison;
use crate::problem::Result;
use axum::Json;
use axum::extract::{Path, State};
use axum::http::HeaderMap;
use axum::response::Response;

/// Compare two revisions
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions/{n}/compare/{m}", tag = "projects",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1), ("m" = i64, Path, example = 1)),
    responses((status = 200, description = "From revision n to revision m.", body = Comparison)))]
pub async fn compare(
    State(app): State<App>,
    Path((id, from, to)): Path<(i64, i64, i64)>,
) -> Result<Json<Comparison>> {
    app.compare(id, from, to).await.map(Json)
}

/// Save a past plan as the next revision
#[utoipa::path(post, path = "/api/v1/projects/{id}/revisions/{n}/restore", tag = "projects",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1), ("If-Match" = String, Header, description = "The ETag of the newest revision.", example = "\"1\"")),
    responses((status = 200, description = "The new revision.", body = Project, headers(("ETag" = String)))))]
pub async fn restore(
    State(app): State<App>,
    caller: Caller,
    Path((id, number)): Path<(i64, i64)>,
    headers: HeaderMap,
) -> Result<Response> {
    stored(
        app.restore(id, number, required_base(&headers)?, caller.author())
            .await?,
    )
}

/// Copy a revision into a new project
#[utoipa::path(post, path = "/api/v1/projects/{id}/revisions/{n}/duplicate", tag = "projects",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1)),
    responses((status = 201, description = "The new project.", body = Project, headers(("Location" = String), ("ETag" = String)))))]
pub async fn duplicate(
    State(app): State<App>,
    caller: Caller,
    Path((id, number)): Path<(i64, i64)>,
) -> Result<Response> {
    created(app.duplicate(id, number, caller.author()).await?)
}

/// Bring a deleted project back
#[utoipa::path(post, path = "/api/v1/projects/{id}/undelete", tag = "projects", params(("id" = i64, Path, example = 1)),
    responses((status = 200, description = "Its newest revision.", body = Project, headers(("ETag" = String)))))]
pub async fn undelete(State(app): State<App>, Path(id): Path<i64>) -> Result<Response> {
    app.store.undelete_project(id).await?;
    stored(app.store.revision(id, None).await?)
}
