//! The report as plain text, in the order and words of its page.

use super::layout::{heading, lean, paragraph, table};
use super::{cycle, flows, pa, reactions};
use crate::figures::{Show, safe_range};
use crate::formats::parameters;
use crate::report::changes::Changes;
use crate::report::disturbances::{self, Watchdogs};
use crate::report::table::{Row, Table};
use crate::report::verdict::{Verdict, remarks};
use crate::report::{Part, polls, profiles, speed, unexamined_risks};
use serde_json::Value;
use tokenplan_analysis::result::{BusParameters, FaultTolerance};
use tokenplan_analysis::{Analysis, Network};

const FINDINGS_REFERENCE: &str = "The manual gives the cause and cure of each [code]: run `tokenplan` and open /manual/findings, or read docs/findings.md.";

pub fn report(network: &Network, analysis: &Analysis) -> String {
    let plan = network.plan();
    let mut text = format!("{}\n", network.name());
    for part in Part::all_of(analysis) {
        text += &heading(part.heading());
        text += &match part {
            Part::Verdict => verdict(plan, analysis),
            Part::Changes => changes(plan, analysis),
            Part::Speed => speed(plan, analysis),
            Part::Risks => risks(plan, analysis),
            Part::Reasons => reasons(analysis),
        };
    }
    text + &paragraph(analysis.findings.first().map(|_| FINDINGS_REFERENCE))
}

fn verdict(plan: &Value, analysis: &Analysis) -> String {
    let verdict = Verdict::of(plan, analysis);
    let headline = format!("{} {}", verdict.outcome.mark(), verdict.headline);
    let groups = polls::groups(plan, analysis);
    let sentences = [headline, verdict.checked].into_iter();
    paragraph(sentences.chain(remarks(plan, analysis)))
        + &findings(Part::Verdict, analysis)
        + &lean(&polls::table(&groups))
        + &paragraph(groups.first().map(|_| polls::EXPLANATION))
}

fn findings(part: Part, analysis: &Analysis) -> String {
    let mut text = String::new();
    for (_, finding) in part.findings(analysis) {
        let (severity, code) = (finding.severity.name(), &finding.code);
        text += &format!(
            "\n{severity} [{code}] at {}\n  {}\n",
            finding.path, finding.message
        );
    }
    text
}

fn changes(plan: &Value, analysis: &Analysis) -> String {
    let Changes {
        lead,
        settings,
        proviso,
        ..
    } = Changes::of(plan, analysis);
    let rows = (settings.into_iter()).map(|it| Row::of([it.name, it.now, it.enter, it.why]));
    let mut text = paragraph([lead])
        + &lean(&Table::new(&["Setting", "Now", "Enter", "Why"], &[], rows))
        + &paragraph(proviso)
        + &findings(Part::Changes, analysis);
    text.extend(analysis.bus.as_ref().map(|bus| sheet(analysis, bus)));
    text += &reactions::safety(analysis);
    text.extend((analysis.dispatcher.iter()).map(|plan| lean(&speed::allocation_table(plan))));
    text
}

/// The parameter sheet.
pub fn sheet(analysis: &Analysis, bus: &BusParameters) -> String {
    let rows = parameters::sheet(analysis, bus).into_iter().map(|row| {
        let names = [row.name, row.siemens, row.others].map(String::from);
        Row::of(
            names
                .into_iter()
                .chain(row.value.cells())
                .chain([row.installed]),
        )
    });
    lean(&Table::new(
        &["Parameter", "STEP 7, TIA Portal", "Other tools"],
        &["Bit times", "ms", "Installed now"],
        rows,
    ))
}

fn speed(plan: &Value, analysis: &Analysis) -> String {
    let slaves = polls::slaves(plan, analysis);
    let figures = speed::key_figures(analysis, &slaves);
    let mut text = paragraph(
        figures
            .iter()
            .map(|it| format!("{}: {}", it.name, it.value)),
    ) + &lean(&speed::slave_table(&slaves))
        + &lean(&speed::message_table(&speed::messages(analysis)));
    text.extend(analysis.constant_cycle.as_ref().map(cycle::report));
    text += &reactions::chains(analysis);
    text.extend(analysis.pa.as_ref().map(pa::links));
    text + &flows::schedules(&analysis.iph)
}

fn risks(plan: &Value, analysis: &Analysis) -> String {
    let rows = analysis.disturbances.iter().map(|result| {
        [
            disturbances::title(&result.kind),
            result.slave.clone(),
            Watchdogs::of(result, analysis, plan).words(),
            crate::report::reactions::bound(&result.longest_gap_us),
        ]
    });
    let header = [
        "Disturbance",
        "Waits longest",
        "Watchdogs",
        "Between polls, ms",
    ];
    let mut text = paragraph(unexamined_risks(analysis))
        + &paragraph(disturbances::outcome(analysis, plan))
        + &table(3, header, rows)
        + &paragraph(disturbances::data_gap(analysis));
    text.extend(analysis.faults.as_ref().map(faults));
    text.extend((analysis.pa.iter().flat_map(|pa| &pa.segments)).map(pa::segment));
    text
}

fn faults(tolerance: &FaultTolerance) -> String {
    let retries = match tolerance.retries_needed {
        Some(needed) => {
            format!("No guaranteed message is lost with a retry limit of {needed} or more.")
        }
        None => "No retry limit keeps every message from being lost.".into(),
    };
    let interval = match tolerance.shortest_interval_us {
        Some(interval) => format!(
            "At this T_TR the plan survives faults as little as {} apart.",
            interval.brief_up()
        ),
        None => {
            "At this T_TR and retry limit, it does not survive such faults however rare they are."
                .into()
        }
    };
    let included = "All bounds in this report include the plan's bit errors and bursts.";
    paragraph([included, &retries, &interval])
}

fn reasons(analysis: &Analysis) -> String {
    let mut text = match profiles::nothing_to_choose(analysis) {
        Some(line) => paragraph([line]),
        None => comparison(analysis),
    };
    if let Some(rings) = analysis.chosen().and_then(|result| result.rings.as_ref()) {
        let split = format!(
            "Fast masters {:?}; slow masters {:?}.",
            rings.fast, rings.slow
        );
        let recovery = rings.handoff_recovery_us.map(|time| {
            format!(
                "If the last fast master fails, the hand-off is taken over after {}.",
                time.brief_up()
            )
        });
        text += &paragraph([split].into_iter().chain(recovery));
    }
    // The page folds the waits away. Here they show when their witnesses were asked for.
    let streams = speed::streams_and_slaves(analysis);
    if streams.iter().any(|(_, it)| it.witness_wait_us.is_some()) {
        text + &lean(&speed::wait_table(analysis, &streams))
    } else {
        text + &paragraph([
            "`--witness` shows what each wait is made of, and `--json` every figure.",
        ])
    }
}

fn comparison(analysis: &Analysis) -> String {
    let mut text = String::new();
    for (&profile, result) in &analysis.profiles {
        let words = profiles::describe(profile, analysis);
        let chosen = if profile == analysis.profile {
            ", used here"
        } else {
            ""
        };
        let fate = if result.schedulable {
            "✓ holds"
        } else {
            "✗ fails"
        };
        let spare = (result.least_slack_us)
            .map(|slack| format!(" To spare: {}.", slack.brief_down()))
            .unwrap_or_default();
        text += &format!(
            "\n{} ({profile}{chosen}): {fate} at T_TR {}.{spare} Safe T_TR: {}.\n  {}\n  {}\n",
            words.title,
            result.ttr_us,
            safe_range(result),
            words.gain,
            words.demand
        );
    }
    text
}
