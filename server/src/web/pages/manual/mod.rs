//! Serves the manual: the pages and pictures of `docs/`, and the examples that they link to.

mod addresses;
mod contents;
mod markdown;

use super::{assets, render};
use crate::embedded::{EXAMPLES, MANUAL, PICTURES, find};
use crate::problem::{Problem, Result};
use addresses::{INDEX, ROOT};
use askama::Template;
use axum::extract::Path;
use axum::http::HeaderMap;
use axum::response::Response;
use contents::Part;
use markdown::Page;
use std::sync::LazyLock;

static PAGES: LazyLock<Vec<Page>> = LazyLock::new(|| {
    let pages = MANUAL.iter().map(|(file, text)| Page::of(file, text));
    pages.collect()
});
static CONTENTS: LazyLock<Vec<Part>> =
    LazyLock::new(|| contents::of(find(MANUAL, INDEX).unwrap_or_default()));

#[derive(Template)]
#[template(path = "manual.html")]
struct ManualPage<'a> {
    page: &'a Page,
    contents: &'a [Part],
}

pub async fn index() -> Result<Response> {
    page_at(ROOT)
}

pub async fn file(Path(path): Path<String>, headers: HeaderMap) -> Result<Response> {
    if let Some(picture) = find(PICTURES, &path) {
        return Ok(assets::cached(picture, "image/png", &headers));
    }
    let example = (path.strip_prefix("examples/")).and_then(|name| find(EXAMPLES, name));
    if let Some(plan) = example {
        let as_text = "text/plain; charset=utf-8";
        return Ok(assets::cached(plan.as_bytes(), as_text, &headers));
    }
    page_at(&format!("{ROOT}/{path}"))
}

fn page_at(address: &str) -> Result<Response> {
    let page = PAGES.iter().find(|page| page.address == address);
    render(&ManualPage {
        page: page.ok_or_else(|| Problem::not_found("page of the manual"))?,
        contents: &CONTENTS,
    })
}
