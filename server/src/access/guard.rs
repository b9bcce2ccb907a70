//! The one check that every request passes.

use super::{
    Accounts, Caller, HOW_TO_SET_UP_ACCOUNTS, NOTICES_ACCOUNTS_WITHIN, Role, forbidden, login,
};
use crate::app::App;
use crate::problem::{Problem, Result};
use axum::extract::{MatchedPath, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use std::net::IpAddr;
use std::sync::PoisonError;
use std::time::Instant;

const PUBLIC: [&str; 7] = [
    "/healthz",
    "/readyz",
    "/static/{name}",
    "/login",
    "/api/v1/login",
    "/setup/{secret}",
    "/shared/{secret}",
];

/// These take a body and store nothing. The editor's two check the role themselves, on saving.
const COMPUTING: [&str; 12] = [
    "/api/v1/analyze",
    "/api/v1/simulate",
    "/api/v1/witness",
    "/api/v1/rates",
    "/api/v1/what-if",
    "/api/v1/import",
    "/api/v1/devices/{id}/slave",
    "/import",
    "/import/answers",
    "/preview",
    "/projects/new",
    "/projects/{id}/edit",
];

#[derive(PartialEq)]
enum Need {
    Nothing,
    Role(Role),
    /// A role that only an account has.
    Account(Role),
    /// Also a login, so that a token cannot get itself a stronger one.
    Session(Role),
}

/// A route that is not listed needs a viewer to read it and an editor for anything else.
fn need(method: &Method, route: &str) -> Need {
    let is_under = |prefixes: &[&str]| prefixes.iter().any(|prefix| route.starts_with(prefix));
    match route {
        _ if PUBLIC.contains(&route) => Need::Nothing,
        _ if is_under(&["/users", "/api/v1/users"]) && method.is_safe() => {
            Need::Account(Role::Administrator)
        }
        _ if is_under(&["/users", "/api/v1/users"]) => Need::Session(Role::Administrator),
        _ if is_under(&["/account/", "/api/v1/account/"]) => Need::Session(Role::Viewer),
        _ if method.is_safe() || COMPUTING.contains(&route) => Need::Role(Role::Viewer),
        _ => Need::Role(Role::Editor),
    }
}

pub async fn guard(State(app): State<App>, mut request: Request, next: Next) -> Result<Response> {
    let need = need(
        request.method(),
        request.extensions().get().map_or("", MatchedPath::as_str),
    );
    let foreign = why_foreign(request.headers());
    if need == Need::Nothing && foreign.is_none() {
        return Ok(next.run(request).await);
    }
    let caller = match (app.is_personal().await?, foreign) {
        (true, Some(cause)) => {
            return Err(forbidden(format!(
                "This service has no accounts, so it refuses {cause}. {HOW_TO_SET_UP_ACCOUNTS}"
            )));
        }
        (true, None) => Caller::Owner,
        (false, _) if need == Need::Nothing => return Ok(next.run(request).await),
        (false, _) => Caller::Account(
            login::identify(&app.store, request.headers())
                .await?
                .ok_or_else(unknown)?,
        ),
    };
    match need {
        Need::Role(role) => caller.require(role)?,
        Need::Session(_) if caller.account()?.is_token => {
            return Err(forbidden("This needs a login; a token will not do."));
        }
        Need::Account(role) | Need::Session(role) => caller.account().and(caller.require(role))?,
        Need::Nothing => {}
    }
    tracing::Span::current().record("user", caller.author());
    request.extensions_mut().insert(caller);
    Ok(next.run(request).await)
}

fn unknown() -> Problem {
    let detail = "Sign in, or send a token that has not expired or been revoked as `Authorization: Bearer …`.";
    Problem::new(StatusCode::UNAUTHORIZED, detail)
}

/// What shows that a request may come from beyond this machine, through a proxy or by DNS rebinding.
fn why_foreign(headers: &HeaderMap) -> Option<&'static str> {
    let is_loopback = |authority: Authority| {
        let host = authority.host().trim_matches(['[', ']']);
        host.eq_ignore_ascii_case("localhost")
            || host
                .parse()
                .is_ok_and(|address: IpAddr| address.is_loopback())
    };
    let host = headers
        .get(header::HOST)
        .and_then(|host| Authority::try_from(host.as_bytes()).ok());
    if headers.keys().any(|name| {
        matches!(name.as_str(), "forwarded" | "via" | "x-real-ip")
            || name.as_str().starts_with("x-forwarded-")
    }) {
        Some("requests that come through a proxy")
    } else {
        (!host.is_some_and(is_loopback)).then_some("any host name but localhost")
    }
}

impl App {
    pub async fn has_accounts(&self) -> Result<bool> {
        let known = || {
            self.gate
                .accounts
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        match *known() {
            Accounts::Exist => return Ok(true),
            Accounts::NoneAt(then) if then.elapsed() < NOTICES_ACCOUNTS_WITHIN => return Ok(false),
            _ => {}
        }
        let (asked, exist) = (Instant::now(), self.store.has_users().await?);
        let mut known = known();
        if *known != Accounts::Exist {
            *known = if exist {
                Accounts::Exist
            } else {
                Accounts::NoneAt(asked)
            };
        }
        Ok(exist)
    }

    pub async fn is_personal(&self) -> Result<bool> {
        Ok(self.gate.is_local && !self.has_accounts().await?)
    }
}
