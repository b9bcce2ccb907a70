//! The plan editor. Each button posts the whole form, and gets it back changed; only Save stores anything.

mod bulk;
mod choices;
mod control;
mod draft;
mod noise;
mod panel;
mod paste;
mod picker;
mod session;
mod starters;
mod status;
mod table;
mod view;

pub use choices::words as in_words;

use super::{Heading, start, to_report, when, with_refusal};
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::{Caller, Role};
use crate::service::projects::Signature;
use crate::service::revision::OpenRevision;
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use draft::{Draft, Form};
use noise::Noise;
use serde::Deserialize;
use session::{Content, Editing};
use starters::Starter;
use status::Status;
use std::sync::Arc;
use view::{FormView, Layout};

#[derive(Template)]
#[template(path = "editor/page.html")]
struct EditorPage {
    /// Absent for a project that has not been saved yet.
    heading: Option<Heading>,
    session: Editing,
    form: Option<FormView>,
    status: Status,
}

/// Applies `action`, checks the draft and renders it. If no worker is free, it is rendered unchecked rather than lost.
async fn show(
    app: &App,
    heading: Option<Heading>,
    session: Editing,
    action: String,
    refusal: Option<Problem>,
) -> Result<Response> {
    let fallback = (heading.clone(), session.clone(), refusal.clone());
    let checked = app.analyst.analyse(move |options| {
        let mut session = session;
        session.apply(&action, options);
        let status = session.check(options);
        page(heading, session, status, refusal)
    });
    match checked.await {
        Err(problem) => {
            let (heading, session, refusal) = fallback;
            let status = Status::unchecked(&problem);
            let job = move || page(heading, session, status, refusal.or(Some(problem)));
            app.renderers.run(job).await
        }
        page => page,
    }
}

fn page(
    heading: Option<Heading>,
    mut session: Editing,
    status: Status,
    refusal: Option<Problem>,
) -> Result<Response> {
    session.fit_to_page();
    session.show_features_in_use();
    let placeholders = status.placeholders();
    let form = match &session.content {
        Content::Form(draft) => Some(Layout::new(&status, &placeholders, &session).form(draft)),
        Content::Source { .. } => None,
    };
    with_refusal(
        &EditorPage {
            heading,
            session,
            form,
            status,
        },
        refusal.as_ref(),
    )
}

#[derive(Deserialize)]
pub struct NewQuery {
    start: Option<Starter>,
}

/// Asks what to start from, unless the address says.
pub async fn new_plan(
    State(app): State<Arc<App>>,
    Query(query): Query<NewQuery>,
) -> Result<Response> {
    let Some(starter) = query.start else {
        return start::page();
    };
    let session = Editing::new(starter.draft(), None);
    show(&app, None, session, String::new(), None).await
}

pub async fn imported(app: &App, plan: serde_json::Value, notes: &[String]) -> Result<Response> {
    let mut session = Editing::new(Starter::Dp.draft(), None);
    session
        .show_as("form", plan.clone())
        .or_else(|_| session.show_as("json", plan))?;
    session.notice =
        Some("Imported, not saved yet. Look it over, then press Save for the report.".into());
    (session.import_notes, session.is_changed) = (notes.to_vec(), true);
    show(app, None, session, String::new(), None).await
}

#[derive(Deserialize)]
pub struct OpenQuery {
    revision: Option<i64>,
    /// Tries the cure of the finding with this index.
    cure: Option<usize>,
}

pub async fn open(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Query(query): Query<OpenQuery>,
) -> Result<Response> {
    let revision = app.projects.revision(id, query.revision).await?;
    let OpenRevision { plan, analysis } = OpenRevision::of(&revision)?;
    let mut session = Editing::new(Draft(plan.document().clone()), Some(revision.newest));
    if let Some(index) = query.cure
        && !analysis.is_outdated()
    {
        session.try_cure(&analysis, index);
    }
    show(
        &app,
        Some(Heading::of(&revision, "edit")),
        session,
        String::new(),
        None,
    )
    .await
}

pub async fn submit_new(
    State(app): State<Arc<App>>,
    caller: Caller,
    axum::Form(form): axum::Form<Form>,
) -> Result<Response> {
    handle(&app, &caller, None, form).await
}

pub async fn submit(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    axum::Form(form): axum::Form<Form>,
) -> Result<Response> {
    let heading = match app.projects.revision(id, None).await {
        Ok(revision) => Heading::of(&revision, "edit"),
        Err(problem) if problem.status() == StatusCode::NOT_FOUND => {
            let mut session = Editing::from_form(&form);
            session.notice = Some(
                "The project has been deleted. Saving now keeps your plan as a new project.".into(),
            );
            let conflict = Problem::new(StatusCode::CONFLICT, problem.detail);
            return show(&app, None, session, String::new(), Some(conflict)).await;
        }
        Err(problem) => return Err(problem),
    };
    handle(&app, &caller, Some(heading), form).await
}

async fn handle(
    app: &App,
    caller: &Caller,
    heading: Option<Heading>,
    form: Form,
) -> Result<Response> {
    let mut session = Editing::from_form(&form);
    let action = form.get("action").cloned().unwrap_or_default();
    if action != "save" {
        match picker::Picker::after(&app.catalogue, &form, &action).await {
            Ok(picker) => session.picker = picker,
            Err(problem) => session.notice = Some(problem.detail),
        }
        return show(app, heading, session, action, None).await;
    }
    if session.bulk.is_pending() {
        let problem = Problem::invalid(
            "",
            "Not saved. A value under “Set for many slaves” has not been set: press Set, or clear it.",
        );
        session.notice = Some(problem.detail.clone());
        return show(app, heading, session, String::new(), Some(problem)).await;
    }
    if session.rate_notice.is_some() {
        let problem = Problem::invalid(
            "",
            "Not saved yet, since values have moved with the baud rate. Look them over, and save again.",
        );
        session.notice = Some(problem.detail.clone());
        return show(app, heading, session, String::new(), Some(problem)).await;
    }
    let saving = session.clone();
    let plan = move || saving.network().0;
    let saved = match (
        caller
            .require(Role::Editor)
            .and(Signature::new(caller.author(), Some(session.note.clone()))),
        &heading,
    ) {
        (Ok(signature), Some(heading)) => {
            app.projects
                .revise(
                    heading.summary.id,
                    Some(session.base.unwrap_or(0)),
                    plan,
                    signature,
                )
                .await
        }
        (Ok(signature), None) => app.projects.create(plan, signature).await,
        (Err(problem), _) => Err(problem),
    };
    match saved {
        Ok(revision) => Ok(to_report(revision.summary.id)),
        Err(problem) => {
            session.notice = Some(format!("Not saved. {}", problem.detail));
            if let (StatusCode::PRECONDITION_FAILED, Some(heading)) = (problem.status(), &heading) {
                // If that fails too, the draft comes back as it was, with the notice above.
                session = rebased(app, heading.summary.id, session.clone())
                    .await
                    .unwrap_or(session);
            }
            show(app, heading, session, String::new(), Some(problem)).await
        }
    }
}

async fn rebased(app: &App, id: i64, mut session: Editing) -> Result<Editing> {
    let (base, newest) = (
        app.projects.revision(id, session.base).await?,
        app.projects.revision(id, None).await?,
    );
    app.analyst
        .run(move || {
            session
                .rebase(OpenRevision::of(&base)?.plan.document(), &newest)
                .map(|()| session)
        })
        .await
}

/// What `editor.js` needs to update the page as the user types.
pub async fn preview(
    State(app): State<Arc<App>>,
    axum::Form(form): axum::Form<Form>,
) -> Result<Response> {
    let check = move |options: &tokenplan_analysis::Options| {
        let session = Editing::from_form(&form);
        let status = session.check(options);
        let preview = serde_json::json!({
            "status": status.render()?,
            "errors": status.errors,
            "faults": status.faults(),
            "placeholders": status.placeholders(),
            "proposedWatchdog": status.proposed_watchdog(),
            "needsRedrawing": session.lacks_fields() || session.rate_notice.is_some(),
            "noise": session.noise().map(|noise| (noise.key(), noise.sentence())),
        });
        Ok(axum::Json(preview).into_response())
    };
    app.analyst.analyse(check).await
}
