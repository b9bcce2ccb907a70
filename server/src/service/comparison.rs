//! Two revisions side by side.

use super::changes::{self, Change};
use super::revision::OpenRevision;
use crate::problem::Result;
use crate::report::results::{by_slack, stream_key};
use crate::store::Revision;
use serde::Serialize;
use std::collections::HashMap;
use tokenplan_analysis::{Analysis, Micros, Profile};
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
    #[serde(skip)]
    pub outcome: Option<String>,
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
        outcome: revision.summary.outcome.clone(),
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

impl Comparison {
    pub fn of(before: &Revision, after: &Revision) -> Result<Self> {
        let (old, new) = (OpenRevision::of(before)?, OpenRevision::of(after)?);
        Ok(Self {
            changes: changes::between(old.plan.document(), new.plan.document()),
            before: verdict(before, &old.analysis),
            after: verdict(after, &new.analysis),
            streams: stream_changes(&old.analysis, &new.analysis),
        })
    }
}
