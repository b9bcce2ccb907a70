//! The one way to open a stored revision.

use crate::json::read_back;
use crate::problem::Result;
use crate::store::Revision;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::{Analysis, Network};

/// A revision's plan and result, as they were stored.
pub struct OpenRevision {
    pub plan: Plan,
    pub analysis: Analysis,
}

impl OpenRevision {
    pub fn of(revision: &Revision) -> Result<Self> {
        Ok(Self {
            plan: Plan::from_stored(&read_back(&revision.plan)?)?,
            analysis: read_back(&revision.result)?,
        })
    }

    /// Built on demand, since most pages need only the result.
    pub fn network(&self) -> Result<Network> {
        Ok(Network::from_stored(self.plan.document(), &self.analysis)?)
    }
}

/// Whether an earlier release computed the revision, with bounds that have been corrected since.
pub fn is_outdated(revision: &Revision) -> Result<bool> {
    if revision.summary.version == crate::VERSION {
        return Ok(false);
    }
    Ok(read_back::<Analysis>(&revision.result)?.is_outdated())
}
