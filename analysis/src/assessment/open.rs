//! From a document to a network that is ready to analyse.

use super::dispatcher_cycle::{misfits, propose};
use crate::model::{Network, PlanError};
use crate::plan::{self, Scrutiny};
use crate::result::{Analysis, Edit};
use serde_json::Value;

impl Network {
    /// Validates a plan document.
    ///
    /// # Errors
    /// Everything that is wrong with it, not only the first thing.
    ///
    /// # Examples
    /// ```
    /// use tokenplan_analysis::Network;
    ///
    /// let plan = serde_json::json!({
    ///     "format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000},
    ///     "masters": [{"address": 2, "slaves": [{"address": 5, "dedline": "10 ms"}]}],
    /// });
    /// let errors = Network::from_plan(&plan).unwrap_err();
    /// assert_eq!(errors[0].path, "masters[0].slaves[0].dedline");
    /// assert!(errors[0].message.contains("did you mean `deadline`"));
    /// ```
    pub fn from_plan(plan: &Value) -> Result<Self, Vec<PlanError>> {
        let mut network = plan::read(plan, Scrutiny::New)?;
        network.dispatcher.cycle = network.dispatcher.cycle.or_else(|| propose(&network));
        let mut errors = network
            .profile
            .map(|profile| profile.lacks(&network))
            .unwrap_or_default();
        errors.extend(misfits(&network));
        if errors.is_empty() {
            Ok(network)
        } else {
            Err(errors)
        }
    }

    /// Opens a plan that was stored with its `result`, by this release or an earlier one.
    ///
    /// Rules that have come since do not apply, and a dispatcher cycle that was proposed then is not proposed again.
    ///
    /// # Errors
    /// If the document is one that no release would have stored.
    pub fn from_stored(plan: &Value, result: &Analysis) -> Result<Self, Vec<PlanError>> {
        let mut network = plan::read(plan, Scrutiny::Stored)?;
        let stored = result
            .dispatcher
            .as_ref()
            .map(|dispatcher| dispatcher.cycle_us.ticks())
            .filter(|cycle| cycle.0 > 0);
        network.dispatcher.cycle = network
            .dispatcher
            .cycle
            .or(stored)
            .or_else(|| propose(&network));
        Ok(network)
    }

    /// The network of this plan with `edits` applied, if that is valid.
    pub(crate) fn edited(&self, edits: &[Edit]) -> Option<Self> {
        Self::from_plan(&plan::edited(self, edits).ok()?).ok()
    }
}
