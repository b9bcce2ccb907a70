//! All runs that have one order of visits and events, as a linear program over the lengths of those.

use super::program::{Program, Variable};
use super::ring::Ring;
use crate::model::{Outage, Ticks, longest};
use std::rc::Rc;

/// Whose time a span is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// From the queue ahead of the slave. It is added to the wait as a whole, so it is no part of the objective.
    Work,
    /// Anything else that the slave's master sends.
    Own,
    Other,
    /// A corrupted attempt.
    Hit,
    /// The tries to reach a master that has vanished.
    Tries,
    Outage,
    Rest,
}

#[derive(Clone, Copy)]
struct Span {
    variable: Variable,
    kind: Kind,
    most: Ticks,
}

/// An instant of the run. Token passes take no variables, only their least and their longest sum up to there.
#[derive(Clone, Copy, Default)]
struct Mark {
    spans: usize,
    least_passes: Ticks,
    passes: Ticks,
}

/// What is known of a visit whatever its master chooses.
#[derive(Clone, Copy)]
struct Visit {
    /// The first span of the visit, and of the rotation that decides its holding time.
    first: usize,
    window: usize,
    /// The most that the two take together if it uses holding time.
    limit: Ticks,
    /// Its length if it does not, and in any case.
    late: Ticks,
    most: Ticks,
}

#[derive(Clone, Copy)]
pub(super) enum Condition {
    AtMost(Variable, Ticks),
    AtLeast(Variable, Ticks),
}

/// A rule that is not linear: one of its two sets of conditions must hold.
pub(super) type Choice = Rc<[Vec<Condition>; 2]>;

#[derive(Clone)]
pub(super) struct Run<'a> {
    ring: &'a Ring,
    pub program: Program,
    pub choices: Vec<Choice>,
    spans: Vec<Span>,
    visits: Vec<Visit>,
    /// The work that visits have taken from the queue, and what their cycles have fallen short of their longest.
    taken: Vec<Variable>,
    now: Mark,
    /// Per master, the token's latest arrival.
    arrivals: Vec<Mark>,
    /// That before the present visit.
    previous: Mark,
    /// Rotations within a rest are not followed, so no holding time is counted from before its end.
    rested: Mark,
    /// The end of the slave's last poll.
    start: Option<Mark>,
    pub had_outage: bool,
}

impl Condition {
    pub fn holds_in(self, program: &Program) -> bool {
        match self {
            Self::AtMost(variable, most) => program.value(variable) <= most,
            Self::AtLeast(variable, least) => program.value(variable) >= least,
        }
    }

    pub fn impose(self, program: &mut Program) {
        match self {
            Self::AtMost(variable, most) => program.at_most(variable, most),
            Self::AtLeast(variable, least) => program.at_least(variable, least),
        }
    }
}

impl<'a> Run<'a> {
    /// The token reaches the slave's master on a ring that has been idle, which allows every master most.
    pub fn new(ring: &'a Ring) -> Self {
        let mut run = Self {
            ring,
            program: Program::new(),
            choices: Vec::new(),
            spans: Vec::new(),
            visits: Vec::new(),
            taken: Vec::new(),
            now: Mark::default(),
            arrivals: vec![Mark::default(); ring.holders.len()],
            previous: Mark::default(),
            rested: Mark::default(),
            start: None,
            had_outage: false,
        };
        for master in (ring.home..ring.holders.len()).chain(0..ring.home) {
            run.arrive(master);
            run.pass(master);
        }
        run
    }

    pub fn arrive(&mut self, master: usize) {
        self.previous = std::mem::replace(&mut self.arrivals[master], self.now);
    }

    pub fn pass(&mut self, master: usize) {
        self.now.least_passes += self.ring.holders[master].least_pass;
        self.now.passes += self.ring.holders[master].pass;
    }

    pub fn start_wait(&mut self) {
        self.start = Some(self.now);
    }

    pub fn is_waiting(&self) -> bool {
        self.start.is_some()
    }

    /// Time passes, up to `most`. `None` if that is no time.
    pub fn spend(&mut self, kind: Kind, most: Ticks) -> Option<Variable> {
        if most <= Ticks::ZERO {
            return None;
        }
        let variable = self
            .program
            .span(most, (self.is_waiting() && kind != Kind::Work).into());
        self.spans.push(Span {
            variable,
            kind,
            most,
        });
        self.now.spans += 1;
        Some(variable)
    }

    /// The present visit takes from the work, for up to `most`. If it `must`, it takes a whole cycle, however short it makes that.
    pub fn take_work(&mut self, most: Ticks, must: bool) -> Option<Variable> {
        let queue = self.ring.queue;
        let work = self.spend(Kind::Work, queue.work.min(most))?;
        self.taken.push(work);
        if must {
            let forgone = self.program.span(queue.shortest_cycle, -1);
            let cycle = self.program.sum([work, forgone]);
            self.program.at_least(cycle, queue.shortest_cycle);
            self.taken.push(forgone);
        }
        let taken = self.program.sum(self.taken.iter().copied());
        self.program.at_most(taken, queue.work);
        Some(work)
    }

    /// The longest that the present visit to `master` can send.
    pub fn longest_visit(&self, master: usize) -> Ticks {
        let holder = self.ring.holders[master];
        holder
            .cap
            .min(holder.free.max(self.ring.last_start + holder.last))
    }

    /// Corrupted attempts in the present visit. Only its end matters to later visits, so they go there.
    pub fn suffer_hits(&mut self, master: usize) -> Option<Variable> {
        self.spend(
            Kind::Hit,
            self.ring.holders[master].hit * self.ring.hits.per_visit,
        )
    }

    pub fn lose_token(&mut self, outage: &Outage) {
        self.had_outage = true;
        if let Some(silence) = self.spend(Kind::Outage, outage.longest) {
            self.program.at_least(silence, outage.shortest);
        }
    }

    /// The token goes round any number of times until it reaches the slave's master within its rest.
    pub fn rest(&mut self) -> Option<Variable> {
        let rest = self.spend(Kind::Rest, self.ring.queue.rest);
        self.rested = self.now;
        rest
    }

    /// Ends the present visit to `master`. Either it keeps to its holding time, which a cycle of `last` may overrun,
    /// or each of `when_late` stays within its time. `hit` is what [`Self::suffer_hits`] gave.
    pub fn keep_holding_time(
        &mut self,
        master: usize,
        last: Ticks,
        when_late: &[(Option<Variable>, Ticks)],
        hit: Option<Variable>,
    ) {
        let ring = self.ring;
        let from = if self.previous.spans < self.rested.spans {
            self.rested
        } else {
            self.previous
        };
        let first = self.arrivals[master].spans;
        let own = self.spans[first..]
            .iter()
            .filter(|span| is_traffic(span.kind));
        let late_length = |span: &Span| {
            let limit = when_late
                .iter()
                .find(|(variable, _)| *variable == Some(span.variable));
            limit.map_or(span.most, |&(_, most)| most.min(span.most))
        };
        let visit = Visit {
            first,
            window: from.spans,
            limit: ring.last_start + last + ring.tail,
            late: own.clone().map(late_length).sum(),
            most: own.map(|span| span.most).sum(),
        };
        self.visits.push(visit);
        if visit.late == visit.most {
            return;
        }
        let window = || {
            self.spans[from.spans..]
                .iter()
                .filter(|span| Some(span.variable) != hit)
        };
        let traffic = window().filter(|span| is_traffic(span.kind));
        let is_all_traffic = traffic.clone().count() == window().count();
        let traffic = self.program.sum(traffic.map(|span| span.variable));
        self.program
            .at_most(traffic, self.most_traffic_since(from.spans));
        let whole = if is_all_traffic {
            traffic
        } else {
            self.program.sum(window().map(|span| span.variable))
        };

        let passes = self.now.least_passes - from.least_passes;
        let holder = ring.holders[master];
        let mut early = vec![Condition::AtMost(whole, visit.limit - passes)];
        if ring.hits.at_the_end < ring.hits.per_visit {
            // Corrupted attempts before the last cycle take their time out of the holding time.
            let spans = self.spans[from.spans..].iter();
            let with_hits = self.program.sum(spans.map(|span| span.variable));
            let overrun = holder.hit * ring.hits.at_the_end;
            early.push(Condition::AtMost(with_hits, visit.limit - passes + overrun));
        }
        let free_hit = (hit, holder.free_hit * ring.hits.at_the_end);
        let late = when_late.iter().chain([&free_hit]);
        let late = late.filter_map(|&(variable, most)| Some(Condition::AtMost(variable?, most)));
        self.choices.push(Rc::new([early, late.collect()]));
    }

    /// What holds whichever visits use holding time: up to the last that does, its limit, and from there the late lengths.
    fn most_traffic_since(&self, first_span: usize) -> Ticks {
        let visits = self.visits.iter().filter(|visit| visit.first >= first_span);
        visits.fold(Ticks::ZERO, |before, visit| {
            let in_any_case = before + visit.most;
            if visit.window <= first_span {
                visit.limit.max(before + visit.late).min(in_any_case)
            } else {
                in_any_case
            }
        })
    }

    /// That the present visit to the slave's master has used up its holding time.
    pub fn has_used_up(&mut self) -> Condition {
        let window = self.spans[self.previous.spans..].iter();
        let window = self.program.sum(window.map(|span| span.variable));
        Condition::AtLeast(
            window,
            self.ring.used_up - (self.now.passes - self.previous.passes),
        )
    }

    /// Limits the sum of `variables`, unless their own limits do.
    pub fn limit(&mut self, variables: impl Fn(Variable, Kind) -> bool, most: Ticks) {
        let spans = self
            .spans
            .iter()
            .filter(|span| variables(span.variable, span.kind));
        if spans.clone().map(|span| span.most).sum::<Ticks>() > most {
            let sum = self.program.sum(spans.map(|span| span.variable));
            self.program.at_most(sum, most);
        }
    }

    /// What a run has only once.
    pub fn limit_faults(&mut self) {
        let ring = self.ring;
        let worst_hit = longest(ring.holders.iter().map(|holder| holder.hit));
        self.limit(|_, kind| kind == Kind::Hit, worst_hit * ring.hits.in_all);
        if let Some(outage) = &ring.outage {
            self.limit(|_, kind| kind == Kind::Tries, outage.vain_tries);
        }
    }

    /// The token passes of the wait so far.
    pub fn passes(&self) -> Ticks {
        self.now.passes - self.start.unwrap_or(self.now).passes
    }

    /// Each place where a corrupted attempt can strike, if there is only one such attempt.
    pub fn places_of_lone_hit(&self) -> Vec<Variable> {
        let hits = self
            .spans
            .iter()
            .filter(|span| span.kind == Kind::Hit && self.ring.hits.in_all == 1);
        hits.map(|span| span.variable).collect()
    }

    /// The spans of the wait so far.
    pub fn waited(&self) -> Vec<(Variable, Kind)> {
        let spans = &self.spans[self.start.unwrap_or(self.now).spans..];
        spans
            .iter()
            .map(|span| (span.variable, span.kind))
            .collect()
    }
}

fn is_traffic(kind: Kind) -> bool {
    matches!(kind, Kind::Work | Kind::Own | Kind::Other)
}
