//! A master's IPH queue. Its dispatcher fills it on a clock of its own, whatever the token does.

use crate::result::Schedule;
use crate::scheduler::Scheduler;
use crate::time::Ticks;

pub(super) struct Fragments<'a> {
    scheduler: Scheduler<'a>,
    cycle: Ticks,
    /// When the dispatcher made the batch that is being sent.
    batch_time: Ticks,
    /// What is left of that batch, last flow first. Later batches are made only once it is gone, so a backlog takes no memory.
    batch: Vec<(usize, u64)>,
}

impl<'a> Fragments<'a> {
    pub fn new(schedule: &'a Schedule, cycle: Ticks, phase: Ticks) -> Self {
        Self {
            scheduler: Scheduler::online(schedule).compensating(),
            cycle,
            batch_time: phase - cycle,
            batch: Vec::new(),
        }
    }

    /// Runs the dispatcher up to `now`, with `offered` saying how many of the wanted fragments a flow has. Adds its work to `steps`.
    pub fn catch_up(&mut self, now: Ticks, steps: &mut u64, max_steps: u64, mut offered: impl FnMut(u64) -> u64) {
        while self.batch.is_empty() && self.batch_time + self.cycle <= now && *steps <= max_steps {
            self.batch_time += self.cycle;
            let sent = self.scheduler.run_cycle(|_, wanted| offered(wanted));
            *steps += 2 + sent.len() as u64 / 4;
            self.batch.extend(sent.into_iter().enumerate().rev().filter(|&(_, count)| count > 0));
        }
    }

    /// The flow whose fragment is next, and since when it has waited.
    pub fn due(&self) -> Option<(usize, Ticks)> {
        self.batch.last().map(|&(flow, _)| (flow, self.batch_time))
    }

    pub fn take(&mut self) {
        if let Some((flow, count @ 2..)) = self.batch.pop() {
            self.batch.push((flow, count - 1));
        }
    }
}
