//! Sessions and API tokens.

use super::rows::from_row;
use super::{Role, Store};
use crate::problem::{Problem, Result};
use crate::secret::Digest;
use axum::http::StatusCode;
use sqlx::SqliteConnection;

/// Of sessions and of tokens, for each user.
const MAX_EACH: i64 = 100;

pub struct NewCredential {
    pub user: i64,
    pub digest: Digest,
    /// A session has none.
    pub label: Option<String>,
    pub read_only: bool,
    pub seconds: Option<u32>,
}

/// The account behind a session or a token.
#[derive(Clone)]
pub struct Identity {
    pub user: i64,
    pub name: String,
    pub role: Role,
    pub credential: i64,
    pub is_token: bool,
    pub read_only: bool,
}

from_row!(Identity: user, name, role, credential, is_token, read_only);

/// An API token, without its secret.
#[derive(serde::Serialize, utoipa::ToSchema)]
pub struct Token {
    pub id: i64,
    pub label: String,
    pub read_only: bool,
    pub created_at: String,
    /// Null if it never does.
    pub expires_at: Option<String>,
    pub expired: bool,
}

from_row!(Token: id, label, read_only, created_at, expires_at, expired);

async fn insert(connection: &mut SqliteConnection, credential: NewCredential) -> Result<()> {
    let insert = "INSERT INTO credentials (digest, user_id, label, read_only, created_at, expires_at)
                  VALUES (?, ?, ?, ?, strftime('%FT%TZ'), strftime('%FT%TZ', unixepoch() + ?, 'unixepoch'))";
    let NewCredential {
        user,
        digest,
        label,
        read_only,
        seconds,
    } = credential;
    sqlx::query(insert)
        .bind(digest.bytes())
        .bind(user)
        .bind(label)
        .bind(read_only)
        .bind(seconds)
        .execute(connection)
        .await?;
    Ok(())
}

async fn tokens(connection: &mut SqliteConnection, user: i64) -> Result<Vec<Token>> {
    let select =
        "SELECT *, coalesce(expires_at <= strftime('%FT%TZ'), 0) AS expired FROM credentials
                  WHERE user_id = ? AND label IS NOT NULL ORDER BY id DESC";
    Ok(sqlx::query_as(select)
        .bind(user)
        .fetch_all(connection)
        .await?)
}

impl Store {
    pub async fn identity(&self, digest: Digest) -> Result<Option<Identity>> {
        let select =
            "SELECT u.id AS user, u.name, u.role, c.id AS credential, c.label IS NOT NULL AS is_token, c.read_only
                      FROM credentials c JOIN users u ON u.id = c.user_id
                      WHERE c.digest = ? AND (c.expires_at IS NULL OR c.expires_at > strftime('%FT%TZ'))";
        Ok(sqlx::query_as(select)
            .bind(digest.bytes())
            .fetch_optional(&self.readers)
            .await?)
    }

    /// Fails if the password has changed since it was checked against `hash`. The oldest sessions make room.
    pub async fn add_session(&self, session: NewCredential, hash: &str) -> Result<()> {
        let mut transaction = self.write().await?;
        let unchanged = sqlx::query("SELECT 1 FROM users WHERE id = ? AND password_hash = ?")
            .bind(session.user)
            .bind(hash);
        if unchanged.fetch_optional(&mut *transaction).await?.is_none() {
            return Err(Problem::new(
                StatusCode::UNAUTHORIZED,
                "The password has just been changed.",
            ));
        }
        let prune = "DELETE FROM credentials WHERE id IN
                     (SELECT id FROM credentials WHERE user_id = ? AND label IS NULL ORDER BY id DESC LIMIT -1 OFFSET ?)";
        sqlx::query(prune)
            .bind(session.user)
            .bind(MAX_EACH - 1)
            .execute(&mut *transaction)
            .await?;
        insert(&mut transaction, session).await?;
        Ok(transaction.commit().await?)
    }

    pub async fn add_token(&self, token: NewCredential) -> Result<Token> {
        let (mut transaction, user) = (self.write().await?, token.user);
        insert(&mut transaction, token).await?;
        let mut all = tokens(&mut transaction, user).await?;
        if all.len() as i64 > MAX_EACH {
            return Err(Problem::new(
                StatusCode::CONFLICT,
                format!("You may have {MAX_EACH} tokens. Revoke some first."),
            ));
        }
        transaction.commit().await?;
        Ok(all.swap_remove(0))
    }

    /// Newest first.
    pub async fn tokens(&self, user: i64) -> Result<Vec<Token>> {
        tokens(&mut *self.readers.acquire().await?, user).await
    }

    pub async fn remove_credential(&self, user: i64, id: i64) -> Result<()> {
        let delete = sqlx::query("DELETE FROM credentials WHERE id = ? AND user_id = ?")
            .bind(id)
            .bind(user);
        super::found(&delete.execute(&self.writer).await?, "token")
    }
}
