//! Caps on the time of one request, and on the bodies of all together.

use crate::access::Caller;
use crate::problem::{Problem, Result};
use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::Response;
use std::time::Duration;
use tokio::sync::Semaphore;

pub const MAX_TIME: Duration = Duration::from_secs(60);
/// For the routes that anyone may post to.
pub const MAX_PUBLIC_BODY: usize = 4096;
const MAX_BODY: u64 = crate::import::MAX_FILE_BYTES as u64;

static BODY_BYTES: Semaphore = Semaphore::const_new(256 << 20);

pub async fn limit(request: Request, next: Next) -> Result<Response> {
    // Only those whom the guard knows draw on the budget, so that strangers cannot use it up.
    let largest = if request.extensions().get::<Caller>().is_some() { MAX_BODY } else { 0 };
    let size = request.body().size_hint().upper().unwrap_or(largest).min(largest);
    let _room = BODY_BYTES.try_acquire_many(size as u32).map_err(|_| Problem::busy())?;
    tokio::time::timeout(MAX_TIME, next.run(request)).await.map_err(|_| {
        let detail = format!("The request took more than {} seconds.", MAX_TIME.as_secs());
        Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail).retry_after(10)
    })
}
