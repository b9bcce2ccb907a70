//! A new import laid over a project.

use super::imports::{File, Files, Imported, imported};
use crate::formats::import::Answers;
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::revision::OpenRevision;
use crate::web::http::Uploads;
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use std::sync::Arc;
use tokenplan_analysis::comparison::Update;
use utoipa::IntoParams;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Removal {
    /// The addresses of stations to remove if the files do not have them, separated by commas.
    #[param(example = "7,12", pattern = "^([0-9]{1,3}(,[0-9]{1,3})*)?$")]
    remove: Option<String>,
}

impl Removal {
    fn addresses(&self) -> Result<Vec<u64>> {
        let address = |text: &str| {
            text.parse()
                .map_err(|_| Problem::invalid("remove", "must be addresses, separated by commas"))
        };
        self.remove
            .iter()
            .flat_map(|list| list.split_terminator(','))
            .map(address)
            .collect()
    }
}

/// Lay new files over a project's newest plan
///
/// What the files state replaces the plan's values. Deadlines, other values and stations that they lack are kept.
/// Nothing is stored: to save the result, `PUT` its plan with this answer's ETag as `If-Match`.
#[utoipa::path(post, path = "/api/v1/projects/{id}/import", tag = "files", params(("id" = i64, Path, example = 1), Answers, Removal),
    request_body(content((File = "application/octet-stream"), (Files = "multipart/form-data"))),
    responses((status = 200, description = "The new plan and its differences.", body = Update, headers(("ETag" = String)))))]
pub async fn import_again(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Query(answers): Query<Answers>,
    Query(removal): Query<Removal>,
    Uploads(files): Uploads,
) -> Result<Response> {
    let (newest, removed) = (app.projects.revision(id, None).await?, removal.addresses()?);
    let tag = format!("\"{}\"", newest.summary.revision);
    let project = OpenRevision::of(&newest)?.plan.document().clone();
    let Imported { plan, notes } = imported(&app, files, answers, Some(project)).await?;
    let mut update = app.projects.update(newest, plan, removed).await?;
    update.notes.extend(notes);
    Ok(([(header::ETAG, tag)], Json(update)).into_response())
}
