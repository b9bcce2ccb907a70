//! The Recordings tab: takes a recording of the real bus, and shows how it compares.

mod comparison;

pub use comparison::{Comparison, Window};

use super::outdated::OutdatedNotice;
use super::{Heading, RevisionQuery, render, when, with_refusal};
use crate::figures::{BAUD_RATES, bit_rate, count};
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::{Caller, Role};
use crate::service::recordings::{ComparedRecording, RecordingFile};
use crate::service::revision::is_outdated;
use crate::store::{Page, Paging, RecordingSummary};
use crate::web::http::MAX_UPLOADED_RECORDING;
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::{IntoResponse, Redirect, Response};
use comparison::Controls;
use serde::Deserialize;
use std::sync::Arc;

#[derive(Template)]
#[template(path = "recordings/list.html")]
struct ListPage {
    heading: Heading,
    recordings: Page<RecordingSummary>,
    outdated: Option<OutdatedNotice>,
    may_edit: bool,
    problem: Option<Problem>,
}

#[derive(Deserialize)]
pub struct ListQuery {
    revision: Option<i64>,
    page: Option<u32>,
}

fn may_edit(caller: &Caller) -> bool {
    caller.require(Role::Editor).is_ok()
}

fn address(id: i64, recording: i64) -> String {
    format!("/projects/{id}/recordings/{recording}")
}

fn to_comparison(id: i64, compared: &ComparedRecording) -> Response {
    Redirect::to(&address(id, compared.summary.id)).into_response()
}

async fn show_list(
    app: &App,
    caller: &Caller,
    id: i64,
    query: ListQuery,
    problem: Option<Problem>,
) -> Result<Response> {
    let revision = app.projects.revision(id, query.revision).await?;
    let paging = Paging::new(query.page, None)?;
    let page = ListPage {
        heading: Heading::of(&revision, "recordings"),
        recordings: app.recordings.list(id, paging).await?,
        outdated: is_outdated(&revision)?.then(|| OutdatedNotice::new(&revision, Some(caller))),
        may_edit: may_edit(caller),
        problem,
    };
    with_refusal(&page, page.problem.as_ref())
}

pub async fn list(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(query): Query<ListQuery>,
) -> Result<Response> {
    show_list(&app, &caller, id, query, None).await
}

pub async fn upload(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(RevisionQuery { revision }): Query<RevisionQuery>,
    file: Result<RecordingFile>,
) -> Result<Response> {
    let outcome = match file {
        Ok(file) => {
            app.recordings
                .add(id, revision, file, caller.author())
                .await
        }
        Err(problem) => Err(problem),
    };
    match outcome {
        Ok(compared) => Ok(to_comparison(id, &compared)),
        Err(problem) => {
            let query = ListQuery {
                revision,
                page: None,
            };
            show_list(&app, &caller, id, query, Some(problem)).await
        }
    }
}

#[derive(Template)]
#[template(path = "recordings/page.html")]
struct ComparisonPage {
    heading: Heading,
    address: String,
    may_edit: bool,
    comparison: Comparison,
}

pub async fn page(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, recording)): Path<(i64, i64)>,
    Query(window): Query<Window>,
) -> Result<Response> {
    let compared = app.recordings.get(id, recording).await?;
    let number = Some(compared.summary.revision);
    let revision = app.projects.revision(id, number).await?;
    let draw = move || {
        let (heading, may_edit) = (Heading::of(&revision, "recordings"), may_edit(&caller));
        let controls = Controls {
            address: address(id, recording),
            may_cure: may_edit && !heading.is_past(),
        };
        render(&ComparisonPage {
            comparison: Comparison::of(compared, &revision, &window, Some(controls))?,
            address: address(id, recording),
            heading,
            may_edit,
        })
    };
    app.renderers.run(draw).await
}

pub async fn compare_again(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, recording)): Path<(i64, i64)>,
) -> Result<Response> {
    let compared = app
        .recordings
        .compare_again(id, recording, caller.author())
        .await?;
    Ok(to_comparison(id, &compared))
}

pub async fn cure(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path((id, recording, index)): Path<(i64, i64, usize)>,
) -> Result<Response> {
    let compared = app
        .recordings
        .cure(id, recording, index, caller.author())
        .await?;
    Ok(to_comparison(id, &compared))
}

pub async fn delete(
    State(app): State<Arc<App>>,
    Path((id, recording)): Path<(i64, i64)>,
) -> Result<Redirect> {
    app.recordings.delete(id, recording).await?;
    Ok(Redirect::to(&format!("/projects/{id}/recordings")))
}
