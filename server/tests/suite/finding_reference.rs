//! `docs/findings.md` has an entry for each rule, and for nothing else.

use crate::support::repository;
use std::collections::BTreeMap;
use tokenplan_analysis::Rule;
use tokenplan_analysis::recording::ContradictionKind;
use tokenplan_analysis::result::Severity;

#[test]
fn the_reference_has_exactly_the_findings_of_the_registry() {
    let of_plans = Rule::ALL
        .iter()
        .map(|rule| (rule.code(), rule.severities()));
    let of_recordings = ContradictionKind::ALL
        .iter()
        .map(|kind| (kind.code(), &[][..]));
    let rules: Vec<_> = of_plans.chain(of_recordings).collect();
    let reference = std::fs::read_to_string(repository("docs/findings.md")).unwrap();
    assert_eq!(faults(&rules, &reference), [""; 0]);
}

#[test]
fn the_check_fails_in_both_directions() {
    let rules = ["good", "mild", "new"].map(|code| (code, &[Severity::Error][..]));
    let reference =
        "\n### `good`\n**Error.** A.\n**Cure:** B.\n### `mild`\n**Warning.** A.\n### `old`\n";
    assert_eq!(
        faults(&rules, reference),
        [
            "mild does not say error",
            "mild has no cure",
            "new has no entry",
            "old is no rule"
        ]
    );
}

fn faults(rules: &[(&str, &[Severity])], reference: &str) -> Vec<String> {
    let entries: BTreeMap<&str, &str> = (reference.split("\n#"))
        .filter_map(|section| section.strip_prefix("## `")?.split_once("`\n"))
        .collect();
    let mut faults = Vec::new();
    for (code, severities) in rules {
        let Some(entry) = entries.get(code) else {
            faults.push(format!("{code} has no entry"));
            continue;
        };
        let opening = entry.split("**").nth(1).unwrap_or_default().to_lowercase();
        let unsaid = severities.iter().filter(|it| !opening.contains(it.name()));
        faults.extend(unsaid.map(|severity| format!("{code} does not say {}", severity.name())));
        if !entry.contains("**Cure:**") {
            faults.push(format!("{code} has no cure"));
        }
    }
    let stale = entries
        .keys()
        .filter(|&code| rules.iter().all(|(known, _)| known != code));
    faults.extend(stale.map(|code| format!("{code} is no rule")));
    faults
}
