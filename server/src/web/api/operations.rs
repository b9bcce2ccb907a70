//! Routes about the service itself.

use crate::problem::{Problem, Result};
use crate::service::App;
use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use std::sync::Arc;
use std::sync::LazyLock;

/// Whether the service is running
#[utoipa::path(get, path = "/healthz", tag = "service", security(()), responses((status = 200, description = "It is.", body = String, example = "ok")))]
pub async fn health() -> &'static str {
    "ok\n"
}

/// Whether the service can read its database
#[utoipa::path(get, path = "/readyz", tag = "service", security(()), responses((status = 200, description = "It can.", body = String, example = "ok")))]
pub async fn readiness(State(app): State<Arc<App>>) -> Result<&'static str> {
    app.check_store().await.map(|()| "ok\n")
}

/// Prometheus metrics
///
/// Without `--metrics` the answer is 404.
#[utoipa::path(get, path = "/metrics", tag = "service", responses((status = 200, description = "Requests and their durations, by route.", content_type = "application/openmetrics-text")))]
pub async fn metrics(State(app): State<Arc<App>>) -> Result<impl IntoResponse> {
    let metrics = app
        .metrics
        .as_ref()
        .ok_or_else(|| Problem::not_found("route, unless the service is started with --metrics"))?;
    Ok((
        [(
            header::CONTENT_TYPE,
            "application/openmetrics-text; version=1.0.0; charset=utf-8",
        )],
        metrics.text().map_err(Problem::internal)?,
    ))
}

/// This description
#[utoipa::path(get, path = "/openapi.yaml", tag = "service", responses((status = 200, description = "OpenAPI 3.1.", content_type = "application/yaml")))]
pub async fn openapi() -> impl IntoResponse {
    static TEXT: LazyLock<String> = LazyLock::new(super::specification);
    ([(header::CONTENT_TYPE, "application/yaml")], TEXT.as_str())
}

/// The JSON Schema of a plan, for editors and generators
#[utoipa::path(get, path = "/api/v1/plan.schema.json", tag = "service", responses((status = 200, description = "JSON Schema 2020-12.", body = Object)))]
pub async fn plan_schema() -> Json<serde_json::Value> {
    Json(super::schema::standalone())
}
