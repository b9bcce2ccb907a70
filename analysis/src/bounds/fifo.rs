//! First-in, first-out queues, on a single or a rotating ring. The words are those of `docs/internals/tight-bounds.md`.

use super::drain::{self, Scenario};
use super::limits::{FEWEST_OWN_PRICES, MOST_OWN_PRICES, WALKS_PER_OWN_PRICE};
use super::load::Load;
use super::prices::{Assumptions, Demand, Lot, Pricing};
use super::recurrence::{Start, Walker};

use super::window::Window;
use super::{Bound, Effort, MasterBound, Refinement, System, edf};
use crate::model::{Master, Sender, Ticks};
use crate::result::Method;

/// W(N), with N the requests that can be queued together.
pub(super) fn by_window(
    system: &System,
    index: usize,
    window: &mut Window,
    give_up: Ticks,
    effort: Effort,
) -> MasterBound {
    let (master, load) = (&system.network.masters[index], &system.loads[index]);
    let count = master.high_count();
    let polls = load.polls.len() as i64;
    let queued = |wait: Ticks| {
        load.requests(|period| wait.ceil_div(period))
            .saturating_add(polls)
    };
    let backlog = window.backlog(load.sources.len() as i64 + polls, give_up, queued);
    let bound = backlog.map_or(Bound::NONE, |requests| window.start_of(requests));
    let mut by_count = MasterBound::uniform(window.token_cycle(), bound, count);
    if let Some(requests) = backlog.filter(|_| pauses_between_rounds(system, master)) {
        // The pause can fall in the middle of a slave's wait, and cost it a visit.
        let paused = window.start_of(requests + 1);
        by_count.high[master.streams.len()..].fill(paused);
        by_count.span = by_count.span.max(paused.wait);
    }

    // Backlog: not all of it can be there when the request comes, unless its busy period began long before.
    let has_backlog =
        polls == 0 && backlog > Some(count as i64) && effort.uses(Refinement::Backlog);
    let by_busy_period =
        has_backlog.then(|| edf::by_busy_period(load, window, give_up, edf::Releases::ByDemand));
    match by_busy_period.flatten() {
        Some(mut by_busy_period) => {
            for bound in &mut by_busy_period.high {
                bound.method = Method::Backlog;
            }
            by_count.tighter(&by_busy_period)
        }
        None => by_count,
    }
}

fn pauses_between_rounds(system: &System, master: &Master) -> bool {
    master.has_rounds && system.rest(master) > Ticks::ZERO
}

/// What the end of a round adds to the wait of a slave whose master stops there. See "Rounds" in `docs/internals/tight-bounds.md`.
#[derive(Clone, Copy, Default)]
pub(super) struct RoundEnd {
    /// Other traffic, for which the clock is stopped.
    pub time: Ticks,
    /// Visits that poll nothing.
    pub idle_visits: i64,
    /// Visits that leave the slave queued without having used up their holding time on that clock.
    pub free_visits: i64,
}

/// The master's queue at the instant when the request in question joins it.
#[derive(PartialEq)]
pub(super) struct Backlog {
    /// Includes that request.
    pub requests: Demand,
    /// A running cycle that `requests` does not cover.
    pub running: Ticks,
}

impl Backlog {
    pub fn of(load: &Load, assumed: &MasterBound) -> Self {
        let mut running = Ticks::ZERO;
        let mut lots: Vec<Lot> = load
            .polls
            .iter()
            .map(|&cycle| Lot { cycle, count: 1 })
            .collect();
        for source in &load.sources {
            let wait = source.wait(assumed).min(Ticks::HORIZON);
            let waiting = wait.ceil_div(source.period).max(1);
            let unfinished = (wait + source.cycle).ceil_div(source.period);
            if unfinished > waiting {
                running = running.max(source.cycle);
            }
            lots.push(Lot {
                cycle: source.cycle,
                count: waiting,
            });
        }
        Self {
            requests: Demand::of(lots),
            running,
        }
    }
}

/// The wait of any of a master's streams, or of any of its slaves. They differ only in their own cycles.
pub(super) struct Wait<'a> {
    pub assumptions: &'a Assumptions<'a>,
    pub guesses: &'a [Pricing],
    /// The queue, with the request in question.
    pub requests: &'a Demand,
    /// The shortest cycle that this request can have.
    pub shortest: Ticks,
    /// How long visit 0 can go on with other work than the queued requests.
    pub blocking: Ticks,
    /// The longest that visit 0 can be, from the token's arrival.
    pub longest_visit: Ticks,
    pub round_end: RoundEnd,
}

/// A bound on the wait of a request whose own cycle is no longer than `price`.
#[derive(Clone, Copy)]
struct PricedWait {
    price: Ticks,
    time: Ticks,
}

impl PricedWait {
    /// It holds the excess of the request's own cycle, which comes after its wait.
    fn wait_of(self, cycle: Ticks) -> Ticks {
        self.time - (cycle - self.price).max(Ticks::ZERO)
    }
}

/// Bounds for every stream and slave of the master that `assumptions` are for.
pub(super) fn refined(
    assumptions: &Assumptions,
    backlog: &Backlog,
    token_cycle: Ticks,
    walker: &mut Walker,
) -> Vec<Bound> {
    let (load, master) = (
        assumptions.own_load(),
        &assumptions.system.network.masters[assumptions.master],
    );
    let all_high = assumptions.demands[assumptions.master].work() + load.poll_sum;
    let hold = assumptions.hold(assumptions.master, load.longest_source());
    let by_holding_time = hold.longest_visit(
        assumptions
            .quickest_ring()
            .idle_rotation(assumptions.master),
    );
    let longest_visit =
        by_holding_time.min(all_high - load.poll_sum + load.longest_visit() + backlog.running);
    let if_early = |time: Ticks| {
        if hold.overrun.is_some() {
            time
        } else {
            Ticks::ZERO
        }
    };

    // Blocking: a cycle that delays a stream's request began before it came.
    let streams_blocking = backlog.running.max(if_early(load.longest_low));
    // A slave cannot be polled again in the visit that polled it, so later requests and low priority may go first.
    let later_requests = if all_high.is_bounded() {
        (all_high - backlog.requests.work()).max(Ticks::ZERO)
    } else {
        Ticks::UNBOUNDED
    };
    let slaves_blocking = backlog.running + if_early(later_requests + load.low_per_visit);

    let pauses = pauses_between_rounds(assumptions.system, master);
    let before_polls = if pauses {
        load.low_per_visit + load.waiting
    } else {
        Ticks::ZERO
    };
    // While holding time never runs out, a visit ends its round or has none, and stopping there changes nothing.
    let can_run_out = assumptions.least_target
        < token_cycle + before_polls + all_high + load.trailing + assumptions.fault_time.time;
    let round_end = match (master.has_rounds && can_run_out, pauses) {
        (false, _) => RoundEnd::default(),
        // The visit that ends the round is free, and so is the next, which that traffic makes late.
        (true, false) => RoundEnd {
            time: slaves_blocking.min(longest_visit),
            idle_visits: 0,
            free_visits: 2,
        },
        // So are a visit in the pause and the one after it. One more cycle may be running as the pause ends.
        (true, true) => RoundEnd {
            time: slaves_blocking.min(longest_visit) + load.longest_low.max(load.longest_source()),
            idle_visits: 1,
            free_visits: 4,
        },
    };

    let guesses = assumptions.guesses(backlog.requests.requests());
    let cycles: Vec<Ticks> = master.high().map(Sender::cycle).collect();
    let (streams, slaves) = cycles.split_at(master.streams.len());
    let mut bounds = Vec::with_capacity(cycles.len());
    for (cycles, blocking, round_end) in [
        (streams, streams_blocking, RoundEnd::default()),
        (slaves, slaves_blocking, round_end),
    ] {
        if let Some(&shortest) = cycles.iter().min() {
            let wait = Wait {
                assumptions,
                guesses: &guesses,
                requests: &backlog.requests,
                shortest,
                blocking: if assumptions.effort.uses(Refinement::Blocking) {
                    blocking
                } else {
                    blocking.max(longest_visit)
                },
                longest_visit,
                round_end,
            };
            bounds.extend(wait.bounds(cycles, walker));
        }
    }
    bounds
}

impl Wait<'_> {
    /// The most work that the queue holds besides the request.
    pub fn work_ahead(&self) -> Ticks {
        self.requests.work() - self.shortest
    }

    /// The visit by which the request starts, at one request to a visit.
    pub fn last_visit(&self) -> i64 {
        self.requests.requests()
            + self.assumptions.fault_time.lost_visits
            + self.round_end.idle_visits
    }

    /// How long visit 0 goes on, if it began at least `lead` ago.
    pub fn rest(&self, lead: Ticks) -> Ticks {
        self.blocking.min(self.longest_visit - lead)
    }

    pub fn start(&self, place: usize, lead: Ticks) -> Start {
        Start {
            place,
            lead,
            rest: Some(self.rest(lead)),
        }
    }

    /// How long its master holds the token before a request with this cycle starts in that visit.
    fn own_time(&self, cycle: Ticks, visit: i64, lead: Ticks) -> Ticks {
        let queued = self.requests.work() - cycle;
        // A visit that a lost token or a pause adds is charged a cycle too.
        let spare_visits = (visit - self.requests.requests()).max(0);
        let late_gap_polls = self.assumptions.quickest_ring().tail * visit;
        self.rest(lead)
            + queued
            + self.requests.shortest() * spare_visits
            + late_gap_polls
            + self.round_end.time
    }

    /// One for each of `cycles`.
    fn bounds(&self, cycles: &[Ticks], walker: &mut Walker) -> Vec<Bound> {
        let mut bounds = vec![Bound::default(); cycles.len()];
        let faults = self.assumptions.fault_time.time;
        // Every run is in one of the scenarios, so the worst of them counts. Within each, every price is sound.
        for &place in &self.assumptions.quickest_ring().places[self.assumptions.master] {
            for scenario in drain::scenarios(self, place, walker) {
                let priced_waits = self.priced_waits(scenario, walker);
                for (bound, &cycle) in bounds.iter_mut().zip(cycles) {
                    let wait = priced_waits
                        .iter()
                        .map(|priced_wait| priced_wait.wait_of(cycle))
                        .min()
                        .unwrap_or(Ticks::UNBOUNDED)
                        + faults
                        + self.round_end.time;

                    *bound = bound.longer(Bound {
                        wait,
                        visits: scenario.visit,
                        own: self.own_time(cycle, scenario.visit, scenario.lead),
                        faults,
                        release: Ticks::ZERO,
                        method: if scenario.visit < self.last_visit() || scenario.lead > Ticks::ZERO
                        {
                            Method::Draining
                        } else {
                            Method::Prices
                        },
                    });
                }
            }
        }
        bounds
    }

    /// The fault-free wait in `scenario` under one pricing, with the excess of the request's own cycle.
    fn priced(&self, scenario: Scenario, pricing: &Pricing, walker: &mut Walker) -> Ticks {
        let start = self.start(scenario.place, scenario.lead);
        let arrivals = walker.walk(
            self.assumptions.quickest_ring(),
            &pricing.holds,
            start,
            scenario.visit as usize,
        );
        let last_arrival = arrivals[arrivals.len() - 1];
        // The walk charges the own price once a visit. The requests that share a visit cost it too.
        let own_price = pricing.prices[self.assumptions.master];
        let sharing_a_visit = (self.requests.requests() - scenario.visit).max(0);
        last_arrival
            + pricing.excess()
            + own_price * sharing_a_visit
            + self.requests.beyond(own_price)
    }

    /// The least wait found for each of a few own prices.
    fn priced_waits(&self, scenario: Scenario, walker: &mut Walker) -> Vec<PricedWait> {
        let assumptions = self.assumptions;
        let walks = assumptions.affordable_walks(scenario.visit);
        let own_prices = self
            .requests
            .levels((walks / WALKS_PER_OWN_PRICE).clamp(FEWEST_OWN_PRICES, MOST_OWN_PRICES));
        let mut priced_waits: Vec<PricedWait> = own_prices
            .into_iter()
            .map(|price| PricedWait {
                price,
                time: Ticks::UNBOUNDED,
            })
            .collect();
        let mut guesses = self.guesses.to_vec();
        let best = guesses
            .iter_mut()
            .map(|guess| {
                (
                    self.try_own_prices(scenario, guess, &mut priced_waits, walker),
                    guess,
                )
            })
            .min_by_key(|&(wait, _)| wait);
        if let Some((_, best)) = best
            && walks > assumptions.demands.len()
            && assumptions.effort.uses(Refinement::Tuning)
        {
            assumptions.tune(best, walks, |pricing| {
                self.priced(scenario, pricing, walker)
            });
            self.try_own_prices(scenario, best, &mut priced_waits, walker);
        }
        priced_waits
    }

    /// Lowers `priced_waits` with the other masters priced as in `pricing`. That is left at the own price that suits the
    /// shortest cycle best, whose wait is returned.
    fn try_own_prices(
        &self,
        scenario: Scenario,
        pricing: &mut Pricing,
        priced_waits: &mut [PricedWait],
        walker: &mut Walker,
    ) -> Ticks {
        let (mut least_wait, mut best_price) = (Ticks::UNBOUNDED, priced_waits[0].price);
        for priced_wait in priced_waits {
            pricing.fix(self.assumptions.master, priced_wait.price);
            let found = PricedWait {
                time: self.priced(scenario, pricing, walker),
                ..*priced_wait
            };
            priced_wait.time = found.time.min(priced_wait.time);
            (least_wait, best_price) =
                (least_wait, best_price).min((found.wait_of(self.shortest), priced_wait.price));
        }
        pricing.fix(self.assumptions.master, best_price);
        least_wait
    }
}
