//! A revision as files.

use crate::formats::export::{Download, firmware, plan};
use crate::problem::Result;
use crate::service::App;
use crate::service::revision::OpenRevision;
use axum::extract::{Path, Query, State};
use serde::Deserialize;
use std::sync::Arc;
use utoipa::IntoParams;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ScheduleQuery {
    /// JSON by default; `c` is a C header and `st` IEC 61131-3 structured text.
    #[param(inline)]
    format: Option<firmware::ScheduleFormat>,
}

/// Download the schedule of the IP flows, for firmware
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions/{n}/schedule", tag = "files",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1), ScheduleQuery),
    responses((status = 200, description = "The file.", content(("application/json"), ("text/csv"), ("text/plain")))))]
pub async fn schedule(
    State(app): State<Arc<App>>,
    Path((id, number)): Path<(i64, i64)>,
    Query(query): Query<ScheduleQuery>,
) -> Result<Download> {
    let revision = app.projects.revision(id, Some(number)).await?;
    app.analyst
        .run(move || {
            firmware::export(
                &OpenRevision::of(&revision)?.analysis,
                query.format.unwrap_or_default(),
            )
        })
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PlanQuery {
    /// JSON by default.
    #[param(inline)]
    format: Option<plan::PlanFormat>,
}

/// Download a plan
///
/// Each format can be imported again without loss.
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions/{n}/plan", tag = "files",
    params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1), PlanQuery),
    responses((status = 200, description = "The file.", content_type = "*/*")))]
pub async fn plan_file(
    State(app): State<Arc<App>>,
    Path((id, number)): Path<(i64, i64)>,
    Query(query): Query<PlanQuery>,
) -> Result<Download> {
    let revision = app.projects.revision(id, Some(number)).await?;
    app.analyst
        .run(move || {
            plan::export(
                &OpenRevision::of(&revision)?.plan,
                query.format.unwrap_or_default(),
                &format!("plan-{id}-r{number}"),
            )
        })
        .await
}

/// Download a template to fill in and import
#[utoipa::path(get, path = "/api/v1/template", tag = "files", params(PlanQuery), responses((status = 200, description = "The file.", content_type = "*/*")))]
pub async fn template(
    State(app): State<Arc<App>>,
    Query(query): Query<PlanQuery>,
) -> Result<Download> {
    app.analyst
        .run(move || plan::template(query.format.unwrap_or_default()))
        .await
}

/// Download a report as one self-contained HTML file
#[utoipa::path(get, path = "/api/v1/projects/{id}/revisions/{n}/report", tag = "files", params(("id" = i64, Path, example = 1), ("n" = i64, Path, example = 1)),
    responses((status = 200, description = "The file.", content_type = "text/html")))]
pub async fn report_file(
    State(app): State<Arc<App>>,
    Path((id, number)): Path<(i64, i64)>,
) -> Result<Download> {
    let page =
        crate::web::pages::standalone_report(&app, app.projects.revision(id, Some(number)).await?)
            .await?;
    Ok(Download {
        file_name: format!("report-{id}-r{number}.html"),
        media_type: "text/html; charset=utf-8",
        bytes: page.into_bytes(),
    })
}
