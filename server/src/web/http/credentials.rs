//! How sessions and tokens travel: in a cookie, and in `Authorization`.

use super::origin::Origin;
use crate::problem::Result;
use crate::secret::Secret;
use crate::service::App;
use crate::service::accounts::{Identity, SESSION_SECONDS};
use axum::http::{HeaderMap, HeaderName, header};
use cookie::{Cookie, SameSite};

pub const COOKIE: &str = "tokenplan_session";

pub type SetCookie = [(HeaderName, String); 1];

/// A token counts before a cookie.
pub async fn identify(app: &App, headers: &HeaderMap) -> Result<Option<Identity>> {
    if let Some(token) = token(headers) {
        return app.tokens.identify(&token).await;
    }
    match session(headers) {
        Some(session) => app.sessions.identify(&session).await,
        None => Ok(None),
    }
}

fn texts(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let values = headers.get_all(name).into_iter();
    values.filter_map(|value| value.to_str().ok())
}

fn token(headers: &HeaderMap) -> Option<Secret> {
    texts(headers, header::AUTHORIZATION)
        .filter_map(|text| text.split_once(' '))
        .find(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .map(|(_, token)| Secret::presented(token.trim()))
}

fn session(headers: &HeaderMap) -> Option<Secret> {
    texts(headers, header::COOKIE)
        .flat_map(Cookie::split_parse)
        .flatten()
        .find(|cookie| cookie.name() == COOKIE)
        .map(|cookie| Secret::presented(cookie.value()))
}

pub fn set_cookie(session: &Secret, origin: &Origin) -> SetCookie {
    cookie(session.reveal(), SESSION_SECONDS, origin)
}

pub fn clear_cookie(origin: &Origin) -> SetCookie {
    cookie("", 0, origin)
}

fn cookie(value: &str, seconds: u32, Origin(origin): &Origin) -> SetCookie {
    let cookie = Cookie::build((COOKIE, value))
        .path("/")
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(origin.starts_with("https:"))
        .max_age(cookie::time::Duration::seconds(seconds.into()));
    [(header::SET_COOKIE, cookie.to_string())]
}
