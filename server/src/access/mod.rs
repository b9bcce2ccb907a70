//! Who is calling, and what they may do.

pub mod accounts;
pub mod guard;
pub mod login;
mod password;
mod throttle;
pub mod tokens;

pub use password::Password;

use crate::problem::{Problem, Result};
use crate::secret::Digest;
use crate::workers::Workers;
use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use serde::{Deserialize, Serialize};
use std::sync::Mutex;
use std::time::{Duration, Instant};

pub const HOW_TO_SET_UP_ACCOUNTS: &str = "To let others in, set up accounts: run `tokenplan user add NAME --role administrator` on this machine.";

/// Each role may do all that the ones before it may.
#[derive(
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    sqlx::Type,
    clap::ValueEnum,
    utoipa::ToSchema,
)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
pub enum Role {
    Viewer,
    Editor,
    Administrator,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Viewer, Self::Editor, Self::Administrator];

    pub fn name(self) -> &'static str {
        match self {
            Self::Viewer => "viewer",
            Self::Editor => "editor",
            Self::Administrator => "administrator",
        }
    }
}

/// The account behind a session or a token.
#[derive(Clone, sqlx::FromRow)]
pub struct Identity {
    pub user: i64,
    pub name: String,
    pub role: Role,
    pub credential: i64,
    pub is_token: bool,
    pub read_only: bool,
}

/// Whom the guard let in.
#[derive(Clone)]
pub enum Caller {
    /// The one user of a service without accounts.
    Owner,
    Account(Identity),
}

impl Caller {
    pub fn account(&self) -> Result<&Identity> {
        match self {
            Self::Account(identity) => Ok(identity),
            Self::Owner => Err(forbidden(format!(
                "This service has no accounts. {HOW_TO_SET_UP_ACCOUNTS}"
            ))),
        }
    }

    pub fn author(&self) -> Option<String> {
        self.account().ok().map(|identity| identity.name.clone())
    }

    pub fn require(&self, role: Role) -> Result<()> {
        match self {
            Self::Account(identity) if identity.role < role => Err(forbidden(format!(
                "This needs the {} role, and you have the {} role.",
                role.name(),
                identity.role.name()
            ))),
            Self::Account(identity) if identity.read_only && role > Role::Viewer => {
                Err(forbidden("This token is read-only."))
            }
            _ => Ok(()),
        }
    }
}

fn forbidden(detail: impl Into<String>) -> Problem {
    Problem::new(StatusCode::FORBIDDEN, detail)
}

impl<S: Send + Sync> FromRequestParts<S> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        parts
            .extensions
            .get()
            .cloned()
            .ok_or_else(|| Problem::internal("a public route asked for its caller"))
    }
}

/// The command line waits this long after adding a user, so that a running service is closed when it returns.
pub const NOTICES_ACCOUNTS_WITHIN: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
enum Accounts {
    Unknown,
    NoneAt(Instant),
    /// For good, since the last administrator cannot be removed.
    Exist,
}

/// What access control keeps in memory.
pub struct Gate {
    /// Whether the service asks for nothing for as long as it has no accounts.
    is_local: bool,
    accounts: Mutex<Accounts>,
    /// Of the one-time link that makes the first administrator.
    setup: Option<Digest>,
    throttle: Mutex<throttle::Throttle>,
    /// One at a time: that caps Argon2's memory, and keeps guesses from racing the throttle.
    hasher: Workers,
}

impl Gate {
    pub fn new(is_local: bool, setup: Option<Digest>) -> Self {
        Self {
            is_local,
            accounts: Mutex::new(Accounts::Unknown),
            setup,
            throttle: Mutex::default(),
            hasher: Workers::new(1),
        }
    }
}
