//! Runs a stored plan with random traffic, and shows what happened beside the bounds.

use super::report::{TableView, typeset};
use super::{Heading, outdated, when, with_refusal};
use crate::problem::{Problem, Result};
use crate::report::disturbances;
use crate::report::simulation::SimulationReport;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::runs::{CycleLengths, RunRequest};
use crate::web::charts::histogram;
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::Response;
use serde::Deserialize;
use std::sync::Arc;
use tokenplan_analysis::Profile;
use tokenplan_analysis::result::Disturbance;

const MAX_CHARTS: usize = 12;
const MAX_ROWS: usize = 1200;
/// In percent. At full load a panel never rests, which is far from what a plant usually sees.
const MODERATE_LOAD: &str = "20";

/// The fields as typed, so that a mistake can be shown in place.
#[derive(Deserialize)]
#[serde(default)]
pub struct Settings {
    revision: Option<i64>,
    profile: Option<Profile>,
    duration: String,
    load: String,
    seed: String,
    cycles: CycleLengths,
    #[serde(deserialize_with = "super::chosen_disturbance")]
    disturbance: Option<Disturbance>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            revision: None,
            profile: None,
            duration: "10 s".into(),
            load: MODERATE_LOAD.into(),
            seed: "1".into(),
            cycles: CycleLengths::Typical,
            disturbance: None,
        }
    }
}

impl Settings {
    fn request(&self) -> Result<RunRequest> {
        Ok(RunRequest {
            profile: self.profile,
            duration: Some(self.duration.clone()),
            load: Some(
                self.load
                    .trim()
                    .parse()
                    .map_err(|_| Problem::invalid("load", "must be from 1 to 100 percent"))?,
            ),
            seed: Some(
                self.seed
                    .trim()
                    .parse()
                    .map_err(|_| Problem::invalid("seed", "must be a whole number"))?,
            ),
            cycles: Some(self.cycles),
            faults: None,
            disturbance: self.disturbance,
            visits: Some(0),
        })
    }
}

#[derive(Template)]
#[template(path = "simulation.html")]
struct SimulationPage {
    heading: Heading,
    settings: Settings,
    profiles: Vec<Profile>,
    disturbances: Vec<Disturbance>,
    outcome: Result<SimulationReport>,
}

pub async fn page(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(mut settings): Query<Settings>,
) -> Result<Response> {
    let revision = app.projects.revision(id, settings.revision).await?;
    if let Some(notice) = outdated::in_place_of("simulation", &revision, &caller)? {
        return Ok(notice);
    }
    let heading = Heading::of(&revision, "simulation");
    app.analyst
        .with_revision(&revision, move |network, analysis| {
            settings.profile.get_or_insert(analysis.profile);
            let outcome = settings
                .request()
                .and_then(|request| request.simulate(network, analysis))
                .map(|run| {
                    let mut report = SimulationReport::of(&run, analysis);
                    report.table.rows.truncate(MAX_ROWS);
                    report
                });
            let page = SimulationPage {
                heading,
                settings,
                profiles: analysis.profiles.keys().copied().collect(),
                disturbances: disturbances::kinds(analysis),
                outcome,
            };
            with_refusal(&page, page.outcome.as_ref().err())
        })
        .await
}
