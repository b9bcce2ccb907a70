//! Uploads engineering files, asks what they leave open, and opens the plan in the editor.

use super::{editor, reimport, render, with_refusal};
use crate::formats::import::{Answers, Progress, Question, Reading};
use crate::json::to_json;
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::revision::OpenRevision;
use crate::web::http::Uploads;
use askama::Template;
use axum::Form;
use axum::extract::{Query, State};
use axum::response::Response;
use serde::Deserialize;
use std::sync::Arc;
use tokenplan_analysis::plan::Plan;

#[derive(Template)]
#[template(path = "import.html")]
struct ImportPage {
    destination: Destination,
    problem: Option<Problem>,
    question: Option<(Question, Replies)>,
}

/// The project that is imported again, if any.
#[derive(Clone, Copy, Deserialize)]
pub struct Destination {
    project: Option<i64>,
}

impl Destination {
    fn query(&self) -> String {
        self.project
            .map(|id| format!("?project={id}"))
            .unwrap_or_default()
    }

    async fn plan(self, app: &App) -> Result<Option<Plan>> {
        let Some(id) = self.project else {
            return Ok(None);
        };
        let revision = app.projects.revision(id, None).await?;
        Ok(Some(OpenRevision::of(&revision)?.plan))
    }
}

/// The question form. It carries what was read, so that the files need not be chosen again.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Replies {
    reading: String,
    subnet: String,
    baud: String,
    master: String,
    /// Whether to offer a project for each bus.
    #[serde(skip)]
    offers_each: bool,
    /// What each unknown column is, by `column:` and its title.
    #[serde(flatten)]
    columns: std::collections::BTreeMap<String, String>,
}

pub async fn page(Query(destination): Query<Destination>) -> Result<Response> {
    render(&ImportPage {
        destination,
        problem: None,
        question: None,
    })
}

pub async fn upload(
    State(app): State<Arc<App>>,
    Query(destination): Query<Destination>,
    uploads: Result<Uploads>,
) -> Result<Response> {
    proceed(&app, destination, move || {
        Ok((Reading::of(&uploads?.0)?, Replies::default()))
    })
    .await
}

pub async fn reply(
    State(app): State<Arc<App>>,
    Query(destination): Query<Destination>,
    Form(replies): Form<Replies>,
) -> Result<Response> {
    let unreadable = |_| Problem::malformed("", "The form was damaged. Choose the files again.");
    proceed(&app, destination, move || {
        Ok((
            serde_json::from_str(&replies.reading).map_err(unreadable)?,
            replies,
        ))
    })
    .await
}

async fn proceed(
    app: &App,
    destination: Destination,
    read: impl FnOnce() -> Result<(Reading, Replies)> + Send + 'static,
) -> Result<Response> {
    let project = destination.plan(app).await?;
    let known_baud = (project.as_ref()).and_then(|plan| u32::try_from(plan.bus.baud?).ok());
    let progress = app.analyst.run(move || {
        let (reading, replies) = read()?;
        let subnet = Some(replies.subnet.clone()).filter(|name| !name.is_empty());
        let mut answers = Answers {
            subnet,
            baud: replies.baud.parse().ok(),
            master: replies.master.parse().ok(),
            column: (replies.columns.iter())
                .filter_map(|(name, meaning)| {
                    Some(format!("{}={meaning}", name.strip_prefix("column:")?))
                })
                .collect(),
            can_be_asked: true,
        };
        let mut progress = reading.answer(&answers)?;
        if matches!(progress, Progress::Asks(Question::Baud)) && known_baud.is_some() {
            answers.baud = known_baud;
            progress = reading.answer(&answers)?;
        }
        // A mistake in a spreadsheet is best mended there, so it is named by row and column.
        if let Progress::Plan(subnet) = &progress
            && !subnet.places.is_empty()
        {
            subnet.validate()?;
        }
        Ok((
            progress,
            Replies {
                reading: to_json(&reading)?,
                offers_each: destination.project.is_none() && reading.whole_buses().is_some(),
                ..replies
            },
        ))
    });
    match progress.await {
        Ok((Progress::Plan(subnet), _)) => {
            let project = project.map(|plan| plan.document().clone());
            let subnet = app.catalogue.complete(*subnet, project).await?;
            match destination.project {
                Some(id) => reimport::review(app, id, subnet.plan, &subnet.notes).await,
                None => editor::imported(app, subnet.plan, &subnet.notes).await,
            }
        }
        Ok((Progress::Asks(question), replies)) => render(&ImportPage {
            destination,
            problem: None,
            question: Some((question, replies)),
        }),
        Err(problem) => {
            let page = ImportPage {
                destination,
                problem: Some(problem),
                question: None,
            };
            with_refusal(&page, page.problem.as_ref())
        }
    }
}
