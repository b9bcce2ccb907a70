//! What pages, the API and the command line all do with accounts.

use super::login::Login;
use super::{Identity, Password, Role, forbidden};
use crate::app::App;
use crate::problem::{Problem, Result};
use crate::secret::Secret;
use crate::store::User;
use axum::http::StatusCode;
use serde::Deserialize;
use utoipa::ToSchema;

pub const MAX_NAME: usize = 64;

/// ASCII only, so that two names cannot look the same in a history.
pub fn check_name(name: &str) -> Result<()> {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "._-@".contains(letter);
    if name.len() <= MAX_NAME
        && name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(is_allowed)
    {
        return Ok(());
    }
    Err(Problem::invalid(
        "name",
        format!(
            "must start with a letter or digit, and have up to {MAX_NAME} of A–Z, a–z, 0–9 and . _ - @"
        ),
    ))
}

/// An account to add.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUser {
    #[schema(
        pattern = "^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$",
        example = "commissioning"
    )]
    name: String,
    /// 12 to 256 characters.
    password: Password,
    role: Role,
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UserChange {
    pub role: Option<Role>,
    /// Setting it ends the user's sessions.
    pub password: Option<Password>,
}

/// One's own password.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PasswordChange {
    current: Password,
    /// 12 to 256 characters.
    password: Password,
}

impl App {
    async fn hash(&self, password: Password) -> Result<String> {
        self.gate.hasher.run(move || password.hash()).await
    }

    pub async fn add_user(
        &self,
        NewUser {
            name,
            password,
            role,
        }: NewUser,
    ) -> Result<User> {
        check_name(&name)?;
        self.store
            .add_user(&name, role, &self.hash(password).await?, false)
            .await
    }

    pub async fn check_setup_link(&self, secret: &str) -> Result<()> {
        let is_valid = self.gate.setup == Some(Secret::presented(secret).digest())
            && !self.store.has_users().await?;
        if is_valid {
            Ok(())
        } else {
            Err(Problem::not_found(
                "set-up link. It works once, and only until the service restarts",
            ))
        }
    }

    pub async fn add_first_user(&self, secret: &str, login: &Login) -> Result<User> {
        self.check_setup_link(secret).await?;
        check_name(&login.name)?;
        let hash = self.hash(Password(login.password.0.clone())).await?;
        self.store
            .add_user(&login.name, Role::Administrator, &hash, true)
            .await
    }

    pub async fn change_user(
        &self,
        name: &str,
        UserChange { role, password }: UserChange,
    ) -> Result<User> {
        let hash = match password {
            Some(password) => Some(self.hash(password).await?),
            None => None,
        };
        self.store
            .change_user(name, role, hash.as_deref(), None)
            .await
    }

    /// Ends every session but the caller's.
    pub async fn change_password(
        &self,
        identity: &Identity,
        PasswordChange { current, password }: PasswordChange,
    ) -> Result<()> {
        let checked = self
            .check_password(Login {
                name: identity.name.clone(),
                password: current,
            })
            .await;
        checked.map_err(|problem| match problem.status() {
            StatusCode::UNAUTHORIZED => forbidden("The current password is wrong."),
            _ => problem,
        })?;
        let hash = self.hash(password).await?;
        self.store
            .change_user(&identity.name, None, Some(&hash), Some(identity.credential))
            .await
            .map(drop)
    }
}
