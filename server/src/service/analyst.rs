//! Runs analyses and other long computations for all units.

use super::revision::OpenRevision;
use super::workers::Workers;
use crate::problem::Result;
use crate::store::Revision;
use tokenplan_analysis::{Analysis, Network, Options, ScheduleCache};

/// A pool of workers, and the flow schedules that they have found.
#[derive(Clone)]
pub struct Analyst {
    workers: Workers,
    schedules: ScheduleCache,
}

impl Analyst {
    pub fn new(workers: usize) -> Self {
        Self {
            workers: Workers::new(workers),
            schedules: ScheduleCache::default(),
        }
    }

    /// For an analysis that reuses the flow schedules of earlier ones.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.schedules = self.schedules.clone();
        options
    }

    pub fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> impl Future<Output = Result<T>> {
        self.workers.run(job)
    }

    /// Runs `job` with a stored revision's network and result.
    pub async fn with_revision<T: Send + 'static>(
        &self,
        revision: &Revision,
        job: impl FnOnce(&Network, &Analysis) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let revision = revision.clone();
        self.run(move || {
            let stored = OpenRevision::of(&revision)?;
            job(&stored.network()?, &stored.analysis)
        })
        .await
    }
}
