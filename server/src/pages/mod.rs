//! Pages, rendered on the server. They work without JavaScript.

mod account;
mod assets;
mod devices;
mod editor;
mod history;
mod import;
mod list;
mod login;
mod report;
mod sharing;
mod simulation;
mod timeline;
mod users;
mod what_if;

pub use login::to_login;
pub use sharing::standalone_report;

use crate::app::App;
use crate::problem::{Problem, Result};
use crate::store::{Revision, RevisionSummary};
use askama::Template;
use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use serde::Deserialize;

/// A form repeats each field's path, so it is larger than the plan in it.
const MAX_FORM_BYTES: usize = 16 << 20;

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

pub fn router() -> Router<App> {
    let forms = Router::new()
        .route("/projects/new", get(editor::blank).post(editor::submit_new))
        .route(
            "/projects/{id}/edit",
            get(editor::open).post(editor::submit),
        )
        .route("/preview", post(editor::preview))
        .route("/import/answers", post(import::reply))
        .layer(DefaultBodyLimit::max(MAX_FORM_BYTES));
    let uploads = Router::new()
        .route("/import", get(import::page).post(import::upload))
        .route("/devices", get(devices::list).post(devices::upload))
        .layer(crate::uploads::BODY_LIMIT);
    let logins = Router::new()
        .route("/login", get(login::page).post(login::log_in))
        .route(
            "/setup/{secret}",
            get(login::setup_page).post(login::set_up),
        )
        .layer(DefaultBodyLimit::max(crate::http::MAX_PUBLIC_BODY));
    Router::new()
        .route("/", get(list::projects))
        .route("/examples/{name}", post(list::open_example))
        .route("/projects/{id}", get(report::redirect))
        .route("/projects/{id}/report", get(report::page))
        .route("/projects/{id}/timeline", get(timeline::page))
        .route("/projects/{id}/timeline.svg", get(timeline::download))
        .route("/projects/{id}/simulation", get(simulation::page))
        .route("/projects/{id}/what-if", get(what_if::page))
        .route("/projects/{id}/history", get(history::page))
        .route(
            "/projects/{id}/revisions/{n}/restore",
            post(history::restore),
        )
        .route(
            "/projects/{id}/revisions/{n}/duplicate",
            post(history::duplicate),
        )
        .route("/projects/{id}/delete", post(history::delete))
        .route("/projects/{id}/undelete", post(history::undelete))
        .route(
            "/projects/{id}/share",
            get(sharing::page).post(sharing::create),
        )
        .route(
            "/projects/{id}/shares/{share}/revoke",
            post(sharing::revoke),
        )
        .route("/shared/{secret}", get(sharing::shared))
        .route("/static/{name}", get(assets::file))
        .route("/devices/{id}", get(devices::device))
        .route("/devices/{id}/delete", post(devices::delete))
        .route("/account", get(account::page))
        .route("/account/logout", post(login::log_out))
        .route("/account/password", post(account::change_password))
        .route("/account/tokens", post(account::add_token))
        .route("/account/tokens/{id}/revoke", post(account::revoke_token))
        .route("/users", get(users::page).post(users::add))
        .route("/users/{name}", post(users::change))
        .route("/users/{name}/remove", post(users::remove))
        .merge(logins)
        .merge(forms)
        .merge(uploads)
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

/// The heading and tabs of a project's pages.
#[derive(Clone)]
struct Heading {
    summary: RevisionSummary,
    newest: i64,
    tab: &'static str,
}

impl Heading {
    const TABS: [(&str, &str); 7] = [
        ("report", "Report"),
        ("edit", "Edit"),
        ("what-if", "What if"),
        ("timeline", "Timeline"),
        ("simulation", "Simulation"),
        ("history", "History"),
        ("share", "Share"),
    ];

    fn of(revision: &Revision, tab: &'static str) -> Self {
        Self {
            summary: revision.summary.clone(),
            newest: revision.newest,
            tab,
        }
    }

    fn is_past(&self) -> bool {
        self.summary.revision != self.newest
    }

    /// A tab of the newest revision follows later saves; one of a past revision stays there.
    fn tab_link(&self, page: &str) -> String {
        if self.is_past() {
            self.link(page)
        } else {
            format!("/projects/{}/{page}", self.summary.id)
        }
    }

    /// A page of exactly this revision, to which further parameters can be added.
    fn link(&self, page: &str) -> String {
        format!(
            "/projects/{}/{page}?revision={}",
            self.summary.id, self.summary.revision
        )
    }
}

/// `2026-01-31T08:30:00Z` as people read it.
fn when(timestamp: &str) -> String {
    format!(
        "{} UTC",
        timestamp.get(..16).unwrap_or(timestamp).replace('T', " ")
    )
}
