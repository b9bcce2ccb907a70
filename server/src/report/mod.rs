//! What a report says, and in which order. The page and the command line only lay it out.

pub mod changes;
pub mod cycle;
pub mod disturbances;
pub mod finding_titles;
pub mod pa;
pub mod polls;
pub mod profiles;
pub mod rates;
pub mod reactions;
pub mod results;
pub mod speed;
pub mod table;
pub mod verdict;

use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{Finding, Severity};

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

    /// Its findings, each with its place among all. Errors explain the verdict; the rest are advice.
    pub fn findings(self, analysis: &Analysis) -> Vec<(usize, &Finding)> {
        let home = |finding: &Finding| match finding.severity {
            Severity::Error => Self::Verdict,
            _ => Self::Changes,
        };
        (analysis.findings.iter().enumerate())
            .filter(|(_, finding)| home(finding) == self)
            .collect()
    }
}

/// The answer to [`Part::Risks`] for a result that has neither disturbances nor faults.
pub fn unexamined_risks(analysis: &Analysis) -> Option<&'static str> {
    (analysis.disturbances.is_empty() && analysis.faults.is_none()).then_some(
        "A lost token, a station that joins or fails, and noise that outlasts the retries are not in these figures. State the plant's transient faults in the plan to have noise checked.",
    )
}
