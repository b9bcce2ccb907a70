//! The heading and tabs of a project's pages.

use crate::store::{Revision, RevisionSummary};

#[derive(Clone)]
pub struct Heading {
    pub summary: RevisionSummary,
    pub newest: i64,
    pub tab: &'static str,
}

impl Heading {
    pub const TABS: [(&str, &str); 8] = [
        ("report", "Report"),
        ("edit", "Edit"),
        ("what-if", "What if"),
        ("timeline", "Timeline"),
        ("simulation", "Simulation"),
        ("recordings", "Recordings"),
        ("history", "History"),
        ("share", "Share"),
    ];

    pub fn of(revision: &Revision, tab: &'static str) -> Self {
        Self {
            summary: revision.summary.clone(),
            newest: revision.newest,
            tab,
        }
    }

    pub fn is_past(&self) -> bool {
        self.summary.revision != self.newest
    }

    /// A tab of the newest revision follows later saves; one of a past revision stays there.
    pub fn tab_link(&self, page: &str) -> String {
        if self.is_past() {
            self.link(page)
        } else {
            format!("/projects/{}/{page}", self.summary.id)
        }
    }

    /// A page of exactly this revision, to which further parameters can be added.
    pub fn link(&self, page: &str) -> String {
        format!(
            "/projects/{}/{page}?revision={}",
            self.summary.id, self.summary.revision
        )
    }
}
