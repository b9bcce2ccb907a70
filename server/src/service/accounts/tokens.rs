//! API tokens.

use crate::problem::{Problem, Result};
use crate::secret::Secret;
use crate::service::lifetime::check_lifetime;
use crate::store::{Identity, NewCredential, Store, Token};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MAX_LABEL: usize = 100;

/// A token acts with its user's role, whatever that is at the time.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TokenRequest {
    /// What it is for.
    #[schema(min_length = 1, max_length = 100, example = "Build server")]
    pub label: String,
    /// It may read and analyse, but change nothing.
    #[serde(default)]
    pub read_only: bool,
    /// By default it never expires.
    #[schema(minimum = 1, maximum = 315_360_000)]
    pub expires_in_seconds: Option<u32>,
}

/// A new token.
#[derive(Serialize, ToSchema)]
pub struct NewToken {
    #[serde(flatten)]
    pub listed: Token,
    /// It is shown only this once.
    pub token: String,
}

pub struct Tokens {
    store: Store,
}

impl Tokens {
    pub fn new(store: Store) -> Self {
        Self { store }
    }

    pub async fn issue(&self, user: i64, request: TokenRequest) -> Result<NewToken> {
        let TokenRequest {
            label,
            read_only,
            expires_in_seconds: seconds,
        } = request;
        check_lifetime(seconds)?;
        if label.trim().is_empty()
            || label.chars().count() > MAX_LABEL
            || label.contains(char::is_control)
        {
            return Err(Problem::invalid(
                "label",
                format!("must be one line of 1 to {MAX_LABEL} characters"),
            ));
        }
        let secret = Secret::new("tokenplan_")?;
        let listed = self
            .store
            .add_token(NewCredential {
                user,
                digest: secret.digest(),
                label: Some(label),
                read_only,
                seconds,
            })
            .await?;
        Ok(NewToken {
            listed,
            token: secret.reveal().to_owned(),
        })
    }

    /// Newest first.
    pub async fn list(&self, user: i64) -> Result<Vec<Token>> {
        self.store.tokens(user).await
    }

    pub async fn revoke(&self, user: i64, id: i64) -> Result<()> {
        self.store.remove_credential(user, id).await
    }

    /// A session's secret does not work here.
    pub async fn identify(&self, secret: &Secret) -> Result<Option<Identity>> {
        let identity = self.store.identity(secret.digest()).await?;
        Ok(identity.filter(|identity| identity.is_token))
    }
}
