//! The last touch to every response: the form of a refusal, and the security headers.

use super::{api, pages};
use crate::problem::Problem;
use crate::service::accounts::HOW_TO_SET_UP_ACCOUNTS;
use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
/// Swagger UI styles its elements inline.
const API_DOCS_POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

/// Gives every refusal the form that its client reads, and sets the security headers.
pub async fn present(request: Request, next: Next) -> Response {
    let path = request.uri().path();
    let (is_api, is_api_docs) = (
        path.starts_with("/api/") || api::PLAIN_ROUTES.contains(&path),
        path.starts_with(api::DOCS),
    );
    let wanted_page = (!is_api || is_api_docs)
        .then(|| request.uri().clone())
        .filter(|_| request.method().is_safe());
    let mut response = next.run(request).await;
    if let Some(page) = wanted_page.filter(|_| response.status() == StatusCode::UNAUTHORIZED) {
        response = pages::to_login(&page);
    }
    let has_own_page = response
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| kind.as_bytes().starts_with(b"text/html"));
    if response.status().as_u16() >= 400 && !has_own_page {
        let (mut parts, body) = response.into_parts();
        let problem = match parts.extensions.remove::<Problem>() {
            Some(problem) => problem,
            None => explain(
                parts.status,
                &axum::body::to_bytes(body, 1 << 16)
                    .await
                    .unwrap_or_default(),
            ),
        };
        response = if is_api {
            problem.into_response()
        } else {
            pages::error_page(&problem)
        };
        for name in [header::ALLOW, header::RETRY_AFTER, header::WWW_AUTHENTICATE] {
            response
                .headers_mut()
                .extend(parts.headers.remove(&name).map(|value| (name, value)));
        }
    }
    let headers = [
        (
            header::CONTENT_SECURITY_POLICY,
            if is_api_docs { API_DOCS_POLICY } else { POLICY },
        ),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // Not `no-referrer`, under which browsers hide the origin of a form.
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "private, no-cache"),
    ];
    for (name, value) in headers {
        response
            .headers_mut()
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    response
}

/// A problem for a refusal that came from the framework.
fn explain(status: StatusCode, body: &[u8]) -> Problem {
    let detail = match status {
        StatusCode::PAYLOAD_TOO_LARGE => {
            "The request is too large: a plan may be at most 4 MiB, and an imported file 32 MiB."
                .into()
        }
        StatusCode::METHOD_NOT_ALLOWED => "This address does not take that method.".into(),
        StatusCode::FORBIDDEN => format!(
            "Another web site may not change anything here; a program may, with an API token. {HOW_TO_SET_UP_ACCOUNTS}"
        )
        .into(),
        _ => String::from_utf8_lossy(body),
    };
    Problem::at(status, "", detail)
}
