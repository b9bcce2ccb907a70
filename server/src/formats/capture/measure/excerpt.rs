//! Keeps the traffic around the longest time between two polls.

use super::tally::Span;
use std::collections::VecDeque;
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::{Transfer, TransferKind};

pub const MAX_TRANSFERS: usize = 1000;
/// Transfers shown before and after the wait.
const MARGIN: usize = 8;

#[derive(Default)]
pub struct Excerpt {
    recent: VecDeque<Transfer>,
    longest: Span,
    /// How many more transfers to await before the longest wait is copied.
    awaited: Option<usize>,
    kept: Vec<Transfer>,
}

impl Excerpt {
    pub fn push(
        &mut self,
        kind: TransferKind,
        master: Option<u8>,
        station: Option<u8>,
        span: Span,
    ) {
        match &mut self.awaited {
            Some(0) => self.keep(),
            Some(count) => *count -= 1,
            None => {}
        }
        if self.recent.len() == MAX_TRANSFERS {
            self.recent.pop_front();
        }
        self.recent.push_back(Transfer {
            kind,
            master,
            station,
            start_us: Micros::from_nanos(span.start),
            end_us: Micros::from_nanos(span.end),
        });
    }

    /// A reply belongs to the transfer that its request began.
    pub fn prolong(&mut self, end: i64) {
        if let Some(last) = self.recent.back_mut() {
            last.end_us = Micros::from_nanos(end);
        }
    }

    pub fn consider(&mut self, gap: Span) {
        if gap.length() > self.longest.length() {
            (self.longest, self.awaited) = (gap, Some(MARGIN));
        }
    }

    fn keep(&mut self) {
        let is_earlier = |transfer: &Transfer| transfer.start_us.nanos() < self.longest.start;
        let first = self.recent.partition_point(is_earlier);
        self.kept.clear();
        self.kept
            .extend(self.recent.range(first.saturating_sub(MARGIN)..));
        self.awaited = None;
    }

    /// The transfers, and whether the start of the wait is missing from them.
    pub fn finish(mut self) -> (Vec<Transfer>, bool) {
        if self.awaited.is_some() {
            self.keep();
        }
        let first = self.kept.first();
        let is_cut = first.is_some_and(|first| first.start_us.nanos() > self.longest.start);
        (self.kept, is_cut)
    }
}
