//! Plots a course for the simulator: the longest of the runs in which every master does only what it certainly can.

use super::all_runs::{hit_cost, lone_diagnosis, polling, rest};
use super::home::{Home, Polling, Runs};
use super::journal::{Entry, Span, Timed};
use super::ring::Tour;
use super::search::Explored;

use super::supply::{Neighbour, Supply};
use super::work::Work;
use crate::bounds::limits::{COURSE_LEEWAYS, COURSE_WORK};
use crate::bounds::{Budget, System};
use crate::model::{Course, Cycles, INSTANT, Leg, Master, Outage, Stretch, Ticks, longest};

/// One guess at how unequal slaves are best arranged.
#[derive(Clone, Copy, PartialEq)]
struct Arrangement {
    longest_first: bool,
    /// Which of another master's polls, in quarters of the way from its shortest, stands for the one that is next.
    quarter: usize,
    leeway: Ticks,
    /// Whether a whole round goes before the one in which the wait begins.
    warms_up: bool,
}

struct Plotter<'a> {
    system: &'a System<'a>,
    ttr: Ticks,
    home: usize,
    own: Ticks,
    has_faults: bool,
}

/// Courses in which a slave with the cycle `own` waits long, likeliest first. Each takes some tens of milliseconds.
pub(crate) fn courses<'a>(
    system: &'a System<'a>,
    ttr: Ticks,
    home: usize,
    own: Ticks,
    has_faults: bool,
) -> impl Iterator<Item = Course> + 'a {
    let masters = &system.network.masters;
    let plotter = Plotter {
        system,
        ttr,
        home,
        own,
        has_faults,
    };
    let differ = |polls: Vec<Ticks>| polls.first() != polls.last();
    let orders: &[bool] = if differ(plotter.rivals()) {
        &[false, true]
    } else {
        &[false]
    };
    let others_differ =
        (0..masters.len()).any(|master| master != home && differ(sorted_polls(&masters[master])));
    let quarters: &[usize] = if others_differ { &[4, 2, 0] } else { &[4] };
    let can_warm_up =
        masters[home].has_rounds && masters.len() > 1 && rest(system, home) == Ticks::ZERO;
    let warm_ups: &[bool] = if can_warm_up {
        &[true, false]
    } else {
        &[false]
    };
    let mut arrangements = Vec::new();
    for leeway in COURSE_LEEWAYS.map(|parts| ttr.part(parts)) {
        for &quarter in quarters {
            for &longest_first in orders {
                arrangements.extend(warm_ups.iter().map(|&warms_up| Arrangement {
                    longest_first,
                    quarter,
                    leeway,
                    warms_up,
                }));
            }
        }
    }
    let applies = super::applies(system, home);
    arrangements
        .into_iter()
        .filter(move |_| applies)
        .filter_map(move |arrangement| plotter.plot(arrangement))
}

fn sorted_polls(master: &Master) -> Vec<Ticks> {
    let mut polls: Vec<Ticks> = master
        .slaves
        .iter()
        .map(|slave| slave.message.cycle)
        .collect();
    polls.sort_unstable();
    polls
}

/// Its diagnoses or its broadcasts.
fn services(master: &Master, are_answered: bool) -> Vec<Ticks> {
    let services = master
        .services
        .iter()
        .filter(|service| service.attempt().is_some() == are_answered);
    services.map(|service| service.cycle).collect()
}

impl Plotter<'_> {
    fn master(&self) -> &Master {
        &self.system.network.masters[self.home]
    }

    /// The other slaves' polls, shortest first.
    fn rivals(&self) -> Vec<Ticks> {
        let mut polls = sorted_polls(self.master());
        if let Some(place) = polls.iter().position(|&poll| poll == self.own) {
            polls.remove(place);
        }
        polls
    }

    fn plot(&self, arrangement: Arrangement) -> Option<Course> {
        let mut polls = self.rivals();
        if arrangement.longest_first {
            polls.reverse();
        }
        let hit = |cycle: Ticks| hit_cost(self.system, self.home, cycle);
        let lists = vec![
            services(self.master(), true),
            services(self.master(), false),
            polls.clone(),
        ];
        let home = self.home(Work::listed(lists), arrangement, &hit);
        // A course is no bound, so it takes nothing from the budget of an analysis.
        let budget = &Budget::default();
        let longest = Explored::of(home, budget, COURSE_WORK, arrangement.leeway)?
            .retrace(budget, self.own)?;
        Some(course_of(&longest.run, polls))
    }

    fn home<'a>(
        &'a self,
        work: Work,
        arrangement: Arrangement,
        hit: &'a dyn Fn(Ticks) -> Ticks,
    ) -> Home<'a> {
        let (system, network, master) = (self.system, self.system.network, self.master());
        // A cycle takes an instant at least, so a visit that should take no time is late by a few.
        let cycles: usize = network
            .masters
            .iter()
            .map(|master| master.high_count() + master.services.len() + 2)
            .sum();
        let margin = INSTANT * 2 * cycles as i64;
        let outage = network.outage.as_ref();
        let tour = Tour {
            ring: &system.ring,
            home: self.home,
            last_start: self.ttr - margin,
            used_up: self.ttr + margin,
            neighbours: (0..network.masters.len())
                .map(|master| self.neighbour(master, arrangement))
                .collect(),
            hits: u8::from(self.has_faults && system.faults.is_some()),
            takes_full_times: true,
            outage: outage.map(|outage| Outage {
                shortest: outage.longest,
                vain_tries: Ticks::ZERO,
                ..outage.clone()
            }),
            vanishing: outage.and_then(Outage::vanishing),
        };
        let rest = rest(system, self.home);
        // A minimum interval runs from the start of a poll, so that is best kept short.
        let is_brief = rest > Ticks::ZERO && polling(master) == Polling::Continuous;
        // A service in the opening is due again once every slave has been polled after it.
        let services = master
            .services
            .iter()
            .map(|service| service.cycle)
            .filter(|_| !master.has_rounds);
        // After an earlier round, the opening need not be long, and leaves slaves to end its own round later.
        let mut before_slave = self.rivals();
        if arrangement.warms_up {
            before_slave.truncate(before_slave.len() / 2);
        }
        let poll = if is_brief { Ticks::ZERO } else { self.own };
        Home {
            tour,
            work,
            runs: Runs::Playable,
            polling: polling(master),
            rest: (rest - margin).max(Ticks::ZERO),
            earlier_round: if arrangement.warms_up {
                master.service_load() + sorted_polls(master).into_iter().sum()
            } else {
                Ticks::ZERO
            },
            opening: Supply {
                free: poll,
                last: poll,
                cap: poll + before_slave.into_iter().chain(services).sum(),
            },
            longest_poll: longest(sorted_polls(master)),
            longest_service: longest(master.services.iter().map(|service| service.cycle)),
            aside: self.aside(),
            hit,
        }
    }

    /// A master that has no low-priority traffic can still keep the token for its minimum slave interval.
    fn aside(&self) -> Supply {
        let (low, bus) = (self.low_traffic(self.home), &self.system.network.bus);
        if low.cap > Ticks::ZERO || bus.gap_cycle == Ticks::ZERO {
            return low;
        }
        Supply {
            cap: self.master().token_wait(bus),
            ..Supply::default()
        }
    }

    fn low_traffic(&self, master: usize) -> Supply {
        let master = &self.system.network.masters[master];
        let capped = master
            .capped_low_load()
            .filter(|_| self.system.rules.caps_low_traffic() || master.low.is_empty());
        Supply {
            free: Ticks::ZERO,
            last: master.longest_low_stream(),
            cap: capped.unwrap_or_else(|| master.most_low_traffic()),
        }
    }

    fn neighbour(&self, index: usize, arrangement: Arrangement) -> Neighbour {
        let master = &self.system.network.masters[index];
        let (polls, low) = (sorted_polls(master), self.low_traffic(index));
        let poll = longest(
            polls
                .get(polls.len().saturating_sub(1) * arrangement.quarter / 4)
                .copied(),
        );
        // Broadcasts can go before the polls and again after them.
        let broadcasts: Ticks = services(master, false).into_iter().sum();
        let cycles = broadcasts * 2 + polls.into_iter().sum();
        let supply = Supply {
            free: poll,
            last: if low.cap > Ticks::ZERO {
                low.last
            } else {
                poll
            },
            cap: low.cap + cycles,
        };
        Neighbour::new(supply, lone_diagnosis(master), |cycle| {
            hit_cost(self.system, index, cycle)
        })
    }
}

/// `polls` are in the order in which the run takes them.
fn course_of(run: &[Timed], mut polls: Vec<Ticks>) -> Course {
    let run = &run[run
        .iter()
        .position(|timed| matches!(timed.entry, Entry::Arrival))
        .unwrap_or_default()..];
    let zero = longest(run.first().map(|timed| -timed.start));
    let (mut legs, mut polled, mut later_in_list) = (Vec::<Leg>::new(), 0, 0);
    for timed in run {
        match (timed.entry, legs.last_mut()) {
            (Entry::Arrival, _) => legs.push(Leg::default()),
            (Entry::EndOfList, _) => later_in_list = polled,
            (
                Entry::Advance {
                    span: Span::Cycles(cycles),
                    ..
                },
                Some(leg),
            ) => {
                leg.stretches.push(Stretch {
                    cycles,
                    until: zero + timed.end,
                });
                if let Cycles::Ahead { polls: count, .. } = cycles {
                    // The longest goes last, where it can overrun the holding time.
                    polls[polled..polled + count].sort_unstable();
                    polled += count;
                }
            }
            (
                Entry::Advance {
                    span: Span::Retries,
                    ..
                },
                Some(leg),
            ) => leg.is_hit = true,
            (
                Entry::Advance {
                    span: Span::Tail, ..
                },
                Some(leg),
            ) => leg.tail = timed.end - timed.start,
            (
                Entry::Advance {
                    span: Span::Outage, ..
                },
                Some(leg),
            ) => leg.loses_token = true,
            _ => {}
        }
    }
    // The last visit takes all the time that it can.
    legs.pop();
    Course {
        ahead: polls,
        later_in_list,
        legs,
    }
}
