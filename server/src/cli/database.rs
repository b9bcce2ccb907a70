//! The database that a command works on.

use super::io::print;
use crate::problem::{Problem, Result};
use crate::service::{App, Deployment};
use crate::store::{Store, backup};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Database {
    /// The database file
    #[arg(
        long,
        env = "TOKENPLAN_DATA",
        default_value = "tokenplan.db",
        global = true
    )]
    pub data: PathBuf,
}

impl Database {
    pub fn must_exist(&self) -> Result<()> {
        let missing = || {
            Problem::malformed(
                "",
                format!(
                    "There is no database at {}. Name it with --data.",
                    self.data.display()
                ),
            )
        };
        self.data.is_file().then_some(()).ok_or_else(missing)
    }
}

#[tokio::main(flavor = "current_thread")]
pub async fn with_app<T>(path: &Path, job: impl AsyncFnOnce(&App) -> Result<T>) -> Result<T> {
    let store = Store::open(path).await?;
    let deployment = Deployment {
        workers: 1,
        is_local: true,
        setup: None,
        has_metrics: false,
        public_url: None,
        trusted_proxies: Vec::new(),
    };
    let outcome = job(&App::new(&store, deployment)).await;
    store.close().await;
    outcome
}

#[tokio::main(flavor = "current_thread")]
pub async fn copy_database(source: &Path, target: &Path) -> Result<()> {
    backup::copy(source, target).await?;
    print(format!(
        "Copied {} to {}, and checked the copy.\n",
        source.display(),
        target.display()
    ))
}
