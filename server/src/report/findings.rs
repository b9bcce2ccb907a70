//! The findings as a report lists them. Errors explain the verdict; the rest are advice.

use tokenplan_analysis::result::{Finding, Severity};
use tokenplan_analysis::{Analysis, Rule};

pub struct Listed {
    pub finding: Finding,
    /// Its place among all findings, if it has a cure to try.
    pub cure: Option<usize>,
    /// More of its kind, which a page folds away. One with a cure is never among them.
    pub repeats: Vec<Finding>,
}

const WATCHDOG_AT_RISK: &str = "watchdog_at_risk";

/// The errors, the advice, and the optional hardening.
pub fn by_rank(analysis: &Analysis) -> [Vec<Listed>; 3] {
    let all = analysis.findings.iter().enumerate();
    let (errors, others): (Vec<_>, Vec<_>) =
        all.partition(|(_, it)| it.severity == Severity::Error);
    let (hardening, advice): (Vec<_>, Vec<_>) = (others.into_iter())
        .partition(|(_, it)| it.severity == Severity::Info && it.code == WATCHDOG_AT_RISK);
    [errors, advice, hardening].map(|rank| listed(&rank, !analysis.is_outdated()))
}

/// Whether a disturbance can trip one even on a quiet bus.
pub fn warns_of_watchdogs(analysis: &Analysis) -> bool {
    let mut findings = analysis.findings.iter();
    findings.any(|it| it.severity == Severity::Warning && it.code == WATCHDOG_AT_RISK)
}

fn listed(findings: &[(usize, &Finding)], has_cures: bool) -> Vec<Listed> {
    let alone = |&(place, finding): &(usize, &Finding)| Listed {
        finding: finding.clone(),
        cure: (has_cures && !finding.cure.is_empty()).then_some(place),
        repeats: Vec::new(),
    };
    findings
        .chunk_by(|(_, one), (_, next)| one.code == next.code && next.cure.is_empty())
        .flat_map(|kind| match kind {
            [first, repeats @ ..] if repeats.len() > 1 => vec![Listed {
                repeats: repeats.iter().map(|&(_, it)| it.clone()).collect(),
                ..alone(first)
            }],
            few => few.iter().map(alone).collect(),
        })
        .collect()
}

/// A finding's code in a few plain words, for where its message does not fit.
pub fn title(code: &str) -> String {
    Rule::with_code(code)
        .map_or(code, |rule| rule.title())
        .to_owned()
}
