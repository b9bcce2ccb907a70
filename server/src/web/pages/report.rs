//! The report of one revision.

mod appendix;
mod typeset;

use self::typeset::typeset;
use super::outdated::OutdatedNotice;
use super::{Heading, RevisionQuery, to_report, when};
use crate::figures::{Show, bit_rate, count, safe_range};
use crate::formats::parameters;
use crate::json::read_back;
use crate::problem::{Problem, Result};
use crate::report::changes::Changes;
use crate::report::disturbances::{self, Watchdogs};
use crate::report::pa;
use crate::report::reactions;
use crate::report::results;
use crate::report::verdict::{self, Verdict};
use crate::report::{Part, polls, profiles, speed, unexamined_risks};

use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::revision::OpenRevision;
use crate::service::runs::headline;
use crate::web::charts::flows::{self, Variant};
use crate::web::charts::{Figure, between_polls, chains, faults, timeline, voltage};
use std::sync::Arc;
// Templates know it by this name.
use crate::report::results as runs;
use crate::store::{Revision, RevisionSummary};
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::{Html, Response};
use tokenplan_analysis::result::{Finding, ProfileResult, Schedule, StreamResult};
use tokenplan_analysis::simulation::Trace;
use tokenplan_analysis::{Analysis, Profile};

/// Rows of the stream table that show at first, and in all.
const FIRST_ROWS: usize = 20;
const MAX_ROWS: usize = 1200;
/// Stored documents of this size take some milliseconds to render.
const LARGE_BYTES: usize = 200_000;
const TABLE_CYCLES: u64 = 24;

/// The report itself, without the page around it.
#[derive(Template)]
#[template(path = "report/body.html")]
pub struct Report {
    pub summary: RevisionSummary,
    analysis: Analysis,
    chosen: ProfileResult,
    plan: serde_json::Value,
    stated: tokenplan_analysis::plan::Plan,
    timeline: Option<(Figure, String)>,
    /// Absent where the reader may not follow links into the project.
    links: Option<Heading>,
    outdated: Option<OutdatedNotice>,
    /// Whether there is a manual to link to.
    has_server: bool,
}

impl askama::filters::HtmlSafe for Report {}

impl Report {
    /// Renders the page that `frame` puts around a revision's report. Without a `reader`, the report has no links.
    pub async fn framed<Page: Template>(
        app: &App,
        revision: Revision,
        reader: Option<Caller>,
        frame: impl FnOnce(Self, &Revision) -> Page + Send + 'static,
    ) -> Result<String> {
        let is_large = revision
            .witness
            .as_ref()
            .is_none_or(|witness| witness.len() + revision.result.len() > LARGE_BYTES);
        let job = move || Ok(frame(Self::of(&revision, reader.as_ref())?, &revision).render()?);
        if is_large {
            app.renderers.run(job).await
        } else {
            job()
        }
    }

    fn of(revision: &Revision, reader: Option<&Caller>) -> Result<Self> {
        let stored = OpenRevision::of(revision)?;
        let trace = match &revision.witness {
            Some(json) => Some(read_back(json)?),
            None if stored.analysis.is_outdated() => None,
            None => headline(&stored.network()?, &stored.analysis),
        };
        let OpenRevision { plan, analysis } = stored;
        let (stated, plan) = (plan.clone(), plan.document().clone());
        let chosen = analysis
            .chosen()
            .ok_or_else(|| Problem::internal("a stored result lacks its own profile"))?
            .clone();
        let draw = |trace: Trace| {
            (
                timeline::chart(
                    &trace,
                    &chosen.masters,
                    timeline::default_window(&trace),
                    false,
                ),
                timeline::caption(&trace),
            )
        };
        Ok(Self {
            summary: revision.summary.clone(),
            plan,
            stated,
            timeline: trace.map(draw),
            links: reader.map(|_| Heading::of(revision, "report")),
            outdated: analysis
                .is_outdated()
                .then(|| OutdatedNotice::new(revision, reader)),
            analysis,
            chosen,
            has_server: true,
        })
    }

    /// For a file, which is read where no link would lead anywhere.
    pub fn without_server(self) -> Self {
        Self {
            has_server: false,
            ..self
        }
    }

    fn holds_all_traffic(&self) -> bool {
        results::holding_dispatcher(&self.analysis).is_some()
    }

    fn followed_stream(&self) -> Option<&StreamResult> {
        let path = self.analysis.faults.as_ref()?.stream.as_ref()?;
        self.chosen
            .masters
            .iter()
            .flat_map(|master| &master.streams)
            .find(|stream| &stream.path == path)
    }

    fn fault_curves(&self) -> Vec<Figure> {
        self.analysis
            .faults
            .as_ref()
            .zip(self.followed_stream())
            .map(|(tolerance, stream)| faults::curves(tolerance, stream))
            .unwrap_or_default()
    }

    fn compares_slack(&self) -> bool {
        (self.analysis.profiles.values()).any(|result| result.least_slack_us.is_some())
    }

    fn compares_acyclic_share(&self) -> bool {
        (self.analysis.profiles.values()).any(|result| result.low_priority_percent.is_some())
    }

    fn profile(&self, name: &str) -> Option<&ProfileResult> {
        self.analysis.profiles.get(&Profile::named(name)?)
    }
}

/// A finding with its place among all.
type Placed<'a> = (usize, &'a Finding);

/// Each finding that shows, with the repeats of its kind that are folded away below it. One with a cure always shows.
fn with_repeats(part: Part, analysis: &Analysis) -> Vec<(Placed<'_>, Vec<&Finding>)> {
    let findings = part.findings(analysis);
    let kinds =
        findings.chunk_by(|(_, one), (_, next)| one.code == next.code && next.cure.is_empty());
    kinds
        .flat_map(|kind| match kind {
            [first, repeats @ ..] if repeats.len() > 1 => {
                vec![(*first, repeats.iter().map(|&(_, repeat)| repeat).collect())]
            }
            few => few.iter().map(|&finding| (finding, Vec::new())).collect(),
        })
        .collect()
}

fn states_f_watchdog(analysis: &Analysis) -> bool {
    (analysis.safety.iter()).any(|slave| slave.f_watchdog_us.is_some())
}

fn knows_bandwidth(schedule: &Schedule) -> bool {
    schedule.flows.iter().any(|flow| flow.bit_rate.is_some())
}

fn has_installed_values(sheet: &[parameters::Row]) -> bool {
    sheet.iter().any(|row| !row.installed.is_empty())
}

fn addresses(addresses: &[u8]) -> String {
    addresses
        .iter()
        .map(u8::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}

/// The rows that show at first, and those that are folded away.
fn first_and_rest<T>(rows: &[T]) -> (&[T], &[T]) {
    let rows = &rows[..rows.len().min(MAX_ROWS)];
    rows.split_at(rows.len().min(FIRST_ROWS))
}

fn table_cycles(schedule: &Schedule) -> usize {
    flows::cycles_shown(schedule, TABLE_CYCLES)
}

#[derive(Template)]
#[template(path = "report/page.html")]
struct ReportPage {
    heading: Heading,
    report: Report,
}

pub async fn page(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(query): Query<RevisionQuery>,
) -> Result<Html<String>> {
    let revision = app.projects.revision(id, query.revision).await?;
    let frame = |report, revision: &Revision| ReportPage {
        heading: Heading::of(revision, "report"),
        report,
    };
    Report::framed(&app, revision, Some(caller), frame)
        .await
        .map(Html)
}

pub async fn redirect(Path(id): Path<i64>) -> Response {
    to_report(id)
}
