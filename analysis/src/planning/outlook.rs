//! What-if and the other rates together, from one assessment of the plan.

use super::analyze::Options;
use super::rates::{self, RateResult};
use super::what_if::WhatIf;
use crate::assessment::Assessment;

use crate::model::{Network, Profile};
use crate::result::ProfileResult;
use std::collections::BTreeMap;

/// A plan as it stands, and what changes to it would do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// The profile that the verdict is for.
    pub profile: Profile,
    /// As in [`Analysis::profiles`](crate::Analysis::profiles).
    pub profiles: BTreeMap<Profile, ProfileResult>,
    /// The plan's own rate in bit/s, if it has one.
    pub baud: Option<i64>,
    /// As from [`what_if`](crate::what_if()).
    pub what_if: WhatIf,
    /// As from [`compare_rates`](crate::compare_rates).
    pub rates: Vec<RateResult>,
}

/// Gives the profiles' results, [`what_if`](crate::what_if()) and [`compare_rates`](crate::compare_rates) for less work than a call to each.
///
/// # Examples
/// ```
/// # use tokenplan_analysis::{Network, Options};
/// # let plan = serde_json::json!({"format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": [{"address": 5, "name": "Drive", "input_bytes": 12, "deadline": "10 ms"}]}]});
/// # let network = Network::from_plan(&plan).unwrap();
/// let outlook = tokenplan_analysis::outlook(&network, &Options::default());
/// assert!(outlook.what_if.masters[0].more_slaves > Some(0));
/// let slowest = outlook.rates.iter().find(|rate| rate.schedulable).unwrap();
/// assert_eq!(slowest.baud, 1_500_000);
/// ```
pub fn outlook(network: &Network, options: &Options) -> Outlook {
    let timetable = options.timetable(network);
    let assessments =
        Assessment::of_each_profile(&options.evaluator_for_what_if(), network, &timetable.peaks);
    let chosen = Assessment::chosen(&assessments);
    Outlook {
        profile: chosen.profile(),
        profiles: assessments
            .iter()
            .map(|assessment| (assessment.profile(), assessment.result()))
            .collect(),
        baud: network.bus.line.as_ref().map(|line| line.baud),
        what_if: WhatIf::of(&assessments, options),
        rates: rates::compared(network, options, Some(chosen)),
    }
}
