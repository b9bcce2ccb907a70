//! What the bounds need to know about one master's traffic, worked out once.

use crate::network::{Master, Network, Profile};
use crate::time::{Ticks, longest};

/// A source of high-priority requests that come at least a period apart.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// Its place in `Master::high`.
    pub stream: usize,
    pub cycle: Ticks,
    pub period: Ticks,
    pub latest_start: Ticks,
}

pub(super) struct Load {
    /// Longest cycle first. Under edf, slaves are sources too.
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
    pub fn of(network: &Network, master: &Master, profile: Profile) -> Self {
        let (mut sources, mut polls) = (Vec::new(), Vec::new());
        for (index, stream) in master.high.iter().enumerate() {
            if stream.slave.is_some() && profile != Profile::Edf {
                polls.push(stream.cycle);
            } else {
                let (period, latest_start) = network.edf_timing(stream);
                // First in, first out is the order by latest start if all are due at once.
                let latest_start = if profile == Profile::Edf {
                    latest_start
                } else {
                    Ticks::ZERO
                };
                sources.push(Source {
                    stream: index,
                    cycle: stream.cycle,
                    period,
                    latest_start,
                });
            }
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

    /// The sum of `count(period)` over the sources.
    pub fn requests(&self, count: impl Fn(Ticks) -> i64) -> i64 {
        self.sources.iter().fold(0, |sum: i64, source| {
            sum.saturating_add(count(source.period))
        })
    }
}
