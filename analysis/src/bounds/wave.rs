//! Follows unused holding time as it moves round a single ring, one master further in each rotation.
//!
//! While the request waits, every visit to its master ends at least T_TR after the previous one began.
//! So another master can stay no longer, counted from that visit's end, than it took the token to reach
//! it one rotation earlier, plus one cycle. See "The wave" in `docs/internals/tight-bounds.md`.

use super::Refinement;
use super::fifo::Wait;
use super::limits::WAVE_SPLITS;
use super::prices::Pricing;
use super::recurrence::Hold;
use crate::model::{Stop, Ticks};
use std::collections::BinaryHeap;

pub(super) struct Wave<'a> {
    wait: &'a Wait<'a>,
    /// N
    requests: i64,
    /// The longest target of the request's master.
    target: Ticks,
}

/// The latest that the request starts, and in which visit. It includes the excess of the request's own cycle.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LatestStart {
    pub time: Ticks,
    pub visit: i64,
}

/// A range of leads with its bound. Slices sort by their bounds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Slice {
    start: LatestStart,
    least_lead: Ticks,
    most_lead: Ticks,
}

/// One pricing of the other masters, in the order in which the token reaches them.
struct Others {
    stops: Vec<(Stop, Hold)>,
    own: Stop,
    excess: Ticks,
}

/// One time for each of the other masters, and last one for the request's own.
type Rotation = Vec<Ticks>;

fn home(rotation: &Rotation) -> Ticks {
    rotation[rotation.len() - 1]
}

impl<'a> Wave<'a> {
    /// `None` where the argument does not hold, or would tell nothing new.
    pub fn of(wait: &'a Wait<'a>) -> Option<Self> {
        let (market, ring) = (wait.market, wait.market.quickest_ring());
        let requests = wait.requests.requests();
        let applies = market.effort.uses(Refinement::Wave)
            && wait.round_end.free_visits == 0
            && market.system.faults.is_none()
            && ring.tail == Ticks::ZERO
            && !ring.slow.contains(&true);
        // With as many open-ended masters as requests, the wave outlasts the queue.
        let others = market
            .system
            .loads
            .iter()
            .enumerate()
            .filter(|&(master, _)| master != market.master);
        let open_ended = others.filter(|(_, load)| load.is_open_ended()).count() as i64;
        let can_help =
            market.least_target > ring.idle_rotation(market.master) && requests > open_ended.max(1);
        let is_affordable =
            || market.steps_per_walk(requests) * requests as usize * WAVE_SPLITS <= market.steps;
        (applies && can_help && is_affordable()).then(|| Self {
            wait,
            requests,
            target: market.most_targets[market.master],
        })
    }

    /// With the least lead of the runs that start so late.
    pub fn latest_start(&self, own_price: Ticks) -> (LatestStart, Ticks) {
        let pricings: Vec<Others> = self
            .wait
            .guesses
            .iter()
            .map(|guess| self.others(guess, own_price))
            .collect();
        let slice = |least_lead: Ticks, most_lead: Ticks| Slice {
            start: self.for_leads(&pricings, own_price, least_lead, most_lead),
            least_lead,
            most_lead,
        };
        // A long lead lengthens the wave but shortens the first rotation. A narrow slice cannot have both.
        let mut slices = BinaryHeap::from([slice(Ticks::ZERO, self.wait.longest_visit)]);
        for _ in 0..WAVE_SPLITS {
            if let Some(Slice {
                least_lead,
                most_lead,
                ..
            }) = slices.pop()
            {
                let middle = least_lead + (most_lead - least_lead).part(2);
                slices.extend([slice(least_lead, middle), slice(middle, most_lead)]);
            }
        }
        let never = LatestStart {
            time: Ticks::UNBOUNDED,
            visit: 0,
        };
        slices.peek().map_or((never, Ticks::ZERO), |worst| {
            (worst.start, worst.least_lead)
        })
    }

    fn others(&self, guess: &Pricing, own_price: Ticks) -> Others {
        let (master, stops) = (
            self.wait.market.master,
            &self.wait.market.quickest_ring().stops,
        );
        let mut pricing = guess.clone();
        pricing.fix(master, own_price);
        let order = stops[master + 1..].iter().chain(&stops[..master]);
        Others {
            stops: order
                .map(|&stop| (stop, pricing.holds[stop.master]))
                .collect(),
            own: stops[master],
            excess: pricing.excess(),
        }
    }

    /// The worst over the visits in which the request can start, each by its best pricing.
    fn for_leads(
        &self,
        pricings: &[Others],
        own_price: Ticks,
        least_lead: Ticks,
        most_lead: Ticks,
    ) -> LatestStart {
        let waves: Vec<(&Others, Vec<Rotation>)> = pricings
            .iter()
            .map(|others| (others, self.reaches(others, most_lead)))
            .collect();
        let mut worst = LatestStart::default();
        for visit in 1..=self.requests {
            let arrivals = waves.iter().map(|(others, reaches)| {
                self.arrival(others, reaches, own_price, least_lead, visit) + others.excess
            });
            // The arrival holds the own price once for each earlier visit; the other requests and all excess follow.
            let own = own_price * (self.requests - visit) + self.wait.requests.beyond(own_price);
            worst = worst.max(LatestStart {
                time: arrivals.min().unwrap_or(Ticks::UNBOUNDED) + own,
                visit,
            });

            // Once a rotation and all the work ahead fit in T_TR, this visit sends the request.
            let drains = |(others, reaches): &(&Others, Vec<Rotation>)| {
                let rotation = home(&reaches[visit as usize - 1]) + others.excess;
                rotation + self.wait.work_ahead() < self.wait.market.least_target
            };
            if waves.iter().any(drains) {
                break;
            }
        }
        worst
    }

    /// Arrivals in the first rotation, from the moment of the request. Earlier ones are latest if the ring was idle.
    fn first_rotation(&self, others: &Others, lead: Ticks) -> Rotation {
        let mut now = self.wait.rest(lead) + others.own.pass;
        let mut idle_now = others.own.least_pass - lead;
        let mut arrivals = Vec::with_capacity(others.stops.len() + 1);
        for (stop, hold) in &others.stops {
            arrivals.push(now);
            now = hold.leaves(now, idle_now - stop.idle_rotation) + stop.pass;
            idle_now += stop.least_pass;
        }
        arrivals.push(now);
        arrivals
    }

    /// Rotation by rotation, how long after its arrival at the master the token can reach each station (u),
    /// without the queue's own work and the priced excess so far.
    fn reaches(&self, others: &Others, lead: Ticks) -> Vec<Rotation> {
        let first = self
            .first_rotation(others, lead)
            .into_iter()
            .map(|arrival| arrival + lead)
            .collect();
        let next = |last: &Rotation| {
            let (mut now, mut idle_now) = (others.own.pass, others.own.least_pass);
            let mut reaches = Vec::with_capacity(last.len());
            for ((stop, hold), &reach) in others.stops.iter().zip(last) {
                // The master's previous arrival lies at least T_TR back, and this station's was u after it.
                let previous = (reach - self.target).min(idle_now - stop.idle_rotation);
                reaches.push(now);
                now = hold.leaves(now, previous) + stop.pass;
                idle_now += stop.least_pass;
            }
            reaches.push(now);
            Some(reaches)
        };
        std::iter::successors(Some(first), next)
            .take(self.requests as usize)
            .collect()
    }

    /// The latest arrival at the master for its `last`-th visit, given that the request starts in that one.
    fn arrival(
        &self,
        others: &Others,
        reaches: &[Rotation],
        own_price: Ticks,
        lead: Ticks,
        last: i64,
    ) -> Ticks {
        let mut arrivals = self.first_rotation(others, lead);
        for (visit, reaches) in (1..last).zip(reaches) {
            let departure = home(&arrivals) + own_price;
            // Each visit from this one on needs a request of its own, so only the rest can have been sent.
            let sent = self
                .wait
                .requests
                .longest(self.requests - 1 - (last - visit));
            let mut now = departure + others.own.pass;
            for ((arrival, (stop, hold)), &reach) in
                arrivals.iter_mut().zip(&others.stops).zip(reaches)
            {
                let by_wave = departure + reach + sent + others.excess - self.target;
                let previous = std::mem::replace(arrival, now).min(by_wave);
                now = hold.leaves(now, previous) + stop.pass;
            }
            arrivals[others.stops.len()] = now;
        }
        home(&arrivals)
    }
}
