//! What pages and the API both do to share a report.

use crate::app::App;
use crate::problem::{Problem, Result};
use crate::secret::Secret;
use crate::store::Share;
use axum::http::{HeaderMap, header};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Ten years.
const MAX_SECONDS: u32 = 315_360_000;

/// What to share, and for how long.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ShareRequest {
    /// By default the newest.
    #[schema(minimum = 1)]
    pub revision: Option<i64>,
    /// By default it never expires.
    #[schema(minimum = 1, maximum = 315_360_000, example = 604_800)]
    pub expires_in_seconds: Option<u32>,
}

/// A new link.
#[derive(Serialize, ToSchema)]
pub struct NewShare {
    #[serde(flatten)]
    pub share: Share,
    /// It is shown only this once.
    pub url: String,
}

pub fn check_lifetime(seconds: Option<u32>) -> Result<()> {
    match seconds {
        None | Some(1..=MAX_SECONDS) => Ok(()),
        _ => Err(Problem::invalid(
            "expires_in_seconds",
            format!("must be from 1 to {MAX_SECONDS}"),
        )),
    }
}

impl App {
    pub async fn share(
        &self,
        project: i64,
        request: ShareRequest,
        author: Option<String>,
        headers: &HeaderMap,
    ) -> Result<NewShare> {
        check_lifetime(request.expires_in_seconds)?;
        let secret = Secret::new("")?;
        let share = self
            .store
            .add_share(
                project,
                request.revision,
                secret.digest(),
                request.expires_in_seconds,
                author,
            )
            .await?;
        Ok(NewShare {
            share,
            url: format!("{}/shared/{}", self.origin(headers), secret.reveal()),
        })
    }

    /// Where users reach the service.
    pub fn origin(&self, headers: &HeaderMap) -> String {
        let host = headers
            .get(header::HOST)
            .and_then(|host| host.to_str().ok());
        let scheme = if headers
            .get("x-forwarded-proto")
            .is_some_and(|scheme| scheme == "https")
        {
            "https"
        } else {
            "http"
        };
        self.public_url
            .as_deref()
            .map(str::to_owned)
            .or(host.map(|host| format!("{scheme}://{host}")))
            .unwrap_or_default()
    }
}
