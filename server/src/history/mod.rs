//! What pages and the API both do with past revisions.

pub mod plans;

use crate::app::App;
use crate::problem::Result;
use crate::projects::Signature;
use crate::runs::{by_slack, stream_key};
use crate::store::Revision;
use plans::Change;
use serde::Serialize;
use std::collections::HashMap;
use tokenplan_analysis::{Analysis, Micros, Network, Profile};
use utoipa::ToSchema;

/// What changed between two revisions, and what that did.
#[derive(Serialize, ToSchema)]
pub struct Comparison {
    pub changes: Vec<Change>,
    pub before: Verdict,
    pub after: Verdict,
    /// Streams and slaves whose slack or response differs, tightest first.
    pub streams: Vec<StreamChange>,
}

/// The headline figures of one revision.
#[derive(Serialize, ToSchema)]
pub struct Verdict {
    pub revision: i64,
    pub schedulable: bool,
    pub profile: Profile,
    pub ttr_us: Micros,
    pub ttr_tbit: Option<i64>,
    pub least_slack_us: Option<Micros>,
}

/// One stream in two revisions. A figure is null where there was no such stream, or no bound.
#[derive(Serialize, ToSchema)]
pub struct StreamChange {
    /// `ADDRESS:NAME`
    pub stream: String,
    pub slack_before_us: Option<Micros>,
    pub slack_after_us: Option<Micros>,
    pub response_before_us: Option<Micros>,
    pub response_after_us: Option<Micros>,
}

fn verdict(revision: &Revision, analysis: &Analysis) -> Verdict {
    let Analysis {
        schedulable,
        profile,
        ttr_us,
        ttr_tbit,
        ..
    } = *analysis;
    let least_slack_us = analysis.chosen().and_then(|chosen| chosen.least_slack_us);
    Verdict {
        revision: revision.summary.revision,
        schedulable,
        profile,
        ttr_us,
        ttr_tbit,
        least_slack_us,
    }
}

fn stream_changes(before: &Analysis, after: &Analysis) -> Vec<StreamChange> {
    let figures = |analysis: &Analysis| -> Vec<_> {
        let streams = analysis
            .chosen()
            .map(by_slack)
            .unwrap_or_default()
            .into_iter();
        streams
            .map(|(master, stream)| {
                (
                    stream_key(master, stream),
                    (stream.slack_us, stream.response_us),
                )
            })
            .collect()
    };
    let (old, new) = (figures(before), figures(after));
    let (old_by_key, new_by_key): (HashMap<_, _>, HashMap<_, _>) =
        (old.iter().cloned().collect(), new.iter().cloned().collect());
    let keys = new
        .into_iter()
        .chain(
            old.into_iter()
                .filter(|(key, _)| !new_by_key.contains_key(key)),
        )
        .map(|(key, _)| key);
    let change = |stream: String| {
        let [
            (slack_before_us, response_before_us),
            (slack_after_us, response_after_us),
        ] = [&old_by_key, &new_by_key].map(|all| all.get(&stream).copied().unwrap_or_default());
        StreamChange {
            stream,
            slack_before_us,
            slack_after_us,
            response_before_us,
            response_after_us,
        }
    };
    keys.filter(|key| old_by_key.get(key) != new_by_key.get(key))
        .map(change)
        .collect()
}

impl App {
    pub async fn compare(&self, id: i64, from: i64, to: i64) -> Result<Comparison> {
        let (before, after) = (
            self.store.revision(id, Some(from)).await?,
            self.store.revision(id, Some(to)).await?,
        );
        let compare = move || {
            let (old, new) = (before.analysis()?, after.analysis()?);
            let changes = plans::changes(&before.document()?, &after.document()?);
            Ok(Comparison {
                changes,
                before: verdict(&before, &old),
                after: verdict(&after, &new),
                streams: stream_changes(&old, &new),
            })
        };
        self.workers.run(compare).await
    }

    /// Saves a past plan as the next revision, with a fresh result.
    pub async fn restore(
        &self,
        id: i64,
        number: i64,
        base: Option<i64>,
        author: Option<String>,
    ) -> Result<Revision> {
        let past = self.store.revision(id, Some(number)).await?;
        self.revise(
            id,
            base,
            move || past.network(),
            Signature {
                author,
                note: Some(format!("Restored revision {number}")),
            },
        )
        .await
    }

    pub async fn duplicate(
        &self,
        id: i64,
        number: i64,
        author: Option<String>,
    ) -> Result<Revision> {
        const SUFFIX: &str = " (copy)";
        let original = self.store.revision(id, Some(number)).await?;
        let note = Some(format!(
            "Copied from revision {number} of “{}”",
            original.summary.name
        ));
        let copy = move || {
            let mut plan = original.document()?;
            plan["name"] = (original
                .summary
                .name
                .chars()
                .take(200 - SUFFIX.len())
                .collect::<String>()
                + SUFFIX)
                .into();
            Ok(Network::from_plan(&plan)?)
        };
        self.create(copy, Signature { author, note }).await
    }
}
