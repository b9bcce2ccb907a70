//! First-in, first-out queues, on a single or a rotating ring.

use super::Bound;
use super::MasterBound;
use super::load::Load;
use super::prices::{Demand, Market, Pricing};
use super::recurrence::{Start, Walker};
use super::wave::Wave;
use super::window::Window;
use crate::time::{Ticks, longest};

/// How often the drain test may move the start of the first visit.
const MAX_LEAD_CHANGES: usize = 6;
/// Each move costs a walk, so long walks get fewer.
const LEAD_STEPS: usize = 900;

/// W(N), with N the requests that can be queued together.
pub(super) fn window_bound(load: &Load, window: &mut Window, give_up: Ticks) -> Bound {
    let polls = load.polls.len() as i64;
    let queued = |wait: Ticks| {
        load.requests(|period| wait.ceil_div(period))
            .saturating_add(polls)
    };
    let backlog = window.backlog(load.sources.len() as i64 + polls, give_up, queued);
    backlog.map_or(Bound::NONE, |requests| window.start_of(requests))
}

/// The master's queue at the instant when the request in question joins it.
pub(super) struct Queue {
    /// Includes that request.
    pub requests: Demand,
    /// A running cycle that `requests` does not cover.
    pub running: Ticks,
}

impl Queue {
    pub fn of(load: &Load, assumed: &MasterBound) -> Self {
        let mut running = Ticks::ZERO;
        let mut requests: Vec<(Ticks, i64)> = load.polls.iter().map(|&cycle| (cycle, 1)).collect();
        for source in &load.sources {
            let wait = assumed.high[source.stream].wait.min(Ticks::HORIZON);
            let waiting = wait.ceil_div(source.period).max(1);
            if (wait + source.cycle).ceil_div(source.period) > waiting {
                running = running.max(source.cycle);
            }
            requests.push((source.cycle, waiting));
        }
        requests.sort_by_key(|&(cycle, _)| -cycle);
        Self {
            requests: Demand(requests),
            running,
        }
    }
}

/// The request starts in this visit, counted from one that began at least `lead` before it was queued.
#[derive(Clone, Copy)]
struct Scenario {
    place: usize,
    visit: i64,
    lead: Ticks,
}

struct Case<'a> {
    market: &'a Market<'a>,
    queue: &'a Queue,
    /// How long the first visit can go on with other work than the queued requests.
    blocking: Ticks,
    longest_visit: Ticks,
    guesses: &'a [Pricing],
}

/// Bounds for every stream of the market's master.
pub(super) fn refined(market: &Market, queue: &Queue, walker: &mut Walker) -> Vec<Bound> {
    let (model, master) = (market.model, market.master);
    let load = &model.loads[master];
    let streams = &model.network.masters[master].high;
    let own_demand = market.demands[master].beyond(Ticks::ZERO);
    let hold = market.hold(master, load.longest_source());
    let longest_visit = hold.longest_visit(model.ring.idle_rotation(master));
    let longest_visit =
        longest_visit.min(own_demand + load.poll_sum + load.low_per_visit + queue.running);
    let if_early = |time: Ticks| {
        if hold.overrun.is_some() {
            time
        } else {
            Ticks::ZERO
        }
    };
    let guesses = market.guesses(queue.requests.requests());

    let mut bounds = vec![Bound::NONE; streams.len()];
    let sources = load.sources.len();
    // A slave cannot be polled again in the visit that polled it, so that visit may run on without it.
    let overtaking = match own_demand.is_bounded() {
        true => own_demand + load.poll_sum - queue.requests.beyond(Ticks::ZERO),
        false => Ticks::UNBOUNDED,
    };
    for (members, blocking) in [
        (0..sources, queue.running.max(if_early(load.longest_low))),
        (
            sources..streams.len(),
            queue.running + if_early(overtaking.max(Ticks::ZERO) + load.low_per_visit),
        ),
    ] {
        if !members.is_empty() {
            let cycles: Vec<Ticks> = streams[members.clone()]
                .iter()
                .map(|stream| stream.cycle)
                .collect();
            Case {
                market,
                queue,
                blocking,
                longest_visit,
                guesses: &guesses,
            }
            .bound(&cycles, &mut bounds[members], walker);
        }
    }
    bounds
}

impl Case<'_> {
    fn start(&self, place: usize, lead: Ticks) -> Start {
        Start {
            place,
            lead,
            rest: Some(self.blocking.min(self.longest_visit - lead)),
        }
    }

    fn bound(&self, cycles: &[Ticks], bounds: &mut [Bound], walker: &mut Walker) {
        bounds.fill(Bound::default());
        let shortest = cycles.iter().copied().min().unwrap_or_default();
        let own_work = self.queue.requests.beyond(Ticks::ZERO);
        for &place in &self.market.model.ring.places[self.market.master] {
            for scenario in self.scenarios(place, own_work - shortest, walker) {
                let by_own_price = self.times(scenario, shortest, walker);
                for (bound, &cycle) in bounds.iter_mut().zip(cycles) {
                    let waits = by_own_price
                        .iter()
                        .map(|&(price, time)| time - (cycle - price).max(Ticks::ZERO));
                    let wait = waits.min().unwrap_or(Ticks::UNBOUNDED) + self.market.fault_time;
                    if wait > bound.wait {
                        let own = own_work - cycle + longest(self.start(place, scenario.lead).rest);
                        *bound = Bound {
                            wait,
                            visits: scenario.visit,
                            own,
                            faults: self.market.fault_time,
                            ..*bound
                        };
                    }
                }
            }
        }
        let Self {
            market,
            guesses,
            blocking,
            longest_visit,
            ..
        } = *self;
        let requests = &self.queue.requests;
        let wave = Wave {
            market,
            guesses,
            requests,
            work_ahead: own_work - shortest,
            blocking,
            longest_visit,
        };
        for price in requests
            .levels(3)
            .into_iter()
            .filter(|_| wave.is_worthwhile())
        {
            let (time, visits) = wave.bound(price);
            for (bound, &cycle) in bounds.iter_mut().zip(cycles) {
                *bound = bound.tighter(Bound {
                    wait: time - (cycle - price).max(Ticks::ZERO),
                    visits,
                    ..*bound
                });
            }
        }
    }

    /// The last visits in which the request can start. A visit leaves it queued only by using up its
    /// holding time, so m such visits need m·T_TR of traffic, which the ring may not have.
    fn scenarios(&self, place: usize, work_ahead: Ticks, walker: &mut Walker) -> Vec<Scenario> {
        let market = self.market;
        let ring = &market.model.ring;
        let last = self.queue.requests.requests() + market.lost_visits;
        let mut lead = Ticks::ZERO;
        let mut scenarios = Vec::new();
        if market.model.faults.is_some()
            || market.least_target <= ring.stops[place].idle_rotation
            || last == 1
        {
            return vec![Scenario {
                place,
                visit: last,
                lead,
            }];
        }
        let mut foreign_times = |lead: Ticks| {
            let mut times = vec![Ticks::UNBOUNDED; last as usize - 1];
            for mut pricing in self.guesses.iter().cloned() {
                pricing.fix(market.master, Ticks::ZERO);
                let excess = pricing.excess();
                let returns =
                    walker.walk(ring, &pricing.holds, self.start(place, lead), times.len());
                times
                    .iter_mut()
                    .zip(returns)
                    .for_each(|(least, &time)| *least = (time + excess).min(*least));
            }
            times
        };
        let mut times = foreign_times(lead);
        let (mut changes, max_changes) = (
            0,
            (LEAD_STEPS / market.steps_per_walk(last)).min(MAX_LEAD_CHANGES),
        );
        for visit in 1..last {
            let scenario = Scenario { place, visit, lead };
            loop {
                // A visit's work uses its own holding time and lengthens the next rotation.
                let traffic = lead + times[visit as usize - 1] + work_ahead * visit.min(2);
                let shortfall = market.least_target * visit - traffic;
                if shortfall > Ticks::ZERO && lead + shortfall > self.longest_visit {
                    scenarios.push(scenario);
                    return scenarios;
                }
                if shortfall <= Ticks::ZERO || changes == max_changes {
                    break;
                }
                // Only a first visit that began this much sooner can make up for it.
                lead += shortfall;
                changes += 1;
                times = foreign_times(lead);
            }
            if lead > scenario.lead {
                scenarios.push(scenario);
            }
        }
        scenarios.push(Scenario {
            place,
            visit: last,
            lead,
        });
        scenarios
    }

    /// For some prices of the master's own cycles, the wait if the request's own cycle cost no more than that.
    fn times(
        &self,
        scenario: Scenario,
        shortest: Ticks,
        walker: &mut Walker,
    ) -> Vec<(Ticks, Ticks)> {
        let market = self.market;
        let requests = &self.queue.requests;
        let sent_together = (requests.requests() - scenario.visit).max(0);
        let mut time = |pricing: &Pricing| {
            let own_price = pricing.prices[market.master];
            let start = self.start(scenario.place, scenario.lead);
            let returns = walker.walk(
                &market.model.ring,
                &pricing.holds,
                start,
                scenario.visit as usize,
            );
            returns[returns.len() - 1]
                + pricing.excess()
                + own_price * sent_together
                + requests.beyond(own_price)
        };
        let tries = market.steps / market.steps_per_walk(scenario.visit);
        let own_prices = requests.levels((tries / 4).clamp(2, 8));
        let mut times: Vec<(Ticks, Ticks)> = own_prices
            .iter()
            .map(|&price| (price, Ticks::UNBOUNDED))
            .collect();
        let mut try_own_prices =
            |pricing: &mut Pricing, time: &mut dyn FnMut(&Pricing) -> Ticks| {
                let mut best = (Ticks::UNBOUNDED, own_prices[0]);
                for (price, least) in &mut times {
                    pricing.fix(market.master, *price);
                    let found = time(pricing);
                    *least = found.min(*least);
                    best = best.min((found - (shortest - *price).max(Ticks::ZERO), *price));
                }
                pricing.fix(market.master, best.1);
                best.0
            };
        let mut guesses = self.guesses.to_vec();
        let ranked = guesses
            .iter_mut()
            .map(|guess| (try_own_prices(guess, &mut time), guess));
        if let Some((_, best)) = ranked.min_by_key(|&(time, _)| time)
            && tries > market.demands.len()
        {
            market.tune(best, tries, &mut time);
            try_own_prices(best, &mut time);
        }
        times
    }
}
