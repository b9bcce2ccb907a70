//! What a change to a plan did to its figures.

use crate::model::Micros;
use crate::result::{Analysis, ProfileResult};
use serde::Serialize;
use std::collections::HashMap;

/// One stream in two revisions. A figure is null where there was no such stream, or no bound.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct StreamChange {
    /// `ADDRESS:NAME`
    pub stream: String,
    /// In the earlier result.
    pub slack_before_us: Option<Micros>,
    /// In the later result.
    pub slack_after_us: Option<Micros>,
    /// In the earlier result.
    pub response_before_us: Option<Micros>,
    /// In the later result.
    pub response_after_us: Option<Micros>,
}

/// Streams and slaves whose slack or response differs, tightest first.
pub fn stream_changes(before: &Analysis, after: &Analysis) -> Vec<StreamChange> {
    let figures = |analysis: &Analysis| -> Vec<_> {
        let streams = analysis
            .chosen()
            .map(ProfileResult::by_slack)
            .unwrap_or_default()
            .into_iter();
        streams
            .map(|(master, stream)| {
                (
                    master.stream_key(stream),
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
