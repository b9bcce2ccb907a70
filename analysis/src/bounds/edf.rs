//! Queues ordered by latest start.

use super::load::{Load, Source};
use super::prices::Market;
use super::recurrence::{Hold, Walker};
use super::window::Window;
use super::{Bound, MasterBound};
use crate::time::Ticks;

/// Divisions that the exact search may spend on one master; past that the demand bound stands.
const EXACT_WORK: i64 = 300_000;

/// Requests that can arrive in a closed window.
pub(super) fn arrivals(load: &Load, window: Ticks) -> i64 {
    load.requests(|period| period.events_within(window))
}

/// When the 1st, 2nd, … request of a busy period starts, by W alone; `None` if that period never ends.
pub(super) fn window_starts(
    load: &Load,
    window: &mut Window,
    give_up: Ticks,
) -> Option<Vec<Bound>> {
    let requests = window.backlog(load.sources.len() as i64, give_up, |busy| {
        arrivals(load, busy)
    })?;
    Some(
        (1..=requests)
            .map(|request| window.start_of(request))
            .collect(),
    )
}

/// The same for the first `requests`, with priced holds.
pub(super) fn refined_starts(market: &Market, requests: i64, walker: &mut Walker) -> Vec<Bound> {
    let (model, master) = (market.model, market.master);
    let load = &model.loads[master];
    let has_slaves = model.network.masters[master]
        .high
        .iter()
        .any(|stream| stream.slave.is_some());
    let lost = market.lost_visits as usize;
    let mut times = vec![Ticks::UNBOUNDED; requests as usize];
    let tries = market.steps / market.steps_per_walk(requests);
    let lengths = std::iter::successors(Some(requests), |&length| {
        (length > 1).then_some(length * 2 / 3)
    });
    for mut pricing in lengths
        .take(1 + tries / 8)
        .flat_map(|length| market.guesses(length))
    {
        let mut rest = None;
        // While an urgent request waits, its master sends nothing else, unless that is a slave already polled.
        if !has_slaves {
            let price = pricing.prices[master];
            let early = pricing.holds[master].overrun.is_some();
            rest = Some(if early {
                price.max(load.longest_low)
            } else {
                price
            });
            pricing.holds[master] = Hold::fixed(price);
        }
        let excess = pricing.excess() + market.fault_time;
        let returns = walker.worst(
            &model.ring,
            &pricing.holds,
            master,
            rest,
            times.len() + lost,
        );
        times
            .iter_mut()
            .zip(&returns[lost..])
            .for_each(|(least, &time)| *least = (time + excess).min(*least));
    }
    let own = |visits: i64| load.longest_high * visits;
    let bound = |(visits, wait)| Bound {
        wait,
        visits,
        own: own(visits),
        faults: market.fault_time,
        ..Bound::default()
    };
    (1..).zip(times).map(bound).collect()
}

/// Turns the starts of a busy period's requests into a wait per stream; `None` if they don't cover one.
pub(super) fn waits(
    load: &Load,
    starts: &[Bound],
    token_cycle: Ticks,
    exact: bool,
) -> Option<MasterBound> {
    let mut requests = load.sources.len();
    let busy = loop {
        let busy = starts.get(requests - 1)?.wait;
        match usize::try_from(arrivals(load, busy)).ok()? {
            arrived if arrived <= requests => break busy,
            arrived => requests = arrived,
        }
    };
    let latest_starts = |&source: &Source| {
        (0..source.period.events_within(busy))
            .map(move |request| source.latest_start + source.period * request)
    };
    let mut dues: Vec<Ticks> = load.sources.iter().flat_map(latest_starts).collect();
    dues.sort_unstable();
    // worst_from[n]: of the n-th and later requests by latest start, the one that can be latest for it.
    let lateness = |at: usize| starts[at].wait - dues[at];
    let mut worst_from: Vec<usize> = (0..dues.len()).collect();
    for at in (1..dues.len()).rev() {
        if lateness(worst_from[at]) >= lateness(at - 1) {
            worst_from[at - 1] = worst_from[at];
        }
    }
    let mut work = if exact && dues.len() > load.sources.len() {
        EXACT_WORK
    } else {
        0
    };
    let mut high = vec![Bound::NONE; load.sources.len()];
    for source in &load.sources {
        let first = dues.partition_point(|&due| due < source.latest_start);
        let by_demand = |at: usize| Bound {
            wait: lateness(at) + source.latest_start,
            ..starts[at]
        };
        let mut worst = Bound::default();
        for at in first..dues.len() {
            let rest = by_demand(worst_from[at]);
            if rest.wait <= worst.wait || work <= 0 {
                worst = if rest.wait > worst.wait { rest } else { worst };
                break;
            }
            if by_demand(at).wait > worst.wait {
                let found = released_at(
                    load,
                    source,
                    dues[at] - source.latest_start,
                    &starts[..dues.len()],
                    &mut work,
                );
                worst = if found.wait > worst.wait {
                    found
                } else {
                    worst
                };
            }
        }
        high[source.stream] = worst;
    }
    Some(MasterBound {
        token_cycle,
        span: busy.max(token_cycle),
        high,
        low: Vec::new(),
    })
}

/// The wait of a request that comes `release` into the busy period: only what arrives before it starts can pass it.
fn released_at(
    load: &Load,
    source: &Source,
    release: Ticks,
    starts: &[Bound],
    work: &mut i64,
) -> Bound {
    let due = release + source.latest_start;
    let start_of = |requests: i64| starts[(requests as usize).min(starts.len()) - 1];
    let own = source.period.events_within(release);
    let mut requests = own;
    loop {
        *work -= load.sources.len() as i64;
        let start = start_of(requests);
        let rivals = load
            .sources
            .iter()
            .filter(|other| other.stream != source.stream && other.latest_start <= due);
        let ahead: i64 = rivals
            .map(|other| {
                other
                    .period
                    .events_within(start.wait.min(due - other.latest_start))
            })
            .sum();
        if own + ahead <= requests {
            return Bound {
                wait: start.wait - release,
                ..start
            };
        }
        requests = own + ahead;
    }
}
