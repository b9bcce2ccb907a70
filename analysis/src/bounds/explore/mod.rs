//! The time between two polls of a slave on a small ring, by following every run at once.
//!
//! Every rule of the protocol bounds a difference between two instants, so a zone of such bounds stands for many runs.
//! See "Exploring a DP ring" in `docs/tight-bounds.md`.

mod home;
mod ring;
mod work;
mod zone;

use super::fifo::Backlog;
use super::limits::{
    EXPLORING_WORK, FINER_CUT_WORK, GRAINS, MAX_EXPLORED_HITS, MAX_EXPLORED_MASTERS,
    MAX_EXPLORED_REQUESTS, TIGHTEST_EFFORT, USUAL_MASTERS, VERDICT_SHARE,
};
use super::prices::Demand;
use super::{Bound, Goal, MasterBound, Settings, System};
use crate::model::{RingShape, Ticks, longest};
use home::{Home, Polling};
use ring::{Supply, Tour};
use std::cell::Cell;
use work::Work;

pub(super) fn applies(system: &System, master: usize) -> bool {
    let network = system.network;
    !network.masters[master].slaves.is_empty()
        && network.masters.len() <= MAX_EXPLORED_MASTERS
        && system.rules.requeues_slaves()
        && system.rules.hold().is_none()
        && system.rules.ring == RingShape::Single
        && network
            .outage
            .as_ref()
            .is_none_or(|outage| outage.vain_tries == Ticks::ZERO || outage.holders.len() == 1)
}

/// Lowers the waits of one master's slaves. `bounds` are sound already, and say how much can happen in a wait.
pub(super) fn tighten(
    system: &System,
    settings: Settings,
    goal: Goal,
    master: usize,
    bounds: &mut [MasterBound],
) {
    let first_slave = system.network.masters[master].streams.len();
    let drains_at_once = bounds[master].high[first_slave..]
        .iter()
        .all(|bound| bound.visits == 1 && bound.release == Ticks::ZERO);
    let is_alone =
        bounds.len() == 1 && !system.loads[master].is_open_ended() && goal != Goal::Tightest;
    if drains_at_once || is_alone || goal == Goal::Verdict && is_hopeless(system, settings, master)
    {
        // There is little more than a few token passes to gain, or nothing that changes the verdict.
        return;
    }
    let polling_masters = system
        .network
        .masters
        .iter()
        .filter(|master| !master.slaves.is_empty())
        .count() as i64;
    // Each such master is explored, and each makes the others' explorations larger.
    // A larger ring also has more places for a visitor, each of which is explored.
    let places = if bounds.len() > USUAL_MASTERS {
        bounds.len() as i64
    } else {
        1
    };
    let budget = EXPLORING_WORK
        / polling_masters.pow(2)
        / places
        / if goal == Goal::Verdict {
            VERDICT_SHARE
        } else {
            1
        };
    // The rotation before the wait is explored too.
    let history = bounds[master].token_cycle * 2;
    let mut span = bounds[master].span + system.network.masters[master].rest(&system.network.bus);
    loop {
        let Some(hits) = hits_within(system, history + span) else {
            return;
        };
        let mut finest: Option<Vec<Bound>> = None;
        for grains in GRAINS {
            let tour = tour(
                system,
                settings,
                master,
                bounds,
                history + span,
                hits,
                budget,
            );
            let Some(found) = waits(&tour, bounds, history + span, grains) else {
                break;
            };
            let best = finest.get_or_insert_with(|| found.clone());
            for (best, found) in best.iter_mut().zip(found) {
                *best = best.tighter(found);
            }
            let finer_work = if goal == Goal::Tightest {
                FINER_CUT_WORK * TIGHTEST_EFFORT
            } else {
                FINER_CUT_WORK
            };
            if budget - tour.work.get() > finer_work.min(budget / TIGHTEST_EFFORT) {
                break;
            }
        }
        let Some(waits) = finest else { return };
        for (bound, &found) in bounds[master].high[first_slave..].iter_mut().zip(&waits) {
            // An explored wait includes the rest, so the time before the request joins the queue is part of it.
            let faults = bound.faults.min(found.faults);
            *bound = bound.tighter(Bound {
                own: bound.own,
                faults,
                release: bound.release.min(found.wait),
                ..found
            });
        }
        // A shorter wait may hold fewer faults.
        span = span.min(longest(waits.iter().map(|bound| bound.wait)));
        if hits_within(system, history + span) == Some(hits) {
            return;
        }
    }
}

/// Whether a slave cannot even wait for its master's round, or for another master to use its holding time.
fn is_hopeless(system: &System, settings: Settings, master: usize) -> bool {
    let (network, load) = (system.network, &system.loads[master]);
    let others_fill = system
        .loads
        .iter()
        .enumerate()
        .any(|(other, load)| other != master && load.is_open_ended());
    let least = (load.poll_sum - load.longest_poll()).max(if others_fill {
        settings.most
    } else {
        Ticks::ZERO
    });
    network.masters[master]
        .high()
        .filter_map(|sender| network.longest_tolerable_wait(sender))
        .any(|most| most < least)
}

fn hits_within(system: &System, window: Ticks) -> Option<i64> {
    let hits = system
        .faults
        .as_ref()
        .map_or(Some(0), |faults| faults.corrupted_attempts(window));
    hits.filter(|&hits| hits <= MAX_EXPLORED_HITS)
}

/// The work of a master's streams in `window`.
fn stream_work(system: &System, master: usize, bounds: &[MasterBound], window: Ticks) -> Ticks {
    Demand::within(&system.loads[master], &bounds[master], window).work()
}

/// Zones need to know which sums have no bound.
fn or_unbounded(time: Ticks) -> Ticks {
    if time.is_bounded() {
        time
    } else {
        Ticks::UNBOUNDED
    }
}

fn tour<'a>(
    system: &'a System,
    settings: Settings,
    home: usize,
    bounds: &[MasterBound],
    window: Ticks,
    hits: i64,
    budget: i64,
) -> Tour<'a> {
    let supply = |master: usize| {
        let load = &system.loads[master];
        Supply {
            free: load.longest_high,
            longest_cycle: load.longest_high.max(load.longest_low),
            cap: or_unbounded(
                load.poll_sum + load.low_per_visit + stream_work(system, master, bounds, window),
            ),
        }
    };
    let hit_cost = |master| {
        system
            .faults
            .as_ref()
            .map(|faults| faults.worst_hit_at(master))
            .unwrap_or_default()
    };
    Tour {
        system,
        home,
        settings,
        supplies: (0..bounds.len()).map(supply).collect(),
        hits,
        hit_costs: system.network.masters.iter().map(hit_cost).collect(),
        work: Cell::new(budget),
    }
}

/// One bound per slave; `None` if that takes too much work.
fn waits(tour: &Tour, bounds: &[MasterBound], window: Ticks, grains: i64) -> Option<Vec<Bound>> {
    let (system, network) = (tour.system, tour.system.network);
    let (master, load) = (&network.masters[tour.home], &system.loads[tour.home]);
    let polls: Vec<Ticks> = master
        .slaves
        .iter()
        .map(|slave| slave.message.cycle)
        .collect();
    let backlog = Backlog::of(load, &bounds[tour.home]);
    if backlog.requests.requests() > MAX_EXPLORED_REQUESTS {
        return None;
    }
    let work = Work::new(
        &polls,
        &backlog.requests.cycles_besides(&polls),
        grains,
        tour.settings,
    );
    let aside = Supply {
        free: load.longest_source(),
        longest_cycle: load.longest_source().max(load.longest_low),
        cap: or_unbounded(load.low_per_visit + stream_work(system, tour.home, bounds, window)),
    };
    // A rest that is over before the token can be back changes nothing.
    let rest = Some(system.rest(master))
        .filter(|&rest| rest >= system.quickest_ring.idle_rotation(tour.home))
        .unwrap_or_default();
    let polling = if master.has_rounds {
        Polling::InRounds
    } else {
        Polling::Continuous
    };
    let longest_poll = longest(polls.iter().copied());
    let endings = Home {
        tour,
        work: &work,
        aside,
        polling,
        rest,
        longest_poll,
    }
    .explore()?;
    let wait = |&own: &Ticks| {
        endings
            .iter()
            .filter_map(|ending| ending.wait(&work, own))
            .reduce(Bound::longer)
    };
    polls.iter().map(wait).collect()
}
