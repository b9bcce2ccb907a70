//! Polishes a schedule: frees a few flows at a time, and places them exactly while the rest stay put.

use super::exact::{MAX_FLOWS, Order, Search, Searched};
use super::improve::Best;
use super::layout::Layout;
use super::periods::prime_powers;
use super::solve::Item;
use super::table::Table;
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Work for one part, with a table and without.
const TABLE_WORK: i64 = 200_000;
const SEARCH_WORK: i64 = 400_000;
/// Parts without gain after which a worse schedule is taken, to move on.
const PATIENCE: usize = 10;
/// Worse means by the gap to the lower bound, and by this part of the heaviest flow at most.
const SETBACK: i64 = 5;
/// Where a setback leads is kept if it is worse by no more than about this part of the gap.
const DRIFT: i64 = 30;
/// How much likelier the favoured periods are to be freed.
const FAVOUR: f64 = 8.0;

pub(super) struct Parts<'a> {
    layout: &'a Layout,
    items: &'a [Item],
    table: Option<Table<'a>>,
    heaviest: i64,
    chance: Xoshiro256PlusPlus,
    /// Tenths of flows to free at a time. It settles where two parts in three are solved.
    tenths: usize,
}

impl<'a> Parts<'a> {
    pub fn new(layout: &'a Layout, items: &'a [Item]) -> Self {
        let heaviest = items.iter().map(|item| item.weight).max().unwrap_or(0);
        let chance = Xoshiro256PlusPlus::seed_from_u64(1);
        Self {
            layout,
            items,
            table: Table::new(items),
            heaviest,
            chance,
            tenths: 120,
        }
    }

    pub fn has_table(&self) -> bool {
        self.table.is_some()
    }

    pub fn polish(&mut self, mut current: (i64, Vec<usize>), best: &mut Best, mut work: i64) {
        let (mut anchor, mut without_gain) = (current.clone(), 0);
        while work > 0 && !best.is_proved() {
            let (gap, is_stuck) = (best.peak - best.lower_bound, without_gain >= PATIENCE);
            // An equal peak is taken too: few cycles decide it, and the others may gain.
            let (mut limit, mut enough) = (current.0, best.lower_bound);
            if is_stuck {
                let drift = gap / DRIFT * i64::from(self.chance.next_u32().trailing_zeros());
                if current.0 <= anchor.0 + drift {
                    anchor.clone_from(&current)
                } else {
                    current.clone_from(&anchor)
                }
                limit = best.peak + gap.min(self.heaviest / SETBACK);
                enough = limit;
            }
            let part = self.part(&current.1);
            let outcome = self.solve(&part, limit, enough);
            work -= outcome.spent;
            self.tenths = if outcome.is_complete {
                self.tenths + 2
            } else {
                self.tenths - 4
            }
            .clamp(40, 10 * MAX_FLOWS);
            without_gain += 1;
            if let Some(found) = outcome.best {
                best.offer(&found);
                if is_stuck || found.0 < current.0 {
                    without_gain = 0;
                }
                current = found;
            }
        }
    }

    /// The flows with all but a random few pinned at `offsets`.
    fn part(&mut self, offsets: &[usize]) -> Vec<Item> {
        let bits = self.chance.next_u64();
        // Light flows do the fine balancing, so half of the parts favour them.
        let bias = self.heaviest as f64 * if bits & 1 == 0 { 1.0 / 6.0 } else { 1e3 };
        // Flows whose periods share a prime can make room for each other, so most parts favour one.
        let primes = prime_powers(self.items[(bits >> 32) as usize % self.items.len()].period);
        let prime = primes
            .get((bits >> 8 & 0xff) as usize % primes.len().max(1))
            .filter(|_| bits >> 1 & 3 != 0);
        let draw = |(at, item): (usize, &Item)| {
            let is_favoured = prime.is_some_and(|&(prime, _)| item.period.is_multiple_of(prime));
            let reluctance = (item.weight as f64 + bias) * if is_favoured { 1.0 } else { FAVOUR };
            (f64::from(self.chance.next_u32()) * reluctance, at)
        };
        let mut draws: Vec<(f64, usize)> = self.items.iter().enumerate().map(draw).collect();
        let size = (self.tenths / 10).min(draws.len());
        draws.select_nth_unstable_by(size - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let pinned = self.items.iter().zip(offsets).map(|(item, &offset)| Item {
            pinned: Some(offset),
            ..*item
        });
        let mut part: Vec<Item> = pinned.collect();
        draws[..size]
            .iter()
            .for_each(|&(_, at)| part[at] = self.items[at]);
        part
    }

    fn solve(&mut self, part: &[Item], limit: i64, enough: i64) -> Searched {
        let order = [Order::Tightest, Order::MostFrequent][self.chance.next_u32() as usize % 2];
        if let Some(table) = &mut self.table {
            return table.run(part, limit, enough, TABLE_WORK, order);
        }
        let mut search = Search::new(self.layout, part);
        let outcome = search.run(limit, enough, SEARCH_WORK, order);
        Searched {
            spent: outcome.spent + search.set_up_work(),
            ..outcome
        }
    }
}
