//! What pages, the API and the command line all do. Nothing here sees a request.

pub mod accounts;
mod analyst;
pub mod catalogue;
pub mod comparison;
mod lifetime;
mod metrics;
pub mod projects;
pub mod recordings;
pub mod revision;
pub mod runs;
pub mod shares;
mod workers;

use crate::problem::Result;
use crate::secret::Digest;
use crate::store::Store;
use accounts::{Accounts, Passwords, Sessions, Tokens};
use analyst::Analyst;
use catalogue::Catalogue;
use metrics::Metrics;
use projects::Projects;
use recordings::Recordings;
use shares::Shares;
use std::net::IpAddr;
use workers::Workers;

/// How the service is run.
pub struct Deployment {
    /// How many analyses run at once.
    pub workers: usize,
    /// Whether the service asks for nothing for as long as it has no accounts.
    pub is_local: bool,
    /// Of the one-time link that makes the first administrator.
    pub setup: Option<Digest>,
    pub has_metrics: bool,
    /// Where users reach the service, if that is not where it listens. It has no slash at the end.
    pub public_url: Option<String>,
    /// The proxies whose word on a client's address counts, besides any on this machine.
    pub trusted_proxies: Vec<IpAddr>,
}

/// The units of the service, over one store.
pub struct App {
    pub projects: Projects,
    pub recordings: Recordings,
    pub shares: Shares,
    pub catalogue: Catalogue,
    pub accounts: Accounts,
    pub sessions: Sessions,
    pub tokens: Tokens,
    pub analyst: Analyst,
    /// For large pages, which must neither hold up the async threads nor wait behind analyses.
    pub renderers: Workers,
    pub metrics: Option<Metrics>,
    pub public_url: Option<String>,
    pub trusted_proxies: Vec<IpAddr>,
    store: Store,
}

impl App {
    pub fn new(store: &Store, deployment: Deployment) -> Self {
        let analyst = Analyst::new(deployment.workers);
        let passwords = Passwords::new(store.clone());
        Self {
            projects: Projects::new(store.clone(), analyst.clone()),
            recordings: Recordings::new(store.clone(), analyst.clone()),
            shares: Shares::new(store.clone()),
            catalogue: Catalogue::new(store.clone(), analyst.clone()),
            accounts: Accounts::new(
                store.clone(),
                passwords.clone(),
                deployment.is_local,
                deployment.setup,
            ),
            sessions: Sessions::new(store.clone(), passwords),
            tokens: Tokens::new(store.clone()),
            analyst,
            renderers: Workers::new(deployment.workers),
            metrics: deployment.has_metrics.then(Metrics::default),
            public_url: deployment.public_url,
            trusted_proxies: deployment.trusted_proxies,
            store: store.clone(),
        }
    }

    /// Fails if the database cannot be read.
    pub async fn check_store(&self) -> Result<()> {
        self.store.has_users().await.map(drop)
    }
}
