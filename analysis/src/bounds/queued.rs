//! Evaluates the profiles in which a visit may serve a single request: fifo, edf and the rotating ring.
//!
//! W gives bounds that assume nothing. Refined bounds assume that all waits so far were within some
//! figures; once they come out within those same figures, no run can be the first to break them.

use super::fifo::Queue;
use super::prices::{Demand, Market};
use super::recurrence::{Hold, Walker};
use super::window::Window;
use super::{Bound, MasterBound, Model, Settings, edf, fifo, longest_tolerable_wait};
use crate::network::{Profile, Stream};
use crate::time::{Ticks, longest};

/// Rounds in which assumptions may grow, before the masters that still need more fall back on W.
const FREE_ROUNDS: usize = 6;
const ALL_ROUNDS: usize = 9;
/// Steps of the recurrence, over all masters, for tuning prices.
const TUNING_STEPS: usize = 160_000;
/// Masters × streams beyond which W is not refined.
const MAX_PRICED: usize = 200_000;
/// Steps in one walk per master, summed, beyond which W is not refined.
const MAX_WALK_STEPS: usize = 100_000;
const LARGE_WALK_STEPS: usize = 10_000;
/// Nor is it for a queue that outgrows four requests per stream by this many.
const MAX_REFINED_BACKLOG: i64 = 40;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Tightest,
    /// Only whether every deadline holds: stop at the first that doesn't.
    Verdict,
}

struct Evaluation<'a> {
    model: &'a Model<'a>,
    goal: Goal,
    least_targets: Vec<Ticks>,
    most_targets: Vec<Ticks>,
    walker: Walker,
}

/// Per master, a T_TR at which W alone met its deadlines, with those bounds. W only falls with T_TR,
/// so a search need not work them out again below it.
pub(super) type Passed = Vec<Option<(Ticks, MasterBound)>>;

pub(super) fn evaluate(
    model: &Model,
    settings: Settings,
    goal: Goal,
    passed: &mut Passed,
) -> Vec<MasterBound> {
    let targets = |ttr: Ticks| model.targets(ttr);
    let (least_targets, most_targets) = (targets(settings.least), targets(settings.most));
    let mut evaluation = Evaluation {
        model,
        goal,
        least_targets,
        most_targets,
        walker: Walker::default(),
    };
    let unrefined = evaluation.by_window(settings.most, passed);
    let bounds = evaluation.refine_all(unrefined);
    bounds
        .into_iter()
        .enumerate()
        .map(|(master, bound)| with_release(model, master, bound))
        .collect()
}

/// The time before a slave's poll joins the queue.
fn release(model: &Model, stream: &Stream) -> Ticks {
    match model.profile {
        _ if stream.slave.is_none() => Ticks::ZERO,
        Profile::Edf => model.network.edf_timing(stream).0,
        _ => model.network.bus.min_slave_interval,
    }
}

fn with_release(model: &Model, master: usize, mut bound: MasterBound) -> MasterBound {
    for (stream, bound) in model.network.masters[master]
        .high
        .iter()
        .zip(&mut bound.high)
    {
        bound.release = release(model, stream);
        bound.wait += bound.release;
    }
    bound
}

fn uniform(token_cycle: Ticks, bound: Bound, streams: usize) -> MasterBound {
    MasterBound {
        token_cycle,
        span: token_cycle.max(bound.wait),
        high: vec![bound; streams],
        low: Vec::new(),
    }
}

impl Evaluation<'_> {
    fn by_window(&mut self, ttr: Ticks, passed: &mut Passed) -> Vec<MasterBound> {
        let model = self.model;
        let hold = |master: usize| {
            let load = &model.loads[master];
            Hold::priced(
                load,
                load.longest_source(),
                self.most_targets[master],
                model.ring.idle_rotation(master),
            )
        };
        let holds: Vec<Hold> = (0..model.loads.len()).map(hold).collect();
        let mut bounds = Vec::new();
        passed.resize(model.loads.len(), None);
        for (master, load) in model.loads.iter().enumerate() {
            // Bounds from far above would be poor assumptions for refining other masters.
            if let Some((_, bound)) = passed[master]
                .as_ref()
                .filter(|(at, _)| (ttr..=ttr * 2).contains(at))
            {
                bounds.push(bound.clone());
                continue;
            }
            let streams = &model.network.masters[master].high;
            let mut window = Window::new(model, &holds, master, &mut self.walker);
            let patience = || {
                streams
                    .iter()
                    .filter_map(|stream| longest_tolerable_wait(model.network, stream))
            };
            let give_up = match (self.goal, model.profile) {
                (Goal::Tightest, _) => None,
                (Goal::Verdict, Profile::Edf) => patience().max().map(|longest| longest * 20),
                (Goal::Verdict, _) => patience().min(),
            };
            let give_up = give_up.unwrap_or(Ticks::UNBOUNDED);
            let bound = if streams.is_empty() {
                uniform(window.start_of(1).wait, Bound::default(), 0)
            } else if model.profile == Profile::Edf {
                let starts = edf::window_starts(load, &mut window, give_up).unwrap_or_default();
                let token_cycle = window.start_of(1).wait;
                let waits = edf::waits(load, &starts, token_cycle, self.goal == Goal::Tightest);
                waits.unwrap_or_else(|| uniform(token_cycle, Bound::NONE, streams.len()))
            } else {
                let bound = fifo::window_bound(load, &mut window, give_up);
                let by_count = uniform(window.start_of(1).wait, bound, streams.len());
                // Not all of a backlog can be there when the request comes, unless its busy period began long before.
                let has_backlog = load.polls.is_empty() && bound.visits > streams.len() as i64;
                let starts = has_backlog
                    .then(|| edf::window_starts(load, &mut window, give_up))
                    .flatten();
                match starts
                    .and_then(|starts| edf::waits(load, &starts, by_count.token_cycle, false))
                {
                    Some(by_busy_period) => tighter(&by_count, &by_busy_period),
                    None => by_count,
                }
            };
            if self.goal == Goal::Verdict && !self.fails(master, &bound) {
                passed[master] = Some((ttr, bound.clone()));
            }
            bounds.push(bound);
        }
        bounds
    }

    fn fails(&self, master: usize, bound: &MasterBound) -> bool {
        let model = self.model;
        model.network.masters[master]
            .high
            .iter()
            .zip(&bound.high)
            .any(|(stream, bound)| {
                longest_tolerable_wait(model.network, stream)
                    .is_some_and(|most| bound.wait + release(model, stream) > most)
            })
    }

    fn refine_all(&mut self, unrefined: Vec<MasterBound>) -> Vec<MasterBound> {
        let streams: usize = unrefined.iter().map(|bound| bound.high.len()).sum();
        if streams * unrefined.len() > MAX_PRICED
            || streams * self.model.ring.stops.len() > MAX_WALK_STEPS
        {
            return unrefined;
        }
        let wanted =
            |&master: &usize| self.goal == Goal::Tightest || self.fails(master, &unrefined[master]);
        let masters: Vec<usize> = (0..unrefined.len()).filter(wanted).collect();
        let mut assumed = unrefined.clone();
        // Large plans assume W from the start where they can, which needs one round instead of several.
        let is_large = streams * self.model.ring.stops.len() > LARGE_WALK_STEPS;
        for &master in masters
            .iter()
            .filter(|&&master| !is_large || self.fails(master, &unrefined[master]))
        {
            assumed[master] = uniform(Ticks::ZERO, Bound::default(), unrefined[master].high.len());
        }
        let mut found = unrefined.clone();
        let mut inputs = vec![None; unrefined.len()];
        for round in 0..ALL_ROUNDS {
            let mut grew = false;
            for &master in &masters {
                let Some(refined) = self.refine(master, &assumed, &mut inputs[master]) else {
                    continue;
                };
                found[master] = tighter(&unrefined[master], &refined);
                if self.goal == Goal::Verdict && self.fails(master, &found[master]) {
                    return unrefined;
                }
                if raise(&mut assumed[master], &found[master]) {
                    grew = true;
                    if round >= FREE_ROUNDS {
                        assumed[master] = unrefined[master].clone();
                    }
                }
            }
            if !grew {
                return found;
            }
        }
        unrefined
    }

    /// `None` if the assumptions allow the same requests and faults as last time.
    fn refine(
        &mut self,
        master: usize,
        assumed: &[MasterBound],
        last_inputs: &mut Option<[i64; 5]>,
    ) -> Option<MasterBound> {
        let model = self.model;
        let load = &model.loads[master];
        let span = assumed[master].span;
        let demand =
            |(load, waits): (&super::load::Load, &MasterBound)| Demand::within(load, waits, span);
        let (fault_time, lost_visits) = model
            .faults
            .as_ref()
            .map(|faults| faults.within(span))
            .unwrap_or_default();
        let market = Market {
            model,
            master,
            demands: model.loads.iter().zip(assumed).map(demand).collect(),
            most_targets: &self.most_targets,
            least_target: self.least_targets[master],
            fault_time,
            lost_visits,
            steps: if self.goal == Goal::Tightest {
                TUNING_STEPS / assumed.len()
            } else {
                0
            },
        };
        let queue = Queue::of(load, &assumed[master]);
        let is_edf = model.profile == Profile::Edf;
        let requests = if is_edf {
            edf::arrivals(load, span)
        } else {
            queue.requests.requests()
        };
        // Counts only grow, so equal sums mean equal counts; an unlimited one has nothing left to grow.
        let counts = market
            .demands
            .iter()
            .flat_map(|demand| &demand.0)
            .map(|&(_, count)| count);
        let total = counts.fold(0, |sum: i64, count| sum + count.min(1 << 48));
        let inputs = Some([total, requests, queue.running.0, fault_time.0, lost_visits]);
        if std::mem::replace(last_inputs, inputs) == inputs {
            return None;
        }

        let streams = assumed[master].high.len();
        let visits = requests.saturating_add(lost_visits);
        let fair_share =
            (MAX_WALK_STEPS / assumed.len()).max(market.steps_per_walk(2 * streams as i64 + 2));
        if market.steps_per_walk(visits) > fair_share
            || visits > streams as i64 * 4 + MAX_REFINED_BACKLOG
        {
            return Some(uniform(Ticks::UNBOUNDED, Bound::NONE, streams));
        }
        let token_cycle = token_cycle(&market, &mut self.walker);
        Some(if streams == 0 {
            uniform(token_cycle, Bound::default(), 0)
        } else if is_edf {
            let starts = edf::refined_starts(&market, requests, &mut self.walker);
            // A busy period that outlasts the assumed span raises it, and the next round looks again.
            let outlasting = || match starts[starts.len() - 1].wait {
                busy if busy > span => MasterBound {
                    span: busy.max(token_cycle),
                    ..uniform(token_cycle, Bound::default(), streams)
                },
                _ => uniform(token_cycle, Bound::NONE, streams),
            };
            edf::waits(load, &starts, token_cycle, self.goal == Goal::Tightest)
                .unwrap_or_else(outlasting)
        } else {
            let high = fifo::refined(&market, &queue, &mut self.walker);
            let span = token_cycle.max(longest(high.iter().map(|bound| bound.wait)));
            MasterBound {
                token_cycle,
                span,
                high,
                low: Vec::new(),
            }
        })
    }
}

fn token_cycle(market: &Market, walker: &mut Walker) -> Ticks {
    let visits = 1 + market.lost_visits as usize;
    let cycles = market.guesses(visits as i64).into_iter().map(|pricing| {
        walker.worst(
            &market.model.ring,
            &pricing.holds,
            market.master,
            None,
            visits,
        )[visits - 1]
            + pricing.excess()
    });
    cycles.min().unwrap_or(Ticks::UNBOUNDED) + market.fault_time
}

fn tighter(unrefined: &MasterBound, refined: &MasterBound) -> MasterBound {
    // Once W's span is assumed, nothing makes a round look again, so provisional waits must not stand.
    let is_provisional = refined.high.first().is_some_and(|bound| bound.visits == 0);
    if is_provisional && refined.span >= unrefined.span {
        return MasterBound {
            token_cycle: unrefined.token_cycle.min(refined.token_cycle),
            ..unrefined.clone()
        };
    }
    MasterBound {
        token_cycle: unrefined.token_cycle.min(refined.token_cycle),
        span: unrefined.span.min(refined.span),
        high: unrefined
            .high
            .iter()
            .zip(&refined.high)
            .map(|(unrefined, &refined)| unrefined.tighter(refined))
            .collect(),
        low: Vec::new(),
    }
}

/// Raises the assumptions to cover what was found, and says whether they had to be.
fn raise(assumed: &mut MasterBound, found: &MasterBound) -> bool {
    let waits = assumed
        .high
        .iter_mut()
        .zip(&found.high)
        .map(|(assumed, found)| (&mut assumed.wait, found.wait));
    let mut grew = false;
    for (assumed, found) in waits.chain([(&mut assumed.span, found.span)]) {
        grew |= found > *assumed;
        *assumed = found.max(*assumed);
    }
    grew
}
