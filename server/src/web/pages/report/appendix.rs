//! What the end of a report folds away: the papers' figures, the inputs and the assumptions.

use super::Report;
use crate::figures::Show;
use crate::formats::export::plan::{List, lists};
use crate::report::results::by_slack;
use crate::report::table::{Row, Table};
use tokenplan_analysis::plan::as_text;
use tokenplan_analysis::result::{MasterResult, StreamResult};

/// How many streams are set beside the papers' figures.
pub const PUBLISHED_STREAMS: usize = 100;

impl Report {
    pub(super) fn published_tables(&self) -> [Table; 3] {
        [
            self.published_limits(),
            self.published_masters(),
            self.published_streams(),
        ]
    }

    fn published_limits(&self) -> Table {
        let papers = &self.analysis.published;
        let mut rows = Vec::new();
        let mut add = |name: &str, published: String, ours: &str| {
            rows.push(Row::of([name.into(), published, ours.into()]));
        };
        if let Some(ours) = self.profile("fifo") {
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
        if let Some(ours) = self.profile("constrained") {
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

    fn published_masters(&self) -> Table {
        let masters = self.analysis.published.masters.iter();
        let rows = masters.zip(&self.chosen.masters).map(|(papers, ours)| {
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
    fn published_streams(&self) -> Table {
        let has_faults = self.analysis.faults.is_some();
        let row = |(master, ours): (&MasterResult, &StreamResult)| {
            let mut masters = self.analysis.published.masters.iter();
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
        let streams = by_slack(&self.chosen).into_iter().take(PUBLISHED_STREAMS);
        Table::new(&["Stream", "Master"], &titles, streams.filter_map(row))
    }

    /// The plan as tables of text, each with only the columns that it uses. The first row is the header.
    pub(super) fn inputs(&self) -> Vec<(&'static str, Vec<Vec<String>>)> {
        let table = |(name, rows): List| {
            let used: Vec<usize> = (0..rows[0].len())
                .filter(|&column| rows[1..].iter().any(|row| !row[column].is_null()))
                .collect();
            (
                name,
                rows.iter()
                    .map(|row| used.iter().map(|&column| as_text(&row[column])).collect())
                    .collect(),
            )
        };
        lists(&self.stated)
            .into_iter()
            .filter(|(_, rows)| rows.len() > 1)
            .map(table)
            .collect()
    }

    /// They are the default where slaves get more than bare polls.
    pub(super) fn has_late_gap_polls(&self) -> bool {
        let has_services = self.has_global_control() || self.diagnoses_per_round() > 0;
        let by_default = has_services && !self.analysis.disturbances.is_empty();
        self.plan["bus"]["late_gap_polls"]
            .as_bool()
            .unwrap_or(by_default)
    }

    pub(super) fn has_global_control(&self) -> bool {
        self.plan["bus"]["global_control"].as_bool().unwrap_or(true)
    }

    pub(super) fn diagnoses_per_round(&self) -> u64 {
        self.plan["bus"]["diagnoses_per_round"]
            .as_u64()
            .unwrap_or(1)
    }

    pub(super) fn covers_start_only(&self) -> bool {
        self.plan["deadline_covers"] == "start"
    }
}
