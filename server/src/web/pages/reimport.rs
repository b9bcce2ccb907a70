//! Shows what a new import would change in a project, and saves it as a revision.

use super::{Heading, to_report, when, with_refusal};
use crate::formats::document;
use crate::json::to_json;
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::projects::Signature;
use askama::Template;
use axum::Form;
use axum::extract::{Path, State};
use axum::response::Response;
use serde_json::Value;
use std::sync::Arc;
use tokenplan_analysis::Network;
use tokenplan_analysis::comparison::Update;

const NOTE: &str = "Imported again";

#[derive(Template)]
#[template(path = "reimport.html")]
struct ReviewPage<'a> {
    heading: Heading,
    update: Update,
    /// The plan that the files gave, which the form carries along.
    imported: String,
    notes: &'a [String],
    problem: Option<Problem>,
}

/// `notes` are the import's own.
pub async fn review(app: &App, id: i64, imported: Value, notes: &[String]) -> Result<Response> {
    show(app, id, imported, notes, Vec::new(), None).await
}

async fn show(
    app: &App,
    id: i64,
    imported: Value,
    notes: &[String],
    removed: Vec<u64>,
    problem: Option<Problem>,
) -> Result<Response> {
    let newest = app.projects.revision(id, None).await?;
    let (heading, text) = (Heading::of(&newest, "history"), to_json(&imported)?);
    let update = app.projects.update(newest, imported, removed).await?;
    let page = ReviewPage {
        heading,
        update,
        imported: text,
        notes,
        problem,
    };
    with_refusal(&page, page.problem.as_ref())
}

pub async fn save(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Form(fields): Form<Vec<(String, String)>>,
) -> Result<Response> {
    let values = |name: &'static str| {
        fields
            .iter()
            .filter(move |(key, _)| key == name)
            .map(|(_, value)| value)
    };
    let damaged = || Problem::malformed("", "The form was damaged. Choose the files again.");
    let base: i64 = values("base")
        .find_map(|base| base.parse().ok())
        .ok_or_else(damaged)?;
    let imported = document::parse(values("imported").next().ok_or_else(damaged)?.as_bytes())?;
    let removed: Vec<u64> = values("remove")
        .map(|address| address.parse().map_err(|_| damaged()))
        .collect::<Result<_>>()?;

    let revision = app.projects.revision(id, Some(base)).await?;
    let plan = app
        .projects
        .update(revision, imported.clone(), removed.clone())
        .await?
        .plan;
    let signature = Signature::new(caller.author(), Some(NOTE.into()))?;
    match app
        .projects
        .revise(
            id,
            Some(base),
            move || Ok(Network::from_plan(&plan)?),
            signature,
        )
        .await
    {
        Ok(_) => Ok(to_report(id)),
        // If someone has saved meanwhile, this shows the differences from their revision.
        Err(problem) => show(&app, id, imported, &[], removed, Some(problem)).await,
    }
}
