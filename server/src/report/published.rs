//! The papers' figures, beside ours.

use super::table::{Row, Table};
use crate::figures::Show;
use tokenplan_analysis::result::{MasterResult, ProfileResult, StreamResult};
use tokenplan_analysis::{Analysis, Profile};

/// How many streams are set beside the papers' figures.
const MAX_STREAMS: usize = 100;

pub struct Published {
    pub preface: String,
    pub tables: [Table; 3],
    /// Master, scenario, error, and the best and the worst case in ms. Absent without faults.
    pub inaccessibility: Option<Vec<[String; 5]>>,
}

impl Published {
    pub fn of(analysis: &Analysis, chosen: &ProfileResult) -> Self {
        Self {
            preface: format!(
                "The published formulas, in ms and at T_TR {}, for checking us against the literature. They decide nothing here, and those marked † can be exceeded. Of the streams, at most the {MAX_STREAMS} tightest are listed.",
                analysis.ttr_us
            ),
            tables: [
                limits(analysis),
                masters(analysis, chosen),
                streams(analysis, chosen),
            ],
            inaccessibility: analysis.faults.as_ref().map(|_| inaccessibility(analysis)),
        }
    }
}

fn limits(analysis: &Analysis) -> Table {
    let papers = &analysis.published;
    let mut rows = Vec::new();
    let mut add = |name: &str, published: String, ours: &str| {
        rows.push(Row::of([name.into(), published, ours.into()]));
    };
    if let Some(ours) = analysis.profiles.get(&Profile::Fifo) {
        let most = match (ours.ttr_min_us, ours.ttr_max_us) {
            (Some(_), None) => "no limit".into(),
            (_, most) => most.ms_down(),
        };
        add(
            "Largest rotation time, fifo",
            papers.fifo_ttr_max_us.ms_down(),
            &most,
        );
        let fine = papers.fifo_fine_ttr_max_us.ms_down();
        add(
            "The same, with each master's own token lateness",
            fine,
            &most,
        );
    }
    if let Some(ours) = analysis.profiles.get(&Profile::Constrained) {
        let cycle = ours.masters.first().and_then(|it| it.token_cycle_us);
        add(
            "Token cycle, constrained",
            papers.constrained_cycle_us.ms_up(),
            &cycle.ms_up(),
        );
        let least = ours.ttr_min_us.ms_up();
        add(
            "Least rotation time, constrained †",
            papers.constrained_ttr_min_us.ms_up(),
            &least,
        );
        let with_low = papers.constrained_ttr_min_with_low_us.ms_up();
        add("The same, counting low-priority load †", with_low, &least);
    }
    Table::new(&["Figure"], &["Published", "Ours"], rows)
}

fn masters(analysis: &Analysis, chosen: &ProfileResult) -> Table {
    let masters = analysis.published.masters.iter();
    let rows = masters.zip(&chosen.masters).map(|(papers, ours)| {
        Row::of([
            ours.name.clone(),
            papers.token_lateness_us.ms_up(),
            papers.token_cycle_us.ms_up(),
            ours.token_cycle_us.ms_up(),
            papers.edf_ttr_max_us.ms_down(),
        ])
    });
    let titles = [
        "Token lateness",
        "Token cycle",
        "Our token cycle",
        "Largest T_TR, edf †",
    ];
    Table::new(&["Master"], &titles, rows)
}

/// Tightest first.
fn streams(analysis: &Analysis, chosen: &ProfileResult) -> Table {
    let has_faults = analysis.faults.is_some();
    let row = |(master, ours): (&MasterResult, &StreamResult)| {
        let mut masters = analysis.published.masters.iter();
        let papers = masters.find(|papers| papers.address == master.address)?;
        let papers = papers.streams.get(master.streams.element_offset(ours)?)?;
        let times = [
            ours.response_us,
            papers.response_us,
            papers.fifo_min_deadline_us,
            papers.edf_min_deadline_us,
            papers.fault_free_response_us.filter(|_| has_faults),
            papers.fault_response_us.filter(|_| has_faults),
        ];
        let names = [ours.name.clone(), master.name.clone()];
        Some(Row::of(names.into_iter().chain(times.map(Show::ms_up))))
    };
    let titles = [
        "Our response",
        "Published response",
        "Shortest deadline, fifo",
        "Shortest deadline, edf †",
        "Fault-free response",
        "With faults †",
    ];
    let streams = chosen.by_slack().into_iter().take(MAX_STREAMS);
    Table::new(&["Stream", "Master"], &titles, streams.filter_map(row))
}

fn inaccessibility(analysis: &Analysis) -> Vec<[String; 5]> {
    let rows = analysis.published.masters.iter().flat_map(|master| {
        master.inaccessibility.iter().map(|row| {
            [
                master.address.to_string(),
                row.scenario.replace('_', " "),
                row.error.replace('_', " "),
                row.best_us.ms_up(),
                row.worst_us.ms_up(),
            ]
        })
    });
    rows.collect()
}
