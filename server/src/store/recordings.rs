//! Recordings of the real bus, each compared with one revision.

use super::projects::newest;
use super::rows::from_row;
use super::{Page, Paging, Store};
use crate::problem::{Problem, Result};
use serde::Serialize;
use sqlx::sqlite::SqliteRow;
use sqlx::{FromRow, Row};
use utoipa::ToSchema;

/// A comparison of a recording with a revision, as lists show it.
#[derive(Clone, Serialize, ToSchema)]
pub struct RecordingSummary {
    pub id: i64,
    pub revision: i64,
    pub created_at: String,
    pub author: Option<String>,
    /// The name of the file.
    pub name: String,
    /// Zero if the bus kept to the plan.
    pub contradiction_count: i64,
}

from_row!(RecordingSummary: id, revision, created_at, author, name, contradiction_count);

macro_rules! summary_columns {
    () => {
        "id, revision, created_at, author, name, contradiction_count"
    };
}

/// The documents are JSON.
pub struct NewRecording {
    pub revision: i64,
    pub author: Option<String>,
    pub name: String,
    pub contradiction_count: i64,
    pub contradictions: String,
    pub measurement: String,
}

/// The documents are JSON.
pub struct StoredRecording {
    pub summary: RecordingSummary,
    pub contradictions: String,
    pub measurement: String,
}

impl FromRow<'_, SqliteRow> for StoredRecording {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            summary: RecordingSummary::from_row(row)?,
            contradictions: row.try_get("contradictions")?,
            measurement: row.try_get("measurement")?,
        })
    }
}

impl Store {
    pub async fn add_recording(&self, project: i64, new: NewRecording) -> Result<StoredRecording> {
        let mut transaction = self.write().await?;
        newest(&mut transaction, project, None).await?;
        let insert = "INSERT INTO recordings (project_id, revision, created_at, author, name, contradiction_count, contradictions, measurement)
                      VALUES (?, ?, strftime('%FT%TZ'), ?, ?, ?, ?, ?) RETURNING *";
        let query = sqlx::query_as(insert)
            .bind(project)
            .bind(new.revision)
            .bind(new.author)
            .bind(new.name)
            .bind(new.contradiction_count)
            .bind(new.contradictions)
            .bind(new.measurement);
        let stored = query.fetch_one(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(stored)
    }

    pub async fn recordings(&self, project: i64, paging: Paging) -> Result<Page<RecordingSummary>> {
        self.check_base(project, None).await?;
        let total = sqlx::query_scalar("SELECT count(*) FROM recordings WHERE project_id = ?")
            .bind(project)
            .fetch_one(&self.readers)
            .await?;
        let select = concat!(
            "SELECT ",
            summary_columns!(),
            " FROM recordings WHERE project_id = ? ORDER BY id DESC LIMIT ? OFFSET ?"
        );
        let items = sqlx::query_as(select)
            .bind(project)
            .bind(paging.per_page)
            .bind(paging.skipped())
            .fetch_all(&self.readers)
            .await?;
        Ok(paging.of(items, total))
    }

    pub async fn recording(&self, project: i64, id: i64) -> Result<StoredRecording> {
        self.check_base(project, None).await?;
        sqlx::query_as("SELECT * FROM recordings WHERE id = ? AND project_id = ?")
            .bind(id)
            .bind(project)
            .fetch_optional(&self.readers)
            .await?
            .ok_or_else(|| Problem::not_found("recording"))
    }

    pub async fn newest_recording(
        &self,
        project: i64,
        revision: i64,
    ) -> Result<Option<RecordingSummary>> {
        let select = concat!(
            "SELECT ",
            summary_columns!(),
            " FROM recordings WHERE project_id = ? AND revision = ? ORDER BY id DESC LIMIT 1"
        );
        Ok(sqlx::query_as(select)
            .bind(project)
            .bind(revision)
            .fetch_optional(&self.readers)
            .await?)
    }

    pub async fn delete_recording(&self, project: i64, id: i64) -> Result<()> {
        self.check_base(project, None).await?;
        let done = sqlx::query("DELETE FROM recordings WHERE id = ? AND project_id = ?")
            .bind(id)
            .bind(project)
            .execute(&self.writer)
            .await?;
        super::found(&done, "recording")
    }
}
