//! What the bounds need to know about one master's traffic, worked out once.

use crate::model::{Master, Network, QueueOrder, Rules, Ticks, longest};

/// A source of high-priority requests that come at least a period apart.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// Its place in `Master::high`.
    pub index: usize,
    pub cycle: Ticks,
    pub period: Ticks,
    pub latest_start: Ticks,
}

pub(super) struct Load {
    /// Longest cycle first. Slaves that a clock releases are sources too.
    pub sources: Vec<Source>,
    /// The cycles of the slaves that are always queued, longest first.
    pub polls: Vec<Ticks>,
    pub poll_sum: Ticks,
    /// H
    pub longest_high: Ticks,
    pub longest_low: Ticks,
    /// The most low-priority traffic in one visit, whatever the holding time.
    pub low_per_visit: Ticks,
}

impl Load {
    pub fn of(network: &Network, master: &Master, rules: Rules) -> Self {
        let (mut sources, mut polls) = (Vec::new(), Vec::new());
        for (index, sender) in master.high().enumerate() {
            if sender.as_slave().is_some() && rules.requeues_slaves() {
                polls.push(sender.cycle());
                continue;
            }
            let latest_start = match rules.order {
                // First in, first out is the order by latest start if all are due at once.
                QueueOrder::Arrival => Ticks::ZERO,
                QueueOrder::LatestStart => network.edf_latest_start(sender),
            };
            sources.push(Source {
                index,
                cycle: sender.cycle(),
                period: sender.edf_period(),
                latest_start,
            });
        }
        sources.sort_by_key(|source| -source.cycle);
        polls.sort_by_key(|&cycle| -cycle);
        Self {
            poll_sum: polls.iter().copied().sum(),
            longest_high: master.longest_high(),
            longest_low: master.longest_low(&network.bus),
            low_per_visit: if master.has_open_ended_traffic() {
                Ticks::UNBOUNDED
            } else {
                master.upkeep(&network.bus)
            },
            sources,
            polls,
        }
    }

    pub fn longest_source(&self) -> Ticks {
        longest(self.sources.first().map(|source| source.cycle))
    }

    pub fn longest_poll(&self) -> Ticks {
        longest(self.polls.first().copied())
    }

    /// Whether it can fill any holding time with low-priority traffic.
    pub fn is_open_ended(&self) -> bool {
        !self.low_per_visit.is_bounded()
    }

    /// The sum of `count(period)` over the sources.
    pub fn requests(&self, count: impl Fn(Ticks) -> i64) -> i64 {
        self.sources.iter().fold(0, |sum: i64, source| {
            sum.saturating_add(count(source.period))
        })
    }

    /// Requests that can arrive in a closed window.
    pub fn arrivals(&self, window: Ticks) -> i64 {
        self.requests(|period| period.events_within(window))
    }
}
