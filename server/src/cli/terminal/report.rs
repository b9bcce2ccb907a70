//! The report as plain text, in the order and words of its page.

use super::features;
use super::layout::{heading, lean, paragraph, table};
use crate::report::Report;
use crate::report::findings::Listed;
use crate::report::outline::Part;
use crate::report::parameters::Sheet;
use crate::report::polls::Polls;
use crate::report::profiles::Candidate;
use crate::report::table::{Row, Table};

const FINDINGS_REFERENCE: &str = "The manual gives the cause and cure of each [code]: run `tokenplan` and open /manual/findings, or read docs/findings.md.";

pub fn report(name: &str, report: &Report) -> String {
    let mut text = format!("{name}\n");
    for part in &report.outline {
        text += &heading(part.heading());
        text += &match part {
            Part::Verdict => verdict(report),
            Part::Changes => changes(report),
            Part::Speed => speed(report),
            Part::Risks => risks(report),
            Part::Reasons => reasons(report),
        };
    }
    let finding = report
        .errors
        .first()
        .or(report.advice.first())
        .or(report.hardening.first());
    text + &paragraph(finding.map(|_| FINDINGS_REFERENCE))
}

fn verdict(report: &Report) -> String {
    let verdict = &report.verdict;
    let headline = format!("{} {}", verdict.badge.mark, verdict.headline);
    let mut text = paragraph(
        [&headline, &verdict.checked]
            .into_iter()
            .chain(&report.remarks),
    ) + &findings(&report.errors);
    text.extend((report.polls.iter()).map(|it| lean(&it.table) + &paragraph([Polls::EXPLANATION])));
    text
}

fn findings(listed: &[Listed]) -> String {
    let all = (listed.iter()).flat_map(|it| [&it.finding].into_iter().chain(&it.repeats));
    let mut text = String::new();
    for finding in all {
        let (severity, code) = (finding.severity.name(), &finding.code);
        text += &format!(
            "\n{severity} [{code}] at {}\n  {}\n",
            finding.path, finding.message
        );
    }
    text
}

fn changes(report: &Report) -> String {
    let changes = &report.changes;
    let rows = (changes.settings.iter())
        .map(|it| Row::of([&it.name, &it.now, &it.enter, &it.why].map(String::clone)));
    let mut text = paragraph([&changes.lead])
        + &lean(&Table::new(&["Setting", "Now", "Enter", "Why"], &[], rows))
        + &paragraph(&changes.proviso)
        + &findings(&report.advice)
        + &paragraph(report.hardening.first().map(|_| "Optional hardening:"))
        + &findings(&report.hardening)
        + &parameters(report);
    text.extend(report.dispatcher.iter().map(|it| lean(&it.allocations)));
    text
}

/// The parameter sheet, and each F_WD_Time.
pub fn parameters(report: &Report) -> String {
    let safety = report.safety.iter().map(features::safety);
    report.sheet.iter().map(sheet).chain(safety).collect()
}

fn sheet(sheet: &Sheet) -> String {
    let rows = sheet.rows.iter().map(|row| {
        let [bits, millis] = row.value.cells();
        Row::of(
            [
                row.name,
                row.siemens,
                row.others,
                &bits,
                &millis,
                &row.installed,
            ]
            .map(String::from),
        )
    });
    lean(&Table::new(
        &["Parameter", "STEP 7, TIA Portal", "Other tools"],
        &["Bit times", "ms", "Installed now"],
        rows,
    ))
}

fn speed(report: &Report) -> String {
    let speed = &report.speed;
    let figures = (speed.key_figures.iter()).map(|it| format!("{}: {}", it.name, it.value));
    let mut text = paragraph(figures)
        + &paragraph(&speed.pace)
        + &lean(&speed.slaves)
        + &lean(&speed.messages);
    text.extend(report.cycle.iter().map(features::cycle));
    text.extend(report.chains.iter().map(features::chain));
    text.extend(report.links.iter().map(features::links));
    text + &features::flows(&report.flows)
}

fn risks(report: &Report) -> String {
    let risks = &report.risks;
    let rows = (risks.disturbances.iter())
        .map(|it| [&it.title, &it.slave, &it.watchdogs, &it.longest_gap].map(String::clone));
    let header = [
        "Disturbance",
        "Waits longest",
        "Watchdogs",
        "Between polls, ms",
    ];
    let mut text = paragraph(risks.unexamined)
        + &paragraph(&risks.outcome)
        + &table(3, header, rows)
        + &paragraph(&risks.data_gap);
    if let Some(faults) = &risks.faults {
        text += &paragraph([&faults.included, &faults.retries, &faults.survival]);
        text += &paragraph(&faults.every_retry);
    }
    text.extend(report.pa_segments.iter().map(features::pa_segment));
    text
}

fn reasons(report: &Report) -> String {
    let profiles = &report.profiles;
    let text = match &profiles.only_line {
        Some(line) => paragraph([line]),
        None => profiles.rows.iter().map(candidate).collect(),
    } + &paragraph(&profiles.rings);
    // The page folds the waits away. Here they show when their witnesses were asked for.
    if report.waits.has_witnesses {
        text + &lean(&report.waits.table)
    } else {
        text + &paragraph([
            "`--witness` shows what each wait is made of, and `--json` every figure.",
        ])
    }
}

fn candidate(row: &Candidate) -> String {
    let chosen = if row.is_chosen { ", used here" } else { "" };
    let fate = if row.holds { "✓ holds" } else { "✗ fails" };
    let spare = (row.spare.as_ref()).map_or(String::new(), |time| format!(" To spare: {time}."));
    format!(
        "\n{} ({}{chosen}): {fate} at T_TR {}.{spare} Safe T_TR: {}.\n  {}\n  {}\n",
        row.words.title, row.profile, row.ttr, row.safe_range, row.words.gain, row.words.demand
    )
}
