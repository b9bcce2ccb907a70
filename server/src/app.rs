//! What every request handler shares.

use crate::store::Store;
use crate::workers::Workers;
use tokenplan_analysis::{Options, ScheduleCache};

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub workers: Workers,
    pub schedules: ScheduleCache,
    /// Where users reach the service, if that is not where it listens. It has no slash at the end.
    pub public_url: Option<std::sync::Arc<str>>,
}

impl App {
    /// For an analysis that reuses the flow schedules of earlier ones.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.schedules = self.schedules.clone();
        options
    }
}
