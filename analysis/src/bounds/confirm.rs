//! Bounds for queues of which a visit may serve a single request. See "Assume and confirm" in `docs/internals/tight-bounds.md`.
//!
//! W gives bounds that assume nothing. Refined bounds assume that all waits so far were within some
//! figures; once they come out within those same figures, no run can be the first to break them.

use super::edf::Releases;
use super::faults::FaultTime;
use super::fifo::Backlog;
use super::limits::{
    ALL_ROUNDS, EDF_BUSY_DEADLINES, EDF_BUSY_RECOUNTS, FREE_ROUNDS, LARGE_WALK_STEPS, MAX_PRICED,
    MAX_WALK_STEPS, REFINED_BACKLOG_PER_STREAM, SPARE_REFINED_BACKLOG, STOPPING_MASTER_STEPS,
    TUNING_STEPS, VISITS_PER_STEP,
};
use super::prices::{Assumptions, Demand};
use super::recurrence::{Hold, Walker};
use super::rotations::Reach;
use super::window::Window;
use super::{
    Bound, Effort, Goal, MasterBound, Refinement, Settings, System, edf, explore, fifo, rotations,
};
use crate::model::{QueueOrder, Ticks, longest};

/// Per master, a T_TR at which W alone met its deadlines, with those bounds. W only falls with T_TR,
/// so a search need not work them out again below it.
#[derive(Default)]
pub(crate) struct Passed(Vec<Option<(Ticks, MasterBound)>>);

impl Passed {
    fn covering(&self, master: usize, ttr: Ticks) -> Option<&MasterBound> {
        let (passed_at, bound) = self.0.get(master)?.as_ref()?;
        // Bounds from far above would be poor assumptions for refining other masters.
        (ttr..=ttr * 2).contains(passed_at).then_some(bound)
    }

    fn record(&mut self, master: usize, ttr: Ticks, bound: MasterBound) {
        self.0.resize(self.0.len().max(master + 1), None);
        self.0[master] = Some((ttr, bound));
    }
}

pub(crate) fn queueing_bounds(
    system: &System,
    settings: Settings,
    effort: Effort,
    passed: &mut Passed,
) -> Vec<MasterBound> {
    if let Some(pace) = system.network.pace() {
        return super::paced::bounds(system, pace, settings.most);
    }
    let goal = effort.goal;
    let mut evaluation = Evaluation {
        system,
        effort,
        least_targets: system.ring.targets(system.network, settings.least),
        most_targets: system.ring.targets(system.network, settings.most),
        walker: Walker::default(),
    };
    let by_window = evaluation.by_window(settings.most, passed);
    let mut bounds = evaluation.refine_all(by_window);
    effort
        .budget
        .spend((evaluation.walker.visits / VISITS_PER_STEP) as i64);
    // So far each wait has run from the moment when its request joins the queue.
    for (master, bounds) in system.network.masters.iter().zip(&mut bounds) {
        for (sender, bound) in master.high().zip(&mut bounds.high) {
            bound.release = system.release(master, sender);
            bound.wait += bound.release;
            if system.rules.hold().is_some() && sender.as_slave().is_none() {
                // Requests can pile up in front of a dispatcher whose batches are late.
                *bound = Bound::NONE;
            }
        }
    }
    for master in (0..bounds.len()).filter(|&master| explore::applies(system, master)) {
        let fails = |bounds: &[MasterBound]| {
            let mut high = system.network.masters[master]
                .high()
                .zip(&bounds[master].high);
            high.any(|(sender, bound)| {
                system
                    .network
                    .wait_to_aim_for(sender)
                    .is_some_and(|most| bound.wait > most)
            })
        };
        let reach =
            if effort.uses(Refinement::Rotations) && (goal != Goal::Verdict || fails(&bounds)) {
                rotations::tighten(system, settings, effort, master, &mut bounds)
            } else {
                Reach::NoFigure
            };
        let may_gain_much = match reach {
            Reach::NoFigure => true,
            Reach::Figure => goal == Goal::Tightest,
            Reach::End => false,
        };
        if effort.uses(Refinement::Exploring) && (goal != Goal::Verdict || fails(&bounds)) {
            if !system.network.masters[master].has_rounds || may_gain_much {
                explore::tighten(system, settings, effort, master, &mut bounds);
            } else if goal.is_tuned() {
                // For a master that stops, exploring gains on the rotations only where it takes few states.
                let goal = Goal::Tightest;
                effort.budget.within(STOPPING_MASTER_STEPS, || {
                    explore::tighten(
                        system,
                        settings,
                        Effort { goal, ..effort },
                        master,
                        &mut bounds,
                    );
                });
            }
        }
        if goal == Goal::Verdict && fails(&bounds) {
            break;
        }
    }
    bounds
}

struct Evaluation<'a> {
    system: &'a System<'a>,
    effort: Effort<'a>,
    least_targets: Vec<Ticks>,
    most_targets: Vec<Ticks>,
    walker: Walker,
}

/// All that one master's refined bounds depend on. While it stays the same, so do they.
#[derive(PartialEq)]
struct Premises {
    demands: Vec<Demand>,
    requests: i64,
    running: Ticks,
    polls_keep_up: bool,
    fault_time: FaultTime,
}

/// What refining one master gives.
enum Refined {
    /// The assumptions allow the same requests and faults as last time.
    Unchanged,
    Bounds(MasterBound),
    /// Its busy period outlasts the assumed span, so there are no waits until a round has assumed this one.
    Outlasting {
        token_cycle: Ticks,
        span: Ticks,
    },
}

impl Evaluation<'_> {
    fn by_window(&self, ttr: Ticks, passed: &mut Passed) -> Vec<MasterBound> {
        let system = self.system;
        let hold = |master: usize| {
            let (load, idle_rotation) = (
                &system.loads[master],
                system.quickest_ring.idle_rotation(master),
            );
            Hold::priced(
                load,
                load.longest_source(),
                self.most_targets[master],
                idle_rotation,
            )
        };
        let holds: Vec<Hold> = (0..system.loads.len()).map(hold).collect();
        let mut bounds = Vec::new();
        for master in 0..system.loads.len() {
            if let Some(bound) = passed.covering(master, ttr) {
                bounds.push(bound.clone());
                continue;
            }
            let bound = self.master_by_window(master, &holds);
            if self.effort.goal == Goal::Verdict && !self.fails(master, &bound) {
                passed.record(master, ttr, bound.clone());
            }
            bounds.push(bound);
        }
        bounds
    }

    fn master_by_window(&self, master: usize, holds: &[Hold]) -> MasterBound {
        let (system, give_up, releases) = (self.system, self.give_up(master), self.releases());
        let (load, count) = (
            &system.loads[master],
            system.network.masters[master].high_count(),
        );
        let mut window = Window::new(system, holds, master);
        if count == 0 {
            return MasterBound::uniform(window.token_cycle(), Bound::default(), 0);
        }
        let bound = match system.rules.order {
            QueueOrder::Arrival => {
                fifo::by_window(system, master, &mut window, give_up, self.effort)
            }
            QueueOrder::LatestStart => edf::by_busy_period(load, &mut window, give_up, releases)
                .unwrap_or_else(|| MasterBound::uniform(window.token_cycle(), Bound::NONE, count)),
        };
        self.effort
            .budget
            .spend((window.visits() / VISITS_PER_STEP) as i64);
        bound
    }

    /// The window past which a verdict need not follow a growing backlog.
    fn give_up(&self, master: usize) -> Ticks {
        let network = self.system.network;
        let tolerable = network.masters[master]
            .high()
            .filter_map(|sender| network.wait_to_aim_for(sender));
        let give_up = match (self.effort.goal, self.system.rules.order) {
            (Goal::Tightest | Goal::Tuned | Goal::Untuned, _) => None,
            (Goal::Verdict, QueueOrder::Arrival) => tolerable.min(),
            (Goal::Verdict, QueueOrder::LatestStart) => {
                tolerable.max().map(|wait| wait * EDF_BUSY_DEADLINES)
            }
        };
        give_up.unwrap_or(Ticks::UNBOUNDED)
    }

    fn releases(&self) -> Releases {
        if self.effort.goal.is_tuned() && self.effort.uses(Refinement::Releases) {
            Releases::OneByOne
        } else {
            Releases::ByDemand
        }
    }

    fn fails(&self, master: usize, bound: &MasterBound) -> bool {
        let (system, network) = (self.system, self.system.network);
        network.masters[master]
            .high()
            .zip(&bound.high)
            .any(|(sender, bound)| {
                network.wait_to_aim_for(sender).is_some_and(|most| {
                    bound.wait + system.release(&network.masters[master], sender) > most
                })
            })
    }

    fn refine_all(&mut self, by_window: Vec<MasterBound>) -> Vec<MasterBound> {
        let system = self.system;
        if !self.effort.uses(Refinement::Prices)
            || self.effort.budget.is_spent()
            || system.network.high_count() * by_window.len() > MAX_PRICED
            || system.size() > MAX_WALK_STEPS
            || self.effort.goal == Goal::Untuned && system.size() > LARGE_WALK_STEPS
        {
            return by_window;
        }
        let fails = |master: usize| self.fails(master, &by_window[master]);
        let masters: Vec<usize> = (0..by_window.len())
            .filter(|&master| self.effort.goal != Goal::Verdict || fails(master))
            .collect();

        // 1. Assume. W is always a true assumption; zero gives the tightest bounds, in more rounds.
        let mut assumed = by_window.clone();
        let starts_from_zero = |master: usize| {
            // The search for the safe range has started from zero already wherever that decides a verdict on a DP bus.
            let is_settled = self.effort.goal.is_tuned()
                && !system.network.masters[master].services.is_empty()
                && by_window[master].span.is_bounded();
            system.size() <= LARGE_WALK_STEPS || fails(master) && !is_settled
        };
        for &master in masters.iter().filter(|&&master| starts_from_zero(master)) {
            assumed[master] =
                MasterBound::uniform(Ticks::ZERO, Bound::default(), by_window[master].high.len());
        }
        let mut found = by_window.clone();
        let mut premises: Vec<Option<Premises>> = by_window.iter().map(|_| None).collect();
        for round in 0..ALL_ROUNDS {
            let mut is_confirmed = true;
            for &master in &masters {
                // 2. Work out what follows.
                let longest_span = by_window[master].span;
                let refined = self.refine_busy_period(
                    master,
                    &mut assumed,
                    &mut premises[master],
                    longest_span,
                );
                let Some(bound) = refined.within(&by_window[master]) else {
                    continue;
                };
                found[master] = bound;
                if self.effort.goal == Goal::Verdict && self.fails(master, &found[master]) {
                    return by_window;
                }
                // 3. Confirm, or assume more.
                if raise(&mut assumed[master], &found[master]) {
                    is_confirmed = false;
                    if round >= FREE_ROUNDS {
                        assumed[master] = by_window[master].clone();
                    }
                }
            }
            if is_confirmed {
                return found;
            }
        }
        by_window
    }

    /// `refine`, assuming ever longer spans for a busy period that outlasts them. No other master depends on those.
    fn refine_busy_period(
        &mut self,
        master: usize,
        assumed: &mut [MasterBound],
        last_premises: &mut Option<Premises>,
        longest_span: Ticks,
    ) -> Refined {
        let mut refined = self.refine(master, assumed, last_premises);
        let recounts = if self.system.size() <= LARGE_WALK_STEPS {
            EDF_BUSY_RECOUNTS
        } else {
            0
        };
        for _ in 0..recounts {
            match refined {
                // A longer busy period holds more requests, so the premises change.
                Refined::Outlasting { span, .. } if span < longest_span => {
                    assumed[master].span = span
                }
                _ => break,
            }
            refined = self.refine(master, assumed, last_premises);
        }
        refined
    }

    fn refine(
        &mut self,
        master: usize,
        assumed: &[MasterBound],
        last_premises: &mut Option<Premises>,
    ) -> Refined {
        let system = self.system;
        let (load, of) = (&system.loads[master], &system.network.masters[master]);
        // A slave's wait may begin before the pause between two rounds.
        let span = assumed[master].span
            + if of.has_rounds && system.rules.requeues_slaves() {
                system.rest(of)
            } else {
                Ticks::ZERO
            };
        let backlog = Backlog::of(load, &assumed[master]);
        let premises = Premises {
            demands: system
                .loads
                .iter()
                .zip(assumed)
                .map(|(load, waits)| Demand::within(load, waits, span))
                .collect(),
            requests: match system.rules.order {
                QueueOrder::Arrival => backlog.requests.requests(),
                QueueOrder::LatestStart => load.arrivals(span),
            },
            running: backlog.running,
            polls_keep_up: system.rules.order == QueueOrder::LatestStart
                && edf::polls_keep_up(of, &assumed[master]),
            fault_time: system
                .faults
                .as_ref()
                .map(|faults| faults.within(span))
                .unwrap_or_default(),
        };
        if last_premises.as_ref() == Some(&premises) {
            return Refined::Unchanged;
        }
        let Premises {
            demands,
            requests,
            polls_keep_up,
            fault_time,
            ..
        } = last_premises.insert(premises);
        let releases = self.releases();
        let assumptions = Assumptions {
            system,
            effort: self.effort,
            master,
            demands,
            most_targets: &self.most_targets,
            least_target: self.least_targets[master],
            fault_time: *fault_time,
            steps: if self.effort.goal.is_tuned() {
                TUNING_STEPS / assumed.len()
            } else {
                0
            },
        };

        let count = assumed[master].high.len();
        if !is_affordable(
            &assumptions,
            count as i64,
            requests.saturating_add(fault_time.lost_visits),
        ) {
            return Refined::Bounds(MasterBound::uniform(Ticks::UNBOUNDED, Bound::NONE, count));
        }
        let token_cycle = token_cycle(&assumptions, &mut self.walker);
        if count == 0 {
            return Refined::Bounds(MasterBound::uniform(token_cycle, Bound::default(), 0));
        }
        match system.rules.order {
            QueueOrder::Arrival => {
                let high = fifo::refined(&assumptions, &backlog, token_cycle, &mut self.walker);
                let span = token_cycle.max(longest(high.iter().map(|bound| bound.wait)));
                Refined::Bounds(MasterBound {
                    token_cycle,
                    span,
                    high,
                    low: Vec::new(),
                })
            }
            QueueOrder::LatestStart => {
                let starts =
                    edf::refined_starts(&assumptions, *requests, *polls_keep_up, &mut self.walker);
                let busy = starts[starts.len() - 1].wait;
                match edf::waits(load, &starts, token_cycle, releases) {
                    Some(bounds) => Refined::Bounds(bounds),
                    None if busy > span => Refined::Outlasting {
                        token_cycle,
                        span: busy.max(token_cycle),
                    },
                    None => Refined::Bounds(MasterBound::uniform(token_cycle, Bound::NONE, count)),
                }
            }
        }
    }
}

impl Refined {
    /// The better of this and W; `None` if nothing has changed.
    fn within(self, by_window: &MasterBound) -> Option<MasterBound> {
        match self {
            Self::Unchanged => None,
            // In a tie the refined terms are the truer: W lets a master fill its holding time with nothing to send.
            Self::Bounds(refined) => Some(refined.tighter(by_window)),
            // Once W's span is assumed, no round looks again, so W's waits must stand.
            Self::Outlasting { token_cycle, span } if span >= by_window.span => Some(MasterBound {
                token_cycle: token_cycle.min(by_window.token_cycle),
                ..by_window.clone()
            }),
            // These empty waits never stand: the longer span makes the next round replace them.
            Self::Outlasting { token_cycle, span } => {
                let empty =
                    MasterBound::uniform(token_cycle, Bound::default(), by_window.high.len());
                Some(by_window.tighter(&MasterBound { span, ..empty }))
            }
        }
    }
}

/// Whether a master with `count` streams and slaves may walk the ring for so many visits.
fn is_affordable(assumptions: &Assumptions, count: i64, visits: i64) -> bool {
    // Even on a large ring, every master may walk for two requests of each stream.
    let fair_share =
        (MAX_WALK_STEPS / assumptions.demands.len()).max(assumptions.steps_per_walk(2 * count + 2));
    assumptions.steps_per_walk(visits) <= fair_share
        && visits <= count * REFINED_BACKLOG_PER_STREAM + SPARE_REFINED_BACKLOG
}

fn token_cycle(assumptions: &Assumptions, walker: &mut Walker) -> Ticks {
    let visits = 1 + assumptions.fault_time.lost_visits as usize;
    let cycles = assumptions
        .guesses(visits as i64)
        .into_iter()
        .map(|pricing| {
            walker.worst(
                assumptions.quickest_ring(),
                &pricing.holds,
                assumptions.master,
                None,
                visits,
            )[visits - 1]
                .time
                + pricing.excess()
        });
    cycles.min().unwrap_or(Ticks::UNBOUNDED) + assumptions.fault_time.time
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
