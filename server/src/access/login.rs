//! Signing in and out.

use super::{Identity, Password};
use crate::app::App;
use crate::problem::{Problem, Result};
use crate::secret::Secret;
use crate::store::{NewCredential, Store};
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use cookie::{Cookie, SameSite};
use std::time::Instant;

pub const COOKIE: &str = "tokenplan_session";
const SESSION_SECONDS: u32 = 14 * 86_400;

pub type SetCookie = [(HeaderName, String); 1];

/// An account's name and password.
#[derive(serde::Deserialize, utoipa::ToSchema)]
pub struct Login {
    #[schema(example = "commissioning")]
    pub name: String,
    pub password: Password,
}

/// A token counts before a cookie. Neither works in the other's place.
pub async fn identify(store: &Store, headers: &HeaderMap) -> Result<Option<Identity>> {
    let texts = |name| {
        headers
            .get_all(name)
            .iter()
            .filter_map(|value| value.to_str().ok())
    };
    let token = texts(header::AUTHORIZATION)
        .find_map(|text| {
            text.split_once(' ')
                .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        })
        .map(|(_, token)| Secret::presented(token.trim()));
    let is_token = token.is_some();
    let session = || {
        let mut cookies = texts(header::COOKIE)
            .flat_map(Cookie::split_parse)
            .flatten();
        cookies
            .find(|cookie| cookie.name() == COOKIE)
            .map(|cookie| Secret::presented(cookie.value()))
    };
    let Some(secret) = token.or_else(session) else {
        return Ok(None);
    };
    Ok(store
        .identity(secret.digest())
        .await?
        .filter(|identity| identity.is_token == is_token))
}

impl App {
    /// Returns the user's id and the hash that matched.
    pub(super) async fn check_password(
        &self,
        Login { name, password }: Login,
    ) -> Result<(i64, String)> {
        let name = name
            .trim()
            .chars()
            .take(super::accounts::MAX_NAME + 1)
            .collect::<String>()
            .to_ascii_lowercase();
        let (user, gate) = (self.store.password_hash(&name).await?, self.gate.clone());
        let check = move || {
            let mut throttle = gate.throttle.lock().map_err(Problem::internal)?;
            if let Some(seconds) = throttle
                .pause(&name, Instant::now())
                .map(|pause| pause.as_secs() + 1)
            {
                let detail = format!("Too many wrong passwords. Try again in {seconds} seconds.");
                return Err(
                    Problem::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(seconds)
                );
            }
            let matches = password.matches(user.as_ref().map(|(_, hash)| hash.as_str()));
            throttle.record(&name, matches, Instant::now());
            user.filter(|_| matches).ok_or_else(|| {
                Problem::new(
                    StatusCode::UNAUTHORIZED,
                    "The name or the password is wrong.",
                )
            })
        };
        self.gate.hasher.run(check).await
    }

    pub async fn log_in(&self, login: Login, headers: &HeaderMap) -> Result<SetCookie> {
        let (user, hash) = self.check_password(login).await?;
        let secret = Secret::new("")?;
        let session = NewCredential {
            user,
            digest: secret.digest(),
            label: None,
            read_only: false,
            seconds: Some(SESSION_SECONDS),
        };
        self.store.add_session(session, &hash).await?;
        Ok(self.cookie(secret.reveal(), SESSION_SECONDS, headers))
    }

    pub async fn log_out(&self, identity: &Identity, headers: &HeaderMap) -> Result<SetCookie> {
        self.store
            .remove_credential(identity.user, identity.credential)
            .await?;
        Ok(self.cookie("", 0, headers))
    }

    fn cookie(&self, value: &str, seconds: u32, headers: &HeaderMap) -> SetCookie {
        let cookie = Cookie::build((COOKIE, value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.origin(headers).starts_with("https:"))
            .max_age(cookie::time::Duration::seconds(seconds.into()));
        [(header::SET_COOKIE, cookie.to_string())]
    }
}
