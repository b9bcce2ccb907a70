//! What pages and the API both do with projects.

use crate::app::App;
use crate::problem::{Problem, Result};
use crate::runs;
use crate::store::{IdempotencyKey, NewRevision, Revision};
use serde::de::DeserializeOwned;
use tokenplan_analysis::{Analysis, Network, analyze};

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

impl App {
    pub async fn create(&self, plan: impl PlanSource, signature: Signature) -> Result<Revision> {
        self.create_once(plan, signature, None).await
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

    async fn prepare(
        &self,
        plan: impl PlanSource,
        Signature { author, note }: Signature,
    ) -> Result<NewRevision> {
        let options = self.options();
        let job = move || {
            let network = plan()?;
            let analysis = analyze(&network, &options);
            let witness = runs::headline(&network, &analysis)
                .filter(|trace| trace.events.len() <= MAX_STORED_EVENTS);
            Ok(NewRevision {
                name: network.name().to_owned(),
                schedulable: analysis.schedulable,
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
        self.workers.run(job).await
    }

    /// Runs `job` on a worker, with a stored revision's network and result.
    pub async fn with_revision<T: Send + 'static>(
        &self,
        revision: &Revision,
        job: impl FnOnce(&Network, &Analysis) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let revision = revision.clone();
        self.workers
            .run(move || job(&revision.network()?, &revision.analysis()?))
            .await
    }
}

pub fn to_json(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Problem::internal)
}

pub fn from_stored<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(Problem::internal)
}

impl Revision {
    pub fn document(&self) -> Result<serde_json::Value> {
        from_stored(&self.plan)
    }

    pub fn network(&self) -> Result<Network> {
        Ok(Network::from_plan(&self.document()?)?)
    }

    pub fn analysis(&self) -> Result<Analysis> {
        from_stored(&self.result)
    }
}
