//! What every request handler shares.

use crate::store::Store;
use crate::workers::Workers;
use tokenplan_analysis::{Options, ScheduleCache};

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub workers: Workers,
    pub schedules: ScheduleCache,
}

impl App {
    /// For an analysis that reuses the flow schedules of earlier ones.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.schedules = self.schedules.clone();
        options
    }
}
