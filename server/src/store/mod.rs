//! All SQL.

pub mod backup;
mod credentials;
mod devices;
mod failures;
mod outcomes;
mod paging;
mod projects;
mod recordings;
mod role;
mod rows;
mod shares;
mod users;

pub use credentials::{Identity, NewCredential, Token};
pub use devices::{DeviceSummary, NewDevice};
pub use paging::{Page, Paging};
pub use projects::{IdempotencyKey, NewRevision, ProjectFilter, Revision, RevisionSummary};
pub use recordings::{NewRecording, RecordingSummary, StoredRecording};
pub use role::Role;
pub use shares::Share;
pub use users::User;

use crate::embedded::MIGRATIONS;
use crate::problem::{Problem, Result};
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
