//! Every run of tiny rings in whole time units, by a state search that shares no code with the library.
//!
//! Requests come just after a whole instant, and T_TR is just over a whole number, so the search
//! reaches the limits that real runs only approach.

use crate::analysed;
use crate::generate::Dice;
use serde_json::{Value, json};
use std::collections::HashSet;
use tokenplan_analysis::Profile;

/// One unit is 100 bit times at 1 Mbit/s.
const UNIT_NS: i64 = 100_000;
const ONCE: u8 = u8::MAX;
const MAX_STATES: usize = 150_000;

#[derive(Clone, Copy)]
struct Source {
    master: usize,
    cycle: u8,
    /// `None` for a slave.
    period: Option<u8>,
    deadline: u8,
}

struct Tiny {
    ttr: u8,
    low_cycles: Vec<u8>,
    sources: Vec<Source>,
}

fn tiny(seed: u64) -> Tiny {
    let mut dice = Dice::new(seed);
    let masters = dice.pick(&[1, 2, 2, 2, 3]);
    let low_cycles = (0..masters).map(|_| dice.pick(&[0, 0, 1, 3, 4])).collect();
    let with_slaves = dice.chance(30);
    let source = |at: u64| Source {
        master: if at < 2 {
            0
        } else {
            dice.roll(0, masters - 1) as usize
        },
        cycle: dice.roll(1, 3) as u8,
        period: (!with_slaves || dice.chance(50)).then(|| {
            if at % 2 == 1 && dice.chance(50) {
                dice.roll(9, 20) as u8
            } else {
                ONCE
            }
        }),
        deadline: 20 + 4 * at as u8 + dice.roll(0, 3) as u8,
    };
    let sources = (0..3 + seed % 2).map(source).collect();
    Tiny {
        ttr: dice.pick(&[0, 3, 4, 6, 9, 14]),
        low_cycles,
        sources,
    }
}

fn plan(tiny: &Tiny) -> Value {
    let units = |count: u8| format!("{} tbit", u32::from(count) * 100);
    let master = |(index, &low): (usize, &u8)| {
        let (mut streams, mut slaves) = (Vec::new(), Vec::new());
        for (at, source) in tiny
            .sources
            .iter()
            .enumerate()
            .filter(|(_, source)| source.master == index)
        {
            let (name, deadline) = (at.to_string(), units(source.deadline));
            match source.period {
                Some(period) => {
                    let period = if period == ONCE {
                        "1 h".into()
                    } else {
                        units(period)
                    };
                    streams.push(json!({"name": name, "priority": "high", "cycle": units(source.cycle), "deadline": deadline, "period": period}));
                }
                None => slaves.push(
                    json!({"name": name, "address": 10 + at, "max_tsdr": units(source.cycle - 1)}),
                ),
            }
        }
        streams.extend(
            (low > 0).then(|| json!({"name": "low", "priority": "low", "cycle": units(low)})),
        );
        json!({"address": index, "streams": streams, "slaves": slaves})
    };
    let bus = json!({
        "baud": 1_000_000, "idle_time": "23 tbit", "min_tsdr": "0 tbit", "max_retries": 0, "global_control": false, "diagnoses_per_round": 0, "gap_cycle": "0 us",
        "ring_latency": units(tiny.low_cycles.len() as u8), "ttr": format!("{} ns", i64::from(tiny.ttr) * UNIT_NS + 1),
    });
    json!({"format": 1, "name": "tiny", "deadline_covers": "start", "bus": bus, "masters": tiny.low_cycles.iter().enumerate().map(master).collect::<Vec<_>>()})
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    holder: u8,
    /// Time until the holder's next choice.
    busy: u8,
    arriving: bool,
    /// The slave being polled, if any.
    polling: Option<u8>,
    /// T_TH + 1 while that is positive.
    holding: u8,
    since_arrival: [u8; 3],
    cooldown: [u8; 4],
    polled: u8,
    /// All masters' requests in order of release, with their ages. Only the first master's requests age.
    queue: Vec<(u8, u8)>,
}

/// The longest wait of each of the first master's sources; `None` if there are too many states.
fn longest_waits(tiny: &Tiny, edf: bool) -> Option<[u8; 4]> {
    let masters = tiny.low_cycles.len() as u8;
    let slaves =
        (0..tiny.sources.len() as u8).filter(|&at| tiny.sources[at as usize].period.is_none());
    let mut since_arrival = [0; 3];
    (0..masters).for_each(|master| since_arrival[master as usize] = masters - master);
    let queue = slaves.map(|at| (at, 0)).collect();
    let start = State {
        holder: 0,
        busy: 0,
        arriving: true,
        polling: None,
        holding: 0,
        since_arrival,
        cooldown: [0; 4],
        polled: 0,
        queue,
    };
    let (mut seen, mut open, mut longest) = (HashSet::from([start.clone()]), vec![start], [0; 4]);
    while let Some(state) = open.pop() {
        for chosen in choices(tiny, state, edf, &mut longest) {
            for next in releases(tiny, chosen)
                .into_iter()
                .map(|state| tick(tiny, state))
            {
                if seen.len() > MAX_STATES || next.queue.iter().any(|&(_, age)| age > 120) {
                    return None;
                }
                if seen.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
    }
    Some(longest)
}

fn choices(tiny: &Tiny, mut state: State, edf: bool, longest: &mut [u8; 4]) -> Vec<State> {
    if state.busy > 0 {
        return vec![state];
    }
    let holder = state.holder as usize;
    state
        .queue
        .extend(state.polling.take().map(|slave| (slave, 0)));
    let is_first = std::mem::take(&mut state.arriving);
    if is_first {
        state.holding =
            (tiny.ttr + 1).saturating_sub(std::mem::take(&mut state.since_arrival[holder]));
    }
    let source = |place: usize| tiny.sources[state.queue[place].0 as usize];
    let eligible = (0..state.queue.len()).filter(|&place| {
        source(place).master == holder && state.polled >> state.queue[place].0 & 1 == 0
    });
    let head = eligible.min_by_key(|&place| {
        if edf {
            i32::from(source(place).deadline) - i32::from(state.queue[place].1)
        } else {
            0
        }
    });
    if let Some(place) = head.filter(|_| is_first || state.holding > 0) {
        let Source { cycle, period, .. } = source(place);
        let (at, age) = state.queue.remove(place);
        longest[at as usize] = age.max(longest[at as usize]);
        if period.is_none() {
            (state.polling, state.polled) = (Some(at), state.polled | 1 << at);
        }
        return (1..=cycle)
            .map(|busy| State {
                busy,
                ..state.clone()
            })
            .collect();
    }
    let low = if state.holding > 0 {
        tiny.low_cycles[holder]
    } else {
        0
    };
    let next = (state.holder + 1) % tiny.low_cycles.len() as u8;
    let pass = State {
        holder: next,
        busy: 1,
        arriving: true,
        holding: 0,
        polled: 0,
        ..state.clone()
    };
    (1..=low)
        .map(|busy| State {
            busy,
            ..state.clone()
        })
        .chain([pass])
        .collect()
}

/// Any of the sources that are ready, in any order within a master.
fn releases(tiny: &Tiny, state: State) -> Vec<State> {
    fn extend(tiny: &Tiny, state: State, from_master: usize, all: &mut Vec<State>) {
        for (at, source) in tiny
            .sources
            .iter()
            .enumerate()
            .filter(|(_, source)| source.master >= from_master)
        {
            if let Some(period) = source.period.filter(|_| state.cooldown[at] == 0) {
                let mut next = state.clone();
                next.cooldown[at] = period;
                next.queue.push((at as u8, 0));
                extend(tiny, next, source.master, all);
            }
        }
        all.push(state);
    }
    let mut all = Vec::new();
    extend(tiny, state, 0, &mut all);
    all
}

fn tick(tiny: &Tiny, mut state: State) -> State {
    state.busy -= 1;
    state.holding = state.holding.saturating_sub(1);
    state
        .since_arrival
        .iter_mut()
        .take(tiny.low_cycles.len())
        .for_each(|time| *time = (*time + 1).min(tiny.ttr + 1));
    state
        .cooldown
        .iter_mut()
        .filter(|left| **left != ONCE)
        .for_each(|left| *left = left.saturating_sub(1));
    state
        .queue
        .sort_by_key(|&(at, _)| tiny.sources[at as usize].master);
    state
        .queue
        .iter_mut()
        .filter(|(at, _)| tiny.sources[*at as usize].master == 0)
        .for_each(|(_, age)| *age += 1);
    state
}

#[test]
fn no_run_of_a_tiny_ring_exceeds_a_bound_and_many_meet_it() {
    let seeds = std::env::var("SOUNDNESS_SEEDS").map_or(40, |count| count.parse().unwrap());
    let (mut checked, mut met) = (0, 0);
    for seed in 0..seeds {
        let (tiny, plan) = (tiny(seed), plan(&tiny(seed)));
        let analysis = analysed(&plan);
        // Only the first master's requests have ages, so the others' edf order is known only for a single stream.
        let others_are_simple = (1..3).all(|master| {
            tiny.sources
                .iter()
                .filter(|source| source.master == master)
                .count()
                < 2
        });
        for profile in [Profile::Fifo, Profile::Edf]
            .into_iter()
            .filter(|&profile| profile == Profile::Fifo || others_are_simple)
        {
            let Some(result) = analysis.profiles.get(&profile) else {
                continue;
            };
            let Some(longest) = longest_waits(&tiny, profile == Profile::Edf) else {
                continue;
            };
            for stream in &result.masters[0].streams {
                let Some(bound) = stream.wait_us else {
                    continue;
                };
                let wait = i64::from(longest[stream.name.parse::<usize>().unwrap()]) * UNIT_NS;
                assert!(
                    wait <= bound.nanos(),
                    "{profile}: {} can wait {wait} ns, bound {bound}, in {plan}",
                    stream.name
                );
                checked += 1;
                met += u64::from(bound.nanos() - wait < 100);
            }
        }
    }
    println!("{checked} bounds checked, {met} met exactly");
    assert!(
        checked > seeds * 2 && met * 3 > checked,
        "{checked} checked, {met} met"
    );
}
