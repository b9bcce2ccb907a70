//! Where a further flow meets the least load, with every present offset left as it is.

use super::solve::{Budget, Item, solve};
use crate::model::{Network, Ticks};
use crate::result::Schedule;

/// Several periods are probed, so each gets a fraction of a schedule's cells.
const SHARE_OF_CELLS: usize = 8;
const FEWEST_CELLS: usize = 64;

pub(crate) struct Vacancies {
    pinned: Vec<Item>,
    peak: Ticks,
    has_slips: bool,
    budget: Budget,
}

impl Vacancies {
    pub fn of(
        network: &Network,
        master: usize,
        schedule: &Schedule,
        peak: Ticks,
        cycle: Ticks,
    ) -> Self {
        let mut pinned = super::items(&network.masters[master], cycle);
        for (item, flow) in pinned.iter_mut().zip(&schedule.flows) {
            item.pinned = Some(flow.offset as usize);
        }
        let has_slips = schedule.flows.iter().any(|flow| !flow.slips.is_empty());
        let cells = (super::budget(network).cells / SHARE_OF_CELLS).max(FEWEST_CELLS);
        Self {
            pinned,
            peak,
            has_slips,
            budget: Budget { cells, work: 0 },
        }
    }

    /// The best offset for a flow of that period, and the time that is free there below the peak.
    pub fn best(&self, period: usize) -> (usize, Ticks) {
        // A probe heavier than the peak makes the peak, on top of the fullest cycle that it sends in.
        let probe = Item {
            period,
            weight: self.peak.0 + 1,
            pinned: None,
        };
        let probed = solve(&[&self.pinned[..], &[probe]].concat(), self.budget);
        let fullest = Ticks(probed.peak - probe.weight).min(self.peak);
        // Turns that slip may have filled any cycle.
        let free = if self.has_slips {
            Ticks::ZERO
        } else {
            self.peak - fullest
        };
        (probed.offsets[self.pinned.len()], free)
    }
}
