//! Keeps a panel to the load that it states.

use crate::model::{INSTANT, Ticks, Updates};

pub(super) struct Quota {
    updates: Updates,
    /// When the present period ends. The first message sets the panel's clock.
    period_end: Option<Ticks>,
    is_first_period: bool,
    sent: i64,
}

impl Quota {
    pub fn new(updates: Updates) -> Self {
        Self {
            updates,
            period_end: None,
            is_first_period: true,
            sent: 0,
        }
    }

    pub fn has_room(&self, now: Ticks) -> bool {
        self.sent < self.updates.messages || self.period_end <= Some(now)
    }

    /// Counts a message that starts `now`.
    pub fn spend(&mut self, now: Ticks) {
        let Updates {
            messages, period, ..
        } = self.updates;
        let end = self.period_end.get_or_insert(now + period);
        if *end <= now {
            *end += (now - *end).floor_to(period) + period;
            (self.sent, self.is_first_period) = (0, false);
        }
        self.sent += 1;
        // The worst phase: the second update follows the first without a pause.
        if self.is_first_period && self.sent == messages {
            *end = (*end).min(now + INSTANT);
        }
    }
}
