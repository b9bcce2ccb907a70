//! W(m): from any instant, a master has had m more visits within this time.

use super::faults::Stretched;
use super::fixed_point::settle;
use super::limits::{
    DIVERGING_BACKLOG, SPARE_TABLE_VISITS, USUAL_BACKLOG_PER_STREAM, WINDOW_STEPS,
};
use super::recurrence::{Hold, Return, Start, Walk};
use super::{Bound, System};
use crate::model::Ticks;
use crate::result::Method;

pub(super) struct Window<'a> {
    system: &'a System<'a>,
    master: usize,
    /// W(1), W(2), …, without faults, as far as they have been needed.
    table: Vec<Return>,
    /// One from each of the master's places, as far as the table.
    walks: Vec<Walk>,
}

impl<'a> Window<'a> {
    pub fn new(system: &'a System<'a>, holds: &[Hold], master: usize) -> Self {
        let ring = &system.quickest_ring;
        let walk_from = |&place: &usize| {
            let mut walk = Walk::default();
            walk.begin(ring, holds, Start::on_arrival(place));
            walk
        };
        Self {
            system,
            master,
            table: Vec::new(),
            walks: ring.places[master].iter().map(walk_from).collect(),
        }
    }

    fn grow_table(&mut self, visits: usize) {
        let ring = &self.system.quickest_ring;
        let streams = self.system.network.masters[self.master].high_count();
        let affordable = WINDOW_STEPS / (ring.stops.len() * ring.places.len());
        let most = affordable.clamp(1, streams * USUAL_BACKLOG_PER_STREAM + SPARE_TABLE_VISITS);
        while self.table.len() < visits.min(most) {
            let returns = self.walks.iter_mut().map(|walk| walk.next_return(ring));
            self.table.push(returns.max().unwrap_or_default());
        }
    }

    fn fault_free(&mut self, visits: i64) -> Return {
        self.grow_table(visits as usize);
        // Past the table: W(a + b) ≤ W(a) + W(b), since W holds from any instant.
        let length = self.table.len() as i64;
        let (whole_tables, last) = ((visits - 1) / length, (visits - 1) % length);
        let (whole, last) = (self.table[self.table.len() - 1], self.table[last as usize]);
        Return {
            time: whole.time * whole_tables + last.time,
            own: whole.own * whole_tables + last.own,
        }
    }

    /// When the last of `requests` queued requests starts, at one to a visit.
    pub fn start_of(&mut self, requests: i64) -> Bound {
        let system = self.system;
        let mut time_for =
            |lost_visits: i64| self.fault_free(requests.saturating_add(lost_visits)).time;
        let Stretched {
            window,
            faults,
            lost_visits,
        } = match &system.faults {
            Some(faults) => faults.stretch(time_for),
            None => Stretched::fault_free(time_for(0)),
        };
        let visits = requests.saturating_add(lost_visits);
        Bound {
            wait: window,
            visits,
            own: self.fault_free(visits).own,
            faults,
            release: Ticks::ZERO,
            method: Method::Window,
        }
    }

    /// W(1)
    pub fn token_cycle(&mut self) -> Ticks {
        self.start_of(1).wait
    }

    /// The least N, from `at_least`, with N ≥ `arrivals(W(N))`; `None` if W(N) passes `give_up` first.
    pub fn backlog(
        &mut self,
        at_least: i64,
        give_up: Ticks,
        arrivals: impl Fn(Ticks) -> i64,
    ) -> Option<i64> {
        let diverging = at_least * USUAL_BACKLOG_PER_STREAM as i64 + DIVERGING_BACKLOG;
        settle(at_least, |requests| {
            let window = self.start_of(requests).wait;
            let arrived = window.is_bounded().then(|| arrivals(window))?;
            let gives_up = arrived > requests && (arrived > diverging || window > give_up);
            (!gives_up).then_some((arrived, requests))
        })
    }

    /// The visits that its walks have made.
    pub fn visits(&self) -> usize {
        self.table.len() * self.system.quickest_ring.stops.len()
    }
}
