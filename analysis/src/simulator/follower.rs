//! Traffic that tries to keep to a course. It can only choose; the engine keeps it legal.

use super::hooks::{Allowance, Job, Moment, Traffic};
use super::noise::Noise;
use super::queue::Queue;
use super::search::Quarry;
use crate::model::{Course, Cycles, Diagnosis, INSTANT, Leg, Master, Stretch, Ticks, longest};
use std::collections::VecDeque;

/// Where another master ends a visit that overruns its holding time.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overrun {
    /// With the poll that lasts longest past it.
    Longest,
    /// With the last of all its slaves, which makes a diagnosis due again soonest.
    AfterAll,
}

#[derive(Clone, Copy, PartialEq)]
enum Cycle {
    Poll,
    Service(usize),
    /// As many low-priority cycles as it takes.
    Low,
}

/// The cycles of a stretch that are still to be sent.
struct Batch {
    cycles: VecDeque<Cycle>,
    /// When the last of them should start, and end.
    last_start: Ticks,
    until: Ticks,
}

pub(super) struct Follower<'a> {
    quarry: &'a Quarry<'a>,
    course: &'a Course,
    overrun: Overrun,
    /// Per master, its slaves in the order in which they are next polled.
    lists: Vec<VecDeque<usize>>,
    /// Per master, the polls that it has made since its last diagnosis.
    since_diagnosis: Vec<usize>,
    /// The services of the quarry's master that are still to go.
    services: Vec<usize>,
    batches: VecDeque<Batch>,
    /// What the engine has chosen to send next.
    next: Cycle,
    is_tail: bool,
    has_struck: bool,
    /// When the token arrived for the poll after which the wait begins.
    pub opening_arrival: Ticks,
}

/// The quarry's master's slaves in the order of its list.
fn home_list(master: &Master, quarry: usize, course: &Course) -> VecDeque<usize> {
    let mut others: Vec<usize> = (0..master.slaves.len())
        .filter(|&slave| slave != quarry)
        .collect();
    let mut take = |cycle: &Ticks| {
        let place = others
            .iter()
            .position(|&slave| master.slaves[slave].message.cycle == *cycle)?;
        Some(others.remove(place))
    };
    let mut list: VecDeque<usize> = course.ahead.iter().filter_map(&mut take).collect();
    list.push_back(quarry);
    list.rotate_left(course.later_in_list);
    list
}

impl<'a> Follower<'a> {
    /// The quarry must be a slave.
    pub fn new(quarry: &'a Quarry<'a>, course: &'a Course, overrun: Overrun) -> Self {
        let masters = &quarry.setup.network.masters;
        let list = |(index, master): (usize, &Master)| {
            if index == quarry.master {
                return home_list(master, quarry.stream - master.streams.len(), course);
            }
            let mut slaves: Vec<usize> = (0..master.slaves.len()).collect();
            slaves.sort_by_key(|&slave| -master.slaves[slave].message.cycle);
            slaves.into()
        };
        Self {
            quarry,
            course,
            overrun,
            lists: masters.iter().enumerate().map(list).collect(),
            since_diagnosis: masters.iter().map(|master| master.slaves.len()).collect(),
            services: (0..masters[quarry.master].services.len()).collect(),
            batches: VecDeque::new(),
            next: Cycle::Poll,
            is_tail: false,
            has_struck: false,
            opening_arrival: Ticks::UNBOUNDED,
        }
    }

    fn master(&self, at: &Moment) -> &'a Master {
        &self.quarry.setup.network.masters[at.master]
    }

    /// `None` once the course is over. Everything then takes as long as it can.
    fn leg(&self, at: &Moment) -> Option<&'a Leg> {
        self.course.legs.get(at.visit)
    }

    /// The cycle of the poll that is so many after the next.
    fn poll(&self, at: &Moment, after: usize) -> Ticks {
        let list = &self.lists[at.master];
        self.master(at).slaves[list[after % list.len()]]
            .message
            .cycle
    }

    fn plan_visit(&mut self, at: &Moment) {
        self.batches.clear();
        let mut polls = 0;
        for &Stretch { cycles, until } in self.leg(at).iter().flat_map(|leg| &leg.stretches) {
            let cycles = match cycles {
                Cycles::Any(diagnosis) => self.any_cycles(at, diagnosis, until),
                Cycles::Round => {
                    let services = self.services.iter().map(|&service| Cycle::Service(service));
                    let polls = std::iter::repeat_n(Cycle::Poll, self.lists[at.master].len());
                    services.chain(polls).collect()
                }
                Cycles::Opening => {
                    self.opening_arrival = at.arrival;
                    self.opening(at, until)
                }
                Cycles::Ahead {
                    diagnoses,
                    controls,
                    polls: count,
                } => {
                    let mut cycles = self.take_services(at, diagnoses, controls);
                    cycles.extend(std::iter::repeat_n(Cycle::Poll, count));
                    let last_poll = longest((count > 0).then(|| self.poll(at, polls + count - 1)));
                    if matches!(cycles.first(), Some(&Cycle::Service(first)) if self.master(at).services[first].cycle > last_poll)
                    {
                        cycles.rotate_left(1);
                    }
                    cycles
                }
                Cycles::Aside => vec![Cycle::Low],
            };
            polls += cycles.iter().filter(|&&cycle| cycle == Cycle::Poll).count();
            let last = match cycles.last() {
                Some(Cycle::Poll) => self.poll(at, polls - 1),
                Some(&Cycle::Service(service)) => self.master(at).services[service].cycle,
                Some(Cycle::Low) => self.master(at).longest_low_stream(),
                None => continue,
            };
            let last_start = (until - last).min(at.expiry - INSTANT);
            self.batches.push_back(Batch {
                cycles: cycles.into(),
                last_start,
                until,
            });
        }
    }

    /// Services join the polls only if those are too short, and if they can go again in the wait.
    fn opening(&self, at: &Moment, until: Ticks) -> Vec<Cycle> {
        let polls = self.lists[at.master].len() - self.course.later_in_list;
        let longest: Ticks = (0..polls).map(|poll| self.poll(at, poll)).sum();
        let has_services = self.course.later_in_list == 0 && at.arrival + longest < until;
        let services = self
            .services
            .iter()
            .filter(|_| has_services)
            .map(|&service| Cycle::Service(service));
        services
            .chain(std::iter::repeat_n(Cycle::Poll, polls))
            .collect()
    }

    fn take_services(&mut self, at: &Moment, diagnoses: usize, controls: usize) -> Vec<Cycle> {
        let (services, mut wanted) = (&self.master(at).services, [controls, diagnoses]);
        let is_wanted = |service: &mut usize| {
            let wanted = &mut wanted[usize::from(services[*service].attempt().is_some())];
            std::mem::replace(wanted, wanted.saturating_sub(1)) > 0
        };
        self.services
            .extract_if(.., is_wanted)
            .map(Cycle::Service)
            .collect()
    }

    /// Another master's visit.
    fn any_cycles(&self, at: &Moment, diagnosis: Diagnosis, until: Ticks) -> Vec<Cycle> {
        let master = self.master(at);
        let slaves = master.slaves.len();
        let owed = slaves.saturating_sub(self.since_diagnosis[at.master]);
        // The diagnosis is a master's first service.
        if at.arrival >= at.expiry {
            let is_diagnosis = diagnosis != Diagnosis::Nowhere && owed == 0;
            return vec![
                if is_diagnosis {
                    Cycle::Service(0)
                } else {
                    Cycle::Poll
                };
                slaves.min(1)
            ];
        }
        let controls = (0..master.services.len())
            .filter(|&service| master.services[service].attempt().is_none());
        let mut cycles: Vec<Cycle> = controls.map(Cycle::Service).collect();
        let first_poll = cycles.len();
        let overruns =
            self.overrun == Overrun::Longest && until > at.expiry && master.low.is_empty();
        let polls = match diagnosis {
            Diagnosis::Nowhere | Diagnosis::Early if overruns => self.polls_to_overrun(at, until),
            _ => slaves,
        };
        cycles.extend(std::iter::repeat_n(Cycle::Poll, polls));
        if matches!(diagnosis, Diagnosis::Early | Diagnosis::Twice) && owed <= polls {
            cycles.insert(first_poll + owed, Cycle::Service(0));
        }
        let ends_with_diagnosis = matches!(diagnosis, Diagnosis::Last | Diagnosis::Twice);
        cycles.extend(ends_with_diagnosis.then_some(Cycle::Service(0)));
        if !master.low.is_empty() {
            cycles.insert(cycles.len() - usize::from(ends_with_diagnosis), Cycle::Low);
        } else if polls == slaves && at.arrival + self.longest_of(at, &cycles) < until {
            // Broadcasts that trail are not due in the next visit, so they go only if this one needs them.
            let (again, place) = (
                cycles[..first_poll].to_vec(),
                cycles.len() - usize::from(ends_with_diagnosis),
            );
            cycles.splice(place..place, again);
        }
        cycles
    }

    /// How long a visit can last that has every poll, and the services among `cycles`.
    fn longest_of(&self, at: &Moment, cycles: &[Cycle]) -> Ticks {
        let master = self.master(at);
        let services = cycles.iter().map(|&cycle| match cycle {
            Cycle::Service(service) => master.services[service].cycle,
            Cycle::Poll | Cycle::Low => Ticks::ZERO,
        });
        let polls = master.slaves.iter().map(|slave| slave.message.cycle);
        services.chain(polls).sum()
    }

    /// The most polls with which the visit comes nearest to lasting `until` then.
    fn polls_to_overrun(&self, at: &Moment, until: Ticks) -> usize {
        let mut start = at.arrival;
        let ends = (0..self.lists[at.master].len()).map(|poll| {
            let cycle = self.poll(at, poll);
            let end = std::mem::replace(&mut start, at.expiry).min(at.expiry) + cycle;
            start = end;
            (end.min(until), poll + 1)
        });
        ends.max().map_or(0, |(_, polls)| polls)
    }

    fn planned(&self) -> Option<Cycle> {
        self.batches.front()?.cycles.front().copied()
    }

    /// Whether the visit's last cycle is next.
    fn is_closing(&self, at: &Moment) -> bool {
        match self.batches.front() {
            Some(batch) if batch.cycles[0] == Cycle::Low && at.now < batch.last_start => false,
            Some(batch) => self.batches.len() == 1 && batch.cycles.len() == 1,
            None => true,
        }
    }

    /// How long the next cycle should take. It is struck from the plan, with any service that was not due.
    fn take_planned(&mut self, at: &Moment) -> Option<Ticks> {
        let batch = self.batches.front_mut()?;
        let place = batch.cycles.iter().position(|&cycle| cycle == self.next)?;
        batch.cycles.drain(..place);
        if self.next == Cycle::Low && at.now < batch.last_start {
            return Some(batch.last_start - at.now);
        }
        batch.cycles.pop_front();
        let end = match batch.cycles.len() {
            0 => self.batches.pop_front()?.until,
            left => batch.last_start - INSTANT * (left as i64 - 1),
        };
        Some(end - at.now)
    }
}

impl Traffic for Follower<'_> {
    fn first_release(&mut self, master: usize, stream: usize) -> Option<Ticks> {
        let slave = self.quarry.setup.network.masters[master].slave_index(stream)?;
        let list = &self.lists[master];
        let place = list.iter().position(|&other| other == slave)?;
        Some(INSTANT * (place as i64 - list.len() as i64))
    }

    fn next_release(&mut self, _master: usize, _stream: usize, _previous: Ticks) -> Option<Ticks> {
        None
    }

    fn dispatcher_phase(&mut self) -> Ticks {
        Ticks::ZERO
    }

    fn sends_service(&mut self, at: &Moment) -> bool {
        self.leg(at).is_none() || matches!(self.planned(), Some(Cycle::Service(_)))
    }

    fn trails_service(&mut self, at: &Moment) -> bool {
        self.sends_service(at)
    }

    fn joins(&mut self, at: &Moment) -> bool {
        at.visit > self.quarry.master
    }

    fn stops_after_round(&mut self, master: usize) -> bool {
        master == self.quarry.master
    }

    fn takes_service(&mut self, at: &Moment, service: usize) -> bool {
        let is_taken = self.leg(at).is_none() || self.planned() == Some(Cycle::Service(service));
        if is_taken {
            self.next = Cycle::Service(service);
        }
        is_taken
    }

    fn starts_outage(&mut self, at: &Moment) -> bool {
        self.leg(at).is_none_or(|leg| leg.loses_token)
    }

    fn prepare(&mut self, at: &Moment, _queue: &mut Queue, noise: &mut Noise) {
        if at.cycles == 0 {
            self.plan_visit(at);
        }
        (self.next, self.is_tail) = (Cycle::Poll, false);
        let strikes = match self.leg(at) {
            Some(leg) if leg.is_hit => self.is_closing(at),
            _ => at.visit + 1 >= self.course.legs.len(),
        };
        if strikes && !std::mem::replace(&mut self.has_struck, true) {
            noise.arm(at.now);
        }
    }

    fn low(&mut self, at: &Moment, allowance: &Allowance) -> Option<(Job, Ticks)> {
        let leg = self.leg(at);
        if allowance.is_over {
            self.is_tail = true;
            return leg
                .is_none_or(|leg| leg.tail > Ticks::ZERO)
                .then_some((Job::Gap, at.now));
        }
        let is_planned = self
            .batches
            .iter()
            .any(|batch| batch.cycles.contains(&Cycle::Low));
        self.batches
            .retain(|batch| batch.cycles.contains(&Cycle::Low));
        self.next = Cycle::Low;
        let stream =
            self.quarry.setup.longest_low_stream[at.master].filter(|_| allowance.low_cycles > 0);
        let job = stream
            .map(Job::Low)
            .or((allowance.wait > Ticks::ZERO).then_some(Job::Wait))?;
        (is_planned || leg.is_none()).then_some((job, at.now))
    }

    fn length(&mut self, at: &Moment, longest: Ticks, _typical: Ticks) -> Ticks {
        match self.next {
            _ if self.is_tail => return self.leg(at).map_or(longest, |leg| leg.tail.min(longest)),
            Cycle::Poll => {
                self.lists[at.master].rotate_left(1);
                self.since_diagnosis[at.master] += 1;
            }
            Cycle::Service(0) => self.since_diagnosis[at.master] = 0,
            Cycle::Service(_) | Cycle::Low => {}
        }
        let wanted = self
            .leg(at)
            .map_or(longest, |_| self.take_planned(at).unwrap_or_default());
        wanted.max(INSTANT).min(longest)
    }
}
