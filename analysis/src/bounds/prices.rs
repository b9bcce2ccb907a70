//! Uses the fact that masters run out of requests. See "Prices" in `docs/internals/tight-bounds.md`.
//!
//! Each cycle of a master's sources counts as its *price* at most in the recurrence, and whatever the
//! requests of the whole window cost beyond the price is added once. Any prices give a sound bound.

use super::faults::FaultTime;
use super::limits::FOREIGN_PRICES;
use super::load::{Load, Source};
use super::recurrence::Hold;
use super::{Effort, MasterBound, System};
use crate::model::{Ring, Ticks};

/// So many requests with the same cycle.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lot {
    pub cycle: Ticks,
    pub count: i64,
}

/// Requests of one master, longest cycle first.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Demand {
    lots: Vec<Lot>,
    // Kept, since the bound of every stream asks for both totals.
    requests: i64,
    work: Ticks,
}

impl Demand {
    pub fn of(mut lots: Vec<Lot>) -> Self {
        lots.sort_by_key(|lot| -lot.cycle);
        Self::of_sorted(lots)
    }

    fn of_sorted(lots: Vec<Lot>) -> Self {
        let counts = lots.iter().map(|lot| lot.count);
        Self {
            requests: counts.fold(0, i64::saturating_add),
            work: lots.iter().map(|lot| lot.cycle * lot.count).sum(),
            lots,
        }
    }

    /// The requests whose cycles can run within `window`: those released in it, and those still unfinished at its start.
    pub fn within(load: &Load, waits: &MasterBound, window: Ticks) -> Self {
        let lot = |source: &Source| {
            let unfinished_for = source.wait(waits) + source.cycle;
            Lot {
                cycle: source.cycle,
                count: source.period.events_within(window + unfinished_for),
            }
        };
        Self::of_sorted(load.sources.iter().map(lot).collect())
    }

    pub fn requests(&self) -> i64 {
        self.requests
    }

    /// Every cycle, one by one, less one for each of `others`.
    pub fn cycles_besides(&self, others: &[Ticks]) -> Vec<Ticks> {
        let mut cycles: Vec<Ticks> = self
            .lots
            .iter()
            .flat_map(|lot| std::iter::repeat_n(lot.cycle, lot.count as usize))
            .collect();
        for other in others {
            if let Some(place) = cycles.iter().position(|cycle| cycle == other) {
                cycles.remove(place);
            }
        }
        cycles
    }

    fn is_finite(&self) -> bool {
        self.requests() < i64::MAX
    }

    /// The time of all the requests.
    pub fn work(&self) -> Ticks {
        self.work
    }

    /// Σ max(0, C − λ)
    pub fn beyond(&self, price: Ticks) -> Ticks {
        self.lots
            .iter()
            .take_while(|lot| lot.cycle > price)
            .map(|lot| (lot.cycle - price) * lot.count)
            .sum()
    }

    /// Σ min(C, λ)
    fn up_to(&self, price: Ticks) -> Ticks {
        self.lots
            .iter()
            .map(|lot| lot.cycle.min(price) * lot.count)
            .sum()
    }

    pub fn shortest(&self) -> Ticks {
        self.lots.last().map_or(Ticks::ZERO, |lot| lot.cycle)
    }

    /// The cycle of the `rank`-th longest request, from 1; zero past the last.
    fn ranked(&self, rank: i64) -> Ticks {
        let mut left = rank;
        for lot in &self.lots {
            left = left.saturating_sub(lot.count);
            if left <= 0 {
                return lot.cycle;
            }
        }
        Ticks::ZERO
    }

    /// Up to `most` distinct cycles, spread from the longest to the shortest.
    pub fn levels(&self, most: usize) -> Vec<Ticks> {
        let mut cycles: Vec<Ticks> = self.lots.iter().map(|lot| lot.cycle).collect();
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
pub(super) struct Assumptions<'a> {
    pub system: &'a System<'a>,
    pub effort: Effort<'a>,
    pub master: usize,
    /// Per master, the requests that can run in the window.
    pub demands: &'a [Demand],
    /// The longest target of each master, which is what lets it stay.
    pub most_targets: &'a [Ticks],
    /// The shortest target of this master, which is what makes it leave.
    pub least_target: Ticks,
    pub fault_time: FaultTime,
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
    /// The time for which the clock is stopped.
    pub fn excess(&self) -> Ticks {
        self.excesses.iter().copied().sum()
    }

    /// The part of that which is `master`'s.
    pub fn excess_of(&self, master: usize) -> Ticks {
        self.excesses[master]
    }

    /// Takes `master` out of the pricing: each of its visits counts as `time`, and the caller adds the rest.
    pub fn fix(&mut self, master: usize, time: Ticks) {
        self.prices[master] = time;
        self.holds[master] = Hold::fixed(time);
        self.excesses[master] = Ticks::ZERO;
    }
}

impl Assumptions<'_> {
    pub fn quickest_ring(&self) -> &Ring {
        &self.system.quickest_ring
    }

    pub fn own_load(&self) -> &Load {
        &self.system.loads[self.master]
    }

    pub fn hold(&self, master: usize, price: Ticks) -> Hold {
        let load = &self.system.loads[master];
        let mut hold = Hold::priced(
            load,
            price,
            self.most_targets[master],
            self.quickest_ring().idle_rotation(master),
        );
        if !load.is_open_ended() {
            // No visit carries more requests than the whole window has.
            hold.cap = load.longest_visit() + self.demands[master].up_to(price);
        }
        hold
    }

    fn reprice(&self, pricing: &mut Pricing, master: usize, price: Ticks) {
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
        let (places, loads) = (&self.quickest_ring().places, &self.system.loads);
        let turns =
            |master: usize| visits * places[master].len() as i64 / places[self.master].len() as i64;
        let marginal = |master: usize| self.demands[master].ranked(turns(master).max(1));
        let runs_dry =
            |master: usize| !loads[master].is_open_ended() && self.demands[master].is_finite();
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
            // In between: the others find the token late in about a third of their visits.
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
                    .levels(FOREIGN_PRICES)
                    .into_iter()
                    .chain([Ticks::ZERO])
                {
                    if price == best || tries == 0 {
                        continue;
                    }
                    tries -= 1;
                    self.reprice(pricing, master, price);
                    let found = cost(pricing);
                    if found < least {
                        (least, best, improved) = (found, price, true);
                    }
                }
                self.reprice(pricing, master, best);
            }
        }
    }

    /// Steps in one walk of `visits` rounds from every place of the master.
    pub fn steps_per_walk(&self, visits: i64) -> usize {
        self.quickest_ring()
            .stops
            .len()
            .saturating_mul(visits.max(1) as usize)
    }

    /// How many such walks tuning may take.
    pub fn affordable_walks(&self, visits: i64) -> usize {
        self.steps / self.steps_per_walk(visits)
    }
}

/// Lowers each of `least` to the time beside it, plus `excess`.
pub(super) fn keep_least(least: &mut [Ticks], times: &[Ticks], excess: Ticks) {
    for (least, &time) in least.iter_mut().zip(times) {
        *least = (time + excess).min(*least);
    }
}
