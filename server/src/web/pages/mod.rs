//! Pages, rendered on the server. They work without JavaScript.

mod account;
mod assets;
mod devices;
mod editor;
mod heading;
mod history;
mod import;
mod import_each;
mod list;
mod login;
mod manual;
mod outdated;
mod recordings;
mod reimport;
mod report;
mod routes;
mod sharing;
mod simulation;
mod start;
mod timeline;
mod users;
mod what_if;
mod zoom;

pub use login::to_login;
pub use routes::routes;
pub use sharing::standalone_report;

use crate::problem::{Problem, Result};
use crate::service::runs::disturbance_named;
use askama::Template;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use heading::Heading;
use serde::{Deserialize, Deserializer};
use tokenplan_analysis::result::Disturbance;

pub const STYLE_SHEETS: [&str; 5] = [
    "colours.css",
    "base.css",
    "charts.css",
    "report.css",
    "editor.css",
];

/// The styles for a page that must stand alone.
pub fn all_styles() -> String {
    assets::styles(&STYLE_SHEETS)
}

fn render(page: &impl Template) -> Result<Response> {
    Ok(Html(page.render()?).into_response())
}

/// A page that shows its own refusal, with that refusal's status.
fn with_refusal(page: &impl Template, refusal: Option<&Problem>) -> Result<Response> {
    let status = refusal.map_or(StatusCode::OK, Problem::status);
    let pause = refusal
        .and_then(|problem| problem.retry_after)
        .map(|seconds| [(header::RETRY_AFTER, seconds)]);
    Ok((status, pause, render(page)?).into_response())
}

/// For a page that shows a secret, or that must stop showing as soon as it is revoked.
fn unstored(page: Response) -> Response {
    ([(header::CACHE_CONTROL, "no-store")], page).into_response()
}

/// Forms offer lifetimes in days, with zero for none.
fn seconds_in(days: u16) -> Option<u32> {
    (days > 0).then(|| u32::from(days).saturating_mul(86_400))
}

fn to_report(id: i64) -> Response {
    Redirect::to(&format!("/projects/{id}/report")).into_response()
}

#[derive(Template)]
#[template(path = "error.html")]
struct ErrorPage<'a> {
    problem: &'a Problem,
}

pub fn error_page(problem: &Problem) -> Response {
    (problem.status(), render(&ErrorPage { problem })).into_response()
}

/// Picks a past revision; without it, pages show the newest.
#[derive(Deserialize)]
struct RevisionQuery {
    revision: Option<i64>,
}

/// Reads a form's choice of disturbance, which is empty for none.
fn chosen_disturbance<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<Option<Disturbance>, D::Error> {
    match String::deserialize(deserializer)?.as_str() {
        "" => Ok(None),
        name => disturbance_named(name)
            .map(Some)
            .map_err(serde::de::Error::custom),
    }
}

/// `2026-01-31T08:30:00Z` as people read it.
fn when(timestamp: &str) -> String {
    format!(
        "{} UTC",
        timestamp.get(..16).unwrap_or(timestamp).replace('T', " ")
    )
}
