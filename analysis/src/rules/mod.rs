//! What can be wrong with a plan. Each kind of finding is a type in a file of its own, with its detection, words and cure.

mod cures;
mod facts;
mod registry;
mod requirements;
mod rule;
pub(crate) mod words;

mod cabling;
mod cycle;
mod flows;
mod installed;
mod omissions;
mod pa;
mod parameters;
mod reactions;
mod timing;
mod traffic;

pub use rule::Rule;

pub(crate) use facts::{Facts, Settled};
pub(crate) use rule::Bearing;

use crate::result::Finding;
use cures::{Cure, Trial};
use rule::Detector::{Design, Timing};
use rule::{Flaw, Flaws, Search, flaws};

/// Findings of one kind that are listed one by one; the last says how many more there are.
const MAX_OF_A_KIND: usize = 10;

/// Every finding, errors first, with the cures that have to be searched for.
pub(crate) fn with_cures(facts: &Facts) -> Vec<Finding> {
    findings(Rule::ALL.iter(), facts, Some(&Trial::new(facts)))
}

/// The same findings in the same order, with only the cures that take no search.
pub(crate) fn without_searches(facts: &Facts) -> Vec<Finding> {
    findings(Rule::ALL.iter(), facts, None)
}

/// Of those, the ones that bear on the verdict.
pub(crate) fn decisive(facts: &Facts) -> Vec<Finding> {
    let rules = Rule::ALL.iter().filter(|rule| rule.bearing.is_some());
    findings(rules, facts, None)
}

fn findings(
    rules: impl Iterator<Item = &'static Rule>,
    facts: &Facts,
    trial: Option<&Trial>,
) -> Vec<Finding> {
    let mut findings: Vec<Finding> = rules
        .flat_map(|rule| of_one_rule(rule, facts, trial))
        .collect();
    findings.sort_by_key(|finding| finding.severity);
    findings
}

fn of_one_rule(rule: &Rule, facts: &Facts, trial: Option<&Trial>) -> Vec<Finding> {
    let flaws = rule.detect(facts);
    let unlisted = flaws.len().saturating_sub(MAX_OF_A_KIND);
    let mut findings = Vec::new();
    for (place, flaw) in flaws.iter().take(MAX_OF_A_KIND).enumerate() {
        let mut finding = rule.finding(flaw.as_ref());
        if place + 1 == MAX_OF_A_KIND && unlisted > 0 {
            finding.message += &format!(" The same goes for {unlisted} more.");
        }
        let is_searched = match rule.search {
            Search::None => false,
            Search::ForEach => true,
            Search::ForAll | Search::Remark => place == 0,
        };
        let trial = trial.filter(|_| is_searched);
        if let Some(Cure { advice, edits }) = trial.and_then(|trial| flaw.search_cure(trial)) {
            finding.message += &format!(" {advice}");
            finding.cure = edits;
        }
        findings.push(finding);
    }
    findings
}
