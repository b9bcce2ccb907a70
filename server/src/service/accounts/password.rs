//! Passwords and their Argon2id hashes.

use super::name::MAX_NAME;
use super::throttle::{Client, Throttle};
use crate::problem::{Problem, Result};
use crate::service::workers::Workers;
use crate::store::Store;
use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use axum::http::StatusCode;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Instant;

const LENGTH: RangeInclusive<usize> = 12..=256;

/// Has no `Debug` or `Display`, so that it cannot slip into a log.
#[derive(serde::Deserialize, utoipa::ToSchema)]
#[schema(value_type = String, format = Password, example = "a long pass phrase")]
pub struct Password(pub String);

impl Password {
    fn hash(&self) -> Result<String> {
        if !LENGTH.contains(&self.0.chars().count()) {
            return Err(Problem::invalid(
                "password",
                format!(
                    "must have {} to {} characters",
                    LENGTH.start(),
                    LENGTH.end()
                ),
            ));
        }
        Ok(Argon2::default()
            .hash_password(self.0.as_bytes())
            .map_err(Problem::internal)?
            .to_string())
    }

    /// Takes as long without a hash as with one, so that the time does not tell which accounts exist.
    fn matches(&self, hash: Option<&str>) -> bool {
        match hash {
            Some(hash) => Argon2::default()
                .verify_password(self.0.as_bytes(), hash)
                .is_ok(),
            None => {
                let _ = std::hint::black_box(Argon2::default().hash_password(self.0.as_bytes()));
                false
            }
        }
    }
}

/// An account's name and password.
#[derive(serde::Deserialize, utoipa::ToSchema)]
pub struct Login {
    #[schema(example = "commissioning")]
    pub name: String,
    pub password: Password,
}

/// Hashes and checks passwords, off the async threads.
#[derive(Clone)]
pub struct Passwords {
    store: Store,
    throttle: Arc<Mutex<Throttle>>,
    /// One at a time: that caps Argon2's memory, and keeps guesses from racing the throttle.
    hasher: Workers,
}

impl Passwords {
    pub fn new(store: Store) -> Self {
        Self {
            store,
            throttle: Arc::default(),
            hasher: Workers::new(1),
        }
    }

    pub async fn hash(&self, password: Password) -> Result<String> {
        self.hasher.run(move || password.hash()).await
    }

    /// Returns the user's id and the hash that matched.
    pub async fn check(
        &self,
        Login { name, password }: Login,
        client: Client,
    ) -> Result<(i64, String)> {
        let name = name
            .trim()
            .chars()
            .take(MAX_NAME + 1)
            .collect::<String>()
            .to_ascii_lowercase();
        let user = self.store.password_hash(&name).await?;
        let throttle = self.throttle.clone();
        let check = move || {
            let mut throttle = throttle.lock().map_err(Problem::internal)?;
            if let Some(seconds) = throttle
                .pause(&name, client, Instant::now())
                .map(|pause| pause.as_secs() + 1)
            {
                let detail = format!("Too many wrong passwords. Try again in {seconds} seconds.");
                return Err(
                    Problem::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(seconds)
                );
            }
            let matches = password.matches(user.as_ref().map(|(_, hash)| hash.as_str()));
            throttle.record(&name, client, matches, Instant::now());
            user.filter(|_| matches).ok_or_else(|| {
                Problem::new(
                    StatusCode::UNAUTHORIZED,
                    "The name or the password is wrong.",
                )
            })
        };
        self.hasher.run(check).await
    }
}
