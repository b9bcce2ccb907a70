//! Caps on the time of one request, and on the bodies of all together.

use crate::problem::{Problem, Result};
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{DefaultBodyLimit, Request};
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::Response;
use hyper::body::Frame;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, ready};
use std::time::Duration;

pub const MAX_TIME: Duration = Duration::from_secs(60);
/// For the routes that anyone may post to.
pub const PUBLIC_BODY_LIMIT: DefaultBodyLimit = DefaultBodyLimit::max(4096);
const MAX_BYTES_IN_FLIGHT: usize = 256 << 20;
pub(super) const MAX_BYTES_ON_DISK: usize = 2 << 30;

static BYTES_IN_FLIGHT: AtomicUsize = AtomicUsize::new(0);
static BYTES_ON_DISK: AtomicUsize = AtomicUsize::new(0);

/// What one request has taken of the budget. It is charged as bytes arrive, so that announcing a body costs nothing.
#[derive(Default)]
pub(super) struct Charge {
    bytes: AtomicUsize,
    bytes_on_disk: AtomicUsize,
    is_refused: AtomicBool,
}

impl Charge {
    /// For bytes of the body that have left memory for a temporary file.
    pub(super) fn move_to_disk(&self, size: usize) -> Result<()> {
        let freed = size.min(self.bytes.load(Relaxed));
        self.bytes.fetch_sub(freed, Relaxed);
        BYTES_IN_FLIGHT.fetch_sub(freed, Relaxed);
        self.bytes_on_disk.fetch_add(size, Relaxed);
        if BYTES_ON_DISK.fetch_add(size, Relaxed) + size > MAX_BYTES_ON_DISK {
            return Err(Problem::busy());
        }
        Ok(())
    }

    /// An archive or a recording earns a second for each MiB that has arrived.
    fn time_allowed(&self) -> Duration {
        MAX_TIME + Duration::from_secs(self.bytes_on_disk.load(Relaxed) as u64 >> 20)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        BYTES_IN_FLIGHT.fetch_sub(*self.bytes.get_mut(), Relaxed);
        BYTES_ON_DISK.fetch_sub(*self.bytes_on_disk.get_mut(), Relaxed);
    }
}

struct Metered(Body, Arc<Charge>);

impl HttpBody for Metered {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<std::result::Result<Frame<Bytes>, Self::Error>>> {
        let frame = ready!(Pin::new(&mut self.0).poll_frame(context));
        let size = frame
            .iter()
            .flatten()
            .filter_map(Frame::data_ref)
            .map(Bytes::len)
            .sum();
        self.1.bytes.fetch_add(size, Relaxed);
        if BYTES_IN_FLIGHT.fetch_add(size, Relaxed) + size > MAX_BYTES_IN_FLIGHT && size > 0 {
            self.1.is_refused.store(true, Relaxed);
            return Poll::Ready(Some(Err(axum::Error::new("too many bytes in flight"))));
        }
        Poll::Ready(frame)
    }
}

pub async fn limit(request: Request, next: Next) -> Result<Response> {
    let charge = Arc::<Charge>::default();
    let mut request = request.map(|body| Body::new(Metered(body, charge.clone())));
    request.extensions_mut().insert(charge.clone());
    let start = tokio::time::Instant::now();
    let mut handling = std::pin::pin!(next.run(request));
    let response = loop {
        let allowed = charge.time_allowed();
        match tokio::time::timeout_at(start + allowed, &mut handling).await {
            Ok(response) => break response,
            Err(_) if charge.time_allowed() > allowed => {}
            Err(_) => {
                let detail = format!("The request took more than {} seconds.", allowed.as_secs());
                return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail).retry_after(10));
            }
        }
    };
    if charge.is_refused.load(Relaxed) {
        Err(Problem::busy())
    } else {
        Ok(response)
    }
}
