//! Routes about the service itself.

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use std::sync::LazyLock;

/// Whether the service is running
#[utoipa::path(get, path = "/healthz", tag = "service", responses((status = 200, description = "It is.", body = String, example = "ok")))]
pub async fn health() -> &'static str {
    "ok\n"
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
