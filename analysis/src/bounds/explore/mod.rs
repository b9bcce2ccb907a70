//! The time between two polls of a slave on a small ring, by following every run at once.
//!
//! Every rule of the protocol bounds a difference between two instants, so a zone of such bounds stands for many runs.
//! See "Exploring a DP ring" in `docs/internals/tight-bounds.md`.

mod all_runs;
mod cache;
mod course;
mod covering;
mod cuts;
mod home;
mod journal;
mod pool;
mod ring;
mod search;
mod state;
mod supply;
mod work;
mod zone;

pub(crate) use cache::Explorations;
pub(crate) use course::courses;

use super::fifo::Backlog;
use super::limits::{MAX_EXPLORED_HITS, MAX_EXPLORED_MASTERS, MAX_EXPLORED_REQUESTS};
use super::{Bound, Effort, Goal, MasterBound, Settings, System};
use crate::model::{Cycles, Network, RingShape, Ticks, longest};
use crate::result::Method;
use all_runs::{AllRuns, hit_cost};
use cuts::{Cut, Cuts};
use journal::{Entry, Span};
use search::Retraced;

use work::distinct;

/// Whether its ring is small enough, and has slaves.
pub(crate) fn is_explorable(network: &Network) -> bool {
    network.has_slaves() && network.masters.len() <= MAX_EXPLORED_MASTERS
}

pub(super) fn applies(system: &System, master: usize) -> bool {
    let network = system.network;
    !network.masters[master].slaves.is_empty()
        && is_explorable(network)
        && system.rules.requeues_slaves()
        && system.rules.hold().is_none()
        && system.rules.ring == RingShape::Single
        && network
            .outage
            .as_ref()
            .is_none_or(|outage| outage.vain_tries == Ticks::ZERO || outage.vanishing().is_some())
}

/// Lowers the waits of one master's slaves. `bounds` are sound already, and say how much can happen in a wait.
pub(super) fn tighten(
    system: &System,
    settings: Settings,
    effort: Effort,
    master: usize,
    bounds: &mut [MasterBound],
) {
    let (of, goal) = (&system.network.masters[master], effort.goal);
    let first_slave = of.streams.len();
    let drains_at_once = bounds[master].high[first_slave..]
        .iter()
        .all(|bound| bound.visits == 1 && bound.release == Ticks::ZERO);
    let is_alone = bounds.len() == 1 && !system.loads[master].is_open_ended();
    let gains_little = (drains_at_once || is_alone) && goal != Goal::Tightest;
    if gains_little || goal == Goal::Verdict && is_hopeless(system, settings, master) {
        return;
    }
    // The rotation before the wait is explored too.
    let history = bounds[master].token_cycle * 2;
    let mut span = bounds[master].span + of.rest(&system.network.bus);
    while let Some(hits) = hits_within(system, history + span) {
        let runs = AllRuns {
            system,
            settings,
            home: master,
            bounds,
            window: history + span,
            hits,
        };
        let Some(found) = waits(&runs, effort) else {
            return;
        };
        // A shorter wait may hold fewer faults.
        span = span.min(longest(found.iter().map(|bound| bound.wait)));
        for (bound, found) in bounds[master].high[first_slave..].iter_mut().zip(found) {
            if goal.is_tuned() {
                *bound = found.tighter(*bound);
            } else if found.wait < bound.wait {
                (bound.wait, bound.method) = (found.wait, found.method);
            }
        }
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
        .filter_map(|sender| network.wait_to_aim_for(sender))
        .any(|most| most < least)
}

fn hits_within(system: &System, window: Ticks) -> Option<u8> {
    let hits = system
        .faults
        .as_ref()
        .map_or(Some(0), |faults| faults.corrupted_attempts(window))?;
    u8::try_from(hits)
        .ok()
        .filter(|&hits| hits <= MAX_EXPLORED_HITS)
}

/// One bound per slave, by the finest cut of the work that the budget allows; `None` if it allows none.
fn waits(runs: &AllRuns, effort: Effort) -> Option<Vec<Bound>> {
    let (system, home) = (runs.system, runs.home);
    let master = &system.network.masters[home];
    let polls: Vec<Ticks> = master
        .slaves
        .iter()
        .map(|slave| slave.message.cycle)
        .collect();
    let backlog = Backlog::of(&system.loads[home], &runs.bounds[home]);
    if backlog.requests.requests() > MAX_EXPLORED_REQUESTS {
        return None;
    }
    let others = backlog.requests.cycles_besides(&polls);
    let hit = |cycle: Ticks| hit_cost(system, home, cycle);
    let cuts = Cuts {
        runs,
        polls: &polls,
        others: &others,
        hit: &hit,
        effort,
    };
    effort.explorations.known_or(&cuts, || by_finest_cut(&cuts))
}

fn by_finest_cut(cuts: &Cuts) -> Option<Vec<Bound>> {
    let Cut { explored, waits } = cuts.finest()?;
    let (polls, wanted, Effort { goal, budget, .. }) =
        (cuts.polls, distinct(cuts.polls), cuts.effort);
    let bound = |(&own, wait): (&Ticks, Ticks)| {
        let retraced = goal
            .is_tuned()
            .then(|| explored.retrace(budget, own))
            .flatten();
        retraced.map_or(
            Bound {
                wait,
                method: Method::Exploring,
                ..Bound::default()
            },
            |retraced| parts_of(&retraced),
        )
    };
    let bounds: Vec<Bound> = wanted.iter().zip(waits).map(bound).collect();
    polls
        .iter()
        .map(|own| Some(bounds[wanted.iter().position(|cycle| cycle == own)?]))
        .collect()
}

/// What the wait of the longest run is made of.
fn parts_of(Retraced { wait, left, run }: &Retraced) -> Bound {
    let opening = run.iter().position(|timed| {
        matches!(
            timed.entry,
            Entry::Advance {
                span: Span::Cycles(Cycles::Opening),
                ..
            }
        )
    });
    let end = longest(run.last().map(|timed| timed.end));
    // The run stops short of the retries in its last visit.
    let mut bound = Bound {
        wait: *wait,
        own: *left,
        faults: *wait - end - *left,
        method: Method::Exploring,
        ..Bound::default()
    };
    let mut is_home = true;
    for timed in run.iter().skip(opening.unwrap_or_default() + 1) {
        let time = timed.end - timed.start;
        match timed.entry {
            Entry::Set {
                instant: zone::HOME_ARRIVAL,
                ..
            } => (is_home, bound.visits) = (true, bound.visits + 1),
            Entry::Arrival => is_home = false,
            Entry::Advance {
                span: Span::Cycles(_) | Span::Tail,
                ..
            } if is_home => bound.own += time,
            Entry::Advance {
                span: Span::Retries | Span::Outage,
                ..
            } => bound.faults += time,
            _ => {}
        }
    }
    bound
}
