//! A panel keeps to its stated load. A trace does not show when its periods begin, so some phase must suit all its messages.

use super::{Check, ROUNDING, require};
use crate::model::{Ticks, Updates};
use std::collections::VecDeque;

pub(super) struct Periods {
    updates: Updates,
    /// When its latest messages started: as many as one period holds.
    starts: VecDeque<Ticks>,
    /// The phases that are still possible, as closed ranges within a period.
    phases: Vec<(Ticks, Ticks)>,
}

impl Periods {
    pub fn new(updates: Updates) -> Self {
        Self {
            updates,
            starts: VecDeque::new(),
            phases: vec![(Ticks::ZERO, updates.period)],
        }
    }

    pub fn admit(&mut self, start: Ticks) -> Check {
        let Updates {
            messages, period, ..
        } = self.updates;
        self.starts.push_back(start);
        if self.starts.len() as i64 <= messages {
            return Ok(());
        }
        // One more than a period holds, so a period begins between the first of them and this one.
        let first = self.starts.pop_front().unwrap_or(start);
        let (from, length) = (first - first.floor_to(period), start - first + ROUNDING);
        if length < period {
            let arcs = [from - period, from].map(|from| (from, from + length));
            let overlaps = |&(least, most): &(Ticks, Ticks)| {
                arcs.map(|(from, to)| (least.max(from), most.min(to)))
            };
            self.phases = (self.phases.iter().flat_map(overlaps))
                .filter(|(least, most)| least <= most)
                .collect();
        }
        require(!self.phases.is_empty(), "a panel exceeds its stated load")
    }
}
