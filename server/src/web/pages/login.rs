//! Signing in and out, and setting up the first administrator.

use super::{render, unstored, with_refusal};
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::{Caller, Client, Login};
use crate::web::http::Origin;
use crate::web::http::credentials::{clear_cookie, set_cookie};
use askama::Template;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::Uri;
use axum::response::{IntoResponse, Redirect, Response};
use std::sync::Arc;

#[derive(Default, Template)]
#[template(path = "access/login.html")]
struct LoginPage {
    is_setup: bool,
    has_accounts: bool,
    name: String,
    refusal: Option<Problem>,
}

#[derive(serde::Deserialize)]
pub struct Destination {
    #[serde(default)]
    next: String,
}

impl Destination {
    /// Only ever a page of this service.
    fn redirect(&self) -> Redirect {
        let is_plain = self
            .next
            .bytes()
            .all(|byte| byte.is_ascii_graphic() && byte != b'\\');
        Redirect::to(
            if is_plain && self.next.starts_with('/') && !self.next.starts_with("//") {
                &self.next
            } else {
                "/"
            },
        )
    }
}

/// Sends a visitor to sign in, and from there on to `wanted`.
pub fn to_login(wanted: &Uri) -> Response {
    let next = wanted.path_and_query().map_or("/", |path| path.as_str());
    Redirect::to(&format!(
        "/login?{}",
        serde_urlencoded::to_string([("next", next)]).unwrap_or_default()
    ))
    .into_response()
}

pub async fn page(State(app): State<Arc<App>>) -> Result<Response> {
    if app.accounts.is_personal().await? {
        return Ok(Redirect::to("/account").into_response());
    }
    render(&LoginPage {
        has_accounts: app.accounts.exist().await?,
        ..Default::default()
    })
}

pub async fn log_in(
    State(app): State<Arc<App>>,
    Query(destination): Query<Destination>,
    origin: Origin,
    client: Client,
    Form(login): Form<Login>,
) -> Result<Response> {
    let name = login.name.clone();
    match app.sessions.log_in(login, client).await {
        Ok(session) => Ok((set_cookie(&session, &origin), destination.redirect()).into_response()),
        Err(problem) => {
            let page = LoginPage {
                is_setup: false,
                has_accounts: app.accounts.exist().await?,
                name,
                refusal: Some(problem),
            };
            with_refusal(&page, page.refusal.as_ref())
        }
    }
}

pub async fn log_out(
    State(app): State<Arc<App>>,
    caller: Caller,
    origin: Origin,
) -> Result<Response> {
    app.sessions.log_out(caller.account()?).await?;
    Ok((clear_cookie(&origin), Redirect::to("/login")).into_response())
}

pub async fn setup_page(
    State(app): State<Arc<App>>,
    Path(secret): Path<String>,
) -> Result<Response> {
    app.accounts.check_setup_link(&secret).await?;
    render(&LoginPage {
        is_setup: true,
        ..Default::default()
    })
    .map(unstored)
}

pub async fn set_up(
    State(app): State<Arc<App>>,
    Path(secret): Path<String>,
    origin: Origin,
    client: Client,
    Form(login): Form<Login>,
) -> Result<Response> {
    if let Err(problem) = app.accounts.add_first(&secret, &login).await {
        let page = LoginPage {
            is_setup: true,
            has_accounts: false,
            name: login.name,
            refusal: Some(problem),
        };
        return with_refusal(&page, page.refusal.as_ref());
    }
    let session = app.sessions.log_in(login, client).await?;
    Ok((set_cookie(&session, &origin), Redirect::to("/")).into_response())
}
