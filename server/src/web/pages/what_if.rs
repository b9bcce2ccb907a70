//! How far a stored plan can be pushed, and how it fares at other baud rates.

use super::{Heading, RevisionQuery, outdated, render, when};
use crate::common::figures::{Show, bit_rate, safe_range};
use crate::common::problem::Result;
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::revision::OpenRevision;
use crate::web::charts::slack;
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::Response;
use std::sync::Arc;
use tokenplan_analysis::result::{MasterResult, ProfileResult};
use tokenplan_analysis::{MasterRoom, Outlook, RateResult, outlook};

#[derive(Template)]
#[template(path = "what_if.html")]
struct WhatIfPage {
    heading: Heading,
    outlook: Outlook,
}

impl WhatIfPage {
    fn chosen(&self) -> Option<&ProfileResult> {
        self.outlook.profiles.get(&self.outlook.profile)
    }

    fn masters(&self) -> Vec<(&MasterResult, &MasterRoom)> {
        self.chosen()
            .into_iter()
            .flat_map(|chosen| &chosen.masters)
            .zip(&self.outlook.what_if.masters)
            .collect()
    }

    fn has_deadlines(&self) -> bool {
        self.chosen()
            .is_some_and(crate::common::results::has_deadlines)
    }

    fn is_present(&self, rate: &RateResult) -> bool {
        self.outlook.baud == Some(rate.baud)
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
    let options = app.analyst.options();
    let explore = move || {
        let network = OpenRevision::of(&revision)?.network()?;
        render(&WhatIfPage {
            heading: Heading::of(&revision, "what-if"),
            // Afresh, since the stored result may be another version's and would not match the curves.
            outlook: outlook(&network, &options),
        })
    };
    app.analyst.run(explore).await
}
