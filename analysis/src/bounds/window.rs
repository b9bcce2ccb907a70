//! W(m): from any instant, a master has had m more visits within this time.

use super::recurrence::{Hold, Walker};
use super::{Bound, Model};
use crate::time::Ticks;

/// Steps of the recurrence that all masters may take together.
const STEPS: usize = 3_000_000;
/// The table reaches this many visits past eight per stream.
const SPARE_VISITS: usize = 200;
/// A queue that outgrows eight requests per stream by this many counts as diverging.
const MAX_BACKLOG: i64 = 1_000;
const MAX_BACKLOG_ROUNDS: usize = 300;

pub(super) struct Window<'a> {
    model: &'a Model<'a>,
    holds: &'a [Hold],
    master: usize,
    table: Vec<Ticks>,
    walker: &'a mut Walker,
}

impl<'a> Window<'a> {
    pub fn new(
        model: &'a Model<'a>,
        holds: &'a [Hold],
        master: usize,
        walker: &'a mut Walker,
    ) -> Self {
        Self {
            model,
            holds,
            master,
            table: Vec::new(),
            walker,
        }
    }

    fn fault_free(&mut self, visits: i64) -> Ticks {
        let ring = &self.model.ring;
        let streams = self.model.network.masters[self.master].high.len();
        let longest_table =
            (STEPS / (ring.stops.len() * ring.places.len())).clamp(1, streams * 8 + SPARE_VISITS);
        let wanted = longest_table.min(visits as usize);
        if self.table.len() < wanted {
            let length = wanted.max(self.table.len() * 3 / 2).min(longest_table);
            self.table = self
                .walker
                .worst(ring, self.holds, self.master, None, length);
        }
        // Past the table: W(a + b) ≤ W(a) + W(b), since W holds from any instant.
        let length = self.table.len() as i64;
        self.table[self.table.len() - 1] * ((visits - 1) / length)
            + self.table[((visits - 1) % length) as usize]
    }

    /// When the last of `requests` queued requests starts, at one to a visit.
    pub fn start_of(&mut self, requests: i64) -> Bound {
        let model = self.model;
        let mut time_for = |lost_visits: i64| self.fault_free(requests.saturating_add(lost_visits));
        let (wait, faults) = match &model.faults {
            Some(faults) => faults.stretch(time_for),
            None => (time_for(0), Ticks::ZERO),
        };
        Bound {
            wait,
            visits: requests,
            own: model.loads[self.master].longest_high * requests,
            faults,
            ..Bound::default()
        }
    }

    /// The least N, from `at_least`, with N ≥ `arrivals(W(N))`; `None` if W(N) passes `give_up` first.
    pub fn backlog(
        &mut self,
        at_least: i64,
        give_up: Ticks,
        arrivals: impl Fn(Ticks) -> i64,
    ) -> Option<i64> {
        let mut requests = at_least;
        for _ in 0..MAX_BACKLOG_ROUNDS {
            let window = self.start_of(requests).wait;
            if !window.is_bounded() {
                return None;
            }
            match arrivals(window) {
                arrived if arrived <= requests => return Some(requests),
                arrived if arrived > at_least * 8 + MAX_BACKLOG || window > give_up => return None,
                arrived => requests = arrived,
            }
        }
        None
    }
}
