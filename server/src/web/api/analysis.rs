//! Routes that take a plan and store nothing.

use super::schema::Plan;
use crate::formats::document;
use crate::json::to_json;
use crate::problem::Result;
use crate::service::App;
use crate::service::runs::{self, Conditions, RunRequest};
use axum::body::Bytes;
use axum::extract::{Query, State};
use axum::response::Response;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tokenplan_analysis::result::Disturbance;
use tokenplan_analysis::simulation::{Simulation, Trace};
use tokenplan_analysis::{Analysis, Network, Profile, RateResult, WhatIf, compare_rates};
use utoipa::IntoParams;

/// Analyses the plan in `body` on a worker, and answers with what `job` makes of it.
async fn answer<T: Serialize>(
    app: &App,
    body: Bytes,
    witnesses: bool,
    job: impl FnOnce(&Network, Analysis) -> Result<T> + Send + 'static,
) -> Result<Response> {
    let text = app.analyst.analyse(move |options| {
        let mut options = options.clone();
        options.witnesses = witnesses;
        let network = document::network(&body)?;
        to_json(&job(
            &network,
            tokenplan_analysis::analyze(&network, &options),
        )?)
    });
    text.await.map(super::json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct AnalyzeQuery {
    /// Also search for each stream's longest wait, as `witness_wait_us`. This takes up to a few seconds.
    witness: Option<bool>,
}

/// Analyse a plan
///
/// A plan that misses a deadline is still answered with 200: read `schedulable`. Malformed input gives 400, an invalid plan 422, and one over 4 MiB 413.
#[utoipa::path(post, path = "/api/v1/analyze", tag = "analysis", params(AnalyzeQuery),
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 200, description = "The result.", body = Analysis)))]
pub async fn analyze(
    State(app): State<Arc<App>>,
    Query(query): Query<AnalyzeQuery>,
    body: Bytes,
) -> Result<Response> {
    answer(&app, body, query.witness.unwrap_or(false), |_, analysis| {
        Ok(analysis)
    })
    .await
}

/// Simulate a plan with random traffic
///
/// A run of more than 50 million token passes and message cycles is refused with 422.
#[utoipa::path(post, path = "/api/v1/simulate", tag = "analysis", params(RunRequest),
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 200, description = "What the run measured, beside the bounds.", body = Simulation)))]
pub async fn simulate(
    State(app): State<Arc<App>>,
    Query(request): Query<RunRequest>,
    body: Bytes,
) -> Result<Response> {
    answer(&app, body, false, move |network, analysis| {
        request.simulate(network, &analysis)
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct WitnessQuery {
    /// The master's address and the name of a high-priority stream or slave.
    #[param(example = "2:Drive")]
    stream: String,
    /// By default the plan's, or the recommended one.
    #[param(inline)]
    profile: Option<Profile>,
    /// Whether the plan's faults strike; by default they do.
    faults: Option<bool>,
    /// One to inject. A result's `disturbances` name the slave that waits longest in each.
    #[param(inline)]
    disturbance: Option<Disturbance>,
}

/// Find the run in which one stream waits longest
#[utoipa::path(post, path = "/api/v1/witness", tag = "analysis", params(WitnessQuery),
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 200, description = "A legal run; `focus` is the wait.", body = Trace)))]
pub async fn witness(
    State(app): State<Arc<App>>,
    Query(query): Query<WitnessQuery>,
    body: Bytes,
) -> Result<Response> {
    let conditions = Conditions {
        profile: query.profile,
        faults: query.faults,
        disturbance: query.disturbance,
    };
    answer(&app, body, false, move |network, analysis| {
        runs::witness(network, &analysis, &query.stream, conditions)
    })
    .await
}

/// Analyse a plan at every standard baud rate
#[utoipa::path(post, path = "/api/v1/rates", tag = "analysis",
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 200, description = "Slowest first; empty for a plan without a baud rate.", body = Vec<RateResult>)))]
pub async fn rates(State(app): State<Arc<App>>, body: Bytes) -> Result<Response> {
    app.analyst
        .analyse(move |options| to_json(&compare_rates(&document::network(&body)?, options)))
        .await
        .map(super::json)
}

/// See how far a plan can be pushed
#[utoipa::path(post, path = "/api/v1/what-if", tag = "analysis",
    request_body(content((Plan = "application/json"), (Plan = "application/yaml"))),
    responses((status = 200, description = "Slack against T_TR, the shortest deadlines, and the room for more slaves.", body = WhatIf)))]
pub async fn what_if(State(app): State<Arc<App>>, body: Bytes) -> Result<Response> {
    app.analyst
        .analyse(move |options| {
            to_json(&tokenplan_analysis::what_if(
                &document::network(&body)?,
                options,
            ))
        })
        .await
        .map(super::json)
}
