//! Follows unused holding time as it moves round a single ring, one master further in each rotation.
//!
//! While the request waits, every visit to its master ends at least T_TR after the previous one began.
//! So another master can stay no longer, counted from that visit's end, than it took the token to reach
//! it one rotation earlier, plus one cycle. See "The wave" in `docs/tight-bounds.md`.

use super::prices::{Demand, Market, Pricing};
use super::recurrence::Hold;
use crate::ring::Stop;
use crate::time::Ticks;

/// How often the range of the first visit's start is split.
const SPLITS: usize = 9;

pub(super) struct Wave<'a> {
    pub market: &'a Market<'a>,
    pub guesses: &'a [Pricing],
    /// The queue, with the request in question.
    pub requests: &'a Demand,
    pub work_ahead: Ticks,
    pub blocking: Ticks,
    pub longest_visit: Ticks,
}

/// One pricing of the other masters, in the order in which the token reaches them.
struct Others {
    stops: Vec<(Stop, Hold)>,
    own: Stop,
    excess: Ticks,
}

impl Wave<'_> {
    /// With as many open-ended masters as requests, the wave outlasts the queue and tells nothing new.
    pub fn is_worthwhile(&self) -> bool {
        let (market, model) = (self.market, self.market.model);
        let requests = self.requests.requests();
        let others = model
            .loads
            .iter()
            .enumerate()
            .filter(|&(master, _)| master != market.master);
        let open_ended = others
            .filter(|(_, load)| !load.low_per_visit.is_bounded())
            .count();
        model.faults.is_none()
            && model.ring.tail == Ticks::ZERO
            && model.ring.round == model.ring.stops.len()
            && !model.ring.slow.contains(&true)
            && market.least_target > model.ring.idle_rotation(market.master)
            && (open_ended as i64) < requests
            && requests > 1
            && market.steps_per_walk(requests) * requests as usize * SPLITS <= market.steps
    }

    /// The wait if the request's own cycle cost no more than `own_price`, and the visit in which it ends.
    pub fn bound(&self, own_price: Ticks) -> (Ticks, i64) {
        let (master, stops) = (self.market.master, &self.market.model.ring.stops);
        let others = |guess: &Pricing| {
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
        };
        let all: Vec<Others> = self.guesses.iter().map(others).collect();
        // A first visit that began long ago lengthens the wave but shortens the first rotation; never both in full.
        let slice = |least: Ticks, most: Ticks| {
            (
                self.bound_for_leads(&all, own_price, least, most),
                least,
                most,
            )
        };
        let mut slices =
            std::collections::BinaryHeap::from([slice(Ticks::ZERO, self.longest_visit)]);
        for _ in 0..SPLITS {
            if let Some((_, least, most)) = slices.pop() {
                let middle = least + (most - least).part(2);
                slices.extend([slice(least, middle), slice(middle, most)]);
            }
        }
        slices
            .peek()
            .map_or((Ticks::UNBOUNDED, 0), |&(worst, ..)| worst)
    }

    fn bound_for_leads(
        &self,
        all: &[Others],
        own_price: Ticks,
        least_lead: Ticks,
        most_lead: Ticks,
    ) -> (Ticks, i64) {
        let requests = self.requests.requests();
        let reaches: Vec<Vec<Ticks>> = all
            .iter()
            .map(|others| self.reaches(others, most_lead))
            .collect();
        let width = all[0].stops.len() + 1;
        let mut worst = (Ticks::ZERO, 0);
        for visit in 1..=requests {
            let arrivals = all.iter().zip(&reaches).map(|(others, reaches)| {
                self.arrival(others, reaches, own_price, least_lead, visit) + others.excess
            });
            let own = own_price * (requests - visit) + self.requests.beyond(own_price);
            worst = worst.max((arrivals.min().unwrap_or(Ticks::UNBOUNDED) + own, visit));
            let rotation = |(others, reaches): (&Others, &Vec<Ticks>)| {
                reaches[visit as usize * width - 1] + others.excess
            };
            if all
                .iter()
                .zip(&reaches)
                .any(|one| rotation(one) + self.work_ahead < self.market.least_target)
            {
                break;
            }
        }
        worst
    }

    /// Arrivals in the first rotation, ending with the master's own, from the moment of the request.
    fn first_rotation(&self, others: &Others, lead: Ticks) -> Vec<Ticks> {
        let mut now = self.blocking.min(self.longest_visit - lead) + others.own.pass;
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

    /// Rotation by rotation, how long after its arrival at the master the token can reach each station,
    /// without the queue's own work and the priced excess so far.
    fn reaches(&self, others: &Others, lead: Ticks) -> Vec<Ticks> {
        let target = self.market.most_targets[self.market.master];
        let width = others.stops.len() + 1;
        let mut reaches: Vec<Ticks> = self
            .first_rotation(others, lead)
            .into_iter()
            .map(|arrival| arrival + lead)
            .collect();
        for _ in 1..self.requests.requests() {
            let (mut now, mut idle_now) = (others.own.pass, others.own.least_pass);
            for (stop, hold) in &others.stops {
                let previous =
                    (reaches[reaches.len() - width] - target).min(idle_now - stop.idle_rotation);
                reaches.push(now);
                now = hold.leaves(now, previous) + stop.pass;
                idle_now += stop.least_pass;
            }
            reaches.push(now);
        }
        reaches
    }

    /// The latest arrival at the master for its `last`-th visit, given that the request starts in that one.
    fn arrival(
        &self,
        others: &Others,
        reaches: &[Ticks],
        own_price: Ticks,
        lead: Ticks,
        last: i64,
    ) -> Ticks {
        let target = self.market.most_targets[self.market.master];
        let width = others.stops.len() + 1;
        let mut arrivals = self.first_rotation(others, lead);
        for (visit, reaches) in (1..last).zip(reaches.chunks(width)) {
            let departure = arrivals[width - 1] + own_price;
            // Each visit from this one on needs a request of its own, so only the rest can have been sent.
            let sent = self
                .requests
                .longest(self.requests.requests() - 1 - (last - visit));
            let mut now = departure + others.own.pass;
            for ((arrival, (stop, hold)), &reach) in
                arrivals.iter_mut().zip(&others.stops).zip(reaches)
            {
                let previous = std::mem::replace(arrival, now)
                    .min(departure + reach + sent + others.excess - target);
                now = hold.leaves(now, previous) + stop.pass;
            }
            arrivals[width - 1] = now;
        }
        arrivals[width - 1]
    }
}
