//! The router, and the layers that every response passes through.

mod connections;
mod drain;
mod limits;
mod observe;

pub use connections::serve;
pub use limits::MAX_PUBLIC_BODY;
pub use observe::Metrics;

use crate::access::{self, guard::guard};
use crate::app::App;
use crate::problem::Problem;
use crate::{api, pages};
use axum::Router;
use axum::extract::{DefaultBodyLimit, Request};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn, from_fn_with_state, map_request};
use axum::response::{IntoResponse, Response};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::csrf::CsrfLayer;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
/// Swagger UI styles its elements inline.
const API_DOCS_POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

fn router(app: App) -> Router {
    Router::new()
        .merge(api::router())
        .merge(pages::router())
        .fallback(async || Problem::not_found("page or route"))
        .layer(DefaultBodyLimit::max(crate::input::MAX_PLAN_BYTES))
        .layer(from_fn(limits::limit))
        .layer(from_fn_with_state(app.clone(), guard))
        .layer(CsrfLayer::new())
        .layer(CatchPanicLayer::custom(|_| {
            Problem::internal("a handler panicked").into_response()
        }))
        .layer(from_fn(present))
        .layer(from_fn_with_state(app.clone(), observe::observe))
        .layer(map_request(drain::drain_unread))
        .with_state(app)
}

/// Gives every refusal the form that its client reads, and sets the security headers.
async fn present(request: Request, next: Next) -> Response {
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
            "Another web site may not change anything here; a program may, with an API token. {}",
            access::HOW_TO_SET_UP_ACCOUNTS
        )
        .into(),
        _ => String::from_utf8_lossy(body),
    };
    Problem::at(status, "", detail)
}
