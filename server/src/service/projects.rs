//! Projects and their revisions.

use super::analyst::Analyst;
use super::comparison::Comparison;
use super::revision::{OpenRevision, is_outdated};
use super::runs;
use crate::json::to_json;
use crate::problem::{Problem, Result};
use crate::store::{
    IdempotencyKey, NewRevision, Page, Paging, ProjectFilter, Revision, RevisionSummary, Store,
};
use serde_json::Value;
use tokenplan_analysis::comparison::Update;
use tokenplan_analysis::plan::{Key, Place, Plan};
use tokenplan_analysis::result::Edit;
use tokenplan_analysis::{Network, analyze};

const MAX_NAME_CHARS: usize = 200;
const MAX_NOTE_CHARS: usize = 500;
/// A longer witness is searched for again when its report is opened.
const MAX_STORED_EVENTS: usize = 5_000;

/// Who saves a revision, and why.
#[derive(Clone, Default)]
pub struct Signature {
    pub author: Option<String>,
    pub note: Option<String>,
}

impl Signature {
    pub fn new(author: Option<String>, note: Option<String>) -> Result<Self> {
        let note = note
            .map(|note| note.trim().to_owned())
            .filter(|note| !note.is_empty());
        if note.as_ref().is_some_and(|note| {
            note.chars().count() > MAX_NOTE_CHARS || note.contains(char::is_control)
        }) {
            return Err(Problem::invalid(
                "note",
                format!("must be one line of at most {MAX_NOTE_CHARS} characters"),
            ));
        }
        Ok(Self { author, note })
    }
}

/// Reads a plan. It runs on a worker, since a large one takes a while.
pub trait PlanSource: FnOnce() -> Result<Network> + Send + 'static {}
impl<F: FnOnce() -> Result<Network> + Send + 'static> PlanSource for F {}

pub struct Projects {
    store: Store,
    analyst: Analyst,
}

impl Projects {
    pub fn new(store: Store, analyst: Analyst) -> Self {
        Self { store, analyst }
    }

    /// Stores the outcome of each revision that has none, for the lists. That is work only once, after an upgrade.
    pub async fn decide_stored_revisions(&self) -> Result<()> {
        let mut done = 0;
        loop {
            let revisions = self.store.undecided(done).await?;
            let Some(last) = revisions.last() else {
                return Ok(());
            };
            done = last.row;
            // One that does not open must not keep the service from starting. Its own pages say what is wrong.
            let outcomes = revisions.into_iter().filter_map(|revision| {
                let stored = OpenRevision::from_documents(&revision.plan, &revision.result).ok()?;
                Some((revision.row, stored.analysis.outcome))
            });
            let outcomes: Vec<_> = self.analyst.run(|| Ok(outcomes.collect())).await?;
            self.store.set_outcomes(&outcomes).await?;
        }
    }

    /// Each project's newest revision, most recently changed first.
    pub async fn list(
        &self,
        filter: &ProjectFilter,
        paging: Paging,
    ) -> Result<Page<RevisionSummary>> {
        self.store.projects(filter, paging).await
    }

    /// The newest one, unless `number` is given.
    pub async fn revision(&self, id: i64, number: Option<i64>) -> Result<Revision> {
        self.store.revision(id, number).await
    }

    pub async fn revisions(&self, id: i64, paging: Paging) -> Result<Page<RevisionSummary>> {
        self.store.revisions(id, paging).await
    }

    pub async fn must_exist(&self, id: i64) -> Result<()> {
        self.store.check_base(id, None).await
    }

    pub async fn compare(&self, id: i64, from: i64, to: i64) -> Result<Comparison> {
        let before = self.revision(id, Some(from)).await?;
        let after = self.revision(id, Some(to)).await?;
        self.analyst
            .run(move || Comparison::of(&before, &after))
            .await
    }

    /// A revision's plan with an imported one laid over it. Nothing is stored.
    pub async fn update(
        &self,
        revision: Revision,
        imported: Value,
        removed: Vec<u64>,
    ) -> Result<Update> {
        let job = move || {
            let imported = Network::from_plan(&imported)?;
            Ok(Update::of(
                &OpenRevision::of(&revision)?.plan,
                &Plan::of(&imported),
                &removed,
            ))
        };
        self.analyst.run(job).await
    }

    pub async fn create(&self, plan: impl PlanSource, signature: Signature) -> Result<Revision> {
        self.create_once(plan, signature, None).await
    }

    /// Makes a project of each plan, or of none, and returns their ids.
    pub async fn create_all(
        &self,
        plans: Vec<impl PlanSource>,
        signature: Signature,
    ) -> Result<Vec<i64>> {
        let mut revisions = Vec::new();
        for plan in plans {
            revisions.push(self.prepare(plan, signature.clone()).await?);
        }
        self.store.create_projects(&revisions).await
    }

    /// With a key that has been used before, it returns what that request made.
    pub async fn create_once(
        &self,
        plan: impl PlanSource,
        signature: Signature,
        key: Option<&IdempotencyKey>,
    ) -> Result<Revision> {
        let id = match self.store.made_with(key).await? {
            Some(id) => id,
            None => {
                self.store
                    .create_project(&self.prepare(plan, signature).await?, key)
                    .await?
            }
        };
        self.store.revision(id, Some(1)).await
    }

    /// Fails with 412 if `base` is no longer the newest revision.
    pub async fn revise(
        &self,
        id: i64,
        base: Option<i64>,
        plan: impl PlanSource,
        signature: Signature,
    ) -> Result<Revision> {
        self.store.check_base(id, base).await?;
        let revision = self.prepare(plan, signature).await?;
        let number = self.store.add_revision(id, base, &revision).await?;
        self.store.revision(id, Some(number)).await
    }

    /// Saves a past plan as the next revision. Like any new one, it must meet the present rules, and gets a fresh result.
    pub async fn restore(
        &self,
        id: i64,
        number: i64,
        base: Option<i64>,
        author: Option<String>,
    ) -> Result<Revision> {
        let past = self.revision(id, Some(number)).await?;
        let note = Some(if number == past.newest && is_outdated(&past)? {
            format!("Recomputed revision {number}")
        } else {
            format!("Restored revision {number}")
        });
        let plan = move || {
            Ok(Network::from_plan(
                OpenRevision::of(&past)?.plan.document(),
            )?)
        };
        self.revise(id, base, plan, Signature { author, note })
            .await
    }

    /// Saves a plan as a new project, under the present rules too.
    pub async fn duplicate(
        &self,
        id: i64,
        number: i64,
        author: Option<String>,
    ) -> Result<Revision> {
        const SUFFIX: &str = " (copy)";
        let original = self.revision(id, Some(number)).await?;
        let name = &original.summary.name;
        let note = Some(format!("Copied from revision {number} of “{name}”"));
        let stem: String = name.chars().take(MAX_NAME_CHARS - SUFFIX.len()).collect();
        let copy = move || {
            let mut plan = OpenRevision::of(&original)?.plan.document().clone();
            Edit::new(Place::Plan.field(Key::Name), stem + SUFFIX).apply(&mut plan)?;
            Ok(Network::from_plan(&plan)?)
        };
        self.create(copy, Signature { author, note }).await
    }

    /// Hides the project; nothing is erased.
    pub async fn delete(&self, id: i64, base: Option<i64>) -> Result<()> {
        self.store.delete_project(id, base).await
    }

    pub async fn undelete(&self, id: i64) -> Result<()> {
        self.store.undelete_project(id).await
    }

    async fn prepare(
        &self,
        plan: impl PlanSource,
        Signature { author, note }: Signature,
    ) -> Result<NewRevision> {
        let job = move |options: &tokenplan_analysis::Options| {
            let network = plan()?;
            let analysis = analyze(&network, options);
            let witness = runs::headline(&network, &analysis)
                .filter(|trace| trace.events.len() <= MAX_STORED_EVENTS);
            Ok(NewRevision {
                name: network.name().to_owned(),
                schedulable: analysis.schedulable,
                outcome: analysis.outcome,
                profile: analysis.profile.name().to_owned(),
                ttr_ns: analysis.ttr_us.nanos(),
                plan: network.plan().to_string(),
                result: to_json(&analysis)?,
                witness: witness.as_ref().map(to_json).transpose()?,
                version: crate::VERSION.to_owned(),
                note,
                author,
            })
        };
        self.analyst.analyse(job).await
    }
}
