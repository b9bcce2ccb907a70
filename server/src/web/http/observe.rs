//! Gives each request an id, logs it and counts it.

use crate::service::App;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::Response;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::Instant;
use tracing::Instrument;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// A proxy's id is kept if it is harmless in a log.
fn request_id(request: &Request) -> String {
    let is_plain = |id: &&str| {
        (1..=64).contains(&id.len())
            && id
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    let given = request
        .headers()
        .get(REQUEST_ID)
        .and_then(|id| id.to_str().ok())
        .filter(is_plain);
    given.map_or_else(
        || format!("{:016x}", RandomState::new().hash_one(())),
        str::to_owned,
    )
}

pub async fn observe(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let (started, id) = (Instant::now(), request_id(&request));
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map_or("unknown", MatchedPath::as_str);
    // A query, or a path that matches no route, may hold a secret too.
    let path = if matched.is_none() || route.contains("{secret}") {
        route
    } else {
        request.uri().path()
    };
    let span = tracing::info_span!("request", id, method = %request.method(), path, user = tracing::field::Empty);
    let mut response = next.run(request).instrument(span.clone()).await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    tracing::info!(parent: &span, status, micros = elapsed.as_micros() as u64, "answered");
    if let Some(metrics) = &app.metrics {
        metrics.count(route, status, elapsed.as_secs_f64());
    }
    response
        .headers_mut()
        .extend(HeaderValue::try_from(id).ok().map(|id| (REQUEST_ID, id)));
    response
}
