//! Links to a report, and the files that a revision can be taken away as.

use super::recordings::{Comparison, Window};
use super::report::ReportBody;
use super::{Heading, RevisionQuery, render, when};
use crate::problem::Result;
use crate::secret::Secret;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::shares::ShareRequest;
use crate::store::{RecordingSummary, Revision, Share};
use crate::web::http::Origin;
use askama::Template;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::header;
use axum::response::{Html, IntoResponse, Redirect, Response};
use serde::Deserialize;
use std::sync::Arc;

#[derive(Template)]
#[template(path = "share.html")]
struct SharePage {
    heading: Heading,
    shares: Vec<Share>,
    /// The one that a new link can show.
    recording: Option<RecordingSummary>,
    new_url: Option<String>,
}

async fn show(
    app: &App,
    id: i64,
    revision: Option<i64>,
    new_url: Option<String>,
) -> Result<Response> {
    let heading = Heading::of(&app.projects.revision(id, revision).await?, "share");
    render(&SharePage {
        recording: app.recordings.newest(id, heading.summary.revision).await?,
        heading,
        shares: app.shares.list(id).await?,
        new_url,
    })
}

pub async fn page(
    State(app): State<Arc<App>>,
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
    #[serde(default)]
    with_recording: bool,
}

pub async fn create(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Origin(origin): Origin,
    Form(link): Form<NewLink>,
) -> Result<Response> {
    let request = ShareRequest {
        revision: Some(link.revision),
        expires_in_seconds: super::seconds_in(link.days),
        with_recording: link.with_recording,
    };
    let share = app
        .shares
        .add(id, request, caller.author(), &origin)
        .await?;
    Ok(super::unstored(
        show(&app, id, Some(link.revision), Some(share.url)).await?,
    ))
}

pub async fn revoke(
    State(app): State<Arc<App>>,
    Path((id, share)): Path<(i64, i64)>,
) -> Result<Redirect> {
    app.shares
        .revoke(id, share)
        .await
        .map(|()| Redirect::to(&format!("/projects/{id}/share")))
}

#[derive(Template)]
#[template(path = "report/shared.html")]
struct SharedPage {
    report: ReportBody,
    comparison: Option<Comparison>,
}

pub async fn shared(State(app): State<Arc<App>>, Path(secret): Path<String>) -> Result<Response> {
    let (revision, recording) = app.shares.follow(&Secret::presented(&secret)).await?;
    let comparison = recording
        .map(|compared| Comparison::of(compared, &revision, &Window::default(), None))
        .transpose()?;
    let frame = |report, _: &Revision| SharedPage { report, comparison };
    let page = Html(ReportBody::framed(&app, revision, None, frame).await?);
    let private = [
        (header::REFERRER_POLICY, "no-referrer"),
        (header::HeaderName::from_static("x-robots-tag"), "noindex"),
    ];
    Ok(super::unstored((private, page).into_response()))
}

#[derive(Template)]
#[template(path = "report/file.html")]
struct ReportFile {
    report: ReportBody,
}

pub async fn standalone_report(app: &App, revision: Revision) -> Result<String> {
    ReportBody::framed(app, revision, None, |report, _| ReportFile {
        report: report.without_server(),
    })
    .await
}
