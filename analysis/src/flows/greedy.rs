//! The paper's rule (IM 4.2): each flow in turn takes the first offset whose fullest cycle is least full.

use super::layout::{Layout, Loads, fold_max};
use super::solve::Item;

/// Places pinned flows first, then the others in the order given.
pub(super) fn offsets(layout: &Layout, items: &[Item]) -> Vec<usize> {
    let mut loads = Loads::empty(layout);
    let mut offsets = vec![0; items.len()];
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&at| items[at].pinned.is_none());
    let (mut by_cell, mut by_offset) = (Vec::new(), Vec::new());
    for at in order {
        let (item, block) = (items[at], layout.block_of[at]);
        offsets[at] = item.pinned.unwrap_or_else(|| {
            loads.fullest_by_cell(block, &mut by_cell);
            by_offset.resize(item.period, 0);
            fold_max(&by_cell, &mut by_offset);
            (0..item.period)
                .min_by_key(|&offset| by_offset[offset])
                .unwrap_or(0)
        });
        loads.add(block, item.period, offsets[at], item.weight);
    }
    offsets
}
