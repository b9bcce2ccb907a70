//! Runs computation off the async threads, a bounded amount at a time.

use crate::problem::{Problem, Result};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Semaphore;

/// Jobs that may wait for each running one, and for how long.
const QUEUE_PER_WORKER: usize = 32;
const MAX_WAIT: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub struct Workers {
    running: Arc<Semaphore>,
    admitted: Arc<Semaphore>,
}

impl Workers {
    pub fn new(count: usize) -> Self {
        Self {
            running: Arc::new(Semaphore::new(count)),
            admitted: Arc::new(Semaphore::new(count * (1 + QUEUE_PER_WORKER))),
        }
    }

    pub async fn run<T: Send + 'static>(&self, job: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        let admitted = self.admitted.clone().try_acquire_owned().map_err(|_| Problem::busy())?;
        let running =
            tokio::time::timeout(MAX_WAIT, self.running.clone().acquire_owned()).await.map_err(|_| Problem::busy())?;
        // The job keeps its places even if its client goes away, since it cannot be stopped.
        let finished = tokio::task::spawn_blocking(move || {
            let _places = (admitted, running);
            job()
        });
        finished.await.map_err(Problem::internal)?
    }
}
