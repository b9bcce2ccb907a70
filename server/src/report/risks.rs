//! What could trip the bus: rare events, and transient faults.

use super::disturbances::{self, Watchdogs};
use super::reactions::bound;
use crate::figures::Show;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{Disturbance, DisturbanceResult, FaultTolerance, StreamResult};

const UNEXAMINED: &str = "A lost token, a station that joins or fails, and noise that outlasts the retries are not in these figures. State the plant's transient faults in the plan to have noise checked.";

pub struct Risks {
    /// The answer for a result that has neither disturbances nor faults.
    pub unexamined: Option<&'static str>,
    /// What the disturbances come to.
    pub outcome: Option<String>,
    pub disturbances: Vec<Event>,
    pub data_gap: Option<String>,
    pub faults: Option<Faults>,
}

pub struct Event {
    pub kind: Disturbance,
    pub title: String,
    pub summary: &'static str,
    /// In ms.
    pub longest_gap: String,
    pub is_bounded: bool,
    /// The one that waits longest.
    pub slave: String,
    pub watchdogs: String,
    pub is_missed: bool,
}

pub struct Faults {
    pub retries: String,
    pub token: &'static str,
    pub survival: String,
    /// The stream that the curves of `figures` follow.
    pub followed: Option<StreamResult>,
    pub figures: FaultTolerance,
}

impl Risks {
    pub fn of(analysis: &Analysis) -> Self {
        let event = |result: &DisturbanceResult| Event {
            kind: result.kind,
            title: disturbances::title(&result.kind),
            summary: result.kind.summary(),
            longest_gap: bound(&result.longest_gap_us),
            is_bounded: result.longest_gap_us.is_some(),
            slave: result.slave.clone(),
            watchdogs: Watchdogs::of(result, analysis).words(),
            is_missed: analysis.trips_a_watchdog(result),
        };
        let is_unexamined = analysis.disturbances.is_empty() && analysis.faults.is_none();
        Self {
            unexamined: is_unexamined.then_some(UNEXAMINED),
            outcome: disturbances::outcome(analysis),
            disturbances: analysis.disturbances.iter().map(event).collect(),
            data_gap: disturbances::data_gap(analysis),
            faults: analysis.faults.as_ref().map(|it| Faults::of(it, analysis)),
        }
    }
}

impl Faults {
    pub const INCLUDED: &str =
        "All bounds in this report include the plan's bit errors and bursts.";

    fn of(tolerance: &FaultTolerance, analysis: &Analysis) -> Self {
        let masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
        let mut streams = masters.flat_map(|master| &master.streams);
        Self {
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
