//! Projects and their revisions.

use super::schema::Plan;
use crate::formats::document;
use crate::problem::{Problem, Result};
use crate::secret::Digest;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::projects::Signature;
use crate::service::revision::is_outdated;
use crate::store::{IdempotencyKey, Page, Paging, ProjectFilter, Revision, RevisionSummary};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::sync::Arc;
use tokenplan_analysis::Analysis;
use utoipa::{IntoParams, ToSchema};

/// One revision of a project, as it was stored.
#[derive(Serialize, ToSchema)]
pub struct Project {
    #[serde(flatten)]
    summary: RevisionSummary,
    /// True if an earlier release computed the result, and its bounds and watchdog advice have been corrected since. Restore the revision to recompute it.
    outdated: bool,
    #[schema(value_type = Plan)]
    plan: Box<RawValue>,
    #[schema(value_type = Analysis)]
    result: Box<RawValue>,
}

pub fn stored(revision: Revision) -> Result<Response> {
    let raw = |json: String| RawValue::from_string(json).map_err(Problem::internal);
    let etag = format!("\"{}\"", revision.summary.revision);
    let project = Project {
        outdated: is_outdated(&revision)?,
        summary: revision.summary,
        plan: raw(revision.plan)?,
        result: raw(revision.result)?,
    };
    Ok(([(header::ETAG, etag)], Json(project)).into_response())
}

pub fn created(revision: Revision) -> Result<Response> {
    let location = format!("/api/v1/projects/{}", revision.summary.id);
    Ok((
        StatusCode::CREATED,
        [(header::LOCATION, location)],
        stored(revision)?,
    )
        .into_response())
}

/// The revision that `If-Match` names: none for `*`, and one that never exists for a tag that is not ours.
fn if_match(headers: &HeaderMap) -> Option<Option<i64>> {
    let tags = headers
        .get(header::IF_MATCH)?
        .to_str()
        .unwrap_or_default()
        .trim();
    // A compressing proxy marks tags as weak, and PowerShell users tend to lose the quotes.
    let numbers = tags.split(',').filter_map(|tag| {
        tag.trim()
            .trim_start_matches("W/")
            .trim_matches('"')
            .parse()
            .ok()
    });
    Some((tags != "*").then(|| numbers.max().unwrap_or(0)))
}

pub fn required_base(headers: &HeaderMap) -> Result<Option<i64>> {
    let detail =
        "Send the project's ETag in If-Match, so that nobody else's change is overwritten.";
    if_match(headers).ok_or_else(|| Problem::new(StatusCode::PRECONDITION_REQUIRED, detail))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct NoteQuery {
    /// One line on why this revision was made.
    #[param(max_length = 500)]
    note: Option<String>,
}

fn idempotency_key(
    headers: &HeaderMap,
    signature: &Signature,
    body: &[u8],
) -> Result<Option<IdempotencyKey>> {
    let Some(key) = headers.get("idempotency-key").map(HeaderValue::as_bytes) else {
        return Ok(None);
    };
    if !(1..=255).contains(&key.len()) {
        return Err(Problem::malformed(
            "Idempotency-Key",
            "must have 1 to 255 characters",
        ));
    }
    // Neither a name nor a note has a line break in it.
    let joined = |line: &Option<String>, rest: &[u8]| {
        Digest::of([line.as_deref().unwrap_or_default().as_bytes(), rest].join(&b'\n'))
    };
    Ok(Some(IdempotencyKey {
        key: joined(&signature.author, key),
        request: joined(&signature.note, body),
    }))
}

/// Store a plan as a new project
#[utoipa::path(post, path = "/api/v1/projects", tag = "projects",
    params(NoteQuery, ("Idempotency-Key" = Option<String>, Header, min_length = 1, max_length = 255,
        description = "Makes a retry safe: the same request with the same key gets the same project. Another request with that key gets 422.")),
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 201, description = "Its first revision.", body = Project, headers(("Location" = String), ("ETag" = String)))))]
pub async fn create(
    State(app): State<Arc<App>>,
    caller: Caller,
    Query(query): Query<NoteQuery>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<Response> {
    let signature = Signature::new(caller.author(), query.note)?;
    let key = idempotency_key(&headers, &signature, &body)?;
    created(
        app.projects
            .create_once(move || document::network(&body), signature, key.as_ref())
            .await?,
    )
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PageQuery {
    /// Counted from 1.
    #[param(minimum = 1, maximum = 1_000_000)]
    page: Option<u32>,
    /// By default 50.
    #[param(minimum = 1, maximum = 200)]
    per_page: Option<u32>,
}

impl PageQuery {
    pub fn paging(&self) -> Result<Paging> {
        Paging::new(self.page, self.per_page)
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ListQuery {
    /// Only projects whose name contains this, in any letter case.
    search: Option<String>,
    /// List deleted projects instead.
    deleted: Option<bool>,
}

/// List projects, most recently changed first
#[utoipa::path(get, path = "/api/v1/projects", tag = "projects", params(ListQuery, PageQuery),
    responses((status = 200, description = "Each project's newest revision.", body = Page<RevisionSummary>)))]
pub async fn list(
    State(app): State<Arc<App>>,
    Query(query): Query<ListQuery>,
    Query(page): Query<PageQuery>,
) -> Result<Json<Page<RevisionSummary>>> {
    let filter = ProjectFilter {
        search: query.search.unwrap_or_default(),
        deleted: query.deleted.unwrap_or(false),
    };
    app.projects.list(&filter, page.paging()?).await.map(Json)
}

/// Fetch a project's newest revision
#[utoipa::path(get, path = "/api/v1/projects/{id}", tag = "projects", params(("id" = i64, Path, example = 1)),
    responses((status = 200, description = "The plan and its result.", body = Project, headers(("ETag" = String)))))]
pub async fn get(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Response> {
    stored(app.projects.revision(id, None).await?)
}

/// Store a plan as the next revision
///
/// Without `If-Match` the answer is 428. If someone else has saved since, it is 412.
#[utoipa::path(put, path = "/api/v1/projects/{id}", tag = "projects",
    params(("id" = i64, Path, example = 1), ("If-Match" = String, Header, description = "The ETag of the revision that was edited.", example = "\"1\""), NoteQuery),
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 200, description = "The new revision.", body = Project, headers(("ETag" = String)))))]
pub async fn update(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(query): Query<NoteQuery>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<Response> {
    app.projects.must_exist(id).await?;
    stored(
        app.projects
            .revise(
                id,
                required_base(&headers)?,
                move || document::network(&body),
                Signature::new(caller.author(), query.note)?,
            )
            .await?,
    )
}

/// Delete a project
///
/// It can be brought back.
#[utoipa::path(delete, path = "/api/v1/projects/{id}", tag = "projects",
    params(("id" = i64, Path, example = 1), ("If-Match" = Option<String>, Header, description = "Delete only if this is still the newest revision.")),
    responses((status = 204, description = "Deleted.")))]
pub async fn delete(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    headers: HeaderMap,
) -> Result<StatusCode> {
    app.projects
        .delete(id, if_match(&headers).flatten())
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// List a project's revisions, newest first
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions", tag = "projects", params(("id" = i64, Path, example = 1), PageQuery),
    responses((status = 200, description = "Without plans and results.", body = Page<RevisionSummary>)))]
pub async fn revisions(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Query(page): Query<PageQuery>,
) -> Result<Json<Page<RevisionSummary>>> {
    app.projects.revisions(id, page.paging()?).await.map(Json)
}

/// Fetch a past revision
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions/{n}", tag = "projects", params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1)),
    responses((status = 200, description = "The plan and its result, as stored.", body = Project)))]
pub async fn revision(
    State(app): State<Arc<App>>,
    Path((id, number)): Path<(i64, i64)>,
) -> Result<Response> {
    stored(app.projects.revision(id, Some(number)).await?)
}
