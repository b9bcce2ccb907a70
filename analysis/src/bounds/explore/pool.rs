//! Many unequal cycles as an amount of time. A visit is charged the bottom of a slice of it and may last to the top,
//! so rounding only ever lengthens a wait.

use super::work::{MAX_COUNT, Portion, Room};
use crate::bounds::limits::{MAX_SLICES, POLL_KINDS};
use crate::model::{Ticks, longest};

pub(super) struct Pool {
    pub total: Ticks,
    pub longest: Ticks,
    shortest: Ticks,
    pub shortest_poll: Ticks,
    /// The height of a slice.
    pub grain: Ticks,
    kinds: Vec<Kind>,
    /// How many cycles are no shorter than the shortest poll.
    long_cycles: usize,
}

/// Cycles of about the same length.
struct Kind {
    least: Ticks,
    most: Ticks,
    count: usize,
}

impl Kind {
    fn of(cycles: &[Ticks]) -> Option<Self> {
        Some(Self {
            least: *cycles.first()?,
            most: *cycles.last()?,
            count: cycles.len(),
        })
    }
}

impl Pool {
    pub fn new(polls: &[Ticks], others: &[Ticks], grain: Ticks) -> Self {
        let mut cycles = [polls, others].concat();
        cycles.sort_unstable();
        let total: Ticks = cycles.iter().copied().sum();
        let shortest_poll = polls.iter().copied().min().unwrap_or_default();
        // Kinds part below the polls, and where lengths differ most.
        let below_polls = cycles.partition_point(|&cycle| cycle < shortest_poll);
        let mut parts: Vec<usize> = (below_polls + 1..cycles.len())
            .filter(|&at| cycles[at] > cycles[at - 1])
            .collect();
        parts.sort_by_key(|&at| cycles[at - 1] - cycles[at]);
        parts.truncate(POLL_KINDS - 1);
        parts.extend([0, below_polls, cycles.len()]);
        parts.sort_unstable();
        Self {
            total,
            longest: longest(cycles.last().copied()),
            shortest: cycles.first().copied().unwrap_or_default(),
            shortest_poll,
            long_cycles: cycles.len() - below_polls,
            grain: grain.max(total.part(MAX_SLICES)).max(Ticks::TICK),
            kinds: parts
                .windows(2)
                .filter_map(|part| Kind::of(&cycles[part[0]..part[1]]))
                .collect(),
        }
    }

    /// Adds each way to extend `portion` from the pool. Its kinds are counted from `first_count` on.
    pub fn extend(
        &self,
        portion: Portion,
        first_count: usize,
        room: Room,
        portions: &mut Vec<Portion>,
    ) {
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
        for kind in &self.kinds {
            // Cycles that are shorter than any poll are counted until a visit has a poll too. Others are counted when alone.
            let is_short = kind.most < self.shortest_poll;
            let most = if is_short && room.holding.is_some() {
                kind.count
            } else {
                usize::from(portion.cycles == 0)
            };
            let (index, population) = if is_short {
                (first_count, kind.count)
            } else {
                (first_count + 1, self.long_cycles)
            };
            let available = population.saturating_sub(portion.taken.counts[index].into());
            for count in
                (1..=most.min(available)).take_while(|&count| kind.least * count as i64 <= left)
            {
                let mut counted = with(kind.least * count as i64, kind.most * count as i64, count);
                // A count that stops only allows more.
                counted.taken.counts[index] =
                    (usize::from(counted.taken.counts[index]) + count).min(MAX_COUNT.into()) as u8;
                portions.push(counted);
            }
        }
        let Some(holding) = room.holding else {
            return;
        };
        let with_a_poll = self.shortest_poll
            + if portion.cycles == 0 {
                self.shortest
            } else {
                Ticks::ZERO
            };
        let mut least = with_a_poll.max((room.needed - portion.longest).floor_to(self.grain));
        while least <= left.min(holding + self.longest + self.shortest_poll * 2) {
            // Short portions can come often, so their slices are thin too.
            let top =
                (least.floor_to(self.grain) + self.grain).min(least + least.part(2) + Ticks::TICK);
            portions.push(with(least, top, 2));
            least = top;
        }
    }
}
