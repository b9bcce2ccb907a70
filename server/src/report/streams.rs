//! Which streams and slaves of a result have a deadline, and which miss it.

use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{MasterResult, ProfileResult, StreamResult};

pub type Stream<'a> = (&'a MasterResult, &'a StreamResult);

/// The low-priority streams whose deadlines the chosen profile has checked.
pub fn low_streams(analysis: &Analysis) -> impl Iterator<Item = Stream<'_>> {
    let masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
    masters.flat_map(|master| master.low_streams.iter().map(move |it| (master, it)))
}

pub fn is_missed(stream: &StreamResult) -> bool {
    stream.deadline_us.is_some() && stream.slack_us.is_none_or(|slack| slack.nanos() < 0)
}

pub fn has_deadlines(result: &ProfileResult) -> bool {
    let mut streams = result
        .masters
        .iter()
        .flat_map(|master| master.streams.iter().chain(&master.low_streams));
    // Only the least slack shows the deadlines of chains.
    result.least_slack_us.is_some() || streams.any(|stream| stream.deadline_us.is_some())
}
