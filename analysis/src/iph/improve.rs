//! Lowers the peak of one group of linked flows, within a fixed amount of work.
//!
//! Three methods take turns, in rounds of growing length so that easy cases end at once: annealing,
//! solving small parts exactly while the rest stays put, and branch and bound on the whole, which can also prove.
//! Where the periods divide one another, the ladder replaces annealing in most rounds.

use super::anneal::Annealer;
use super::exact::{Order, Search};
use super::ladder::Ladder;
use super::layout::{Layout, Loads};
use super::solve::Item;
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Thousandths of the work per round, and the order in which that round's exact search places flows.
const ROUNDS: [(i64, Order); 7] = [
    (1, Order::Tightest),
    (4, Order::Busiest),
    (25, Order::Tightest),
    (110, Order::Busiest),
    (270, Order::Tightest),
    (280, Order::Busiest),
    (280, Order::Tightest),
];
/// The rounds in which the ladder takes its turn. The others keep annealing, which does better on few flows.
const LADDER_ROUNDS: [usize; 5] = [2, 3, 5, 6, 7];
/// The rest goes to raising the lower bound, by bisection.
const BOUND_TRIES: usize = 6;
const BOUND_THOUSANDTHS: i64 = 5;
/// Beyond these, branch and bound has no chance, or its tables would be too large.
const MAX_EXACT_FLOWS: usize = 64;
const MAX_EXACT_CELLS: usize = 50_000;
const PART_WORK: i64 = 400_000;
/// Parts without gain after which a slightly worse schedule is taken, to move on.
const PATIENCE: usize = 30;
/// Slightly worse means by the gap to the lower bound, and by this part of the heaviest flow at most.
const SETBACK: i64 = 5;

pub(super) struct Best {
    pub peak: i64,
    pub offsets: Vec<usize>,
    /// No schedule of these flows has a lower peak.
    pub lower_bound: i64,
}

impl Best {
    fn offer(&mut self, (peak, offsets): &(i64, Vec<usize>)) {
        if *peak < self.peak {
            (self.peak, self.offsets) = (*peak, offsets.clone());
        }
    }

    fn is_proved(&self) -> bool {
        self.peak <= self.lower_bound
    }
}

pub(super) fn improve(layout: &Layout, items: &[Item], best: &mut Best, work: i64) {
    let free = items.iter().filter(|item| item.pinned.is_none() && item.period > 1).count();
    if free == 0 {
        best.lower_bound = best.peak;
    }
    if best.is_proved() || work == 0 {
        return;
    }
    let can_search = layout.cells() <= MAX_EXACT_CELLS;
    let mut whole = (can_search && items.len() <= 4 * MAX_EXACT_FLOWS).then(|| Search::new(layout, items));
    let mut annealer = Annealer::new(layout, items, best.offsets.clone());
    let mut ladder = Ladder::new(items);
    let mut parts = Parts { layout, items, chance: Xoshiro256PlusPlus::seed_from_u64(1), tenths: 120 };
    for (round, (thousandths, order)) in (1..).zip(ROUNDS) {
        // Late rounds can prove only small sets, or those whose blocks make the search narrow.
        let is_provable =
            free <= if round <= 4 || layout.blocks.len() > 1 { MAX_EXACT_FLOWS } else { MAX_EXACT_FLOWS / 2 };
        let whole = whole.as_mut().filter(|_| is_provable || round <= 2);
        let tenth = work / 10_000 * thousandths;
        let proving = whole.as_ref().map_or(0, |_| if free > MAX_EXACT_FLOWS / 2 { 3 } else { 4 });
        let ladder = ladder.as_mut().filter(|_| LADDER_ROUNDS.contains(&round));
        let annealing = match (can_search, free <= MAX_EXACT_FLOWS && ladder.is_none()) {
            (false, _) => 10,
            (true, false) => (9 - proving).min(6),
            (true, true) => 1,
        };
        let annealed = match ladder {
            Some(ladder) => ladder.run(tenth * annealing, best.lower_bound),
            None => annealer.run(tenth * annealing, best.lower_bound),
        };
        best.offer(&annealed);
        if can_search {
            // The last round polishes the best of all; the others give a fresh schedule its chance.
            let start = if round == ROUNDS.len() { (best.peak, best.offsets.clone()) } else { annealed };
            parts.polish(start, best, tenth * (10 - annealing - proving));
        }
        if let Some(search) = whole.filter(|_| !best.is_proved()) {
            settle(search, best, best.peak - 1, tenth * proving, order);
        }
        if best.is_proved() {
            return;
        }
    }
    let Some(search) = &mut whole else { return };
    let mut too_hard = best.peak;
    for _ in 0..BOUND_TRIES {
        let limit = best.lower_bound + (too_hard - best.lower_bound) / 2;
        if !best.is_proved() && !settle(search, best, limit, work / 1000 * BOUND_THOUSANDTHS, Order::Tightest) {
            too_hard = limit;
        }
    }
}

/// Searches all schedules with a peak up to `limit`. True if it got through them.
fn settle(search: &mut Search, best: &mut Best, limit: i64, work: i64, order: Order) -> bool {
    let is_complete = search.run(limit, best.lower_bound, work, order);
    search.best.iter().for_each(|found| best.offer(found));
    if is_complete {
        best.lower_bound = best.lower_bound.max(best.peak.min(limit + 1));
    }
    is_complete
}

struct Parts<'a> {
    layout: &'a Layout,
    items: &'a [Item],
    chance: Xoshiro256PlusPlus,
    /// Tenths of flows to free at a time. It settles where half of the parts are solved.
    tenths: usize,
}

impl Parts<'_> {
    fn polish(&mut self, mut current: (i64, Vec<usize>), best: &mut Best, mut work: i64) {
        let heaviest = self.items.iter().map(|item| item.weight).max().unwrap_or(0);
        let mut without_gain = 0;
        while work > 0 && !best.is_proved() {
            let mut part: Vec<Item> = self
                .items
                .iter()
                .zip(&current.1)
                .map(|(item, &offset)| Item { pinned: Some(offset), ..*item })
                .collect();
            // Light flows do the fine balancing, so half of the parts favour them.
            let bias =
                if self.chance.next_u64().is_multiple_of(2) { heaviest as f64 / 6.0 } else { heaviest as f64 * 1e3 };
            let mut draws: Vec<(f64, usize)> = (0..)
                .zip(self.items)
                .map(|(at, item)| (f64::from(self.chance.next_u32()) * (item.weight as f64 + bias), at))
                .collect();
            let size = (self.tenths / 10).min(draws.len());
            draws.select_nth_unstable_by(size - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            draws[..size].iter().for_each(|&(_, at)| part[at] = self.items[at]);
            without_gain += 1;
            let worse = best.peak + (best.peak - best.lower_bound).min(heaviest / SETBACK);
            let (limit, enough) =
                if without_gain > PATIENCE { (worse, worse) } else { (current.0 - 1, best.lower_bound) };
            let mut search = Search::new(self.layout, &part);
            let order = [Order::Busiest, Order::MostFrequent][self.chance.next_u64() as usize % 2];
            let is_complete = search.run(limit, enough, PART_WORK, order);
            work -= PART_WORK - search.work_left() + search.set_up_work();
            self.tenths =
                if is_complete { (self.tenths + 3).min(10 * MAX_EXACT_FLOWS) } else { (self.tenths - 3).max(40) };
            if let Some(found) = search.best {
                best.offer(&found);
                (current, without_gain) = (found, 0);
            }
        }
        debug_assert_eq!(Loads::placed(self.layout, self.items, &best.offsets).peak(), best.peak);
    }
}
