//! The project list, which also offers the examples.

use super::start::Example;
use super::{render, when};
use crate::figures::{Show, count};
use crate::problem::Result;
use crate::service::App;
use crate::store::{Page, Paging, ProjectFilter, RevisionSummary};
use askama::Template;
use axum::extract::{Query, State};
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
        examples: Example::all(),
    })
}
