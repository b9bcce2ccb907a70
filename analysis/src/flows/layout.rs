//! The load of every dispatcher cycle, stored in far fewer cells than the macro-cycle has.
//!
//! Fix a cycle's number modulo a small *hub*, and the flows fall into *blocks* whose remaining periods are
//! coprime. Any cells of different blocks then meet in some cycle, so the blocks' maxima simply add up.

use super::periods::{lcm, linked_groups};
use super::solve::Item;
use num_integer::gcd;
use std::ops::Range;

pub(super) const MAX_HUB: usize = 60;
/// Distinct periods beyond which no hub is looked for.
const MAX_PERIODS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub hub: usize,
    /// Each block's cells. Its length is a multiple of the hub and of its flows' periods.
    pub blocks: Vec<Range<usize>>,
    pub block_of: Vec<usize>,
}

impl Layout {
    /// The layout with the fewest cells, unless that has more than `max_cells`.
    pub fn of(items: &[Item], max_cells: usize) -> Option<Self> {
        let mut periods: Vec<usize> = items.iter().map(|item| item.period).collect();
        periods.sort_unstable();
        periods.dedup();
        let divides_macro_cycle = |&hub: &usize| {
            periods
                .iter()
                .fold(1, |part, &period| lcm(part, gcd(hub, period)))
                == hub
        };
        let hubs = (1..=if periods.len() <= MAX_PERIODS {
            MAX_HUB
        } else {
            1
        })
            .filter(divides_macro_cycle);
        let split = |hub: usize| {
            let rests: Vec<usize> = periods
                .iter()
                .map(|&period| period / gcd(period, hub))
                .collect();
            let groups = linked_groups(&rests);
            let mut sizes = vec![hub; groups.iter().max().map_or(0, |last| last + 1)];
            for (&group, &period) in groups.iter().zip(&periods) {
                sizes[group] = lcm(sizes[group], period);
            }
            (
                sizes
                    .iter()
                    .fold(0, |cells: usize, &size| cells.saturating_add(size)),
                hub,
                groups,
                sizes,
            )
        };
        let (_, hub, groups, sizes) = hubs
            .map(split)
            .min()
            .filter(|&(cells, ..)| cells <= max_cells)?;
        let blocks = sizes.iter().scan(0, |end, size| {
            *end += size;
            Some(*end - size..*end)
        });
        let block_of = items
            .iter()
            .map(|item| groups[periods.partition_point(|&period| period < item.period)]);
        Some(Self {
            hub,
            blocks: blocks.collect(),
            block_of: block_of.collect(),
        })
    }

    pub fn cells(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.end)
    }
}

/// The maximum of each residue of `cells` modulo `maxima.len()`.
pub(super) fn fold_max(cells: &[i64], maxima: &mut [i64]) {
    let (first, rest) = cells.split_at(maxima.len());
    maxima.copy_from_slice(first);
    for row in rest.chunks_exact(first.len()) {
        maxima
            .iter_mut()
            .zip(row)
            .for_each(|(most, &cell)| *most = cell.max(*most));
    }
}

/// The loads of some placed flows.
#[derive(Clone)]
pub(super) struct Loads<'a> {
    pub layout: &'a Layout,
    pub cells: Vec<i64>,
    /// Per block and residue of the hub, its fullest cell.
    block_peaks: Vec<i64>,
    /// Per residue of the hub, the fullest cycle.
    pub peaks: Vec<i64>,
}

impl<'a> Loads<'a> {
    pub fn empty(layout: &'a Layout) -> Self {
        let block_peaks = vec![0; layout.hub * layout.blocks.len()];
        Self {
            layout,
            cells: vec![0; layout.cells()],
            block_peaks,
            peaks: vec![0; layout.hub],
        }
    }

    pub fn placed(layout: &'a Layout, items: &[Item], offsets: &[usize]) -> Self {
        let mut loads = Self::empty(layout);
        for ((item, &offset), &block) in items.iter().zip(offsets).zip(&layout.block_of) {
            loads.add_to_cells(block, item.period, offset, item.weight);
        }
        loads.refresh_all();
        loads
    }

    fn add_to_cells(&mut self, block: usize, period: usize, offset: usize, weight: i64) {
        let cells = &mut self.cells[self.layout.blocks[block].clone()];
        cells[offset..]
            .iter_mut()
            .step_by(period)
            .for_each(|cell| *cell += weight);
    }

    fn refresh(&mut self, block: usize) {
        let hub = self.layout.hub;
        let own = &mut self.block_peaks[block * hub..][..hub];
        self.peaks
            .iter_mut()
            .zip(&*own)
            .for_each(|(peak, own)| *peak -= own);
        fold_max(&self.cells[self.layout.blocks[block].clone()], own);
        self.peaks
            .iter_mut()
            .zip(&*own)
            .for_each(|(peak, own)| *peak += own);
    }

    /// Moves a flow. The peaks are stale until `refresh_all`.
    pub fn shift(&mut self, block: usize, item: &Item, from: usize, to: usize) {
        for row in self.cells[self.layout.blocks[block].clone()].chunks_exact_mut(item.period) {
            row[from] -= item.weight;
            row[to] += item.weight;
        }
    }

    pub fn refresh_all(&mut self) {
        (0..self.layout.blocks.len()).for_each(|block| self.refresh(block));
    }

    /// A negative weight takes a flow out again.
    pub fn add(&mut self, block: usize, period: usize, offset: usize, weight: i64) {
        self.add_to_cells(block, period, offset, weight);
        self.refresh(block);
    }

    pub fn peak(&self) -> i64 {
        self.peaks.iter().copied().max().unwrap_or(0)
    }

    /// For each cell of `block`, the fullest cycle that it is part of.
    pub fn fullest_by_cell(&self, block: usize, fullest: &mut Vec<i64>) {
        let hub = self.layout.hub;
        fullest.clear();
        fullest.extend_from_slice(&self.cells[self.layout.blocks[block].clone()]);
        if self.layout.blocks.len() > 1 {
            let own = &self.block_peaks[block * hub..][..hub];
            for row in fullest.chunks_exact_mut(hub) {
                row.iter_mut()
                    .zip(own.iter().zip(&self.peaks))
                    .for_each(|(cell, (own, peak))| *cell += peak - own);
            }
        }
    }
}
