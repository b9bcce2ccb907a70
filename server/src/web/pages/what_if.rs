//! How far a stored plan can be pushed, and how it fares at other baud rates.

use super::{Heading, RevisionQuery, outdated, render, when};
use crate::figures::{Show, first_names, safe_range};
use crate::problem::Result;
use crate::report::offers::Offer;
use crate::report::rates::RateTable;
use crate::report::verdict::Verdict;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::revision::OpenRevision;
use crate::web::charts::{Figure, slack};
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::Response;
use std::sync::Arc;
use tokenplan_analysis::result::MasterResult;
use tokenplan_analysis::{MasterRoom, Micros, Outlook, Profile, outlook};

#[derive(Template)]
#[template(path = "what_if.html")]
struct WhatIfPage {
    heading: Heading,
    verdict: Verdict,
    rates: RateTable,
    has_dispatcher: bool,
    has_limits: bool,
    outlook: Outlook,
}

/// The slaves and streams of one master that have the same figures.
struct DeadlineRow<'a> {
    names: Vec<&'a str>,
    figures: DeadlineFigures<'a>,
}

#[derive(PartialEq)]
struct DeadlineFigures<'a> {
    master: &'a str,
    present: Option<Micros>,
    shortest: Option<Micros>,
    /// A shorter one still, and the T_TR that gives it.
    retuned: Option<(Micros, Micros)>,
}

impl DeadlineRow<'_> {
    fn names(&self) -> String {
        first_names(&self.names, 6)
    }

    fn has_deadline(&self) -> bool {
        self.figures.present.is_some()
    }

    fn gains(&self) -> bool {
        self.figures.retuned.is_some()
    }
}

impl WhatIfPage {
    fn masters(&self) -> impl Iterator<Item = (&MasterResult, &MasterRoom)> {
        let chosen = self.outlook.profiles.get(&self.outlook.profile);
        (chosen.into_iter().flat_map(|chosen| &chosen.masters)).zip(&self.outlook.what_if.masters)
    }

    /// Each master for which that is known.
    fn room_for_slaves(&self) -> Vec<Offer<'_>> {
        let offers = self
            .masters()
            .filter_map(|(master, room)| Offer::of(master, room));
        offers.collect()
    }

    /// Empty if none has a figure.
    fn deadlines(&self) -> Vec<DeadlineRow<'_>> {
        let mut rows: Vec<DeadlineRow> = Vec::new();
        for (master, room) in self.masters() {
            let first = rows.len();
            for (stream, limits) in master.streams.iter().zip(&room.streams) {
                let shortest = limits.shortest_deadline_us;
                let retuned = limits.retuned_deadline_us.zip(limits.retuned_ttr_us);
                let figures = DeadlineFigures {
                    master: &master.name,
                    present: stream.deadline_us,
                    shortest,
                    retuned: retuned.filter(|&(time, _)| shortest.is_none_or(|now| time < now)),
                };
                match rows[first..].iter_mut().find(|row| row.figures == figures) {
                    Some(row) => row.names.push(&stream.name),
                    None => rows.push(DeadlineRow {
                        names: vec![&stream.name],
                        figures,
                    }),
                }
            }
        }
        if !rows
            .iter()
            .any(|row| row.figures.shortest.is_some() || row.gains())
        {
            rows.clear();
        }
        rows
    }

    /// The title and chart of each profile that has a line to show.
    fn curves(&self) -> Vec<(String, Figure)> {
        let curves = self.outlook.what_if.slack_by_ttr.iter();
        let drawn = curves.filter_map(|(profile, points)| {
            points.iter().find(|point| point.least_slack_us.is_some())?;
            let result = self.outlook.profiles.get(profile)?;
            let title = format!(
                "{}. Safe range: {}",
                profile_title(*profile, self.has_dispatcher),
                safe_range(result)
            );
            let chart = slack::chart(points, result, &title);
            Some((title, chart))
        });
        drawn.collect()
    }
}

fn profile_title(profile: Profile, has_dispatcher: bool) -> &'static str {
    match profile {
        Profile::Fifo if has_dispatcher => "Masters with a dispatcher",
        Profile::Constrained if has_dispatcher => {
            "Masters with a dispatcher, acyclic traffic capped"
        }
        Profile::Fifo => "Stock masters",
        Profile::Constrained => "Stock masters, acyclic traffic capped",
        Profile::Edf => "Modified masters, most urgent first",
        Profile::RotatingRing => "Modified masters, fast and slow ring",
        other => other.name(),
    }
}

pub async fn page(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
    Query(query): Query<RevisionQuery>,
) -> Result<Response> {
    let revision = app.projects.revision(id, query.revision).await?;
    if let Some(notice) = outdated::in_place_of("what-if", &revision, &caller)? {
        return Ok(notice);
    }
    let explore = move |options: &tokenplan_analysis::Options| {
        let stored = OpenRevision::of(&revision)?;
        // Afresh, since the stored result may be another version's and would not match the curves.
        let outlook = outlook(&stored.network()?, options);
        render(&WhatIfPage {
            heading: Heading::of(&revision, "what-if"),
            verdict: Verdict::of(&stored.analysis),
            has_limits: outlook.rates.iter().all(|rate| !rate.unchecked),
            rates: RateTable::of(&stored.analysis, &outlook.rates),
            has_dispatcher: !stored.analysis.iph.is_empty()
                || stored.analysis.holding_dispatcher().is_some(),
            outlook,
        })
    };
    app.analyst.analyse(explore).await
}
