//! Every run of tiny DP rings in whole time units, by a state search that shares no code with the library.
//!
//! T_TR is just over a whole number, and a cycle may take no time, so the search reaches the limits that real runs only approach.

use crate::analysed;
use crate::generate::Dice;
use crate::soundness::seeds;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};

/// One unit is 100 bit times at 1 Mbit/s.
const UNIT_NS: i64 = 100_000;
const MAX_STATES: usize = 250_000;
const MAX_SLAVES: usize = 7;

#[derive(Default)]
struct Station {
    polls: Vec<u8>,
    /// Its diagnosis, its Global_Control and perhaps its parameter broadcast, in whole units that are rounded down.
    services: Vec<u8>,
    low_cycle: u8,
    stops_after_round: bool,
    /// Whether the plan says which kind it is.
    is_stated: bool,
}

struct Tiny {
    ttr: u8,
    min_interval: u8,
    has_fault: bool,
    has_broadcast: bool,
    /// A GAP poll, which may go early or late, and each status request of a master that waits.
    gap_cycle: u8,
    diagnosis_bytes: u8,
    stations: Vec<Station>,
}

fn tiny(seed: u64) -> Tiny {
    let mut dice = Dice::new(seed);
    let min_interval = dice.pick(&[0, 0, 0, 5, 9]);
    let diagnosis_bytes = dice.pick(&[13, 31]);
    let has_second_plc = min_interval == 0 && dice.chance(35);
    let (has_broadcast, gap_cycle) = (dice.chance(25), u8::from(dice.chance(35)));
    let most_slaves = if min_interval > 0 || has_second_plc {
        3
    } else {
        MAX_SLAVES as u64
    };
    let plc = |dice: &mut Dice| {
        let longest = dice.roll(1, 3);
        let shortest = dice.pick(&[1, longest]);
        let polls: Vec<u8> = (0..dice.roll(1, most_slaves))
            .map(|_| dice.roll(shortest, longest) as u8)
            .collect();
        let tsdr = polls.iter().max().unwrap() - 1;
        let diagnosis = ((265 + 11 * u32::from(diagnosis_bytes)) / 100) as u8 + tsdr;
        let mut services = vec![diagnosis, 1 + tsdr];
        services.extend(has_broadcast.then_some(8 + tsdr));
        Station {
            services,
            polls,
            low_cycle: dice.pick(&[0, 0, 0, 2]),
            stops_after_round: dice.chance(40),
            is_stated: dice.chance(70),
        }
    };
    let mut stations = vec![plc(&mut dice)];
    stations.extend(has_second_plc.then(|| plc(&mut dice)));
    let panel = Station {
        low_cycle: dice.roll(1, 5) as u8,
        ..Station::default()
    };
    stations.insert(dice.roll(1, stations.len() as u64) as usize, panel);
    Tiny {
        ttr: dice.roll(3, if has_second_plc { 12 } else { 20 }) as u8,
        min_interval,
        has_fault: dice.chance(25),
        has_broadcast,
        gap_cycle,
        diagnosis_bytes,
        stations,
    }
}

fn plan(tiny: &Tiny) -> Value {
    let units = |count: u8| format!("{} tbit", u32::from(count) * 100);
    let master = |(index, station): (usize, &Station)| {
        let slave = |(at, &cycle): (usize, &u8)| json!({"address": 10 + index * 10 + at, "max_tsdr": units(cycle - 1), "diagnosis_bytes": tiny.diagnosis_bytes});
        let low = (station.low_cycle > 0)
            .then(|| json!({"name": "low", "priority": "low", "cycle": units(station.low_cycle)}));
        let slaves: Vec<Value> = station.polls.iter().enumerate().map(slave).collect();
        json!({"address": index, "slaves": slaves, "streams": Vec::from_iter(low), "stops_after_round": station.is_stated.then_some(station.stops_after_round)})
    };
    let bus = json!({
        "baud": 1_000_000, "idle_time": "23 tbit", "min_tsdr": "0 tbit", "max_tsdr": "0 tbit", "gap_cycle": units(tiny.gap_cycle), "max_retries": u8::from(tiny.has_fault),
        "min_slave_interval": units(tiny.min_interval), "ring_latency": units(tiny.stations.len() as u8), "ttr": format!("{} ns", i64::from(tiny.ttr) * UNIT_NS + 1),
        "slot_time": "100 tbit", "parameter_broadcast": tiny.has_broadcast,
    });
    let faults = tiny.has_fault.then(|| json!({"bit_error_interval": "1 h"}));
    json!({"format": 1, "name": "tiny", "profile": "fifo", "bus": bus, "faults": faults, "masters": tiny.stations.iter().enumerate().map(master).collect::<Vec<_>>()})
}

/// The moment at which the token's holder makes a choice.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    holder: usize,
    /// T_TH + 1 while that is positive.
    holding: u8,
    is_first: bool,
    /// The polls that this visit may still make.
    polls_left: u8,
    since_arrival: [u8; 3],
    next_slave: [u8; 3],
    /// Per master and service, the polls that must come before it.
    polls_owed: [[u8; 3]; 3],
    /// Of the first master's slaves.
    due_in: [u8; MAX_SLAVES],
    /// What is left of the interval since its latest poll, and of the time that this visit may wait for that.
    interval_left: u8,
    wait_left: u8,
    has_polled_gap: bool,
    had_fault: bool,
}

/// A state, the time until it, and whether the slave in question is polled in that time.
type Step = (State, u8, bool);

impl State {
    fn after(mut self, time: u8, tiny: &Tiny) -> Self {
        self.holding = self.holding.saturating_sub(time);
        self.is_first = false;
        self.since_arrival = self
            .since_arrival
            .map(|since| (since + time).min(tiny.ttr + 1));
        self.due_in = self.due_in.map(|due_in| due_in.saturating_sub(time));
        self.interval_left = self.interval_left.saturating_sub(time);
        self
    }

    fn passed(self, tiny: &Tiny) -> Self {
        let mut next = self.after(1, tiny);
        next.holder = (self.holder + 1) % tiny.stations.len();
        next.holding = tiny.ttr + 1 - std::mem::take(&mut next.since_arrival[next.holder]);
        (next.is_first, next.has_polled_gap) = (true, false);
        next.wait_left = if next.holder == 0 {
            tiny.min_interval
        } else {
            0
        };
        next.polls_left = tiny.stations[next.holder].polls.len() as u8;
        next
    }

    /// Each length of a cycle. The fault can make one take twice its time.
    fn sent(self, cycle: u8, can_fail: bool, tiny: &Tiny) -> impl Iterator<Item = (Self, u8)> {
        let most = if can_fail && tiny.has_fault && !self.had_fault {
            cycle * 2
        } else {
            cycle
        };
        (0..=most).map(move |time| {
            (
                Self {
                    had_fault: self.had_fault || time > cycle,
                    ..self.after(time, tiny)
                },
                time,
            )
        })
    }

    /// What a master can do, besides a service, when it cannot poll.
    fn without_poll(self, tiny: &Tiny) -> Vec<(Self, u8)> {
        let mut steps = vec![(self.passed(tiny), 1)];
        if self.holding > 0 {
            let low = self.sent(tiny.stations[self.holder].low_cycle, true, tiny);
            steps.extend(low.filter(|&(_, time)| time > 0));
        }
        if tiny.gap_cycle > 0 && !self.has_polled_gap {
            let polled = Self {
                has_polled_gap: true,
                ..self.after(1, tiny)
            };
            steps.push((polled.passed(tiny), 2));
            steps.extend((self.holding > 0).then_some((polled, 1)));
        }
        // A wait that is not made of status requests must end within the holding time.
        if self.holding + tiny.gap_cycle > 1 && self.wait_left.min(self.interval_left) > 0 {
            let wait_left = self.wait_left - 1;
            steps.push((
                Self {
                    wait_left,
                    ..self.after(1, tiny)
                },
                1,
            ));
        }
        steps
    }

    fn steps(self, tiny: &Tiny, watched: u8) -> Vec<Step> {
        let (holder, station) = (self.holder, &tiny.stations[self.holder]);
        let (slave, slaves) = (self.next_slave[holder], station.polls.len() as u8);
        let is_due = self.polls_left > 0 && (holder > 0 || self.due_in[usize::from(slave)] == 0);
        let may_send = self.holding > 0 || self.is_first;
        let mut steps = Vec::new();
        for (service, &cycle) in station
            .services
            .iter()
            .enumerate()
            .filter(|&(at, _)| may_send && self.polls_owed[holder][at] == 0)
        {
            let mut next = self;
            next.polls_owed[holder][service] = slaves;
            steps.extend(
                next.sent(cycle, service == 0, tiny)
                    .map(|(state, time)| (state, time, false)),
            );
        }
        if !(is_due && may_send) {
            steps.extend(
                self.without_poll(tiny)
                    .into_iter()
                    .map(|(state, time)| (state, time, false)),
            );
            return steps;
        }
        let mut next = self;
        if holder == 0 {
            next.interval_left = tiny.min_interval;
        }
        next.polls_owed[holder] = next.polls_owed[holder].map(|owed| owed.saturating_sub(1));
        next.next_slave[holder] = (slave + 1) % slaves;
        let ends_round = station.stops_after_round && slave + 1 == slaves;
        next.polls_left = if ends_round { 0 } else { next.polls_left - 1 };
        match (holder, station.stops_after_round) {
            (0, false) => next.due_in[usize::from(slave)] = tiny.min_interval,
            (0, true) if ends_round => next.due_in[0] = tiny.min_interval,
            _ => {}
        }
        let is_watched = (holder, slave) == (0, watched);
        steps.extend(
            next.sent(station.polls[usize::from(slave)], true, tiny)
                .map(|(state, time)| (state, time, is_watched)),
        );
        steps
    }
}

/// The longest wait of one of the first master's slaves; `None` if there are too many states.
fn longest_wait(tiny: &Tiny, watched: u8) -> Option<u16> {
    let mut start = State::default();
    for _ in 0..tiny.stations.len() * 2 {
        start = start.passed(tiny);
    }
    let (mut seen, mut open, mut just_polled) =
        (HashSet::from([start]), vec![start], HashSet::new());
    while let Some(state) = open.pop() {
        for (next, _, is_polled) in state.steps(tiny, watched) {
            just_polled.extend(is_polled.then_some(next));
            open.extend(seen.insert(next).then_some(next));
        }
        if seen.len() > MAX_STATES {
            return None;
        }
    }
    let mut known = HashMap::new();
    just_polled
        .into_iter()
        .map(|state| until_polled(state, tiny, watched, &mut known))
        .max()
}

fn until_polled(state: State, tiny: &Tiny, watched: u8, known: &mut HashMap<State, u16>) -> u16 {
    if let Some(&time) = known.get(&state) {
        return time;
    }
    let wait = |(next, time, is_polled): Step| {
        if is_polled {
            0
        } else {
            u16::from(time) + until_polled(next, tiny, watched, known)
        }
    };
    let longest = state
        .steps(tiny, watched)
        .into_iter()
        .map(wait)
        .max()
        .unwrap();
    known.insert(state, longest);
    longest
}

#[test]
fn no_run_of_a_tiny_dp_ring_exceeds_a_bound_and_many_come_within_two_units() {
    let (mut checked, mut close) = (0, 0);
    for seed in seeds(16) {
        let (tiny, plan) = (tiny(seed), plan(&tiny(seed)));
        let watched = seed as usize % tiny.stations[0].polls.len();
        let Some(longest) = longest_wait(&tiny, watched as u8) else {
            continue;
        };
        let wait = i64::from(longest) * UNIT_NS;
        let analysis = analysed(&plan);
        let bound = analysis.chosen().unwrap().masters[0].streams[watched]
            .wait_us
            .unwrap();
        assert!(
            wait <= bound.nanos(),
            "slave {watched} can wait {wait} ns, bound {bound}, in {plan}"
        );
        checked += 1;
        close += u64::from(bound.nanos() - wait <= UNIT_NS * 2);
    }
    println!("{checked} bounds checked, {close} within two units");
    assert!(
        checked * 3 > seeds(16).end && close * 3 > checked,
        "{checked} checked, {close} close"
    );
}
