//! Read-only links to one revision's report.

use super::lifetime::check_lifetime;
use super::recordings::ComparedRecording;
use crate::problem::{Problem, Result};
use crate::secret::Secret;
use crate::store::{RecordingSummary, Revision, Share, Store};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What to share, and for how long.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ShareRequest {
    /// By default the newest.
    #[schema(minimum = 1)]
    pub revision: Option<i64>,
    /// By default it never expires.
    #[schema(minimum = 1, maximum = 315_360_000, example = 604_800)]
    pub expires_in_seconds: Option<u32>,
    /// Whether to show the newest comparison of that revision with a recording. Later ones never show.
    #[serde(default)]
    pub with_recording: bool,
}

/// A new link.
#[derive(Serialize, ToSchema)]
pub struct NewShare {
    #[serde(flatten)]
    pub share: Share,
    /// It is shown only this once.
    pub url: String,
}

pub struct Shares {
    store: Store,
}

impl Shares {
    pub fn new(store: Store) -> Self {
        Self { store }
    }

    /// `origin` is where users reach the service.
    pub async fn add(
        &self,
        project: i64,
        request: ShareRequest,
        author: Option<String>,
        origin: &str,
    ) -> Result<NewShare> {
        check_lifetime(request.expires_in_seconds)?;
        let (revision, recording) = if request.with_recording {
            let newest = self.newest_recording(project, request.revision).await?;
            (Some(newest.revision), Some(newest.id))
        } else {
            (request.revision, None)
        };
        let secret = Secret::new("")?;
        let share = self
            .store
            .add_share(
                project,
                revision,
                recording,
                secret.digest(),
                request.expires_in_seconds,
                author,
            )
            .await?;
        Ok(NewShare {
            share,
            url: format!("{origin}/shared/{}", secret.reveal()),
        })
    }

    pub async fn list(&self, project: i64) -> Result<Vec<Share>> {
        self.store.shares(project).await
    }

    pub async fn revoke(&self, project: i64, share: i64) -> Result<()> {
        self.store.revoke_share(project, share).await
    }

    /// The revision that a link leads to, and the recording that was shared with it.
    pub async fn follow(&self, secret: &Secret) -> Result<(Revision, Option<ComparedRecording>)> {
        let (revision, recording) = self.store.shared_revision(secret.digest()).await?;
        Ok((revision, recording.map(ComparedRecording::of).transpose()?))
    }

    async fn newest_recording(
        &self,
        project: i64,
        revision: Option<i64>,
    ) -> Result<RecordingSummary> {
        let number = self
            .store
            .revision(project, revision)
            .await?
            .summary
            .revision;
        let newest = self.store.newest_recording(project, number).await?;
        newest.ok_or_else(|| {
            let fault = format!("no recording has been compared with revision {number}");
            Problem::invalid("with_recording", fault)
        })
    }
}
