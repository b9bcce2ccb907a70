//! Uses the fact that masters run out of requests.
//!
//! Each cycle of a master's sources counts as its *price* at most in the recurrence, and whatever the
//! requests of the whole window cost beyond the price is added once. Any prices give a sound bound.

use super::load::{Load, Source};
use super::recurrence::Hold;
use super::{MasterBound, Model};
use crate::time::Ticks;

/// Cycles with their numbers, longest first.
#[derive(Clone, Default)]
pub(super) struct Demand(pub Vec<(Ticks, i64)>);

impl Demand {
    /// The requests whose cycles can run within `window`, given how long each can have waited.
    pub fn within(load: &Load, waits: &MasterBound, window: Ticks) -> Self {
        let count = |source: &Source| {
            source
                .period
                .events_within(window + waits.high[source.stream].wait + source.cycle)
        };
        Self(
            load.sources
                .iter()
                .map(|source| (source.cycle, count(source)))
                .collect(),
        )
    }

    pub fn requests(&self) -> i64 {
        self.0
            .iter()
            .fold(0, |sum: i64, &(_, count)| sum.saturating_add(count))
    }

    pub fn beyond(&self, price: Ticks) -> Ticks {
        self.0
            .iter()
            .take_while(|&&(cycle, _)| cycle > price)
            .map(|&(cycle, count)| (cycle - price) * count)
            .sum()
    }

    /// The sum of the `count` longest requests.
    pub fn longest(&self, count: i64) -> Ticks {
        let last = self.ranked(count);
        self.beyond(last) + last * count
    }

    /// The cycle of the `rank`-th longest request, from 1; zero past the last.
    pub fn ranked(&self, rank: i64) -> Ticks {
        let mut left = rank;
        let reached = self.0.iter().find(|&&(_, count)| {
            left = left.saturating_sub(count);
            left <= 0
        });
        reached.map_or(Ticks::ZERO, |&(cycle, _)| cycle)
    }

    /// Up to `most` distinct cycles, spread from the longest to the shortest.
    pub fn levels(&self, most: usize) -> Vec<Ticks> {
        let mut cycles: Vec<Ticks> = self.0.iter().map(|&(cycle, _)| cycle).collect();
        cycles.dedup();
        if cycles.len() <= most {
            return cycles;
        }
        (0..most)
            .map(|level| cycles[level * (cycles.len() - 1) / (most - 1).max(1)])
            .collect()
    }
}

/// Everything that a refined bound for one master assumes.
pub(super) struct Market<'a> {
    pub model: &'a Model<'a>,
    pub master: usize,
    pub demands: Vec<Demand>,
    pub most_targets: &'a [Ticks],
    pub least_target: Ticks,
    pub fault_time: Ticks,
    pub lost_visits: i64,
    /// Steps of the recurrence that tuning may take.
    pub steps: usize,
}

/// The holds and the excess that one choice of prices gives.
#[derive(Clone)]
pub(super) struct Pricing {
    pub prices: Vec<Ticks>,
    pub holds: Vec<Hold>,
    excesses: Vec<Ticks>,
}

impl Pricing {
    pub fn excess(&self) -> Ticks {
        self.excesses.iter().copied().sum()
    }

    /// Takes `master` out of the pricing: the caller accounts for its cycles.
    pub fn fix(&mut self, master: usize, time: Ticks) {
        (
            self.prices[master],
            self.holds[master],
            self.excesses[master],
        ) = (time, Hold::fixed(time), Ticks::ZERO);
    }
}

impl Market<'_> {
    pub fn hold(&self, master: usize, price: Ticks) -> Hold {
        let (load, demand) = (&self.model.loads[master], &self.demands[master]);
        let mut hold = Hold::priced(
            load,
            price,
            self.most_targets[master],
            self.model.ring.idle_rotation(master),
        );
        if load.low_per_visit.is_bounded() {
            let priced: Ticks = demand
                .0
                .iter()
                .map(|&(cycle, count)| cycle.min(price) * count)
                .sum();
            hold.cap = load.poll_sum + load.low_per_visit + priced;
        }
        hold
    }

    pub fn reprice(&self, pricing: &mut Pricing, master: usize, price: Ticks) {
        pricing.prices[master] = price;
        pricing.holds[master] = self.hold(master, price);
        pricing.excesses[master] = self.demands[master].beyond(price);
    }

    fn pricing(&self, prices: Vec<Ticks>) -> Pricing {
        Pricing {
            holds: prices
                .iter()
                .enumerate()
                .map(|(master, &price)| self.hold(master, price))
                .collect(),
            excesses: self
                .demands
                .iter()
                .zip(&prices)
                .map(|(demand, &price)| demand.beyond(price))
                .collect(),
            prices,
        }
    }

    /// Good first guesses for a window of `visits` rounds, without repeats.
    pub fn guesses(&self, visits: i64) -> Vec<Pricing> {
        let ring = &self.model.ring;
        let loads = &self.model.loads;
        let turns = |master: usize| {
            visits * ring.places[master].len() as i64 / ring.places[self.master].len() as i64
        };
        let marginal = |master: usize| self.demands[master].ranked(turns(master).max(1));
        let runs_dry = |master: usize| {
            loads[master].low_per_visit.is_bounded() && self.demands[master].requests() < i64::MAX
        };
        let rules: [&dyn Fn(usize) -> Ticks; 3] = [
            // Right when the token is always late: each master sends its longest requests, one to a visit.
            &marginal,
            // Right when it is early: a master without low-priority traffic sends all that it has, once.
            &|master| {
                if runs_dry(master) {
                    Ticks::ZERO
                } else {
                    marginal(master)
                }
            },
            &|master| {
                if runs_dry(master) {
                    Ticks::ZERO
                } else {
                    self.demands[master].ranked(turns(master) / 3 + 1)
                }
            },
        ];
        let mut guesses: Vec<Pricing> = Vec::new();
        for rule in rules {
            let prices: Vec<Ticks> = (0..loads.len()).map(rule).collect();
            if guesses.iter().all(|guess| guess.prices != prices) {
                guesses.push(self.pricing(prices));
            }
        }
        guesses
    }

    /// Changes one other master's price at a time while that lowers `cost`, for at most `tries` tries.
    pub fn tune(
        &self,
        pricing: &mut Pricing,
        mut tries: usize,
        mut cost: impl FnMut(&Pricing) -> Ticks,
    ) {
        let mut least = cost(pricing);
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for master in (0..self.demands.len()).filter(|&master| master != self.master) {
                let mut best = pricing.prices[master];
                for price in self.demands[master]
                    .levels(6)
                    .into_iter()
                    .chain([Ticks::ZERO])
                {
                    if price != best && tries > 0 {
                        tries -= 1;
                        self.reprice(pricing, master, price);
                        let found = cost(pricing);
                        if found < least {
                            (least, best, improved) = (found, price, true);
                        }
                    }
                }
                self.reprice(pricing, master, best);
            }
        }
    }

    /// Steps in one walk of `visits` rounds from every place of the master.
    pub fn steps_per_walk(&self, visits: i64) -> usize {
        self.model
            .ring
            .stops
            .len()
            .saturating_mul(visits.max(1) as usize)
    }
}
