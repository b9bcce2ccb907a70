//! Runs a stored plan with random traffic, and shows what happened beside the bounds.

use super::{Heading, outdated, when, with_refusal};
use crate::figures::{Show, count};
use crate::problem::{Problem, Result};
use crate::report::disturbances;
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
use tokenplan_analysis::simulation::{MasterRun, Simulation, StreamRun};

const MAX_CHARTS: usize = 12;
const MAX_ROWS: usize = 1200;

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
            load: "100".into(),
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
    outcome: Result<Simulation>,
}

/// Streams that missed first, then those that came closest to their bounds.
fn by_interest(run: &Simulation) -> Vec<(&MasterRun, &StreamRun)> {
    let mut streams: Vec<_> = run
        .masters
        .iter()
        .flat_map(|master| master.streams.iter().map(move |stream| (master, stream)))
        .collect();
    let closeness = |stream: &StreamRun| {
        stream.waits.bound_us.map_or(0, |bound| {
            (1e6 * stream.waits.longest_us.as_ms() / bound.as_ms()) as i64
        })
    };
    streams.sort_by_key(|(_, stream)| std::cmp::Reverse((stream.missed > 0, closeness(stream))));
    streams.truncate(MAX_ROWS);
    streams
}

fn class_name(class: &str) -> &str {
    match class {
        "high" => "high priority",
        "low" => "low priority",
        "ip_flows" => "IP flow",
        "ip_best_effort" => "IP best effort",
        "upkeep" => "GAP polls, lists, diagnoses and Global_Control",
        _ => "token passing",
    }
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
                .and_then(|request| request.simulate(network, analysis));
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
