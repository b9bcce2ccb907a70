//! The project list, which also offers the examples.

use super::{render, to_report, when};
use crate::common::embedded::{EXAMPLES, find};
use crate::common::figures::{Show, count};
use crate::common::problem::{Problem, Result};
use crate::formats::document;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::projects::Signature;
use crate::store::{Page, Paging, ProjectFilter, RevisionSummary};
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::Response;
use serde::Deserialize;
use std::sync::Arc;

#[derive(Deserialize)]
pub struct ListQuery {
    #[serde(default)]
    search: String,
    #[serde(default)]
    deleted: bool,
    page: Option<u32>,
}

struct Example {
    file: &'static str,
    name: &'static str,
    about: String,
}

impl Example {
    /// An example's opening comment describes it.
    fn of(&(file, text): &(&'static str, &'static str)) -> Self {
        let about: Vec<&str> = text
            .lines()
            .map_while(|line| line.strip_prefix("# "))
            .collect();
        Self {
            file,
            name: text
                .lines()
                .find_map(|line| line.strip_prefix("name: "))
                .unwrap_or(file),
            about: about.join(" "),
        }
    }
}

#[derive(Template)]
#[template(path = "projects.html")]
struct ListPage {
    filter: ProjectFilter,
    page: Page<RevisionSummary>,
    examples: Vec<Example>,
}

impl ListPage {
    fn pager_link(&self) -> String {
        let search =
            serde_urlencoded::to_string([("search", &self.filter.search)]).unwrap_or_default();
        format!("/?{search}&deleted={}&", self.filter.deleted)
    }
}

pub async fn projects(
    State(app): State<Arc<App>>,
    Query(query): Query<ListQuery>,
) -> Result<Response> {
    let filter = ProjectFilter {
        search: query.search,
        deleted: query.deleted,
    };
    let page = app
        .projects
        .list(&filter, Paging::new(query.page, Some(25))?)
        .await?;
    render(&ListPage {
        filter,
        page,
        examples: EXAMPLES.iter().map(Example::of).collect(),
    })
}

pub async fn open_example(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(name): Path<String>,
) -> Result<Response> {
    let text = find(EXAMPLES, &name).ok_or_else(|| Problem::not_found("example"))?;
    let revision = app
        .projects
        .create(
            || document::network(text.as_bytes()),
            Signature::new(caller.author(), None)?,
        )
        .await?;
    Ok(to_report(revision.summary.id))
}
