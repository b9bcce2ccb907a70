//! Projects and their immutable revisions.

use super::{Page, Paging, Store};
use crate::problem::{Problem, Result};
use crate::secret::Digest;
use axum::http::StatusCode;
use serde::Serialize;
use sqlx::sqlite::SqliteRow;
use sqlx::{FromRow, Row, SqliteConnection};
use tokenplan_analysis::result::Outcome;
use utoipa::ToSchema;

/// A plan with its result, ready to be stored.
pub struct NewRevision {
    pub name: String,
    pub schedulable: bool,
    pub outcome: Outcome,
    pub profile: String,
    pub ttr_ns: i64,
    pub plan: String,
    pub result: String,
    pub witness: Option<String>,
    pub version: String,
    pub note: Option<String>,
    pub author: Option<String>,
}

pub struct IdempotencyKey {
    pub key: Digest,
    pub request: Digest,
}

/// A revision without its documents.
#[derive(Clone, Serialize, ToSchema)]
pub struct RevisionSummary {
    /// The project's id.
    pub id: i64,
    /// Counted from 1.
    pub revision: i64,
    pub name: String,
    /// UTC, in RFC 3339 form.
    pub created_at: String,
    /// Who saved it; null on a service without accounts.
    pub author: Option<String>,
    pub note: Option<String>,
    /// The version of Tokenplan that computed the result.
    pub version: String,
    pub schedulable: bool,
    /// The verdict.
    pub outcome: Outcome,
    pub profile: String,
    #[serde(rename = "ttr_us", serialize_with = "as_micros")]
    #[schema(value_type = f64)]
    pub ttr_ns: i64,
}

impl FromRow<'_, SqliteRow> for RevisionSummary {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        let schedulable = row.try_get("schedulable")?;
        let stored: Option<&str> = row.try_get("outcome")?;
        let undecided = if schedulable {
            Outcome::Unchecked
        } else {
            Outcome::Fails
        };
        Ok(Self {
            id: row.try_get("id")?,
            revision: row.try_get("revision")?,
            name: row.try_get("name")?,
            created_at: row.try_get("created_at")?,
            author: row.try_get("author")?,
            note: row.try_get("note")?,
            version: row.try_get("version")?,
            schedulable,
            outcome: stored.and_then(Outcome::named).unwrap_or(undecided),
            profile: row.try_get("profile")?,
            ttr_ns: row.try_get("ttr_ns")?,
        })
    }
}

fn as_micros<S: serde::Serializer>(nanos: &i64, out: S) -> std::result::Result<S::Ok, S::Error> {
    tokenplan_analysis::Micros::from_nanos(*nanos).serialize(out)
}

#[derive(Clone)]
pub struct Revision {
    pub summary: RevisionSummary,
    /// The number of the project's newest revision.
    pub newest: i64,
    pub plan: String,
    pub result: String,
    pub witness: Option<String>,
}

impl FromRow<'_, SqliteRow> for Revision {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            summary: RevisionSummary::from_row(row)?,
            newest: row.try_get("newest")?,
            plan: row.try_get("plan")?,
            result: row.try_get("result")?,
            witness: row.try_get("witness")?,
        })
    }
}

#[derive(Default)]
pub struct ProjectFilter {
    pub search: String,
    pub deleted: bool,
}

macro_rules! select_summary {
    ($rest:literal) => {
        concat!(
            "SELECT r.project_id AS id, r.number AS revision, r.name, r.created_at, r.author, r.note, r.version, r.schedulable, r.profile, r.ttr_ns,
             (SELECT outcome FROM revision_outcomes WHERE revision_id = r.id) AS outcome",
            $rest
        )
    };
}

impl Store {
    pub async fn create_project(
        &self,
        revision: &NewRevision,
        key: Option<&IdempotencyKey>,
    ) -> Result<i64> {
        let mut transaction = self.write().await?;
        if let Some(key) = key
            && let Some(id) = made_with(&mut transaction, key).await?
        {
            return Ok(id);
        }
        let id = insert_project(&mut transaction, revision).await?;
        if let Some(IdempotencyKey { key, request }) = key {
            let insert = "INSERT INTO idempotency_keys (key, request, project_id) VALUES (?, ?, ?)";
            sqlx::query(insert)
                .bind(key.bytes())
                .bind(request.bytes())
                .bind(id)
                .execute(&mut *transaction)
                .await?;
        }
        transaction.commit().await?;
        Ok(id)
    }

    /// All of them, or none.
    pub async fn create_projects(&self, revisions: &[NewRevision]) -> Result<Vec<i64>> {
        let mut transaction = self.write().await?;
        let mut ids = Vec::new();
        for revision in revisions {
            ids.push(insert_project(&mut transaction, revision).await?);
        }
        transaction.commit().await?;
        Ok(ids)
    }

    pub async fn made_with(&self, key: Option<&IdempotencyKey>) -> Result<Option<i64>> {
        let Some(key) = key else { return Ok(None) };
        made_with(&mut *self.readers.acquire().await?, key).await
    }

    /// Adds the revision after `base`, unless someone else already has. Without `base`, after whichever is newest.
    pub async fn add_revision(
        &self,
        id: i64,
        base: Option<i64>,
        revision: &NewRevision,
    ) -> Result<i64> {
        let mut transaction = self.write().await?;
        let number = newest(&mut transaction, id, base).await? + 1;
        append(&mut transaction, id, number, revision).await?;
        transaction.commit().await?;
        Ok(number)
    }

    /// Fails as `add_revision` would, without writing.
    pub async fn check_base(&self, id: i64, base: Option<i64>) -> Result<()> {
        newest(&mut *self.readers.acquire().await?, id, base)
            .await
            .map(drop)
    }

    /// The newest one, unless `number` is given.
    pub async fn revision(&self, id: i64, number: Option<i64>) -> Result<Revision> {
        let select = select_summary!(
            ", p.revision AS newest, r.plan, r.result, r.witness FROM projects p JOIN revisions r ON r.project_id = p.id
             WHERE p.id = ?1 AND p.deleted_at IS NULL AND r.number = coalesce(?2, p.revision)"
        );
        let found = sqlx::query_as(select)
            .bind(id)
            .bind(number)
            .fetch_optional(&self.readers)
            .await?;
        found.ok_or_else(|| {
            Problem::not_found(if number.is_some() {
                "project or revision"
            } else {
                "project"
            })
        })
    }

    pub async fn revisions(&self, id: i64, paging: Paging) -> Result<Page<RevisionSummary>> {
        let total = newest(&mut *self.readers.acquire().await?, id, None).await?;
        let select = select_summary!(
            " FROM revisions r WHERE r.project_id = ?1 AND r.number <= ?2 ORDER BY r.number DESC LIMIT ?3"
        );
        let query = sqlx::query_as(select)
            .bind(id)
            .bind(total - paging.skipped())
            .bind(paging.per_page);
        Ok(paging.of(query.fetch_all(&self.readers).await?, total))
    }

    /// Most recently changed first.
    pub async fn projects(
        &self,
        filter: &ProjectFilter,
        paging: Paging,
    ) -> Result<Page<RevisionSummary>> {
        let search = filter.search.trim().to_lowercase();
        let count = "SELECT count(*) FROM projects WHERE (deleted_at IS NULL) = ?1 AND instr(search_name, ?2)";
        let total = sqlx::query_scalar(count)
            .bind(!filter.deleted)
            .bind(&search)
            .fetch_one(&self.readers)
            .await?;
        let select = select_summary!(
            " FROM (SELECT id, revision, updated_at FROM projects WHERE (deleted_at IS NULL) = ?1 AND instr(search_name, ?2)
                    ORDER BY updated_at DESC, id DESC LIMIT ?3 OFFSET ?4) p
              JOIN revisions r ON r.project_id = p.id AND r.number = p.revision ORDER BY p.updated_at DESC, p.id DESC"
        );
        let query = sqlx::query_as(select)
            .bind(!filter.deleted)
            .bind(&search)
            .bind(paging.per_page)
            .bind(paging.skipped());
        Ok(paging.of(query.fetch_all(&self.readers).await?, total))
    }

    /// Hides the project; nothing is erased.
    pub async fn delete_project(&self, id: i64, base: Option<i64>) -> Result<()> {
        let mut transaction = self.write().await?;
        newest(&mut transaction, id, base).await?;
        sqlx::query("UPDATE projects SET deleted_at = strftime('%FT%TZ') WHERE id = ?1")
            .bind(id)
            .execute(&mut *transaction)
            .await?;
        Ok(transaction.commit().await?)
    }

    pub async fn undelete_project(&self, id: i64) -> Result<()> {
        let done = sqlx::query("UPDATE projects SET deleted_at = NULL WHERE id = ?1")
            .bind(id)
            .execute(&self.writer)
            .await?;
        super::found(&done, "project")
    }
}

async fn made_with(
    connection: &mut SqliteConnection,
    IdempotencyKey { key, request }: &IdempotencyKey,
) -> Result<Option<i64>> {
    let select =
        sqlx::query_as("SELECT project_id, request = ? FROM idempotency_keys WHERE key = ?")
            .bind(request.bytes())
            .bind(key.bytes());
    match select.fetch_optional(connection).await? {
        Some((_, false)) => Err(Problem::invalid(
            "Idempotency-Key",
            "has been used for a different request",
        )),
        found => Ok(found.map(|(id, _)| id)),
    }
}

pub(super) async fn newest(
    connection: &mut SqliteConnection,
    id: i64,
    expected: Option<i64>,
) -> Result<i64> {
    let select =
        sqlx::query_scalar("SELECT revision FROM projects WHERE id = ?1 AND deleted_at IS NULL")
            .bind(id);
    match select.fetch_optional(connection).await? {
        None => Err(Problem::not_found("project")),
        Some(newest) if expected.is_some_and(|expected| expected != newest) => {
            let detail = format!(
                "The project has changed: its newest revision is {newest}. Fetch that and apply your change to it."
            );
            Err(Problem::new(StatusCode::PRECONDITION_FAILED, detail))
        }
        Some(newest) => Ok(newest),
    }
}

async fn append(
    connection: &mut SqliteConnection,
    id: i64,
    number: i64,
    revision: &NewRevision,
) -> Result<()> {
    let insert = "INSERT INTO revisions (project_id, number, created_at, author, note, version, name, schedulable, profile, ttr_ns, plan, result, witness)
                  VALUES (?, ?, strftime('%FT%TZ'), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
    let heading = sqlx::query(insert)
        .bind(id)
        .bind(number)
        .bind(&revision.author)
        .bind(&revision.note)
        .bind(&revision.version);
    let verdict = heading
        .bind(&revision.name)
        .bind(revision.schedulable)
        .bind(&revision.profile)
        .bind(revision.ttr_ns);
    let inserted = verdict
        .bind(&revision.plan)
        .bind(&revision.result)
        .bind(&revision.witness)
        .execute(&mut *connection)
        .await?;
    sqlx::query("INSERT INTO revision_outcomes (revision_id, outcome) VALUES (?, ?)")
        .bind(inserted.last_insert_rowid())
        .bind(revision.outcome.name())
        .execute(&mut *connection)
        .await?;
    let update = "UPDATE projects SET revision = ?, name = ?, search_name = ?, updated_at = strftime('%FT%H:%M:%fZ') WHERE id = ?";
    sqlx::query(update)
        .bind(number)
        .bind(&revision.name)
        .bind(revision.name.to_lowercase())
        .bind(id)
        .execute(connection)
        .await?;
    Ok(())
}

async fn insert_project(
    connection: &mut sqlx::SqliteConnection,
    revision: &NewRevision,
) -> Result<i64> {
    let insert = "INSERT INTO projects (revision, name, search_name, updated_at) VALUES (0, '', '', '') RETURNING id";
    let id = sqlx::query_scalar(insert)
        .fetch_one(&mut *connection)
        .await?;
    append(connection, id, 1, revision).await?;
    Ok(id)
}
