//! One master's dispatcher (IM 3.3). It runs on a clock of its own, whatever the token does.
//!
//! Each run hands the bus DPH, DPL and IPH, each within its allocation, and fills what is left of T_MA with
//! DP and IP best effort in turn. Unless it holds all traffic, it hands over only IPH.

use super::fragments::Fragments;
use super::hooks::{Job, Observer, Traffic};
use super::queue::{Queue, Request};
use super::setup::Setup;
use crate::model::{LowStream, Master, Rules, Ticks};
use std::collections::VecDeque;

/// The most cycles that `low_per_visit` can ask for. It bounds memory when tiny cycles fill a long allocation.
const MAX_HANDED: usize = 10_000;

/// The dispatcher's five queues, in the order in which it serves them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Class {
    Dph,
    Dpl,
    Iph,
    DpBestEffort,
    IpBestEffort,
}

impl Class {
    pub const COUNT: usize = 5;

    pub fn of_low(stream: &LowStream, rules: Rules) -> Self {
        match stream.deadline {
            Some(_) if rules.caps_low_traffic() => Self::Dpl,
            _ if stream.is_ip => Self::IpBestEffort,
            _ => Self::DpBestEffort,
        }
    }
}

/// Which best-effort queue is next. One that has to pass keeps its turn, so neither can starve the other.
#[derive(Clone, Copy, Default)]
pub(super) struct BestEffortTurn {
    ip_is_next: bool,
}

impl BestEffortTurn {
    pub fn take<T>(&mut self, mut from: impl FnMut(Class) -> Option<T>) -> Option<T> {
        [self.ip_is_next, !self.ip_is_next]
            .into_iter()
            .find_map(|is_ip| {
                let taken = from(if is_ip {
                    Class::IpBestEffort
                } else {
                    Class::DpBestEffort
                })?;
                self.ip_is_next = !is_ip;
                Some(taken)
            })
    }
}

/// Low-priority requests that the bus has been handed and has not sent: each with its release, oldest first.
#[derive(Default)]
struct Handed {
    requests: VecDeque<(Ticks, usize)>,
    load: Ticks,
}

pub(super) struct Dispatcher<'a> {
    master: &'a Master,
    index: usize,
    cycle: Ticks,
    /// Unbounded unless it holds all traffic.
    next_run: Ticks,
    /// T_DPL and T_MA
    dpl_allocation: Ticks,
    allocation: Ticks,
    turn: BestEffortTurn,
    dph: VecDeque<Request>,
    dpl: Handed,
    iph: Option<Fragments<'a>>,
    best_effort: Handed,
}

impl<'a> Dispatcher<'a> {
    /// `None` for a master that needs none. `phase` gives the time of its first run.
    pub fn of(setup: &'a Setup<'a>, index: usize, phase: impl FnOnce() -> Ticks) -> Option<Self> {
        let (master, schedule) = (&setup.network.masters[index], setup.schedules[index]);
        let holds_all_traffic = setup.rules.hold().is_some();
        let (cycle, phase) =
            (holds_all_traffic || schedule.is_some()).then(|| (setup.dispatcher_cycle, phase()))?;
        let iph_allocation = schedule
            .map(|schedule| schedule.peak_us.ticks())
            .unwrap_or_default();
        Some(Self {
            master,
            index,
            cycle,
            next_run: if holds_all_traffic {
                phase
            } else {
                Ticks::UNBOUNDED
            },
            dpl_allocation: master.dpl_allocation(),
            allocation: master.high_load() + master.low_allocation() + iph_allocation,
            turn: BestEffortTurn::default(),
            dph: VecDeque::new(),
            dpl: Handed::default(),
            iph: schedule.map(|schedule| Fragments::new(&master.flows, schedule, cycle, phase)),
            best_effort: Handed::default(),
        })
    }

    pub fn holds_all_traffic(&self) -> bool {
        self.next_run != Ticks::UNBOUNDED
    }

    /// Does the oldest piece of work that is due by `now`, and returns the steps that it took.
    pub fn run_once(
        &mut self,
        now: Ticks,
        requests: &mut Queue,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
    ) -> Option<u64> {
        // The fragments of a run come first, since its best effort gets what they leave.
        if let Some(iph) = &mut self.iph
            && iph.refill(now.min(self.next_run), |time, wanted| {
                traffic.fragments_offered(time, wanted)
            })
        {
            observer.dispatched(self.index, iph.batch_time, Class::Iph, iph.load());
            return Some(2 + self.master.flows.len() as u64 / 4);
        }
        (self.next_run <= now).then(|| self.hand_over_streams(requests, traffic, observer))
    }

    /// What the bus has not yet sent of earlier runs counts against this run's allocations.
    fn hand_over_streams(
        &mut self,
        requests: &mut Queue,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
    ) -> u64 {
        let (master, index, time) = (self.master, self.index, self.next_run);
        self.next_run += self.cycle;

        // The queue shows one request of each stream and slave, which is what T_DPH allows.
        let dph_load = |dph: &VecDeque<Request>| {
            dph.iter()
                .map(|request| master.high_at(request.stream).cycle())
                .sum()
        };
        let unsent: Ticks = dph_load(&self.dph);
        self.dph.extend(std::iter::from_fn(|| requests.pop(time)));
        let dph: Ticks = dph_load(&self.dph);
        observer.dispatched(index, time, Class::Dph, dph - unsent);

        let mut work = 1 + self.dph.len() as u64 / 4;
        let mut hand_over = |class: Class, handed: &mut Handed, allocation: Ticks| {
            let room = if handed.requests.len() < MAX_HANDED {
                allocation - handed.load
            } else {
                Ticks::ZERO
            };
            let (Job::Low(stream), released) = traffic.take_low(index, class, time, room)? else {
                return None;
            };
            handed.requests.push_back((released, stream));
            handed.load += master.low[stream].message.cycle;
            observer.dispatched(index, time, class, master.low[stream].message.cycle);
            work += 1;
            Some(())
        };
        while hand_over(Class::Dpl, &mut self.dpl, self.dpl_allocation).is_some() {}

        let iph = match &self.iph {
            // A backlog of fragments leaves nothing for best effort.
            Some(iph) if iph.batch_time < time => self.allocation,
            iph => iph.as_ref().map(Fragments::load).unwrap_or_default(),
        };
        // Services go with the polls, so their time is never free.
        let services: Ticks = master.services.iter().map(|service| service.cycle).sum();
        let left = self.allocation - services - dph - self.dpl.load - iph;
        while self
            .turn
            .take(|class| hand_over(class, &mut self.best_effort, left))
            .is_some()
        {}
        work
    }

    pub fn next_high(&mut self) -> Option<Request> {
        self.dph.pop_front()
    }

    /// Undoes `next_high`.
    pub fn put_back(&mut self, request: Request) {
        self.dph.push_front(request);
    }

    pub fn next_low(&self) -> Option<Job> {
        let first = |handed: &Handed| handed.requests.front().map(|&(_, stream)| Job::Low(stream));
        first(&self.dpl)
            .or_else(|| self.iph.as_ref()?.next_flow().map(Job::Fragment))
            .or_else(|| first(&self.best_effort))
    }

    /// Removes what `next_low` shows, and returns since when it has waited.
    pub fn take_low(&mut self) -> Option<Ticks> {
        let handed = match self.iph.as_mut().filter(|iph| iph.next_flow().is_some()) {
            _ if !self.dpl.requests.is_empty() => &mut self.dpl,
            Some(iph) => {
                iph.take();
                return Some(iph.batch_time);
            }
            None => &mut self.best_effort,
        };
        let (released, stream) = handed.requests.pop_front()?;
        handed.load = handed.load - self.master.low[stream].message.cycle;
        Some(released)
    }

    pub fn unsent_high(&self) -> impl Iterator<Item = Request> {
        self.dph.iter().copied()
    }

    pub fn unsent_dpl(&self) -> impl Iterator<Item = (Ticks, usize)> {
        self.dpl.requests.iter().copied()
    }

    pub fn overdue_fragments(&self, now: Ticks) -> Vec<u64> {
        self.iph
            .as_ref()
            .map(|iph| iph.overdue(now))
            .unwrap_or_default()
    }
}
