//! Compares recordings of the real bus with a project's revisions, and keeps the outcome.

use super::analyst::Analyst;
use super::projects::{Projects, Signature};
use super::revision::OpenRevision;
use crate::formats::capture::{self, Recording};
use crate::json::{read_back, to_json};
use crate::problem::{Problem, Result};
use crate::store::{
    NewRecording, Page, Paging, RecordingSummary, Revision, Store, StoredRecording,
};
use serde::Serialize;
use std::fs::File;
use std::io::Seek;
use tokenplan_analysis::Network;
use tokenplan_analysis::recording::{Contradiction, Measurement, contradictions};
use utoipa::ToSchema;

const MAX_NAME_CHARS: usize = 200;

/// A file that has not been read yet.
pub struct RecordingFile {
    pub name: String,
    pub file: File,
    /// By default the file's own, or else the plan's.
    pub baud: Option<u32>,
}

/// What a recording shows, and where it contradicts a revision.
#[derive(Serialize, ToSchema)]
pub struct ComparedRecording {
    #[serde(flatten)]
    pub summary: RecordingSummary,
    /// Empty if the bus kept to the plan.
    pub contradictions: Vec<Contradiction>,
    pub measurement: Measurement,
}

impl ComparedRecording {
    pub(super) fn of(stored: StoredRecording) -> Result<Self> {
        Ok(Self {
            contradictions: read_back(&stored.contradictions)?,
            measurement: read_back(&stored.measurement)?,
            summary: stored.summary,
        })
    }
}

pub struct Recordings {
    store: Store,
    analyst: Analyst,
    projects: Projects,
}

impl Recordings {
    pub fn new(store: Store, analyst: Analyst) -> Self {
        Self {
            projects: Projects::new(store.clone(), analyst.clone()),
            store,
            analyst,
        }
    }

    /// Compares with the newest revision, unless another is given.
    pub async fn add(
        &self,
        project: i64,
        revision: Option<i64>,
        upload: RecordingFile,
        author: Option<String>,
    ) -> Result<ComparedRecording> {
        let revision = self.store.revision(project, revision).await?;
        let name = upload.name.chars().take(MAX_NAME_CHARS).collect();
        let measure = move |planned| capture::measure(open(upload, planned)?);
        self.compare(revision, name, author, measure).await
    }

    /// Compares a stored measurement with the newest revision, as a new entry.
    pub async fn compare_again(
        &self,
        project: i64,
        id: i64,
        author: Option<String>,
    ) -> Result<ComparedRecording> {
        let earlier = self.get(project, id).await?;
        let newest = self.store.revision(project, None).await?;
        self.compare(newest, earlier.summary.name, author, move |_| {
            Ok(earlier.measurement)
        })
        .await
    }

    /// Saves the cure of one contradiction as a new revision, and compares with that.
    ///
    /// A cure names rows by position, so it fails with 412 unless the compared revision is still the newest.
    pub async fn cure(
        &self,
        project: i64,
        id: i64,
        index: usize,
        author: Option<String>,
    ) -> Result<ComparedRecording> {
        let compared = self.get(project, id).await?;
        let (code, cure) = compared
            .contradictions
            .into_iter()
            .nth(index)
            .map(|contradiction| (contradiction.code, contradiction.cure))
            .filter(|(_, cure)| !cure.is_empty())
            .ok_or_else(|| Problem::not_found("cure"))?;
        let base = Some(compared.summary.revision);
        let revision = self.store.revision(project, base).await?;
        let amended = move || {
            let mut plan = OpenRevision::of(&revision)?.plan.document().clone();
            for edit in &cure {
                edit.apply(&mut plan)?;
            }
            Ok(Network::from_plan(&plan)?)
        };
        let note = format!("Amended to match “{}”: {code}", compared.summary.name);
        let signature = Signature::new(author.clone(), Some(note))?;
        self.projects
            .revise(project, base, amended, signature)
            .await?;
        self.compare_again(project, id, author).await
    }

    /// Newest first.
    pub async fn list(&self, project: i64, paging: Paging) -> Result<Page<RecordingSummary>> {
        self.store.recordings(project, paging).await
    }

    pub async fn newest(&self, project: i64, revision: i64) -> Result<Option<RecordingSummary>> {
        self.store.newest_recording(project, revision).await
    }

    pub async fn get(&self, project: i64, id: i64) -> Result<ComparedRecording> {
        ComparedRecording::of(self.store.recording(project, id).await?)
    }

    /// Links that showed it go on to show their report alone.
    pub async fn delete(&self, project: i64, id: i64) -> Result<()> {
        self.store.delete_recording(project, id).await
    }

    /// `measure` gets the plan's baud rate.
    async fn compare(
        &self,
        revision: Revision,
        name: String,
        author: Option<String>,
        measure: impl FnOnce(Option<u32>) -> Result<Measurement> + Send + 'static,
    ) -> Result<ComparedRecording> {
        let project = revision.summary.id;
        let job = move || {
            let OpenRevision { plan, analysis } = OpenRevision::of(&revision)?;
            if analysis.is_outdated() {
                return Err(Problem::invalid(
                    "revision",
                    "has bounds that have been corrected since it was saved: recompute it, and compare with the new revision",
                ));
            }
            let planned = analysis.bus.as_ref().map(|bus| bus.baud);
            let measurement = measure(planned.and_then(|baud| baud.try_into().ok()))?;
            let found = contradictions(&measurement, &plan, &analysis);
            Ok(NewRecording {
                revision: revision.summary.revision,
                author,
                name,
                contradiction_count: found.len() as i64,
                contradictions: to_json(&found)?,
                measurement: to_json(&measurement)?,
            })
        };
        let new = self.analyst.run(job).await?;
        ComparedRecording::of(self.store.add_recording(project, new).await?)
    }
}

/// The plan's rate is the last resort, so that a bus that runs at another is found out.
fn open(upload: RecordingFile, planned: Option<u32>) -> Result<Recording> {
    let attempt = |baud| {
        let mut file = upload.file.try_clone().map_err(Problem::internal)?;
        file.rewind().map_err(Problem::internal)?;
        Recording::open(file, baud)
    };
    let lacks_rate = |problem: &Problem| problem.errors.iter().any(|error| error.path == "baud");
    match attempt(upload.baud) {
        Err(problem) if upload.baud.is_none() && planned.is_some() && lacks_rate(&problem) => {
            attempt(planned)
        }
        outcome => outcome,
    }
}
