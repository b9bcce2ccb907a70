//! Where users reach the service.

use crate::service::App;
use axum::extract::FromRequestParts;
use axum::http::header;
use axum::http::request::Parts;
use std::convert::Infallible;
use std::sync::Arc;

/// Scheme and host, with no slash at the end: the public URL if one is set, else what the request shows.
pub struct Origin(pub String);

impl FromRequestParts<Arc<App>> for Origin {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Infallible> {
        if let Some(url) = &app.public_url {
            return Ok(Self(url.clone()));
        }
        let text = |name: &str| parts.headers.get(name)?.to_str().ok();
        let scheme = match text("x-forwarded-proto") {
            Some("https") => "https",
            _ => "http",
        };
        let origin = text(header::HOST.as_str()).map(|host| format!("{scheme}://{host}"));
        Ok(Self(origin.unwrap_or_default()))
    }
}
