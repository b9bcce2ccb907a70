//! The noise that a plan states, and how much more it would bear.

use crate::figures::Show;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::{EveryRetry, FaultTolerance, StreamResult};

pub struct Faults {
    pub included: String,
    /// The figure for a bus on which every frame needs its retries.
    pub every_retry: Option<String>,
    /// Without bursts, the rest is detail.
    pub has_bursts: bool,
    pub retries: String,
    pub token: &'static str,
    pub survival: String,
    /// The stream that the curves of `figures` follow.
    pub followed: Option<StreamResult>,
    pub figures: FaultTolerance,
}

impl Faults {
    pub fn of(tolerance: &FaultTolerance, plan: &Plan, analysis: &Analysis) -> Self {
        let masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
        let mut streams = masters.flat_map(|master| &master.streams);
        let stated = plan.faults.as_ref();
        let has_bursts = stated.is_some_and(|faults| faults.burst_interval.is_some());
        Self {
            included: match stated.and_then(|faults| faults.bit_error_interval) {
                Some(interval) if !has_bursts => format!(
                    "All bounds in this report allow for one damaged frame every {}.",
                    interval.brief_up()
                ),
                _ => "All bounds in this report include the plan's bit errors and bursts.".into(),
            },
            every_retry: tolerance.every_retry.as_ref().map(every_retry),
            has_bursts,
            retries: match tolerance.retries_needed {
                Some(needed) => {
                    format!("No guaranteed message is lost with a retry limit of {needed} or more.")
                }
                None => "No retry limit keeps every message from being lost.".into(),
            },
            token: if tolerance.token_can_be_lost {
                "The token can be lost, and its time-out is counted."
            } else {
                "The token is at worst repeated, never lost."
            },
            survival: match tolerance.shortest_interval_us {
                Some(interval) => format!(
                    "At this T_TR the plan survives faults as little as {} apart.",
                    interval.brief_up()
                ),
                None => "At this T_TR and retry limit, it does not survive such faults however rare they are.".into(),
            },
            followed: (streams.find(|it| Some(&it.path) == tolerance.stream.as_ref())).cloned(),
            figures: tolerance.clone(),
        }
    }
}

fn every_retry(bus: &EveryRetry) -> String {
    let premise = "If every frame needed all its retries,";
    let Some(gap) = bus.longest_gap_us else {
        return format!("{premise} the time between two polls would have no bound at this T_TR.");
    };
    let missed = if bus.keeps_limits {
        ""
    } else {
        ", and a deadline or watchdog could be missed"
    };
    format!(
        "{premise} the time between two polls could reach {} at this T_TR{missed}.",
        gap.brief_up()
    )
}
