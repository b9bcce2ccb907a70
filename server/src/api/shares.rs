//! Links to a report.

use crate::access::Caller;
use crate::app::App;
use crate::problem::Result;
use crate::sharing::{NewShare, ShareRequest};
use crate::store::Share;
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};

/// Make a read-only link to one revision's report
#[utoipa::path(post, path = "/api/v1/projects/{id}/shares", tag = "sharing", params(("id" = i64, Path, example = 1)), request_body = Option<ShareRequest>,
    responses((status = 201, description = "The link.", body = NewShare)))]
pub async fn share(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<i64>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<(StatusCode, Json<NewShare>)> {
    let request = if body.is_empty() {
        None
    } else {
        super::from_json(&body)?
    };
    Ok((
        StatusCode::CREATED,
        Json(
            app.share(id, request.unwrap_or_default(), caller.author(), &headers)
                .await?,
        ),
    ))
}

/// List a project's links
#[utoipa::path(get, path = "/api/v1/projects/{id}/shares", tag = "sharing", params(("id" = i64, Path, example = 1)),
    responses((status = 200, description = "Newest first; 200 at most.", body = Vec<Share>)))]
pub async fn shares(State(app): State<App>, Path(id): Path<i64>) -> Result<Json<Vec<Share>>> {
    app.store.shares(id).await.map(Json)
}

/// Revoke a link, at once
#[utoipa::path(delete, path = "/api/v1/projects/{id}/shares/{share}", tag = "sharing", params(("id" = i64, Path, example = 1), ("share" = i64, Path, example = 1)),
    responses((status = 204, description = "Revoked.")))]
pub async fn revoke_share(
    State(app): State<App>,
    Path((id, share)): Path<(i64, i64)>,
) -> Result<StatusCode> {
    app.store
        .revoke_share(id, share)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
