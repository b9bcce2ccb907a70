//! A run of the token, with the words that go with it.

mod followed;
mod words;

pub use followed::Followed;
pub use words::{describe, describe_dispatch, explain, is_late};

use std::collections::BTreeSet;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::MasterResult;
use tokenplan_analysis::simulation::Trace;

pub struct Timeline {
    pub trace: Trace,
    /// The address and label of each master, with any visitor in its place among them.
    pub lanes: Vec<(u8, String)>,
    /// Absent in a typical run.
    pub followed: Option<Followed>,
    pub caption: String,
}

impl Timeline {
    pub fn of(trace: Trace, analysis: &Analysis) -> Self {
        let result = analysis.profiles.get(&trace.profile);
        let masters = result.map_or(&[][..], |result| &result.masters);
        let followed = Followed::of(&trace, masters, analysis.profile);
        Self {
            lanes: lanes(&trace, masters),
            caption: words::caption(&trace, followed.as_ref()),
            followed,
            trace,
        }
    }
}

/// Its address and name, unless the name only repeats the address.
pub fn master_label(master: &MasterResult) -> String {
    if master.name == format!("master {}", master.address) {
        master.name.clone()
    } else {
        format!("{} {}", master.address, master.name)
    }
}

fn lanes(trace: &Trace, masters: &[MasterResult]) -> Vec<(u8, String)> {
    let lane = |master: &MasterResult| {
        let is_slow = trace.slow_masters.contains(&master.address);
        let ring = if is_slow { "slow: " } else { "" };
        (master.address, format!("{ring}{}", master_label(master)))
    };
    let mut lanes: Vec<(u8, String)> = masters.iter().map(lane).collect();
    let holders: BTreeSet<u8> = trace.visits.iter().map(|visit| visit.master).collect();
    for holder in holders {
        if let Err(place) = lanes.binary_search_by_key(&holder, |&(address, _)| address) {
            lanes.insert(place, (holder, format!("{holder} visitor")));
        }
    }
    lanes
}
