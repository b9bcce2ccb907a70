//! The one way to open a stored revision.

use crate::json::read_back;
use crate::problem::Result;
use crate::store::Revision;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::{Analysis, Network};

/// A revision's plan and result, as they were stored. A result from before verdicts were stored is given one,
/// and the verdict on corrected bounds is withdrawn.
pub struct OpenRevision {
    pub plan: Plan,
    pub analysis: Analysis,
}

impl OpenRevision {
    pub fn of(revision: &Revision) -> Result<Self> {
        Self::from_documents(&revision.plan, &revision.result)
    }

    pub(super) fn from_documents(plan: &str, result: &str) -> Result<Self> {
        let mut stored = Self {
            plan: Plan::from_stored(&read_back(plan)?)?,
            analysis: read_back(result)?,
        };
        if stored.analysis.lacks_verdict() || stored.analysis.is_outdated() {
            let network = stored.network()?;
            stored.analysis.decide(&network);
        }
        Ok(stored)
    }

    /// Built on demand, since most pages need only the result.
    pub fn network(&self) -> Result<Network> {
        Ok(Network::from_stored(self.plan.document(), &self.analysis)?)
    }
}

/// Whether an earlier release computed the revision, with bounds that have been corrected since.
pub fn is_outdated(revision: &Revision) -> Result<bool> {
    Ok(read_back::<Analysis>(&revision.result)?.is_outdated())
}
