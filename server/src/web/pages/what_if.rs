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
use tokenplan_analysis::result::MasterResult;
use tokenplan_analysis::{
    Analysis, MasterRoom, RateResult, WhatIf, analyze, compare_rates, what_if,
};

#[derive(Template)]
#[template(path = "what_if.html")]
struct WhatIfPage {
    heading: Heading,
    analysis: Analysis,
    what_if: WhatIf,
    rates: Vec<RateResult>,
}

impl WhatIfPage {
    fn masters(&self) -> Vec<(&MasterResult, &MasterRoom)> {
        self.analysis
            .chosen()
            .into_iter()
            .flat_map(|chosen| &chosen.masters)
            .zip(&self.what_if.masters)
            .collect()
    }

    fn has_deadlines(&self) -> bool {
        self.analysis
            .chosen()
            .is_some_and(crate::common::results::has_deadlines)
    }

    fn is_present(&self, rate: &RateResult) -> bool {
        self.analysis
            .bus
            .as_ref()
            .is_some_and(|bus| bus.baud == rate.baud)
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
        // Afresh, since the stored result may be another version's and would not match the curves.
        let analysis = analyze(&network, &options);
        render(&WhatIfPage {
            heading: Heading::of(&revision, "what-if"),
            analysis,
            what_if: what_if(&network, &options),
            rates: compare_rates(&network, &options),
        })
    };
    app.analyst.run(explore).await
}
