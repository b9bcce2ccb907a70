//! Signing in and out, and setting up the first administrator.

use super::{render, unstored, with_refusal};
use crate::access::Caller;
use crate::access::login::Login;
use crate::app::App;
use crate::problem::{Problem, Result};
use askama::Template;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, Uri};
use axum::response::{IntoResponse, Redirect, Response};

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

pub async fn page(State(app): State<App>) -> Result<Response> {
    if app.is_personal().await? {
        return Ok(Redirect::to("/account").into_response());
    }
    render(&LoginPage {
        has_accounts: app.has_accounts().await?,
        ..Default::default()
    })
}

pub async fn log_in(
    State(app): State<App>,
    Query(destination): Query<Destination>,
    headers: HeaderMap,
    Form(login): Form<Login>,
) -> Result<Response> {
    let name = login.name.clone();
    match app.log_in(login, &headers).await {
        Ok(cookie) => Ok((cookie, destination.redirect()).into_response()),
        Err(problem) => {
            let page = LoginPage {
                is_setup: false,
                has_accounts: app.has_accounts().await?,
                name,
                refusal: Some(problem),
            };
            with_refusal(&page, page.refusal.as_ref())
        }
    }
}

pub async fn log_out(
    State(app): State<App>,
    caller: Caller,
    headers: HeaderMap,
) -> Result<Response> {
    Ok((
        app.log_out(caller.account()?, &headers).await?,
        Redirect::to("/login"),
    )
        .into_response())
}

pub async fn setup_page(State(app): State<App>, Path(secret): Path<String>) -> Result<Response> {
    app.check_setup_link(&secret).await?;
    render(&LoginPage {
        is_setup: true,
        ..Default::default()
    })
    .map(unstored)
}

pub async fn set_up(
    State(app): State<App>,
    Path(secret): Path<String>,
    headers: HeaderMap,
    Form(login): Form<Login>,
) -> Result<Response> {
    if let Err(problem) = app.add_first_user(&secret, &login).await {
        let page = LoginPage {
            is_setup: true,
            has_accounts: false,
            name: login.name,
            refusal: Some(problem),
        };
        return with_refusal(&page, page.refusal.as_ref());
    }
    Ok((app.log_in(login, &headers).await?, Redirect::to("/")).into_response())
}
