//! Links to a report.

use crate::problem::Result;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::shares::{NewShare, ShareRequest};
use crate::store::Share;
use crate::web::http::Origin;
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use std::sync::Arc;

/// Make a read-only link to one revision's report
#[utoipa::path(post, path = "/api/v1/projects/{id}/shares", tag = "sharing", params(("id" = i64, Path, example = 1)), request_body = Option<ShareRequest>,
    responses((status = 201, description = "The link.", body = NewShare)))]
pub async fn share(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Origin(origin): Origin,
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
            app.shares
                .add(id, request.unwrap_or_default(), caller.author(), &origin)
                .await?,
        ),
    ))
}

/// List a project's links
#[utoipa::path(get, path = "/api/v1/projects/{id}/shares", tag = "sharing", params(("id" = i64, Path, example = 1)),
    responses((status = 200, description = "Newest first; 200 at most.", body = Vec<Share>)))]
pub async fn shares(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Json<Vec<Share>>> {
    app.shares.list(id).await.map(Json)
}

/// Revoke a link, at once
#[utoipa::path(delete, path = "/api/v1/projects/{id}/shares/{share}", tag = "sharing", params(("id" = i64, Path, example = 1), ("share" = i64, Path, example = 1)),
    responses((status = 204, description = "Revoked.")))]
pub async fn revoke_share(
    State(app): State<Arc<App>>,
    Path((id, share)): Path<(i64, i64)>,
) -> Result<StatusCode> {
    app.shares
        .revoke(id, share)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
