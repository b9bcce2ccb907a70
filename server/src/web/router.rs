//! All routes, and the layers that every request passes, the last one first.

use super::http::guard::guard;
use super::http::{connections, drain, limits, observe};
use super::present::present;
use super::{api, pages};
use crate::formats::document::MAX_PLAN_BYTES;
use crate::problem::Problem;
use crate::service::App;
use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::{from_fn, from_fn_with_state, map_request};
use axum::response::IntoResponse;
use std::sync::Arc;
use tokio::net::TcpListener;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::csrf::CsrfLayer;

pub async fn serve(listener: TcpListener, app: App, stop: impl Future<Output = ()>) {
    connections::serve(listener, router(Arc::new(app)), stop).await;
}

fn router(app: Arc<App>) -> Router {
    let (router, rules) = api::routes().merge(pages::routes()).into_parts();
    router
        .fallback(async || Problem::not_found("page or route"))
        .layer(DefaultBodyLimit::max(MAX_PLAN_BYTES))
        .layer(from_fn(limits::limit))
        .layer(from_fn_with_state((app.clone(), Arc::new(rules)), guard))
        .layer(CsrfLayer::new())
        .layer(CatchPanicLayer::custom(|_| {
            Problem::internal("a handler panicked").into_response()
        }))
        .layer(from_fn(present))
        .layer(from_fn_with_state(app.clone(), observe::observe))
        .layer(map_request(drain::drain_unread))
        .with_state(app)
}
