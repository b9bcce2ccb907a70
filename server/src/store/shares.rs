//! Read-only links to one revision's report.

use super::projects::newest;
use super::rows::from_row;
use super::{Revision, Store, StoredRecording};
use crate::problem::{Problem, Result};
use crate::secret::Digest;
use serde::Serialize;
use utoipa::ToSchema;

const MAX_PER_PROJECT: i64 = 200;

/// A link that has not been revoked. Its address is not stored.
#[derive(Serialize, ToSchema)]
pub struct Share {
    pub id: i64,
    pub revision: i64,
    pub created_at: String,
    pub author: Option<String>,
    /// Null if it never does.
    pub expires_at: Option<String>,
    pub expired: bool,
    /// The comparison with a recording that it shows; null for none.
    pub recording: Option<i64>,
}

from_row!(Share: id, revision, created_at, author, expires_at, expired, recording);

macro_rules! share_columns {
    () => {
        "id, revision, created_at, author, expires_at, coalesce(expires_at <= strftime('%FT%TZ'), 0) AS expired, recording"
    };
}

impl Store {
    pub async fn add_share(
        &self,
        project: i64,
        revision: Option<i64>,
        recording: Option<i64>,
        digest: Digest,
        seconds: Option<u32>,
        author: Option<String>,
    ) -> Result<Share> {
        let mut transaction = self.write().await?;
        let newest = newest(&mut transaction, project, None).await?;
        if revision.is_some_and(|revision| !(1..=newest).contains(&revision)) {
            return Err(Problem::not_found("revision"));
        }
        let count: i64 = sqlx::query_scalar("SELECT count(*) FROM shares WHERE project_id = ?")
            .bind(project)
            .fetch_one(&mut *transaction)
            .await?;
        if count >= MAX_PER_PROJECT {
            return Err(Problem::invalid(
                "",
                format!("A project may have {MAX_PER_PROJECT} links. Revoke some first."),
            ));
        }
        let insert = concat!(
            "INSERT INTO shares (digest, project_id, revision, recording, created_at, author, expires_at)
             VALUES (?, ?, ?, ?, strftime('%FT%TZ'), ?, strftime('%FT%TZ', unixepoch() + ?, 'unixepoch')) RETURNING ",
            share_columns!()
        );
        let query = sqlx::query_as(insert)
            .bind(digest.bytes())
            .bind(project)
            .bind(revision.unwrap_or(newest))
            .bind(recording)
            .bind(author)
            .bind(seconds);
        let share = query.fetch_one(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(share)
    }

    pub async fn shares(&self, project: i64) -> Result<Vec<Share>> {
        self.check_base(project, None).await?;
        let select = concat!(
            "SELECT ",
            share_columns!(),
            " FROM shares WHERE project_id = ? ORDER BY id DESC"
        );
        Ok(sqlx::query_as(select)
            .bind(project)
            .fetch_all(&self.readers)
            .await?)
    }

    pub async fn revoke_share(&self, project: i64, share: i64) -> Result<()> {
        let done = sqlx::query("DELETE FROM shares WHERE id = ? AND project_id = ?")
            .bind(share)
            .bind(project)
            .execute(&self.writer)
            .await?;
        super::found(&done, "link")
    }

    /// An unknown, revoked or expired link, and one to a deleted project, all look the same.
    pub async fn shared_revision(
        &self,
        digest: Digest,
    ) -> Result<(Revision, Option<StoredRecording>)> {
        let select = "SELECT s.project_id, s.revision, s.recording FROM shares s JOIN projects p ON p.id = s.project_id
                      WHERE s.digest = ? AND p.deleted_at IS NULL AND (s.expires_at IS NULL OR s.expires_at > strftime('%FT%TZ'))";
        let found: Option<(i64, i64, Option<i64>)> = sqlx::query_as(select)
            .bind(digest.bytes())
            .fetch_optional(&self.readers)
            .await?;
        let (project, revision, recording) =
            found.ok_or_else(|| Problem::not_found("link. It may have expired or been revoked"))?;
        let recording = match recording {
            Some(id) => Some(self.recording(project, id).await?),
            None => None,
        };
        Ok((self.revision(project, Some(revision)).await?, recording))
    }
}
