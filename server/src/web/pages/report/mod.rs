//! The report of one revision.

mod table;
mod typeset;

pub use self::table::TableView;
pub use self::typeset::typeset;

use super::outdated::OutdatedNotice;
use super::{Heading, RevisionQuery, to_report, when};
use crate::json::read_back;
use crate::problem::Result;
use crate::report::Report;
use crate::report::outline::Part;
use crate::report::polls::Polls;
use crate::report::safety::Safety;
use crate::report::table::Table;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::revision::OpenRevision;
use crate::service::runs::headline;
use crate::store::{Revision, RevisionSummary};
use crate::web::charts::{between_polls, chains, faults, flows, timeline, voltage};
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::{Html, Response};
use std::sync::Arc;

/// Rows of the stream table that show at first, and in all.
const FIRST_ROWS: usize = 20;
const MAX_ROWS: usize = 1200;
/// Stored documents of this size take some milliseconds to render.
const LARGE_BYTES: usize = 200_000;

/// The report itself, without the page around it.
#[derive(Template)]
#[template(path = "report/body.html")]
pub struct ReportBody {
    pub summary: RevisionSummary,
    report: Report,
    /// Absent where the reader may not follow links into the project.
    links: Option<Heading>,
    /// The page of timelines, if the reader may go there and it can draw them.
    timelines: Option<String>,
    outdated: Option<OutdatedNotice>,
    /// Whether there is a manual to link to.
    has_server: bool,
}

impl askama::filters::HtmlSafe for ReportBody {}

impl ReportBody {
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
        let report = Report::of(&stored.plan, &stored.analysis, trace)?;
        let links = reader.map(|_| Heading::of(revision, "report"));
        Ok(Self {
            summary: revision.summary.clone(),
            timelines: (links.as_ref().filter(|_| !report.is_outdated))
                .map(|links| links.link("timeline")),
            links,
            outdated: (report.is_outdated).then(|| OutdatedNotice::new(revision, reader)),
            report,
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

    fn table<'a>(&'a self, table: &'a Table) -> TableView<'a> {
        TableView::of(table).leading_to(self.timelines.as_deref())
    }
}

#[derive(Template)]
#[template(path = "report/page.html")]
struct ReportPage {
    heading: Heading,
    report: ReportBody,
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
    ReportBody::framed(&app, revision, Some(caller), frame)
        .await
        .map(Html)
}

pub async fn redirect(Path(id): Path<i64>) -> Response {
    to_report(id)
}
