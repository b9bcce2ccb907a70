//! Runs analyses and other long computations for all units.

use super::revision::OpenRevision;
use super::workers::Workers;
use crate::problem::{Problem, Result};
use crate::store::Revision;
use tokenplan_analysis::{Analysis, Cancellation, Network, Options, ScheduleCache};

/// A pool of workers, and the flow schedules that they have found.
#[derive(Clone)]
pub struct Analyst {
    workers: Workers,
    schedules: ScheduleCache,
}

struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Analyst {
    pub fn new(workers: usize) -> Self {
        Self {
            workers: Workers::new(workers),
            schedules: ScheduleCache::default(),
        }
    }

    /// Runs `job` with options that reuse the flow schedules of earlier analyses. Dropping the future stops it.
    pub async fn analyse<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Options) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let mut options = Options::default();
        options.schedules = self.schedules.clone();
        let _while_awaited = CancelOnDrop(options.cancellation.clone());
        self.run(move || {
            let answer = options.cancellation.catch(|| job(&options));
            answer.unwrap_or_else(|| Err(Problem::internal("the analysis was cancelled")))
        })
        .await
    }

    /// For work that is no analysis. Once it has begun, it runs to its end.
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::channel;
    use tokenplan_analysis::analyze;

    fn network() -> Network {
        let plan = serde_json::json!({
            "format": 1, "name": "Line", "bus": {"baud": 1_500_000},
            "masters": [{"address": 2, "slaves": [{"address": 5}]}],
        });
        Network::from_plan(&plan).unwrap()
    }

    #[tokio::test]
    async fn an_analysis_stops_when_its_request_is_dropped_and_its_worker_goes_on() {
        let analyst = Analyst::new(1);
        let (start, started) = tokio::sync::oneshot::channel();
        let ((resume, resumed), (finish, finished)) = (channel(), channel());
        let request = analyst.analyse(move |options| {
            finish.send(analyze(&network(), options)).unwrap();
            start.send(()).unwrap();
            resumed.recv().unwrap();
            finish.send(analyze(&network(), options)).unwrap();
            Ok(())
        });
        tokio::select! {
            _ = request => panic!("the job waits to be resumed"),
            _ = started => {}
        }
        resume.send(()).unwrap();
        assert_eq!(
            finished.iter().count(),
            1,
            "only the analysis before the drop has a result"
        );

        let next = analyst.analyse(|options| Ok(analyze(&network(), options)));
        assert!(next.await.is_ok_and(|analysis| analysis.schedulable));
    }
}
