//! A project's revisions, and what can be done with them.

use super::{Heading, render, to_report, when};
use crate::figures::Show;
use crate::problem::Result;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::comparison::Comparison;
use crate::store::{Page, Paging, RevisionSummary};
use askama::Template;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::response::{Redirect, Response};
use serde::Deserialize;
use std::sync::Arc;

const MAX_ROWS: usize = 1000;

#[derive(Deserialize)]
pub struct HistoryQuery {
    page: Option<u32>,
    from: Option<i64>,
    to: Option<i64>,
}

#[derive(Template)]
#[template(path = "history.html")]
struct HistoryPage {
    heading: Heading,
    page: Page<RevisionSummary>,
    from: i64,
    to: i64,
    comparison: Option<Comparison>,
}

pub async fn page(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Query(query): Query<HistoryQuery>,
) -> Result<Response> {
    let heading = Heading::of(&app.projects.revision(id, None).await?, "history");
    let page = app
        .projects
        .revisions(id, Paging::new(query.page, Some(25))?)
        .await?;
    let to = query.to.unwrap_or(heading.newest);
    let from = query.from.unwrap_or(to.saturating_sub(1).max(1));
    let comparison = if query.to.is_some() {
        Some(app.projects.compare(id, from, to).await?)
    } else {
        None
    };
    render(&HistoryPage {
        heading,
        page,
        from,
        to,
        comparison,
    })
}

/// The newest revision that the user saw.
#[derive(Deserialize)]
pub struct Base {
    base: i64,
}

pub async fn restore(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, number)): Path<(i64, i64)>,
    Form(Base { base }): Form<Base>,
) -> Result<Response> {
    app.projects
        .restore(id, number, Some(base), caller.author())
        .await
        .map(|_| to_report(id))
}

pub async fn duplicate(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, number)): Path<(i64, i64)>,
) -> Result<Response> {
    app.projects
        .duplicate(id, number, caller.author())
        .await
        .map(|copy| to_report(copy.summary.id))
}

pub async fn delete(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Form(Base { base }): Form<Base>,
) -> Result<Redirect> {
    app.projects
        .delete(id, Some(base))
        .await
        .map(|()| Redirect::to("/?deleted=true"))
}

pub async fn undelete(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Response> {
    app.projects.undelete(id).await.map(|()| to_report(id))
}
