//! What pages say of a revision whose result has been corrected since it was stored.

use super::{Heading, render, when};
use crate::problem::Result;
use crate::service::accounts::{Caller, Role};
use crate::service::revision::is_outdated;
use crate::store::{Revision, RevisionSummary};
use askama::Template;
use axum::response::Response;

#[derive(Template)]
#[template(path = "outdated/notice.html")]
pub struct OutdatedNotice {
    summary: RevisionSummary,
    newest: i64,
    may_recompute: bool,
}

impl askama::filters::HtmlSafe for OutdatedNotice {}

impl OutdatedNotice {
    /// `reader` is absent behind a share link and in a file.
    pub fn new(revision: &Revision, reader: Option<&Caller>) -> Self {
        Self {
            summary: revision.summary.clone(),
            newest: revision.newest,
            may_recompute: reader.is_some_and(|reader| reader.require(Role::Editor).is_ok()),
        }
    }
}

#[derive(Template)]
#[template(path = "outdated/page.html")]
struct OutdatedPage {
    heading: Heading,
    notice: OutdatedNotice,
}

/// The page to show in place of a tab that computes, if its figures would not match the stored ones.
pub fn in_place_of(
    tab: &'static str,
    revision: &Revision,
    reader: &Caller,
) -> Result<Option<Response>> {
    if !is_outdated(revision)? {
        return Ok(None);
    }
    let page = OutdatedPage {
        heading: Heading::of(revision, tab),
        notice: OutdatedNotice::new(revision, Some(reader)),
    };
    render(&page).map(Some)
}
