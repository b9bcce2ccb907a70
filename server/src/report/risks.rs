//! What could trip the bus: rare events, and transient faults.

use super::disturbances::{self, Watchdogs};
use super::faults::Faults;
use super::reactions::bound;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::{Disturbance, DisturbanceResult};

const UNEXAMINED: &str = "A lost token, a station that joins or fails, and noise that outlasts the retries are not in these figures. State the plant's transient faults in the plan to have noise checked.";

pub struct Risks {
    /// The answer for a result that has neither disturbances nor faults.
    pub unexamined: Option<&'static str>,
    /// What the disturbances come to.
    pub outcome: Option<String>,
    pub disturbances: Vec<Event>,
    /// Whether the retry limit is 0, so that no figure covers a corrupted frame.
    pub lacks_retries: bool,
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

impl Risks {
    pub fn of(plan: &Plan, analysis: &Analysis) -> Self {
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
            lacks_retries: !analysis.is_outdated()
                && analysis
                    .bus
                    .as_ref()
                    .is_some_and(|bus| bus.max_retries == 0),
            data_gap: disturbances::data_gap(analysis),
            faults: analysis
                .faults
                .as_ref()
                .map(|it| Faults::of(it, plan, analysis)),
        }
    }
}
