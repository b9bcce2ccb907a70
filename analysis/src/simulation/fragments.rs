//! The IP fragments that a master's dispatcher has handed to the bus, on a clock of its own.

use crate::result::Schedule;
use crate::time::Ticks;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Fragments<'a> {
    schedule: &'a Schedule,
    cycle: Ticks,
    phase: Ticks,
    /// Each flow's next fragment: when it is due, the flow, and how many it has sent.
    next: BinaryHeap<Reverse<(Ticks, usize, u64)>>,
}

impl<'a> Fragments<'a> {
    pub fn new(schedule: &'a Schedule, cycle: Ticks, phase: Ticks) -> Self {
        let mut fragments = Self { schedule, cycle, phase, next: BinaryHeap::new() };
        (0..schedule.flows.len()).for_each(|flow| fragments.expect(flow, 0));
        fragments
    }

    fn expect(&mut self, flow: usize, sent: u64) {
        let schedule = &self.schedule.flows[flow];
        let cycle = schedule.cycle_of_turn(sent / schedule.fragments.max(1));
        self.next.push(Reverse((self.phase + self.cycle * cycle.try_into().unwrap_or(i64::MAX), flow, sent)));
    }

    /// The flow whose fragment has waited longest, and since when.
    pub fn due(&self, now: Ticks) -> Option<(usize, Ticks)> {
        self.next.peek().map(|&Reverse((due, flow, _))| (flow, due)).filter(|&(_, due)| due <= now)
    }

    pub fn take(&mut self) {
        if let Some(Reverse((_, flow, sent))) = self.next.pop() {
            self.expect(flow, sent + 1);
        }
    }
}
