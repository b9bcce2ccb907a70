//! Comparing, restoring and copying revisions.

use super::projects::{Project, created, required_base, stored};
use crate::problem::Result;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::comparison::Comparison;
use axum::Json;
use axum::extract::{Path, State};
use axum::http::HeaderMap;
use axum::response::Response;
use std::sync::Arc;

/// Compare two revisions
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions/{n}/compare/{m}", tag = "projects",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1), ("m" = i64, Path, example = 1)),
    responses((status = 200, description = "From revision n to revision m.", body = Comparison)))]
pub async fn compare(
    State(app): State<Arc<App>>,
    Path((id, from, to)): Path<(i64, i64, i64)>,
) -> Result<Json<Comparison>> {
    app.projects.compare(id, from, to).await.map(Json)
}

/// Save a past plan as the next revision
#[utoipa::path(post, path = "/api/v1/projects/{id}/revisions/{n}/restore", tag = "projects",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1), ("If-Match" = String, Header, description = "The ETag of the newest revision.", example = "\"1\"")),
    responses((status = 200, description = "The new revision.", body = Project, headers(("ETag" = String)))))]
pub async fn restore(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, number)): Path<(i64, i64)>,
    headers: HeaderMap,
) -> Result<Response> {
    stored(
        app.projects
            .restore(id, number, required_base(&headers)?, caller.author())
            .await?,
    )
}

/// Copy a revision into a new project
#[utoipa::path(post, path = "/api/v1/projects/{id}/revisions/{n}/duplicate", tag = "projects",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1)),
    responses((status = 201, description = "The new project.", body = Project, headers(("Location" = String), ("ETag" = String)))))]
pub async fn duplicate(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, number)): Path<(i64, i64)>,
) -> Result<Response> {
    created(app.projects.duplicate(id, number, caller.author()).await?)
}

/// Bring a deleted project back
#[utoipa::path(post, path = "/api/v1/projects/{id}/undelete", tag = "projects", params(("id" = i64, Path, example = 1)),
    responses((status = 200, description = "Its newest revision.", body = Project, headers(("ETag" = String)))))]
pub async fn undelete(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Response> {
    app.projects.undelete(id).await?;
    stored(app.projects.revision(id, None).await?)
}
