//! The parts of a report, in order.

use tokenplan_analysis::Analysis;

/// The questions that a report answers.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Verdict,
    Changes,
    Speed,
    Risks,
    Reasons,
}

impl Part {
    /// Those that there is an answer to, in order.
    pub fn all_of(analysis: &Analysis) -> Vec<Self> {
        use Part::{Changes, Reasons, Risks, Speed, Verdict};
        let mut masters = analysis.chosen().into_iter().flat_map(|it| &it.masters);
        let has_traffic = !analysis.iph.is_empty()
            || masters.any(|master| master.streams.len() + master.low_streams.len() > 0);
        [Verdict, Changes, Speed, Risks, Reasons]
            .into_iter()
            .filter(|&part| part != Speed || has_traffic)
            .collect()
    }

    pub fn heading(self) -> &'static str {
        match self {
            Self::Verdict => "Is my bus all right?",
            Self::Changes => "What do I enter or change?",
            Self::Speed => "How fast is it?",
            Self::Risks => "What could trip it?",
            Self::Reasons => "Why?",
        }
    }

    pub fn anchor(self) -> &'static str {
        match self {
            Self::Verdict => "verdict",
            Self::Changes => "changes",
            Self::Speed => "speed",
            Self::Risks => "risks",
            Self::Reasons => "reasons",
        }
    }
}
