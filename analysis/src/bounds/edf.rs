//! Queues ordered by latest start, bounded over a busy period. See "edf" in `docs/methods.md`.

use super::limits::{EDF_RELEASE_WORK, EDF_WALKS_PER_LENGTH};
use super::load::{Load, Source};
use super::prices::{Market, keep_least};
use super::recurrence::{Hold, Walker};
use super::window::Window;
use super::{Bound, MasterBound};
use crate::model::Ticks;

/// How the requests that go before a release are counted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Releases {
    /// All that are due no later.
    ByDemand,
    /// Of those, only the ones that arrive before it starts. It costs a search for each release.
    OneByOne,
}

/// By W alone; `None` if the busy period never ends.
pub(super) fn by_busy_period(
    load: &Load,
    window: &mut Window,
    give_up: Ticks,
    releases: Releases,
) -> Option<MasterBound> {
    let requests = window.backlog(load.sources.len() as i64, give_up, |busy| {
        load.arrivals(busy)
    })?;
    let starts: Vec<Bound> = (1..=requests)
        .map(|request| window.start_of(request))
        .collect();
    waits(load, &starts, window.token_cycle(), releases)
}

/// When the first `requests` of a busy period start, with priced holds.
pub(super) fn refined_starts(market: &Market, requests: i64, walker: &mut Walker) -> Vec<Bound> {
    let (master, load) = (market.master, market.own_load());
    let has_slaves = !market.system.network.masters[master].slaves.is_empty();
    let lost_visits = market.toll.lost_visits as usize;
    let mut times = vec![Ticks::UNBOUNDED; requests as usize];
    // Early requests are best served by the prices of a shorter window.
    let lengths = std::iter::successors(Some(requests), |&length| {
        (length > 1).then_some(length * 2 / 3)
    });
    let lengths = lengths.take(1 + market.affordable_walks(requests) / EDF_WALKS_PER_LENGTH);
    for mut pricing in lengths.flat_map(|length| market.guesses(length)) {
        let mut blocking = None;
        // While an urgent request waits, its master sends nothing else, unless that is a slave already polled.
        if !has_slaves {
            let price = pricing.prices[master];
            let can_be_early = pricing.holds[master].overrun.is_some();
            blocking = Some(if can_be_early {
                price.max(load.longest_low)
            } else {
                price
            });
            pricing.holds[master] = Hold::fixed(price);
        }
        let arrivals = walker.worst(
            market.quickest_ring(),
            &pricing.holds,
            master,
            blocking,
            times.len() + lost_visits,
        );
        keep_least(
            &mut times,
            &arrivals[lost_visits..],
            pricing.excess() + market.toll.time,
        );
    }
    let start = |(visits, wait)| Bound {
        wait,
        visits,
        own: load.longest_high * visits,
        faults: market.toll.time,
        release: Ticks::ZERO,
    };
    (1..).zip(times).map(start).collect()
}

/// Turns the starts of a busy period's requests into a wait per source; `None` if they don't cover one.
pub(super) fn waits(
    load: &Load,
    starts: &[Bound],
    token_cycle: Ticks,
    releases: Releases,
) -> Option<MasterBound> {
    let busy = BusyPeriod::of(load, starts)?;
    let has_repeats = busy.dues.len() > load.sources.len();
    let mut work = if releases == Releases::OneByOne && has_repeats {
        EDF_RELEASE_WORK
    } else {
        0
    };
    let queued = || {
        load.sources
            .iter()
            .filter_map(|source| Some((source.index?, source)))
    };
    let mut high = vec![Bound::NONE; queued().count()];
    for (index, source) in queued() {
        high[index] = busy.longest_wait(source, &mut work);
    }
    Some(MasterBound {
        token_cycle,
        span: busy.length.max(token_cycle),
        high,
        low: Vec::new(),
    })
}

/// The longest time for which a queue is never empty. Every source releases as it begins, and then at its period.
struct BusyPeriod<'a> {
    load: &'a Load,
    length: Ticks,
    /// When the 1st, 2nd, … request to be sent starts.
    starts: &'a [Bound],
    /// When the 1st, 2nd, … request by urgency must start.
    dues: Vec<Ticks>,
    /// For each rank, that or the later rank whose start can be furthest past its due time.
    latest_from: Vec<usize>,
}

impl<'a> BusyPeriod<'a> {
    fn of(load: &'a Load, starts: &'a [Bound]) -> Option<Self> {
        // It ends with the first request that starts before a further one can arrive.
        let mut requests = load.sources.len();
        let length = loop {
            let length = starts.get(requests - 1)?.wait;
            match usize::try_from(load.arrivals(length)).ok()? {
                arrived if arrived <= requests => break length,
                arrived => requests = arrived,
            }
        };
        let dues_of = |&source: &Source| {
            (0..source.period.events_within(length))
                .map(move |request| source.latest_start + source.period * request)
        };
        let mut dues: Vec<Ticks> = load.sources.iter().flat_map(dues_of).collect();
        dues.sort_unstable();
        let lateness = |rank: usize| starts[rank].wait - dues[rank];
        let mut latest_from: Vec<usize> = (0..dues.len()).collect();
        for rank in (1..dues.len()).rev() {
            if lateness(latest_from[rank]) >= lateness(rank - 1) {
                latest_from[rank - 1] = latest_from[rank];
            }
        }
        Some(Self {
            load,
            length,
            starts: &starts[..dues.len()],
            dues,
            latest_from,
        })
    }

    /// A request is worst off when it is due together with another, so only those releases need a try.
    fn longest_wait(&self, source: &Source, work: &mut i64) -> Bound {
        let release_at = |rank: usize| self.dues[rank] - source.latest_start;
        let by_demand = |rank: usize| Bound {
            wait: self.starts[rank].wait - release_at(rank),
            ..self.starts[rank]
        };
        let mut worst = Bound::default();
        for rank in self.dues.partition_point(|&due| due < source.latest_start)..self.dues.len() {
            let all_later = by_demand(self.latest_from[rank]);
            if all_later.wait <= worst.wait || *work <= 0 {
                return worst.longer(all_later);
            }
            if by_demand(rank).wait > worst.wait {
                worst = worst.longer(self.released_at(source, release_at(rank), work));
            }
        }
        worst
    }

    /// The wait of a request that comes `release` into the busy period: only what arrives before it starts can pass it.
    fn released_at(&self, source: &Source, release: Ticks, work: &mut i64) -> Bound {
        let due = release + source.latest_start;
        let own = source.period.events_within(release);
        let mut requests = own;
        loop {
            *work -= self.load.sources.len() as i64;
            let start = self.starts[(requests as usize).min(self.starts.len()) - 1];
            let rivals = self
                .load
                .sources
                .iter()
                .filter(|other| other.index != source.index && other.latest_start <= due);
            let passing = |rival: &Source| {
                rival
                    .period
                    .events_within(start.wait.min(due - rival.latest_start))
            };
            let ahead: i64 = rivals.map(passing).sum();
            if own + ahead <= requests {
                return Bound {
                    wait: start.wait - release,
                    ..start
                };
            }
            requests = own + ahead;
        }
    }
}
