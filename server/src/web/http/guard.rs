//! The one check that every request passes.

use super::access::Access;
use super::credentials::identify;
use super::routes::Rules;
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::{Caller, HOW_TO_SET_UP_ACCOUNTS};
use axum::extract::{FromRequestParts, MatchedPath, Request, State};
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use std::net::IpAddr;
use std::sync::Arc;

pub async fn guard(
    State((app, rules)): State<(Arc<App>, Arc<Rules>)>,
    mut request: Request,
    next: Next,
) -> Result<Response> {
    let access = match request.extensions().get::<MatchedPath>() {
        Some(route) => rules.access(route.as_str())?,
        // The answer will be 404, but a stranger is not told even that.
        None => Access::ViewOrEdit,
    };
    if let Some(cause) = why_foreign(request.headers())
        && app.accounts.is_personal().await?
    {
        return Err(Problem::forbidden(format!(
            "This service has no accounts, so it refuses {cause}. {HOW_TO_SET_UP_ACCOUNTS}"
        )));
    }
    if access == Access::Anyone {
        return Ok(next.run(request).await);
    }
    let caller = if app.accounts.is_personal().await? {
        Caller::Owner
    } else {
        let identity = identify(&app, request.headers()).await?;
        Caller::Account(identity.ok_or_else(unknown)?)
    };
    access.check(&caller, request.method())?;
    tracing::Span::current().record("user", caller.author());
    request.extensions_mut().insert(caller);
    Ok(next.run(request).await)
}

impl<S: Send + Sync> FromRequestParts<S> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let caller = parts.extensions.get().cloned();
        caller.ok_or_else(|| Problem::internal("a public route asked for its caller"))
    }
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
