//! The searches for cures that several rules share. A cure is offered only after it has been tried.

pub mod deadlines;
pub mod hardening;
pub mod longer_limits;
pub mod other_cycle;
pub mod panel_load;
mod remedy;
pub mod slot_time;
mod trial;

pub use remedy::Remedy;
pub use trial::Trial;

use crate::assessment::Assessment;
use crate::model::Network;
use crate::plan::Change;
use crate::result::Edit;

/// A change that has been tried, and the words for it.
#[derive(Clone)]
pub struct Cure {
    pub advice: String,
    pub edits: Vec<Edit>,
}

impl Cure {
    /// For advice that takes judgement.
    pub fn in_words(advice: impl Into<String>) -> Self {
        Self {
            advice: advice.into(),
            edits: Vec::new(),
        }
    }

    /// With a sentence in front of its advice.
    pub fn after(self, sentence: &str) -> Self {
        Self {
            advice: format!("{sentence} {}", self.advice),
            ..self
        }
    }

    /// With another's advice as a second choice.
    pub fn or(self, other: Self) -> Self {
        Self {
            advice: format!("{} Alternatively: {}", self.advice, other.advice),
            ..self
        }
    }
}

/// What keeps T_TR where it is, for a proposal that holds only there. The planner might otherwise move it.
pub fn fixed_ttr(chosen: &Assessment) -> Option<Change> {
    let bus = &chosen.network().bus;
    (bus.ttr.is_none() && !chosen.keeps_installed_ttr()).then(|| Change::ttr(bus, chosen.entered))
}

fn free_ttr(network: &Network) -> Vec<Change> {
    Vec::from_iter(network.bus.ttr.map(|_| Change::Ttr(None)))
}

fn describe_free_ttr(network: &Network) -> &'static str {
    if network.bus.ttr.is_some() {
        " and T_TR left for Tokenplan to choose"
    } else {
        ""
    }
}
