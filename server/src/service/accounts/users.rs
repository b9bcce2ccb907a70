//! Adding, changing and removing accounts.

use super::name::check_name;
use super::password::{Login, Password, Passwords};
use super::throttle::Client;
use crate::problem::{Problem, Result};
use crate::secret::{Digest, Secret};
use crate::store::{Identity, Role, Store, User};
use axum::http::StatusCode;
use serde::Deserialize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use utoipa::ToSchema;

/// The command line waits this long after adding a user, so that a running service is closed when it returns.
pub const NOTICES_ACCOUNTS_WITHIN: Duration = Duration::from_millis(100);

/// An account to add.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUser {
    #[schema(
        pattern = "^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$",
        example = "commissioning"
    )]
    pub name: String,
    /// 12 to 256 characters.
    pub password: Password,
    pub role: Role,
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

/// What the store last said about whether there are accounts.
#[derive(Clone, Copy, PartialEq)]
enum Existence {
    Unknown,
    NoneAt(Instant),
    /// For good, since the last administrator cannot be removed.
    Exist,
}

pub struct Accounts {
    store: Store,
    passwords: Passwords,
    is_local: bool,
    setup: Option<Digest>,
    existence: Mutex<Existence>,
}

impl Accounts {
    pub fn new(store: Store, passwords: Passwords, is_local: bool, setup: Option<Digest>) -> Self {
        Self {
            store,
            passwords,
            is_local,
            setup,
            existence: Mutex::new(Existence::Unknown),
        }
    }

    pub async fn exist(&self) -> Result<bool> {
        match *self.existence() {
            Existence::Exist => return Ok(true),
            Existence::NoneAt(then) if then.elapsed() < NOTICES_ACCOUNTS_WITHIN => {
                return Ok(false);
            }
            _ => {}
        }
        let asked = Instant::now();
        let exist = self.store.has_users().await?;
        let mut known = self.existence();
        if *known != Existence::Exist {
            *known = if exist {
                Existence::Exist
            } else {
                Existence::NoneAt(asked)
            };
        }
        Ok(exist)
    }

    fn existence(&self) -> MutexGuard<'_, Existence> {
        self.existence
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the service has one user, on this machine, who need not sign in.
    pub async fn is_personal(&self) -> Result<bool> {
        Ok(self.is_local && !self.exist().await?)
    }

    pub async fn list(&self) -> Result<Vec<User>> {
        self.store.users().await
    }

    pub async fn named(&self, name: &str) -> Result<User> {
        self.store.user(name).await
    }

    pub async fn remove(&self, name: &str) -> Result<()> {
        self.store.remove_user(name).await
    }

    pub async fn add(
        &self,
        NewUser {
            name,
            password,
            role,
        }: NewUser,
    ) -> Result<User> {
        check_name(&name)?;
        self.store
            .add_user(&name, role, &self.passwords.hash(password).await?, false)
            .await
    }

    pub async fn check_setup_link(&self, secret: &str) -> Result<()> {
        let is_valid = self.setup == Some(Secret::presented(secret).digest())
            && !self.store.has_users().await?;
        if is_valid {
            Ok(())
        } else {
            Err(Problem::not_found(
                "set-up link. It works once, and only until the service restarts",
            ))
        }
    }

    pub async fn add_first(&self, secret: &str, login: &Login) -> Result<User> {
        self.check_setup_link(secret).await?;
        check_name(&login.name)?;
        let hash = self
            .passwords
            .hash(Password(login.password.0.clone()))
            .await?;
        self.store
            .add_user(&login.name, Role::Administrator, &hash, true)
            .await
    }

    pub async fn change(
        &self,
        name: &str,
        UserChange { role, password }: UserChange,
    ) -> Result<User> {
        let hash = match password {
            Some(password) => Some(self.passwords.hash(password).await?),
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
        client: Client,
    ) -> Result<()> {
        let checked = self
            .passwords
            .check(
                Login {
                    name: identity.name.clone(),
                    password: current,
                },
                client,
            )
            .await;
        checked.map_err(|problem| match problem.status() {
            StatusCode::UNAUTHORIZED => Problem::forbidden("The current password is wrong."),
            _ => problem,
        })?;
        let hash = self.passwords.hash(password).await?;
        self.store
            .change_user(&identity.name, None, Some(&hash), Some(identity.credential))
            .await
            .map(drop)
    }
}
