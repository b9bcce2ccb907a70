//! Queues ordered by latest start, bounded over a busy period. See "edf" in `docs/internals/methods.md`.

use super::limits::{EDF_RELEASE_WORK, EDF_WALKS_PER_LENGTH};
use super::load::{Load, Source};
use super::prices::{Assumptions, Pricing};
use super::recurrence::{Hold, Walker};
use super::window::Window;
use super::{Bound, MasterBound, Refinement};
use crate::model::{Master, Ticks};
use crate::result::Method;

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

/// Whether these waits let each of the master's slaves be polled before it is released again.
pub(super) fn polls_keep_up(master: &Master, waits: &MasterBound) -> bool {
    let mut slaves = master
        .slaves
        .iter()
        .zip(&waits.high[master.streams.len()..]);
    slaves.all(|(slave, bound)| bound.wait <= slave.edf_period())
}

/// When the first `requests` of a busy period start, with priced holds.
pub(super) fn refined_starts(
    assumptions: &Assumptions,
    requests: i64,
    polls_keep_up: bool,
    walker: &mut Walker,
) -> Vec<Bound> {
    let master = assumptions.master;
    let lost_visits = assumptions.fault_time.lost_visits as usize;
    let mut starts = vec![Bound::NONE; requests as usize];
    // Early requests are best served by the prices of a shorter window.
    let lengths = std::iter::successors(Some(requests), |&length| {
        (length > 1).then_some(length * 2 / 3)
    });
    let lengths = lengths.take(1 + assumptions.affordable_walks(requests) / EDF_WALKS_PER_LENGTH);
    let polls_keep_up = polls_keep_up && assumptions.effort.uses(Refinement::Blocking);
    for mut pricing in lengths.flat_map(|length| assumptions.guesses(length)) {
        // While an urgent request waits, its master sends nothing else, unless that is a slave already polled.
        let blocking = polls_keep_up.then(|| blocking(assumptions, &pricing));
        if polls_keep_up {
            pricing.holds[master] = Hold::fixed(pricing.prices[master]);
        }
        let arrivals = walker.worst(
            assumptions.quickest_ring(),
            &pricing.holds,
            master,
            blocking,
            starts.len() + lost_visits,
        );
        let stopped = pricing.excess() + assumptions.fault_time.time;
        let arrivals = (1..).zip(arrivals).skip(lost_visits);
        for (start, (visits, arrival)) in starts.iter_mut().zip(arrivals) {
            *start = start.tighter(Bound {
                wait: arrival.time + stopped,
                visits,
                own: arrival.own + pricing.excess_of(master),
                faults: assumptions.fault_time.time,
                release: Ticks::ZERO,
                method: Method::Prices,
            });
        }
    }
    starts
}

/// How long visit 0 can go on with less urgent work. See "Blocking" in `docs/internals/tight-bounds.md`.
fn blocking(assumptions: &Assumptions, pricing: &Pricing) -> Ticks {
    let master = assumptions.master;
    let (price, hold) = (pricing.prices[master], pricing.holds[master]);
    if !assumptions.system.network.masters[master].slaves.is_empty() {
        // A slave that it polled may be released again at once, and has to sit out the whole visit.
        hold.longest_visit(assumptions.quickest_ring().idle_rotation(master))
    } else if hold.overrun.is_some() {
        price.max(assumptions.own_load().longest_low)
    } else {
        price
    }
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
        high[index] = busy.terms_from_release(busy.longest_wait(source, &mut work));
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
    /// When the 1st, 2nd, … request to be sent starts, so by rising wait and visits.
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

    /// Takes from the terms of `bound`, which count from the start of the busy period, what was over when its request came.
    fn terms_from_release(&self, bound: Bound) -> Bound {
        let Ok(rank) = self
            .starts
            .binary_search_by_key(&bound.visits, |start| start.visits)
        else {
            return bound;
        };
        let start = &self.starts[rank];
        let release = start.wait - bound.wait;
        let visits_over = self.starts[..rank].partition_point(|earlier| earlier.wait < release);
        let last = visits_over
            .checked_sub(1)
            .map_or(Bound::default(), |last| self.starts[last]);
        let next = self.starts.get(visits_over).unwrap_or(start);
        // Each rotation begins with the master's own visit, and is taken to meet its faults next.
        let into_rotation = release - last.wait;
        let own_over = into_rotation.min(next.own - last.own);
        let faults_over = (into_rotation - own_over).min(next.faults - last.faults);
        Bound {
            visits: bound.visits - last.visits,
            own: (bound.own - last.own - own_over).max(Ticks::ZERO),
            faults: (bound.faults - last.faults - faults_over).max(Ticks::ZERO),
            ..bound
        }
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
