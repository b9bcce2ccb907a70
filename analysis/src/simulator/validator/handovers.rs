//! The rules of a dispatcher that holds all traffic: it runs once a cycle, and the bus sends only what it was handed.

use super::{Check, ROUNDING, near, require};
use crate::model::Master;
use crate::model::Ticks;
use crate::simulator::{Detail, Dispatch, Event, Trace};

pub(super) struct Handovers<'a> {
    cycle: Ticks,
    runs: Vec<&'a Dispatch>,
    counted_runs: usize,
    /// Bus time that has been handed over and not used: DPL, IPH, DP and IP best effort.
    credits: [Ticks; 4],
}

impl<'a> Handovers<'a> {
    pub fn new(master: &Master, cycle: Ticks, trace: &'a Trace) -> Result<Self, String> {
        let runs: Vec<&Dispatch> = trace
            .dispatches
            .iter()
            .filter(|run| run.master == master.address)
            .collect();
        let is_regular =
            |pair: &[&Dispatch]| near(pair[1].time_us.ticks() - pair[0].time_us.ticks(), cycle);
        require(
            runs.windows(2).all(is_regular),
            "a dispatcher runs once in each cycle",
        )?;
        Ok(Self {
            cycle,
            runs,
            counted_runs: 0,
            credits: Default::default(),
        })
    }

    fn runs_by(&self, time: Ticks) -> usize {
        self.runs.partition_point(|run| run.time_us.ticks() <= time)
    }

    pub fn last_run(&self, time: Ticks) -> Option<Ticks> {
        self.runs[..self.runs_by(time)]
            .last()
            .map(|run| run.time_us.ticks())
    }

    pub fn check_running(&self, now: Ticks) -> Check {
        let idle = now - self.last_run(now).unwrap_or_default();
        require(
            idle <= self.cycle + ROUNDING,
            "a dispatcher has stopped running",
        )
    }

    /// Charges a low-priority stream's cycle or a fragment, at its longest, to its queue.
    pub fn spend(&mut self, master: &Master, event: &Event) -> Check {
        let due = self
            .runs_by(event.start_us.ticks() + ROUNDING)
            .max(self.counted_runs);
        for run in &self.runs[std::mem::replace(&mut self.counted_runs, due)..due] {
            let loads = [
                run.dpl_us,
                run.iph_us,
                run.dp_best_effort_us,
                run.ip_best_effort_us,
            ];
            self.credits
                .iter_mut()
                .zip(loads)
                .for_each(|(credit, load)| *credit += load.ticks());
        }
        let is_named = |name: &String| event.stream.as_ref() == Some(name);
        let charge = match event.detail {
            Some(Detail::IpFlow) => master
                .flows
                .iter()
                .find(|flow| is_named(&flow.message.name))
                .map(|flow| (1, flow.message.cycle)),
            _ => master
                .low
                .iter()
                .find(|stream| is_named(&stream.message.name))
                .map(|stream| {
                    (
                        if stream.deadline.is_some() {
                            0
                        } else {
                            2 + usize::from(stream.is_ip)
                        },
                        stream.message.cycle,
                    )
                }),
        };
        let (queue, cycle) = charge.ok_or("the master has no such stream")?;
        self.credits[queue] = self.credits[queue] - cycle;
        require(
            self.credits[queue] >= Ticks::ZERO,
            "the bus sends more than the dispatcher has handed it",
        )
    }
}
