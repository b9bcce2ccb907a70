//! Lowers the peak of one group of linked flows, within a fixed amount of work.
//!
//! Three methods take turns, in rounds of growing length so that easy cases end at once: annealing,
//! solving small parts exactly while the rest stays put, and branch and bound on the whole, which can also prove.
//! Where the periods divide one another, the ladder replaces annealing in most rounds.

use super::anneal::Annealer;
use super::exact::{MAX_FLOWS, Order, Search, Searched};
use super::ladder::Ladder;
use super::layout::{Layout, Loads};
use super::parts::Parts;
use super::solve::Item;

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
/// Beyond this, the tables of branch and bound would be too large.
const MAX_EXACT_CELLS: usize = 50_000;

pub(super) struct Best {
    pub peak: i64,
    pub offsets: Vec<usize>,
    /// No schedule of these flows has a lower peak.
    pub lower_bound: i64,
}

impl Best {
    pub fn offer(&mut self, (peak, offsets): &(i64, Vec<usize>)) {
        if *peak < self.peak {
            (self.peak, self.offsets) = (*peak, offsets.clone());
        }
    }

    pub fn is_proved(&self) -> bool {
        self.peak <= self.lower_bound
    }
}

pub(super) fn improve(layout: &Layout, items: &[Item], best: &mut Best, work: i64) {
    let free = items
        .iter()
        .filter(|item| item.pinned.is_none() && item.period > 1)
        .count();
    if free == 0 {
        best.lower_bound = best.peak;
    }
    if best.is_proved() || work == 0 {
        return;
    }
    let can_search = layout.cells() <= MAX_EXACT_CELLS;
    let mut whole =
        (can_search && items.len() <= 4 * MAX_FLOWS).then(|| Search::new(layout, items));
    let mut annealer = Annealer::new(layout, items, best.offsets.clone());
    let mut ladder = Ladder::new(items);
    let mut parts = Parts::new(layout, items);
    for (round, (thousandths, order)) in (1..).zip(ROUNDS) {
        // Late rounds can prove only small sets, or those whose blocks make the search narrow.
        let is_provable = free
            <= if round <= 4 || layout.blocks.len() > 1 {
                MAX_FLOWS
            } else {
                MAX_FLOWS / 2
            };
        let whole = whole.as_mut().filter(|_| is_provable || round <= 2);
        let tenth = work / 10_000 * thousandths;
        let proving = match whole {
            None => 0,
            Some(_) if free <= MAX_FLOWS / 2 => 4,
            Some(_) if round > 4 && parts.has_table() => 1,
            Some(_) => 3,
        };
        let ladder = ladder.as_mut().filter(|_| LADDER_ROUNDS.contains(&round));
        let annealing = match (can_search, free <= MAX_FLOWS && ladder.is_none()) {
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
            let start = if round == ROUNDS.len() {
                (best.peak, best.offsets.clone())
            } else {
                annealed
            };
            parts.polish(start, best, tenth * (10 - annealing - proving));
        }
        debug_assert_eq!(
            Loads::placed(layout, items, &best.offsets).peak(),
            best.peak
        );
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
        if !best.is_proved()
            && !settle(
                search,
                best,
                limit,
                work / 1000 * BOUND_THOUSANDTHS,
                Order::Tightest,
            )
        {
            too_hard = limit;
        }
    }
}

/// Searches all schedules with a peak up to `limit`. True if it got through them.
fn settle(search: &mut Search, best: &mut Best, limit: i64, work: i64, order: Order) -> bool {
    let Searched {
        is_complete,
        best: found,
        ..
    } = search.run(limit, best.lower_bound, work, order);
    found.iter().for_each(|found| best.offer(found));
    if is_complete {
        best.lower_bound = best.lower_bound.max(best.peak.min(limit + 1));
    }
    is_complete
}
