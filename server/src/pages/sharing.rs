//! Links to a report, and the files that a revision can be taken away as.

use super::report::Report;
use super::{Heading, RevisionQuery, render, when};
use crate::access::Caller;
use crate::app::App;
use crate::problem::Result;
use crate::secret::Secret;
use crate::sharing::ShareRequest;
use crate::store::{Revision, Share};
use askama::Template;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use serde::Deserialize;

#[derive(Template)]
#[template(path = "share.html")]
struct SharePage {
    heading: Heading,
    shares: Vec<Share>,
    new_url: Option<String>,
}

async fn show(
    app: &App,
    id: i64,
    revision: Option<i64>,
    new_url: Option<String>,
) -> Result<Response> {
    let heading = Heading::of(&app.store.revision(id, revision).await?, "share");
    render(&SharePage {
        heading,
        shares: app.store.shares(id).await?,
        new_url,
    })
}

pub async fn page(
    State(app): State<App>,
    Path(id): Path<i64>,
    Query(query): Query<RevisionQuery>,
) -> Result<Response> {
    show(&app, id, query.revision, None).await
}

#[derive(Deserialize)]
pub struct NewLink {
    revision: i64,
    /// Zero for a link that does not expire.
    days: u16,
}

pub async fn create(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<i64>,
    headers: HeaderMap,
    Form(link): Form<NewLink>,
) -> Result<Response> {
    let request = ShareRequest {
        revision: Some(link.revision),
        expires_in_seconds: super::seconds_in(link.days),
    };
    let share = app.share(id, request, caller.author(), &headers).await?;
    Ok(super::unstored(
        show(&app, id, Some(link.revision), Some(share.url)).await?,
    ))
}

pub async fn revoke(
    State(app): State<App>,
    Path((id, share)): Path<(i64, i64)>,
) -> Result<Redirect> {
    app.store
        .revoke_share(id, share)
        .await
        .map(|()| Redirect::to(&format!("/projects/{id}/share")))
}

#[derive(Template)]
#[template(path = "report/shared.html")]
struct SharedPage {
    report: Report,
}

pub async fn shared(State(app): State<App>, Path(secret): Path<String>) -> Result<Response> {
    let revision = app
        .store
        .shared_revision(Secret::presented(&secret).digest())
        .await?;
    let page =
        Html(Report::framed(&app, revision, false, |report, _| SharedPage { report }).await?);
    let private = [
        (header::REFERRER_POLICY, "no-referrer"),
        (header::HeaderName::from_static("x-robots-tag"), "noindex"),
    ];
    Ok(super::unstored((private, page).into_response()))
}

#[derive(Template)]
#[template(path = "report/file.html")]
struct ReportFile {
    report: Report,
}

pub async fn standalone_report(app: &App, revision: Revision) -> Result<String> {
    Report::framed(app, revision, false, |report, _| ReportFile { report }).await
}
