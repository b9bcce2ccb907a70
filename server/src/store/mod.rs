//! All SQL.

pub mod backup;
mod credentials;
mod devices;
mod projects;
mod shares;
mod users;

pub use credentials::{NewCredential, Token};
pub use devices::DeviceSummary;
pub use projects::{
    IdempotencyKey, NewRevision, ProjectFilter, ProjectSummary, Revision, RevisionSummary,
};
pub use shares::Share;
pub use users::User;

use crate::embedded::MIGRATIONS;
use crate::problem::{Problem, Result};
use axum::http::StatusCode;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::sqlite::{
    SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteQueryResult,
    SqliteSynchronous,
};
use sqlx::{ConnectOptions, Connection, SqlStr, Sqlite, SqliteConnection, SqlitePool, Transaction};
use std::path::Path;
use std::time::Duration;

const READERS: u32 = 4;
const BUSY_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct Store {
    readers: SqlitePool,
    /// One connection, so that this process's writers queue here and not in SQLite's busy loop.
    writer: SqlitePool,
}

impl Store {
    /// Creates the database if need be, and migrates it.
    pub async fn open(path: &Path) -> Result<Self> {
        Self::connect(&plain(path))
            .await
            .map_err(|problem| problem.about(path))
    }

    async fn connect(path: &Path) -> Result<Self> {
        // If this fails, the file exists, or SQLite is about to say what is wrong.
        let _ = create_private(path);
        let mut untouched = SqliteConnectOptions::new()
            .filename(path)
            .busy_timeout(BUSY_TIMEOUT)
            .connect()
            .await?;
        let known = check_schema(&mut untouched).await;
        untouched.close().await?;
        known?;
        let options = SqliteConnectOptions::new()
            .filename(path)
            // A revision then takes two or three reads, not ten.
            .page_size(16_384)
            .journal_mode(SqliteJournalMode::Wal)
            // A commit reaches the disk before it is acknowledged, also on macOS.
            .synchronous(SqliteSynchronous::Full)
            .pragma("fullfsync", "on")
            .busy_timeout(BUSY_TIMEOUT);
        let pool = |size: u32| {
            SqlitePoolOptions::new()
                .max_connections(size)
                .test_before_acquire(false)
                .acquire_timeout(BUSY_TIMEOUT * 3)
        };
        let writer = pool(1).connect_with(options.clone()).await?;
        migrator().run(&writer).await.map_err(migration_problem)?;
        Ok(Self {
            readers: pool(READERS).connect_with(options.read_only(true)).await?,
            writer,
        })
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }

    /// Takes the write lock at once, so that what the transaction reads cannot change under it.
    async fn write(&self) -> Result<Transaction<'static, Sqlite>> {
        Ok(self.writer.begin_with("BEGIN IMMEDIATE").await?)
    }
}

/// Fails with 404 unless a statement changed a row.
fn found(done: &SqliteQueryResult, what: &str) -> Result<()> {
    if done.rows_affected() > 0 {
        Ok(())
    } else {
        Err(Problem::not_found(what))
    }
}

fn migrator() -> Migrator {
    let migration = |(version, &(name, sql)): (i64, &(&'static str, &'static str))| {
        Migration::new(
            version,
            name.into(),
            MigrationType::Simple,
            SqlStr::from_static(sql),
            false,
        )
    };
    Migrator::with_migrations((1..).zip(MIGRATIONS).map(migration).collect())
}

fn migration_problem(error: MigrateError) -> Problem {
    match error {
        MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => error.into(),
        other => Problem::malformed("", format!("The database cannot be migrated: {other}.")),
    }
}

/// The same file, by a name that SQLite cannot take for a URI.
fn plain(path: &Path) -> std::path::PathBuf {
    Path::new(".").join(path)
}

/// A new, empty file that only its owner may read. SQLite gives its log the same permissions.
fn create_private(path: &Path) -> std::io::Result<std::fs::File> {
    let mut options = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Refuses another program's database and a newer release's. Returns whether there is anything in it.
async fn check_schema(connection: &mut SqliteConnection) -> Result<bool> {
    let tables: Vec<String> =
        sqlx::query_scalar("SELECT name FROM sqlite_schema WHERE type = 'table'")
            .fetch_all(&mut *connection)
            .await?;
    if tables.is_empty() {
        return Ok(false);
    }
    let foreign =
        || Problem::malformed("", "This is not a Tokenplan database. It was not changed.");
    if !tables.iter().any(|table| table == "_sqlx_migrations") {
        return Err(foreign());
    }
    let applied: Vec<(i64, String)> =
        sqlx::query_as("SELECT version, description FROM _sqlx_migrations ORDER BY version")
            .fetch_all(connection)
            .await?;
    match (applied.first(), applied.last()) {
        (Some((_, first)), _) if first != MIGRATIONS[0].0 => Err(foreign()),
        (_, Some(&(version, _))) if version > MIGRATIONS.len() as i64 => {
            let (release, known) = (crate::VERSION, MIGRATIONS.len());
            let detail = format!(
                "The database was written by a newer Tokenplan: it has schema version {version}, and Tokenplan {release} knows up to {known}. Upgrade Tokenplan. The database was not changed."
            );
            Err(Problem::malformed("", detail))
        }
        _ => Ok(true),
    }
}

impl From<sqlx::Error> for Problem {
    fn from(error: sqlx::Error) -> Self {
        let code = error
            .as_database_error()
            .and_then(|error| error.code()?.parse::<u32>().ok());
        let unavailable = |detail: &str| Self::new(StatusCode::SERVICE_UNAVAILABLE, detail);
        // The low byte is SQLite's primary result code.
        let problem = match (code.map(|code| code & 0xff), &error) {
            (Some(5 | 6), _) | (_, sqlx::Error::PoolTimedOut) => {
                unavailable("The database is locked by another program. Nothing was changed; try again.").retry_after(5)
            }
            (Some(13), _) => Self::new(
                StatusCode::INSUFFICIENT_STORAGE,
                "The disk is full. Nothing was changed; free some space and try again.",
            ),
            (Some(10), _) => unavailable(
                "The database file cannot be written or read: the disk may be full or failing. Nothing was changed.",
            )
            .retry_after(60),
            (Some(11 | 26), _) => {
                unavailable("The database file is damaged, or is not a Tokenplan database. Restore it from a backup.")
                    .retry_after(600)
            }
            (Some(8 | 14), _) => unavailable(
                "The database file cannot be opened for writing. Check that its folder exists and its permissions.",
            )
            .retry_after(60),
            _ => return Self::internal(error),
        };
        tracing::error!(cause = %error, "database error");
        problem
    }
}

/// A page of a list, counted from 1.
#[derive(Clone, Copy)]
pub struct Paging {
    pub page: u32,
    pub per_page: u32,
}

impl Paging {
    const MAX_PAGE: u32 = 1_000_000;
    const MAX_PER_PAGE: u32 = 200;

    pub fn new(page: Option<u32>, per_page: Option<u32>) -> Result<Self> {
        let paging = Self {
            page: page.unwrap_or(1),
            per_page: per_page.unwrap_or(50),
        };
        if !(1..=Self::MAX_PAGE).contains(&paging.page) {
            return Err(Problem::malformed(
                "page",
                format!("must be from 1 to {}", Self::MAX_PAGE),
            ));
        }
        if !(1..=Self::MAX_PER_PAGE).contains(&paging.per_page) {
            return Err(Problem::malformed(
                "per_page",
                format!("must be from 1 to {}", Self::MAX_PER_PAGE),
            ));
        }
        Ok(paging)
    }

    fn skipped(self) -> i64 {
        i64::from(self.page - 1) * i64::from(self.per_page)
    }

    fn of<T>(self, items: Vec<T>, total: i64) -> Page<T> {
        Page {
            items,
            total,
            page: self.page,
            per_page: self.per_page,
        }
    }
}

/// One page of a list.
#[derive(serde::Serialize, utoipa::ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Items on all pages together.
    pub total: i64,
    /// Counted from 1.
    pub page: u32,
    pub per_page: u32,
}

impl<T> Page<T> {
    pub fn pages(&self) -> u32 {
        (self.total as u32).div_ceil(self.per_page).max(1)
    }
}
