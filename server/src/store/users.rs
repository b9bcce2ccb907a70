//! Accounts. As long as there are any, one is an administrator.

use super::rows::from_row;
use super::{Role, Store};
use crate::problem::{Problem, Result};
use axum::http::StatusCode;
use sqlx::{Sqlite, Transaction};

const MAX_USERS: i64 = 1000;

/// An account.
#[derive(serde::Serialize, utoipa::ToSchema)]
pub struct User {
    #[serde(skip)]
    pub id: i64,
    pub name: String,
    pub role: Role,
    pub created_at: String,
}

from_row!(User: id, name, role, created_at);

fn conflict(detail: impl Into<String>) -> Problem {
    Problem::new(StatusCode::CONFLICT, detail)
}

async fn commit_if_administered(mut transaction: Transaction<'_, Sqlite>) -> Result<()> {
    let select = "SELECT EXISTS (SELECT 1 FROM users WHERE role = 'administrator')";
    if !sqlx::query_scalar::<_, bool>(select)
        .fetch_one(&mut *transaction)
        .await?
    {
        return Err(conflict(
            "That would leave the service without an administrator.",
        ));
    }
    Ok(transaction.commit().await?)
}

impl Store {
    pub async fn has_users(&self) -> Result<bool> {
        Ok(sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM users)")
            .fetch_one(&self.readers)
            .await?)
    }

    pub async fn users(&self) -> Result<Vec<User>> {
        Ok(sqlx::query_as("SELECT * FROM users ORDER BY name")
            .fetch_all(&self.readers)
            .await?)
    }

    pub async fn user(&self, name: &str) -> Result<User> {
        let found = sqlx::query_as("SELECT * FROM users WHERE name = ?")
            .bind(name)
            .fetch_optional(&self.readers)
            .await?;
        found.ok_or_else(|| Problem::not_found("user"))
    }

    pub async fn password_hash(&self, name: &str) -> Result<Option<(i64, String)>> {
        Ok(
            sqlx::query_as("SELECT id, password_hash FROM users WHERE name = ?")
                .bind(name)
                .fetch_optional(&self.readers)
                .await?,
        )
    }

    pub async fn add_user(
        &self,
        name: &str,
        role: Role,
        hash: &str,
        only_if_first: bool,
    ) -> Result<User> {
        let mut transaction = self.write().await?;
        let count: i64 = sqlx::query_scalar("SELECT count(*) FROM users")
            .fetch_one(&mut *transaction)
            .await?;
        if only_if_first && count > 0 {
            return Err(conflict("The first administrator has been set up already."));
        }
        if count >= MAX_USERS {
            return Err(conflict(format!("There may be {MAX_USERS} accounts.")));
        }
        let insert = "INSERT INTO users (name, role, password_hash, created_at) VALUES (?, ?, ?, strftime('%FT%TZ'))
                      ON CONFLICT DO NOTHING RETURNING *";
        let added = sqlx::query_as(insert)
            .bind(name)
            .bind(role.name())
            .bind(hash)
            .fetch_optional(&mut *transaction)
            .await?;
        let user =
            added.ok_or_else(|| conflict(format!("There is a user called {name} already.")))?;
        commit_if_administered(transaction).await.map(|()| user)
    }

    /// A new password ends every session but `kept_session`. That one must still exist, so that a reset in the meantime stands.
    pub async fn change_user(
        &self,
        name: &str,
        role: Option<Role>,
        hash: Option<&str>,
        kept_session: Option<i64>,
    ) -> Result<User> {
        let mut transaction = self.write().await?;
        let update = "UPDATE users SET role = coalesce(?1, role), password_hash = coalesce(?2, password_hash)
                      WHERE name = ?3 AND (?4 IS NULL OR ?4 IN (SELECT id FROM credentials)) RETURNING *";
        let changed = sqlx::query_as(update)
            .bind(role.map(Role::name))
            .bind(hash)
            .bind(name)
            .bind(kept_session)
            .fetch_optional(&mut *transaction)
            .await?;
        let user: User = changed.ok_or_else(|| Problem::not_found("user"))?;
        if hash.is_some() {
            let delete =
                "DELETE FROM credentials WHERE user_id = ? AND label IS NULL AND id IS NOT ?";
            sqlx::query(delete)
                .bind(user.id)
                .bind(kept_session)
                .execute(&mut *transaction)
                .await?;
        }
        commit_if_administered(transaction).await.map(|()| user)
    }

    /// Their sessions and tokens go with them; revisions keep their name.
    pub async fn remove_user(&self, name: &str) -> Result<()> {
        let mut transaction = self.write().await?;
        super::found(
            &sqlx::query("DELETE FROM users WHERE name = ?")
                .bind(name)
                .execute(&mut *transaction)
                .await?,
            "user",
        )?;
        commit_if_administered(transaction).await
    }
}
