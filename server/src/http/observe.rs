//! Request ids, the log line of each request, and metrics.

use crate::app::App;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::Response;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use std::hash::{BuildHasher, RandomState};
use std::time::Instant;
use tracing::Instrument;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels, Counter>,
    durations: Family<Labels, Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        let mut registry = Registry::with_prefix("tokenplan");
        let requests = Family::default();
        let durations: Family<Labels, Histogram> =
            Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.001, 4.0, 9)));
        registry.register("requests", "Requests answered", requests.clone());
        registry.register(
            "request_duration_seconds",
            "Time to the answer",
            durations.clone(),
        );
        Self {
            registry,
            requests,
            durations,
        }
    }
}

impl Metrics {
    fn count(&self, route: &str, status: u16, seconds: f64) {
        let mut labels = vec![("route", route.to_owned())];
        self.durations.get_or_create(&labels).observe(seconds);
        labels.push(("status", status.to_string()));
        self.requests.get_or_create(&labels).inc();
    }

    pub fn text(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry).map(|()| text)
    }
}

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

pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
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
