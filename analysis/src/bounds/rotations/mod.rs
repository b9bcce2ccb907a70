//! The time between two polls of a slave on a small ring, rotation by rotation.
//!
//! For one order of visits and events, nearly every rule of the protocol is linear in their lengths. So the longest wait
//! in that order is the maximum of a small linear program. See "Rotations" in `docs/internals/tight-bounds.md`.

mod endings;
mod orders;
mod program;
mod ring;
mod run;

use super::fifo::Backlog;
use super::limits::{
    MAX_EXPLORED_REQUESTS, ROTATION_STEPS, SETTLING_STEPS, TIGHTEST_ROTATION_STEPS,
    WEIGHTS_PER_STEP,
};
use super::prices::Demand;
use super::{Bound, Effort, FaultCost, Goal, MasterBound, Settings, System};
use crate::model::{Ticks, longest};
use crate::result::Method;
use endings::Endings;
use orders::Orders;
use program::MAX_SPAN;
use ring::{Hits, Holder, Queue, Ring};
use run::Kind;
use std::cell::RefCell;
use std::collections::HashMap;

/// Each recount of the corrupted attempts is sound, and later ones gain little.
const HIT_RECOUNTS: usize = 6;

/// The rings of one analysis that have been solved. The budget bounds their number.
#[derive(Default)]
pub(crate) struct Rotations(RefCell<HashMap<Ring, Solved>>);

/// How far the method got.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// Or none below the one that was known.
    NoFigure,
    /// More steps might lower it.
    Figure,
    End,
}

#[derive(Clone, Copy)]
struct Solved {
    /// The wait less the work; `None` if the steps did not reach.
    delay: Option<Bound>,
    /// The steps that it had, if more might give a shorter wait.
    short_of: Option<i64>,
}

/// Lowers the waits of one master's slaves. `bounds` are sound already, and say how much can happen in a wait.
pub(super) fn tighten(
    system: &System,
    settings: Settings,
    effort: Effort,
    home: usize,
    bounds: &mut [MasterBound],
) -> Reach {
    let master = &system.network.masters[home];
    let Some((solved, all_work)) = confirmed_delay(system, settings, effort, home, bounds) else {
        return Reach::NoFigure;
    };
    let Some(delay) = solved.delay else {
        return Reach::NoFigure;
    };
    let waits = &mut bounds[home].high[master.streams.len()..];
    let mut has_lowered = false;
    for (slave, bound) in master.slaves.iter().zip(waits) {
        let work = all_work - slave.message.cycle;
        has_lowered |= delay.wait + work < bound.wait;
        *bound = bound.tighter(Bound {
            wait: delay.wait + work,
            own: delay.own + work,
            ..delay
        });
    }
    match solved.short_of {
        None => Reach::End,
        Some(_) if has_lowered => Reach::Figure,
        Some(_) => Reach::NoFigure,
    }
}

/// The longest wait less the work, and the work with the slave's own poll.
///
/// The faults in a wait are assumed and confirmed, starting from few, since each one adds orders to follow.
fn confirmed_delay(
    system: &System,
    settings: Settings,
    effort: Effort,
    home: usize,
    bounds: &[MasterBound],
) -> Option<(Solved, Ticks)> {
    let (network, master) = (system.network, &system.network.masters[home]);
    // The rotation before the wait is followed too.
    let history = bounds[home].token_cycle * 2;
    let longest_window = history + bounds[home].span + master.rest(&network.bus);
    let polls = master.slaves.iter().map(|slave| slave.message.cycle);
    let shortest_poll = polls.min()?;
    let mut assumed = history;
    for recount in 0..=HIT_RECOUNTS {
        if recount == HIT_RECOUNTS {
            assumed = longest_window;
        }
        let ring = ring_of(system, settings, home, bounds, longest_window, assumed)?;
        let (hits, all_work) = (ring.hits.in_all, ring.queue.work + shortest_poll);
        let tolerable = master.high().skip(master.streams.len()).map(|slave| {
            let wait = network.wait_to_aim_for(slave);
            wait.map_or(Ticks::UNBOUNDED, |wait| wait - (all_work - slave.cycle()))
        });
        let enough = tolerable.min().filter(|_| effort.goal == Goal::Verdict);
        let solved = effort.rotations.solve(ring, enough, effort)?;
        assumed = longest_window.min(history + solved.delay?.wait + all_work);
        let faults = system.faults.as_ref();
        if faults.map_or(Some(0), |faults| faults.corrupted_attempts(assumed))? <= hits {
            return Some((solved, all_work));
        }
    }
    None
}

impl Rotations {
    /// Any wait that is within `enough` will do.
    fn solve(&self, ring: Ring, enough: Option<Ticks>, effort: Effort) -> Option<Solved> {
        let (in_all, to_settle) = if effort.goal == Goal::Tightest {
            (TIGHTEST_ROTATION_STEPS, TIGHTEST_ROTATION_STEPS)
        } else {
            (ROTATION_STEPS, SETTLING_STEPS)
        };
        let steps = effort.budget.left_to_explore().min(in_all);
        let known = self.0.borrow().get(&ring).copied();
        // A few more steps would end in the same place.
        let stands = |known: Solved| {
            known.short_of.is_none_or(|had| steps < had * 2)
                || known.delay.is_some_and(|it| Some(it.wait) <= enough)
        };
        if steps == 0 || known.is_some_and(stands) {
            return known;
        }
        let most_work = steps * WEIGHTS_PER_STEP;
        let mut orders = Orders {
            ring: &ring,
            endings: Endings::default(),
            work: 0,
            most_work,
        };
        let is_complete = orders.follow_all().is_some();
        let (mut work, endings) = (orders.work, orders.endings);
        let most_work = most_work.min(work + to_settle * WEIGHTS_PER_STEP);
        let longest =
            is_complete.then(|| endings.longest(enough.unwrap_or_default(), &mut work, most_work));
        let delay = longest.flatten().map(|(wait, ending)| Bound {
            wait,
            visits: ending.visits(),
            own: ending.time_of(&[Kind::Own]),
            faults: ending.time_of(&[Kind::Hit, Kind::Tries, Kind::Outage]),
            release: ending.time_of(&[Kind::Rest]),
            method: Method::Rotations,
        });
        effort.budget.spend(work / WEIGHTS_PER_STEP);
        let short_of = if delay.is_some_and(|it| Some(it.wait) <= enough) {
            Some(0)
        } else if !is_complete || work > steps * WEIGHTS_PER_STEP {
            Some(steps)
        } else {
            (work > most_work).then_some(in_all)
        };
        // A later try with more steps may still end sooner, at a wait that is enough.
        let delays = [delay, known.and_then(|known| known.delay)];
        let delay = delays.into_iter().flatten().min_by_key(|delay| delay.wait);
        let solved = Solved { delay, short_of };
        self.0.borrow_mut().insert(ring, solved);
        Some(solved)
    }
}

/// With the requests of `window` and the faults of `fault_window`. `None` if those cannot be counted, or a time is too long for a program.
fn ring_of(
    system: &System,
    settings: Settings,
    home: usize,
    bounds: &[MasterBound],
    window: Ticks,
    fault_window: Ticks,
) -> Option<Ring> {
    let (network, load) = (system.network, &system.loads[home]);
    let master = &network.masters[home];
    let queued = Backlog::of(load, &bounds[home]).requests;
    if queued.requests() > MAX_EXPLORED_REQUESTS {
        return None;
    }
    let streams =
        |master: usize| Demand::within(&system.loads[master], &bounds[master], window).work();
    let holder = |index: usize| {
        let (load, stop) = (&system.loads[index], system.quickest_ring.stops[index]);
        let free = load.longest_source().max(load.longest_poll());
        let hit = |cycle| {
            let cost = |faults: &FaultCost| faults.worst_hit_at(&network.masters[index], cycle);
            system.faults.as_ref().map(cost).unwrap_or_default()
        };
        Holder {
            free,
            last: free.max(load.longest_aside()),
            cap: (load.longest_visit() + streams(index)).min(MAX_SPAN),
            hit: hit(Ticks::UNBOUNDED),
            free_hit: hit(free),
            least_pass: stop.least_pass,
            pass: stop.pass,
        }
    };
    let shortest_poll = master
        .slaves
        .iter()
        .map(|slave| slave.message.cycle)
        .min()?;
    let holders: Vec<Holder> = (0..network.masters.len()).map(holder).collect();
    let hits = hits_in(fault_window, system, settings, &holders)?;
    let ring = Ring {
        holders,
        home,
        queue: Queue {
            work: queued.work() - shortest_poll,
            cycles: queued.requests() - 1,
            shortest_cycle: queued.shortest(),
            longest_cycle: load.longest_source().max(load.longest_poll()),
            stops_later: master.has_rounds && master.slaves.len() > 1,
            rest: Some(system.rest(master))
                .filter(|&rest| rest > system.quickest_ring.idle_rotation(home))
                .unwrap_or_default(),
            aside: (load.low_per_visit + load.waiting + streams(home)).min(MAX_SPAN),
            longest_aside: load.longest_source().max(load.longest_aside()),
            free_aside: load.longest_source(),
        },
        last_start: settings.most,
        used_up: settings.least,
        tail: system.ring.tail,
        hits,
        outage: network.outage.clone(),
    };
    let cycles = ring
        .holders
        .iter()
        .map(|holder| holder.last + holder.pass + holder.hit * hits.in_all);
    let outage = ring
        .outage
        .as_ref()
        .map(|outage| outage.longest + outage.vain_tries);
    let all = ring.last_start
        + ring.tail
        + ring.queue.work
        + ring.queue.rest
        + longest(cycles)
        + outage.unwrap_or_default();
    // A sum of the program spans two rotations at most.
    (all * (2 * ring.holders.len() as i64 + 2) < MAX_SPAN).then_some(ring)
}

fn hits_in(window: Ticks, system: &System, settings: Settings, holders: &[Holder]) -> Option<Hits> {
    let Some(faults) = &system.faults else {
        return Some(Hits::default());
    };
    let in_all = faults.corrupted_attempts(window)?;
    let worst_hit = longest(holders.iter().map(|holder| holder.hit));
    let last_cycle = longest(holders.iter().map(|holder| holder.last + holder.pass));
    let end_of_visit = |hits: i64| last_cycle + system.ring.tail + worst_hit * hits;
    // Fewer corrupted attempts take less time, which may hold fewer still.
    let mut at_the_end = in_all;
    for _ in 0..HIT_RECOUNTS {
        at_the_end = at_the_end.min(faults.corrupted_attempts(end_of_visit(at_the_end))?);
    }
    let per_visit = faults.corrupted_attempts(settings.most + end_of_visit(at_the_end))?;
    Some(Hits {
        in_all,
        per_visit: per_visit.min(in_all),
        at_the_end,
    })
}
