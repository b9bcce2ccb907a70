//! What the bounds need to know about one master's traffic, worked out once.

use super::MasterBound;
use crate::model::{LowLimit, Master, Network, QueueOrder, Rules, Ticks, longest};

/// A source of high-priority requests that come at least a period apart.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// Its place in `Master::high`. A service has none, since it is never queued.
    pub index: Option<usize>,
    pub cycle: Ticks,
    pub period: Ticks,
    pub latest_start: Ticks,
}

impl Source {
    /// The longest that one of its requests waits in the queue, by these bounds.
    pub fn wait(&self, bounds: &MasterBound) -> Ticks {
        self.index
            .map_or(Ticks::ZERO, |index| bounds.high[index].wait)
    }
}

pub(super) struct Load {
    /// Longest cycle first. Slaves that a clock releases are sources too.
    pub sources: Vec<Source>,
    /// The cycles of the slaves that are always queued and of their services, longest first.
    pub polls: Vec<Ticks>,
    pub poll_sum: Ticks,
    /// Its services once more: they are due again after a visit's last poll, if it has polled every slave.
    pub trailing: Ticks,
    /// How long it may keep the token while it waits for a slave to be due.
    pub waiting: Ticks,
    pub longest_low: Ticks,
    /// The most low-priority traffic in one visit, whatever the holding time.
    pub low_per_visit: Ticks,
}

impl Load {
    pub fn of(network: &Network, master: &Master, rules: Rules, peak: Ticks) -> Self {
        let (mut sources, mut polls) = (Vec::new(), Vec::new());
        for (index, sender) in master.high().enumerate() {
            // A dispatcher bunches requests, but gives each stream one place at a time, as a slave has.
            if sender.as_slave().is_some() && rules.requeues_slaves() || rules.hold().is_some() {
                polls.push(sender.cycle());
                continue;
            }
            let latest_start = match rules.order {
                // First in, first out is the order by latest start if all are due at once.
                QueueOrder::Arrival => Ticks::ZERO,
                QueueOrder::LatestStart => network.edf_latest_start(sender),
            };
            sources.push(Source {
                index: Some(index),
                cycle: sender.cycle(),
                period: sender.edf_period(),
                latest_start,
            });
        }
        for service in &master.services {
            match rules.order {
                QueueOrder::Arrival => polls.push(service.cycle),
                // It goes in front of any poll, however urgent.
                QueueOrder::LatestStart => sources.push(Source {
                    index: None,
                    cycle: service.cycle,
                    period: master.edf_round().max(Ticks::TICK),
                    latest_start: -Ticks::HORIZON.part(2),
                }),
            }
        }
        let bus = &network.bus;
        // On a real DP bus, a late GAP poll is counted with the token pass alone, unless a poll or a request can follow it.
        let ends_the_visit = master.streams.is_empty() && master.rest(bus) == Ticks::ZERO;
        let upkeep = master.upkeep(bus)
            - if bus.late_gap_polls && !master.services.is_empty() && ends_the_visit {
                bus.gap_cycle
            } else {
                Ticks::ZERO
            };
        let (low_per_visit, longest_low) = match (rules.low_limit, master.capped_low_load()) {
            // A long visit may see the dispatcher run again, and hand over anything.
            (LowLimit::PerRun(_), _) => (
                Ticks::UNBOUNDED,
                master.longest_low(bus).max(master.longest_high()),
            ),
            (LowLimit::PerVisit, Some(capped)) => (upkeep + capped + peak, master.longest_low(bus)),
            (LowLimit::PerVisit | LowLimit::Unlimited, _) => {
                (upkeep + master.most_low_traffic(), master.longest_low(bus))
            }
        };
        sources.sort_by_key(|source| -source.cycle);
        polls.sort_by_key(|&cycle| -cycle);
        Self {
            poll_sum: polls.iter().copied().sum(),
            trailing: if rules.requeues_slaves() {
                master.service_load()
            } else {
                Ticks::ZERO
            },
            waiting: master.token_wait(bus),
            longest_low,
            low_per_visit,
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

    /// All that it can send in one visit, the requests of its sources aside.
    pub fn longest_visit(&self) -> Ticks {
        self.poll_sum + self.trailing + self.waiting + self.low_per_visit
    }

    /// The longest cycle that it can start at low priority.
    pub fn longest_aside(&self) -> Ticks {
        self.longest_low.min(self.low_per_visit + self.waiting)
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
