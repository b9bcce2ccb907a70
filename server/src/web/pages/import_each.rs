//! Makes a project of each bus in an imported file.

use super::render;
use crate::formats::import::{Reading, Subnet};
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::Caller;
use crate::service::projects::Signature;
use askama::Template;
use axum::Form;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use std::sync::Arc;

#[derive(Template)]
#[template(path = "import_each.html")]
struct MadePage {
    /// With the id of its project.
    made: Vec<(i64, Subnet)>,
    refused: Vec<Subnet>,
}

#[derive(Deserialize)]
pub struct Request {
    reading: String,
}

pub async fn create(
    State(app): State<Arc<App>>,
    caller: Caller,
    Form(request): Form<Request>,
) -> Result<Response> {
    let buses = app.analyst.run(move || {
        let reading = serde_json::from_str::<Reading>(&request.reading).ok();
        let buses = reading.as_ref().and_then(Reading::whole_buses);
        let damaged = || Problem::malformed("", "The form was damaged. Choose the files again.");
        buses.map(<[Subnet]>::to_vec).ok_or_else(damaged)
    });
    let (mut usable, mut refused) = (Vec::new(), Vec::new());
    for bus in buses.await? {
        match bus.refusal {
            None => usable.push(app.catalogue.complete(bus, None).await?),
            Some(_) => refused.push(bus),
        }
    }
    let plan_of = |bus: Subnet| {
        move || {
            bus.validate().map_err(|mut problem| {
                problem.detail = format!("No project was made. “{}”: {}", bus.name, problem.detail);
                problem
            })
        }
    };
    let plans = usable.iter().cloned().map(plan_of).collect();
    let signature = Signature::new(caller.author(), Some("Imported".into()))?;
    let ids = app.projects.create_all(plans, signature).await?;
    let made = ids.into_iter().zip(usable).collect();
    render(&MadePage { made, refused })
}
