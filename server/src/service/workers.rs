//! Runs computation off the async threads, a bounded amount at a time.

use crate::problem::{Problem, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Jobs that may wait for each running one, and for how long.
const QUEUE_PER_WORKER: usize = 32;
const MAX_WAIT: Duration = Duration::from_secs(20);

type Job = Box<dyn FnOnce() + Send>;

/// Threads of their own, which go from one job straight to the next and keep their caches warm.
#[derive(Clone)]
pub struct Workers(SyncSender<Job>);

impl Workers {
    pub fn new(count: usize) -> Self {
        let (sender, receiver) = sync_channel::<Job>(count * QUEUE_PER_WORKER);
        let queue = Arc::new(Mutex::new(receiver));
        for queue in std::iter::repeat_n(queue, count) {
            let next = move || queue.lock().ok()?.recv().ok();
            std::thread::spawn(move || {
                std::iter::from_fn(next).for_each(|job| drop(catch_unwind(AssertUnwindSafe(job))))
            });
        }
        Self(sender)
    }

    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ((answer, answered), queued, span) = (
            tokio::sync::oneshot::channel(),
            Instant::now(),
            tracing::Span::current(),
        );
        let job = move || {
            // A job whose client has gone need not start.
            if !answer.is_closed() {
                let _ = answer.send(if queued.elapsed() < MAX_WAIT {
                    span.in_scope(job)
                } else {
                    Err(Problem::busy())
                });
            }
        };
        self.0
            .try_send(Box::new(job))
            .map_err(|_| Problem::busy())?;
        answered
            .await
            .map_err(|_| Problem::internal("a job panicked"))?
    }
}
