//! What every request handler shares.

use crate::access::Gate;
use crate::http::Metrics;
use crate::store::Store;
use crate::workers::Workers;
use std::sync::Arc;
use tokenplan_analysis::{Options, ScheduleCache};

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub workers: Workers,
    /// For large pages, which must neither hold up the async threads nor wait behind analyses.
    pub renderers: Workers,
    pub schedules: ScheduleCache,
    pub gate: Arc<Gate>,
    pub metrics: Option<Arc<Metrics>>,
    /// Where users reach the service, if that is not where it listens. It has no slash at the end.
    pub public_url: Option<Arc<str>>,
}

impl App {
    /// For an analysis that reuses the flow schedules of earlier ones.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.schedules = self.schedules.clone();
        options
    }
}
