//! The last visit in which a request can start. See "Draining" in `docs/internals/tight-bounds.md`.
//!
//! A visit leaves the request queued only by using up its holding time. So q such visits need q·T_TR of
//! traffic, which the ring may not have.

use super::Refinement;
use super::fifo::Wait;
use super::limits::{LEAD_STEPS, MAX_LEAD_MOVES};
use super::prices::keep_least;
use super::recurrence::Walker;
use crate::model::Ticks;

/// The request starts by this visit, counted from a visit 0 at `place` that began at least `lead` before it was queued.
#[derive(Clone, Copy)]
pub(super) struct Scenario {
    pub place: usize,
    pub visit: i64,
    pub lead: Ticks,
}

/// Scenarios that together cover every run.
pub(super) fn scenarios(wait: &Wait, place: usize, walker: &mut Walker) -> Vec<Scenario> {
    let assumptions = wait.assumptions;
    let last = wait.last_visit();
    let is_never_early =
        assumptions.least_target <= assumptions.quickest_ring().stops[place].idle_rotation;
    let mut lead = Ticks::ZERO;
    // The papers' rings keep their bounds under faults.
    let has_slaves = !assumptions.system.network.masters[assumptions.master]
        .slaves
        .is_empty();
    if assumptions.system.faults.is_some() && !has_slaves
        || is_never_early
        || last == 1
        || !assumptions.effort.uses(Refinement::Draining)
    {
        return vec![Scenario {
            place,
            visit: last,
            lead,
        }];
    }
    let mut scenarios = Vec::new();
    let mut foreign = foreign_traffic(wait, place, lead, last - 1, walker);
    let mut moves_left = (LEAD_STEPS / assumptions.steps_per_walk(last)).min(MAX_LEAD_MOVES);
    for visit in 1..last {
        let starts_here = Scenario { place, visit, lead };
        loop {
            let shortfall = shortfall(wait, visit, lead, foreign[visit as usize - 1]);
            if shortfall > Ticks::ZERO && lead + shortfall > wait.longest_visit {
                // No visit 0 is long enough to make up for it, so this visit drains the queue.
                scenarios.push(starts_here);
                return scenarios;
            }
            if shortfall <= Ticks::ZERO || moves_left == 0 {
                break;
            }
            // To outlast this visit, visit 0 must have begun that much sooner, which leaves the others less time.
            lead += shortfall;
            moves_left -= 1;
            foreign = foreign_traffic(wait, place, lead, last - 1, walker);
        }
        if lead > starts_here.lead {
            // Later scenarios no longer cover the runs with the shorter lead, which end here.
            scenarios.push(starts_here);
        }
    }
    scenarios.push(Scenario {
        place,
        visit: last,
        lead,
    });
    scenarios
}

/// By how much the traffic falls short of using up the holding time of visits 1 to `visit`.
fn shortfall(wait: &Wait, visit: i64, lead: Ticks, foreign: Ticks) -> Ticks {
    // Work in one visit uses up that visit's holding time, and shortens the next one's if there is a next.
    // Retries may all be in such a visit. The clock stops while there is no token, which frees a skipped visit and a late one.
    let fault_time = wait.assumptions.fault_time;
    let own = wait.work_ahead() * visit.min(2) + (fault_time.time - fault_time.silence) * 2;
    let free_visits = wait
        .round_end
        .free_visits
        .saturating_add(fault_time.lost_visits.saturating_mul(2));
    wait.assumptions.least_target * (visit - free_visits).max(0) - (lead + foreign + own)
}

/// The latest starts of visits 1 to `visits` if the queued requests took no time.
fn foreign_traffic(
    wait: &Wait,
    place: usize,
    lead: Ticks,
    visits: i64,
    walker: &mut Walker,
) -> Vec<Ticks> {
    let mut least = vec![Ticks::UNBOUNDED; visits as usize];
    for mut pricing in wait.guesses.iter().cloned() {
        pricing.fix(wait.assumptions.master, Ticks::ZERO);
        let arrivals = walker.walk(
            wait.assumptions.quickest_ring(),
            &pricing.holds,
            wait.start(place, lead),
            least.len(),
        );
        keep_least(&mut least, arrivals, pricing.excess());
    }
    least
}
