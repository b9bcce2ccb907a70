//! Serves `static/`.

use crate::embedded::{STATIC, find};
use crate::problem::{Problem, Result};
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use std::hash::{DefaultHasher, Hash, Hasher};

pub async fn file(Path(name): Path<String>, headers: HeaderMap) -> Result<Response> {
    let text = find(STATIC, &name).ok_or_else(|| Problem::not_found("file"))?;
    let media_type = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(cached(text.as_bytes(), media_type, &headers))
}

/// A built-in file, or word that the browser's copy of it is current.
pub fn cached(content: &'static [u8], media_type: &str, headers: &HeaderMap) -> Response {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    let etag = format!("\"{:x}\"", hasher.finish());
    if headers
        .get(header::IF_NONE_MATCH)
        .is_some_and(|known| known == &etag)
    {
        return StatusCode::NOT_MODIFIED.into_response();
    }
    (
        [(header::CONTENT_TYPE, media_type), (header::ETAG, &etag)],
        content,
    )
        .into_response()
}

/// Style sheets joined, for a file that must stand alone.
pub fn styles(names: &[&str]) -> String {
    names.iter().filter_map(|name| find(STATIC, name)).collect()
}
