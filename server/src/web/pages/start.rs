//! The ways to start a plan: a file, a new line or segment, or an example.

use super::{render, to_report};
use crate::embedded::{EXAMPLES, find};
use crate::formats::document;
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::projects::Signature;
use askama::Template;
use axum::extract::{Path, State};
use axum::response::Response;
use std::sync::Arc;

pub struct Example {
    pub file: &'static str,
    pub name: &'static str,
    pub about: String,
}

impl Example {
    /// Plants come first. The papers' rings have no slaves.
    pub fn all() -> Vec<Self> {
        let mut files = EXAMPLES.to_vec();
        files.sort_by_key(|(_, text)| !text.contains("slaves:"));
        files.iter().map(Self::of).collect()
    }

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
#[template(path = "start/page.html")]
struct StartPage {
    examples: Vec<Example>,
}

pub fn page() -> Result<Response> {
    render(&StartPage {
        examples: Example::all(),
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
