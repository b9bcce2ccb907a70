//! A master's IPH queue, which the on-line scheduler fills once in each dispatcher cycle.

use crate::model::Flow;
use crate::model::Ticks;
use crate::result::Schedule;
use crate::scheduler::Scheduler;

pub(super) struct Fragments<'a> {
    flows: &'a [Flow],
    schedule: &'a Schedule,
    scheduler: Scheduler<'a>,
    cycle: Ticks,
    /// When the dispatcher made the batch that is being sent.
    pub batch_time: Ticks,
    /// What is left of that batch, last flow first. Later batches are made only once it is gone, so a backlog takes no memory.
    batch: Vec<(usize, u64)>,
}

impl<'a> Fragments<'a> {
    pub fn new(flows: &'a [Flow], schedule: &'a Schedule, cycle: Ticks, phase: Ticks) -> Self {
        let scheduler = Scheduler::online(schedule).compensating();
        Self {
            flows,
            schedule,
            scheduler,
            cycle,
            batch_time: phase - cycle,
            batch: Vec::new(),
        }
    }

    /// Makes the next batch if it is due by `now`, with `offered` saying how many of the wanted fragments a flow has.
    pub fn refill(&mut self, now: Ticks, mut offered: impl FnMut(Ticks, u64) -> u64) -> bool {
        let is_due = self.batch.is_empty() && self.batch_time + self.cycle <= now;
        if is_due {
            self.batch_time += self.cycle;
            let sent = self
                .scheduler
                .run_cycle(|_, wanted| offered(self.batch_time, wanted));
            self.batch.extend(
                sent.into_iter()
                    .enumerate()
                    .rev()
                    .filter(|&(_, count)| count > 0),
            );
        }
        is_due
    }

    /// The bus time of what is left of the batch.
    pub fn load(&self) -> Ticks {
        self.batch
            .iter()
            .map(|&(flow, count)| self.flows[flow].message.cycle * count as i64)
            .sum()
    }

    pub fn next_flow(&self) -> Option<usize> {
        self.batch.last().map(|&(flow, _)| flow)
    }

    pub fn take(&mut self) {
        if let Some((flow, count @ 2..)) = self.batch.pop() {
            self.batch.push((flow, count - 1));
        }
    }

    /// Per flow, the fragments whose dispatcher cycle has ended unsent. Batches not yet made count at the flow's full rate.
    pub fn overdue(&self, now: Ticks) -> Vec<u64> {
        let ended = (now - self.batch_time - Ticks(1))
            .floor_div(self.cycle)
            .max(0) as u64;
        let unmade = ended.saturating_sub(1);
        let flows = self.schedule.flows.iter();
        let mut overdue: Vec<u64> = flows
            .map(|flow| (unmade / flow.period_cycles.max(1)).saturating_mul(flow.fragments))
            .collect();
        for &(flow, count) in self.batch.iter().filter(|_| ended > 0) {
            overdue[flow] = overdue[flow].saturating_add(count);
        }
        overdue
    }
}
