//! Any stream's timeline, under any profile, at any zoom.

use super::{Heading, assets, outdated, render, when, zoom};
use crate::problem::{Problem, Result};
use crate::report::disturbances;
use crate::report::streams::Stream;
use crate::report::timeline::Timeline;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::revision::is_outdated;
use crate::service::runs::{self, Conditions};
use crate::store::Revision;
use crate::web::charts::{Figure, timeline};
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tokenplan_analysis::Profile;
use tokenplan_analysis::result::Disturbance;

const MAX_CHOICES: usize = 1500;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scenario {
    #[default]
    Worst,
    Typical,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct TimelineQuery {
    revision: Option<i64>,
    profile: Option<Profile>,
    #[serde(default)]
    scenario: Scenario,
    /// `ADDRESS:NAME`; by default the stream with least slack, or the slave that a disturbance delays most.
    stream: Option<String>,
    faults: Option<bool>,
    #[serde(default, deserialize_with = "super::chosen_disturbance")]
    disturbance: Option<Disturbance>,
    /// The window, in ms.
    from: Option<f64>,
    to: Option<f64>,
}

#[derive(Template)]
#[template(path = "timeline.html")]
struct TimelinePage {
    heading: Heading,
    /// With every default filled in.
    query: TimelineQuery,
    profiles: Vec<Profile>,
    /// Key and label, tightest first.
    streams: Vec<(String, String)>,
    disturbances: Vec<Disturbance>,
    has_faults: bool,
    figure: Figure,
    caption: String,
    window: (f64, f64),
    end: f64,
}

impl TimelinePage {
    fn link(&self, page: &str, window: Option<(f64, f64)>) -> String {
        let rounded = |time: f64| (time * 1e6).round() / 1e6;
        let query = TimelineQuery {
            from: window.map(|window| rounded(window.0)),
            to: window.map(|window| rounded(window.1)),
            ..self.query.clone()
        };
        format!(
            "/projects/{}/{page}?{}",
            self.heading.summary.id,
            serde_urlencoded::to_string(query).unwrap_or_default()
        )
    }

    fn moves(&self) -> [(&'static str, &'static str, String); 6] {
        zoom::moves(self.window, (0.0, self.end), |window| {
            self.link("timeline", window)
        })
    }
}

async fn draw(
    app: &App,
    revision: &Revision,
    mut query: TimelineQuery,
    focusable: bool,
) -> Result<TimelinePage> {
    let heading = Heading::of(revision, "timeline");
    app.analyst
        .with_revision(revision, move |network, analysis| {
            let profile = query.profile.unwrap_or(analysis.profile);
            let result = analysis
                .profiles
                .get(&profile)
                .ok_or_else(|| Problem::not_found("profile for this plan"))?;
            let choice = |(master, stream): Stream| {
                (
                    master.stream_key(stream),
                    format!("{} ({})", stream.name, master.name),
                )
            };
            let mut streams: Vec<(String, String)> = result
                .by_slack()
                .into_iter()
                .take(MAX_CHOICES)
                .map(choice)
                .collect();
            let most_delayed = analysis
                .disturbances
                .iter()
                .find(|result| Some(result.kind) == query.disturbance)
                .map(|result| format!("{}:{}", result.master, result.slave));
            query.stream = query
                .stream
                .or(most_delayed)
                .or_else(|| streams.first().map(|(key, _)| key.clone()));
            let unlisted = query
                .stream
                .clone()
                .filter(|wanted| streams.iter().all(|(key, _)| key != wanted));
            streams.extend(unlisted.map(|key| (key.clone(), key)));
            (query.profile, query.revision) = (Some(profile), Some(heading.summary.revision));
            let conditions = Conditions {
                profile: query.profile,
                faults: query.faults,
                disturbance: query.disturbance,
            };
            let trace = match (query.scenario, &query.stream) {
                (Scenario::Worst, Some(stream)) => {
                    runs::witness(network, analysis, stream, conditions)?
                }
                _ => runs::typical(network, analysis, conditions)?,
            };
            let run = Timeline::of(trace, analysis);
            let usual = timeline::default_window(&run);
            let end = timeline::whole(&run.trace).1.max(usual.1);
            let window = zoom::asked(query.from, query.to, (0.0, end)).unwrap_or(usual);
            Ok(TimelinePage {
                figure: timeline::chart(&run, window, focusable),
                caption: run.caption,
                profiles: analysis.profiles.keys().copied().collect(),
                disturbances: disturbances::kinds(analysis),
                has_faults: analysis.faults.is_some(),
                heading,
                query,
                streams,
                window,
                end,
            })
        })
        .await
}

pub async fn page(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(query): Query<TimelineQuery>,
) -> Result<Response> {
    let revision = app.projects.revision(id, query.revision).await?;
    if let Some(notice) = outdated::in_place_of("timeline", &revision, &caller)? {
        return Ok(notice);
    }
    render(&draw(&app, &revision, query, true).await?)
}

pub async fn download(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    Query(query): Query<TimelineQuery>,
) -> Result<Response> {
    let revision = app.projects.revision(id, query.revision).await?;
    let mut figure = if is_outdated(&revision)? {
        timeline::blank(
            "This revision's bounds have been corrected since it was saved. Recompute it to get its timeline.",
        )
    } else {
        let page = draw(&app, &revision, query, false).await?;
        Figure {
            label: page.caption,
            ..page.figure
        }
    };
    figure.style_sheet = Some(assets::styles(&["colours.css", "charts.css"]));
    let disposition = format!("attachment; filename=\"timeline-{id}.svg\"");
    Ok((
        [
            (header::CONTENT_TYPE, "image/svg+xml"),
            (header::CONTENT_DISPOSITION, &disposition),
        ],
        figure.render()?,
    )
        .into_response())
}
