//! Many unequal cycles as an amount of time. A visit is charged the bottom of a slice of it and may last to the top,
//! so rounding only ever lengthens a wait.

use super::work::{Holding, Portion};
use crate::bounds::limits::{MAX_GRAINS, POLL_KINDS};
use crate::model::{Ticks, longest};

pub(super) struct Pool {
    pub total: Ticks,
    pub longest: Ticks,
    shortest: Ticks,
    shortest_poll: Ticks,
    /// The height of a slice.
    grain: Ticks,
    kinds: Vec<Kind>,
}

/// Cycles of about the same length. Only so many visits can consist of one of them.
struct Kind {
    least: Ticks,
    most: Ticks,
    count: usize,
}

impl Kind {
    fn of(cycles: &[Ticks]) -> Option<Self> {
        Some(Self { least: *cycles.first()?, most: *cycles.last()?, count: cycles.len() })
    }
}

impl Pool {
    pub fn new(polls: &[Ticks], others: &[Ticks], grain: Ticks) -> Self {
        let mut cycles = [polls, others].concat();
        cycles.sort_unstable();
        let total: Ticks = cycles.iter().copied().sum();
        // Kinds part where lengths differ most.
        let mut parts: Vec<usize> = (1..cycles.len()).filter(|&at| cycles[at] > cycles[at - 1]).collect();
        parts.sort_by_key(|&at| cycles[at - 1] - cycles[at]);
        parts.truncate(POLL_KINDS - 1);
        parts.extend([0, cycles.len()]);
        parts.sort_unstable();
        Self {
            total,
            longest: longest(cycles.last().copied()),
            shortest: cycles.first().copied().unwrap_or_default(),
            shortest_poll: polls.iter().copied().min().unwrap_or_default(),
            grain: grain.max(total.part(MAX_GRAINS)).max(Ticks::TICK),
            kinds: parts.windows(2).filter_map(|part| Kind::of(&cycles[part[0]..part[1]])).collect(),
        }
    }

    /// Adds each way to extend `portion` from the pool. Its kinds are counted from `first_count` on.
    pub fn extend(&self, portion: Portion, first_count: usize, holding: Holding, portions: &mut Vec<Portion>) {
        // The shortest poll stays behind, in place of the slave's own.
        let left = self.total - portion.taken.pool - self.shortest_poll;
        let with = |least: Ticks, most: Ticks, cycles: usize| {
            let (mut taken, most) = (portion.taken, most.min(left));
            taken.pool += least;
            taken.time += least;
            Portion {
                taken,
                longest: portion.longest + most,
                longest_cycle: portion.longest_cycle.max(most.min(self.longest)),
                cycles: portion.cycles + cycles,
            }
        };
        let mut least = self.shortest;
        if portion.cycles == 0 {
            for (index, kind) in (first_count..).zip(&self.kinds) {
                let mut single = with(kind.least, kind.most, 1);
                let count = &mut single.taken.counts[index];
                if kind.least <= left && usize::from(*count) < kind.count {
                    // A count that stops only allows more.
                    *count = count.saturating_add(1);
                    portions.push(single);
                }
            }
            least += self.shortest;
        }
        // No visit outlasts its holding time by more than a cycle, and charging it for more would only leave less for later.
        while holding.most >= Ticks::ZERO && least <= left.min(holding.most + self.longest) {
            let top = least.floor_to(self.grain) + self.grain;
            portions.push(with(least, top, 2));
            least = top;
        }
    }
}
