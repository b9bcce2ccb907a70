//! Two revisions side by side.

use super::revision::OpenRevision;
use crate::problem::Result;
use crate::store::Revision;
use serde::Serialize;
use tokenplan_analysis::comparison::{Change, StreamChange, changes, stream_changes};
use tokenplan_analysis::result::Outcome;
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
    pub outcome: Outcome,
    pub profile: Profile,
    pub ttr_us: Micros,
    pub ttr_tbit: Option<i64>,
    pub least_slack_us: Option<Micros>,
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
        outcome: analysis.outcome,
        schedulable,
        profile,
        ttr_us,
        ttr_tbit,
        least_slack_us,
    }
}

impl Comparison {
    pub fn of(before: &Revision, after: &Revision) -> Result<Self> {
        let (old, new) = (OpenRevision::of(before)?, OpenRevision::of(after)?);
        Ok(Self {
            changes: changes(old.plan.document(), new.plan.document()),
            before: verdict(before, &old.analysis),
            after: verdict(after, &new.analysis),
            streams: stream_changes(&old.analysis, &new.analysis),
        })
    }
}
