//! Checked copies of a database, also of one that is in use.

use super::{BUSY_TIMEOUT, check_schema, create_private, plain};
use crate::problem::{Problem, Result};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection, SqliteConnection};
use std::path::{Path, PathBuf};

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

async fn read_only(path: &Path) -> Result<SqliteConnection> {
    Ok(SqliteConnectOptions::new()
        .filename(plain(path))
        .read_only(true)
        .busy_timeout(BUSY_TIMEOUT)
        .connect()
        .await?)
}

/// Does not migrate, so a copy made before an upgrade still opens in the older release. `target` appears only once it is whole.
pub async fn copy(source: &Path, target: &Path) -> Result<()> {
    let refused = |detail: String| Problem::malformed("", detail);
    if !source.is_file() {
        return Err(refused(format!(
            "There is no database at {}.",
            source.display()
        )));
    }
    // SQLite would replay a log that another database left behind into this one.
    if let Some(taken) = ["", "-wal", "-shm"]
        .map(|suffix| beside(target, suffix))
        .iter()
        .find(|path| path.exists())
    {
        return Err(refused(format!(
            "{} exists, and nothing is overwritten. Move it away, or choose another name.",
            taken.display()
        )));
    }
    let partial = beside(&plain(target), &format!(".partial-{}", std::process::id()));
    let cannot_write =
        |error: std::io::Error| refused(format!("Cannot write {}: {error}.", target.display()));
    let file = create_private(&partial).map_err(cannot_write)?;
    let copied = write_checked(source, &partial)
        .await
        .map_err(|problem| problem.about(source));
    let outcome = copied.and_then(|()| {
        file.sync_all()
            .and_then(|()| std::fs::rename(&partial, target))
            .map_err(cannot_write)
    });
    if outcome.is_err() {
        let _ = std::fs::remove_file(&partial);
    }
    outcome
}

async fn write_checked(source: &Path, copy: &Path) -> Result<()> {
    let mut original = read_only(source).await?;
    if !check_schema(&mut original).await? {
        return Err(Problem::malformed("", "The file is empty."));
    }
    let name = copy
        .to_str()
        .ok_or_else(|| Problem::malformed("", "The copy's name must be valid Unicode."))?;
    sqlx::query("VACUUM INTO ?")
        .bind(name)
        .execute(&mut original)
        .await?;
    original.close().await?;
    let mut copy = read_only(copy).await?;
    let verdict: String = sqlx::query_scalar("PRAGMA integrity_check(1)")
        .fetch_one(&mut copy)
        .await?;
    copy.close().await?;
    if verdict == "ok" {
        Ok(())
    } else {
        Err(Problem::malformed(
            "",
            format!("The database is damaged: {verdict}."),
        ))
    }
}
