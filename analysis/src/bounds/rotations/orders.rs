//! Follows every order of visits and events from one poll of a slave to its next.

use super::endings::{Ending, Endings};
use super::program::{MAX_SPANS, Variable};
use super::ring::Ring;
use super::run::{Choice, Condition, Kind, Run};
use crate::model::Ticks;

/// The most spans that one rotation adds, for each master.
const SPANS_PER_VISIT: usize = 8;

/// Where the slave's master is in its list.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// The next visit polls the slave, and the wait begins.
    Before,
    /// It finishes the round that polled the slave. The span is what it sent of that round up to the poll.
    Finishing(Option<Variable>),
    /// It polls for as long as it has holding time.
    Due,
}

#[derive(Clone, Copy)]
struct Progress {
    phase: Phase,
    visits: i64,
    /// Each visit that has work sends at least one.
    cycles_left: i64,
}

pub(super) struct Orders<'a> {
    pub ring: &'a Ring,
    pub endings: Endings,
    pub work: i64,
    pub most_work: i64,
}

impl<'a> Orders<'a> {
    /// `None` once its work is spent. One rotation with any traffic covers any past.
    pub fn follow_all(&mut self) -> Option<()> {
        let progress = Progress {
            phase: Phase::Before,
            visits: 0,
            cycles_left: self.ring.queue.cycles,
        };
        self.visit_any(Run::new(self.ring), self.ring.home, progress)
    }

    fn hand_to(&mut self, run: Run<'a>, master: usize, progress: Progress) -> Option<()> {
        if master == self.ring.home {
            self.arrive_home(run, progress)
        } else {
            self.visit_any(run, master, progress)
        }
    }

    /// A visit of which nothing is known but the master's limits.
    fn visit_any(&mut self, mut run: Run<'a>, master: usize, progress: Progress) -> Option<()> {
        let (ring, holder) = (self.ring, self.ring.holders[master]);
        let outage = ring
            .outage
            .as_ref()
            .filter(|outage| outage.vanishing() == Some(master));
        run.arrive(master);
        if outage.is_none() || !run.had_outage {
            let sent = run.spend(Kind::Other, run.longest_visit(master) + ring.tail);
            let hit = run.suffer_hits(master);
            run.keep_holding_time(master, holder.last, &[(sent, holder.free + ring.tail)], hit);
        }
        // It may have vanished before the wait began, so the tries to reach it can come at any time.
        run.spend(
            Kind::Tries,
            outage.map_or(Ticks::ZERO, |outage| outage.vain_tries),
        );
        self.leave(run, master, progress)
    }

    fn leave(&mut self, mut run: Run<'a>, master: usize, progress: Progress) -> Option<()> {
        let outage = self
            .ring
            .outage
            .as_ref()
            .filter(|outage| outage.holders.contains(&master));
        if let Some(outage) = outage.filter(|_| !run.had_outage) {
            let mut lost = run.clone();
            lost.lose_token(outage);
            self.hand_to(lost, 0, progress)?;
        }
        run.pass(master);
        self.hand_to(run, (master + 1) % self.ring.holders.len(), progress)
    }

    fn arrive_home(&mut self, mut run: Run<'a>, progress: Progress) -> Option<()> {
        run.arrive(self.ring.home);
        run.limit_faults();
        if self.bound(&mut run)?.is_none() {
            return Some(());
        }
        if progress.phase == Phase::Before {
            // Its opening runs up to the end of the slave's poll.
            let opening = run.spend(Kind::Own, run.longest_visit(self.ring.home));
            run.start_wait();
            return self.send_work(
                run,
                Progress {
                    phase: Phase::Finishing(opening),
                    ..progress
                },
                opening,
            );
        }
        let progress = Progress {
            visits: progress.visits + 1,
            ..progress
        };
        if progress.phase == Phase::Due {
            self.end(run.clone(), progress.visits)?;
        }
        if progress.cycles_left == 0 {
            return Some(());
        }
        self.send_work(
            run,
            Progress {
                cycles_left: progress.cycles_left - 1,
                ..progress
            },
            None,
        )
    }

    /// A visit leaves the slave waiting only by using up its holding time, or at the end of a round.
    /// `opening` is what this visit sent before the wait began.
    fn send_work(
        &mut self,
        mut run: Run<'a>,
        progress: Progress,
        opening: Option<Variable>,
    ) -> Option<()> {
        let (ring, queue) = (self.ring, self.ring.queue);
        let work = run.take_work(run.longest_visit(ring.home), opening.is_none());
        // Without holding time the visit has one cycle: the slave's poll, or one of the work.
        let free = if opening.is_some() {
            Ticks::ZERO
        } else {
            queue.longest_cycle
        };
        let when_late = vec![(opening, queue.longest_cycle), (work, free)];
        let hit = run.suffer_hits(ring.home);
        if let Phase::Finishing(round_so_far) = progress.phase {
            let is_of_round = |variable, kind| kind == Kind::Work || Some(variable) == round_so_far;
            run.limit(is_of_round, ring.holders[ring.home].cap);
            self.end_round(
                run.clone(),
                Progress {
                    phase: Phase::Due,
                    ..progress
                },
                &when_late,
                hit,
            )?;
            if !queue.stops_later {
                return Some(());
            }
        }
        run.has_used_up().impose(&mut run.program);
        run.spend(Kind::Own, ring.tail);
        run.keep_holding_time(ring.home, queue.longest_cycle, &when_late, hit);
        self.leave(run, ring.home, progress)
    }

    fn end_round(
        &mut self,
        mut run: Run<'a>,
        progress: Progress,
        when_late: &[(Option<Variable>, Ticks)],
        hit: Option<Variable>,
    ) -> Option<()> {
        let (ring, queue) = (self.ring, self.ring.queue);
        let last = ring.holders[ring.home].last;
        if queue.rest > Ticks::ZERO {
            let mut resting = run.clone();
            resting.keep_holding_time(ring.home, last, when_late, hit);
            self.arrive_in_rest(resting, progress)?;
        }
        let aside = run.spend(
            Kind::Own,
            queue.aside.min(run.longest_visit(ring.home)) + ring.tail,
        );
        let when_late = [when_late, &[(aside, ring.tail)]].concat();
        run.keep_holding_time(ring.home, last, &when_late, hit);
        self.leave(run, ring.home, progress)
    }

    /// The last visit that begins before the slave is due. It sends other traffic, and may then go on to the slaves.
    fn arrive_in_rest(&mut self, mut run: Run<'a>, progress: Progress) -> Option<()> {
        let (ring, queue) = (self.ring, self.ring.queue);
        let progress = Progress {
            visits: progress.visits + 1,
            ..progress
        };
        let longest_visit = run.longest_visit(ring.home);
        let rest = run.rest();
        run.arrive(ring.home);
        // Polls that are made before this slave is due take their time out of the rest.
        let filling = queue.aside + queue.work;
        let aside = run.spend(Kind::Own, filling.min(longest_visit));
        run.limit(
            |variable, _| [rest, aside].contains(&Some(variable)),
            queue.rest + queue.longest_aside,
        );
        self.end(run.clone(), progress.visits)?;

        let work = run.take_work(longest_visit, false);
        let hit = run.suffer_hits(ring.home);
        if let Some(work) = work {
            // A cycle that began before the slave was due needs no excuse.
            let choice = Choice::new([
                vec![Condition::AtMost(work, queue.longest_cycle)],
                vec![run.has_used_up()],
            ]);
            run.choices.push(choice);
        }
        run.spend(Kind::Own, ring.tail);
        let when_late = [(aside, queue.free_aside), (work, queue.longest_cycle)];
        run.keep_holding_time(ring.home, ring.holders[ring.home].last, &when_late, hit);
        self.leave(run, ring.home, progress)
    }

    /// The present visit polls the slave, after all the work that is left.
    fn end(&mut self, mut run: Run<'a>, visits: i64) -> Option<()> {
        if run.suffer_hits(self.ring.home).is_some() {
            run.limit_faults();
        }
        if let Some(bound) = self.bound(&mut run)? {
            self.endings.add(bound, || Ending::of(run, visits));
        }
        Some(())
    }

    /// The longest wait so far, less the work; within that, `None` if no run has this order.
    fn bound(&mut self, run: &mut Run) -> Option<Option<Ticks>> {
        let spans = run.program.spans();
        // Copying the run and adding a rotation to it take about as long as that many weights.
        self.work += (spans * spans) as i64;
        if self.work > self.most_work
            || spans + 2 * SPANS_PER_VISIT * self.ring.holders.len() > MAX_SPANS
        {
            return None;
        }
        Some(
            run.program
                .maximum(&mut self.work)
                .map(|time| time + run.passes()),
        )
    }
}
