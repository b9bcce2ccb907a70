//! The table of baud rates, as the What-if page and the command line both show it.

use super::findings::title;
use super::verdict::Badge;
use crate::figures::{Show, bit_rate};
use tokenplan_analysis::result::{Outcome, Subject};
use tokenplan_analysis::{Analysis, Profile, RateResult};

pub struct RateTable {
    /// The titles of the columns of figures. One that would be empty is left out.
    pub columns: Vec<&'static str>,
    pub rows: Vec<RateRow>,
}

pub struct RateRow {
    pub rate: String,
    pub is_present: bool,
    pub outcome: Outcome,
    pub badge: Badge,
    /// Why it fails, or on what its verdict rests.
    pub remarks: String,
    pub figures: Vec<String>,
}

type Column = (&'static str, bool, fn(&RateResult) -> String);

impl RateTable {
    pub fn of(analysis: &Analysis, rates: &[RateResult]) -> Self {
        let masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
        let mut streams = masters.flat_map(|master| &master.streams);
        let has_slaves = streams.any(|stream| stream.slave_address.is_some());
        let has_slack = rates.iter().any(|rate| rate.least_slack_us.is_some());
        let columns: [Column; 4] = [
            ("T_TR, bit times", true, |rate| {
                rate.ttr_tbit.map_or("–".into(), |bits| bits.to_string())
            }),
            (
                "One round with the slowest replies, ms",
                has_slaves,
                |rate| rate.dp_cycle_us.ms_up(),
            ),
            ("Least time to spare, ms", has_slack, |rate| {
                match rate.least_slack_us {
                    None => "no guarantee".into(),
                    slack => slack.ms_down(),
                }
            }),
            ("Longest segment, m", true, |rate| {
                rate.segment_metres.to_string()
            }),
        ];
        let used = || columns.iter().filter(|(_, is_used, _)| *is_used);
        let slowest = (rates.iter())
            .find(|rate| rate.outcome == Outcome::Holds)
            .map(|rate| rate.baud);
        let row = |rate: &RateResult| RateRow {
            rate: bit_rate(&rate.baud),
            is_present: (analysis.bus.as_ref()).is_some_and(|bus| bus.baud == rate.baud),
            outcome: rate.outcome,
            badge: Badge::of(rate.outcome),
            remarks: remarks(rate, analysis.profile, slowest == Some(rate.baud)).join("; "),
            figures: used().map(|(.., figure)| figure(rate)).collect(),
        };
        Self {
            columns: used().map(|(title, ..)| *title).collect(),
            rows: rates.iter().map(row).collect(),
        }
    }

    pub fn has_failures(&self) -> bool {
        self.rows.iter().any(|row| row.outcome == Outcome::Fails)
    }
}

fn remarks(rate: &RateResult, present: Profile, is_slowest_that_holds: bool) -> Vec<String> {
    let Some(profile) = rate.profile else {
        return vec!["the plan's values are not valid at this rate".into()];
    };
    // An impractical T_TR has a remark of its own, which also goes with a failure.
    let deciding = rate
        .checks
        .iter()
        .filter(|check| check.outcome == rate.outcome && check.subject != Subject::Ttr);
    let causes: Vec<String> = deciding
        .flat_map(|check| &check.findings)
        .map(|code| title(code))
        .collect();
    let causes = causes.join(", ");
    let is_capped = profile == Profile::Constrained;
    [
        (!causes.is_empty(), causes.as_str()),
        (rate.unchecked && rate.schedulable, "no limit to check"),
        (is_slowest_that_holds, "the slowest that does"),
        (
            profile != present && is_capped,
            "with acyclic traffic capped",
        ),
        (
            profile != present && !is_capped,
            "with no cap on acyclic traffic",
        ),
        (
            rate.impractical_ttr,
            "this T_TR is within one cycle or outside STEP 7's range",
        ),
    ]
    .into_iter()
    .filter(|&(applies, _)| applies)
    .map(|(_, remark)| remark.to_owned())
    .collect()
}
