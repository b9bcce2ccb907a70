//! Follows values through simulated runs, with the PLC task at random phases. None may take longer than its figure.

use crate::generate::{self, Dice};
use crate::plans::with;
use crate::reactions::four_slaves;
use crate::soundness::seeds;
use crate::{analysed, network};
use serde_json::{Value, json};
use tokenplan_analysis::result::Disturbance;
use tokenplan_analysis::simulation::{Cycles, EventKind, Run, Target, Trace, simulate, witness};
use tokenplan_analysis::{Analysis, Micros};

/// All times here are nanoseconds.
const INPUT_DELAY: i64 = 300_000;
const OUTPUT_DELAY: i64 = 100_000;
const DEVICE_TIME: i64 = 2_000_000;
const HOST_TIME: i64 = 1_000_000;
const PHASES: usize = 24;

/// One exchange of data with its retries, in one direction.
#[derive(Clone, Copy)]
struct Poll {
    fixed: i64,
    arrives: i64,
}

/// A slave of the first master at 1.5 Mbit/s, with the longest parts of its poll.
struct Station {
    name: String,
    request: i64,
    reply: i64,
    cycle: i64,
}

impl Station {
    fn of(plan: &Value, analysis: &Analysis, address: &Value) -> Self {
        let master = &plan["masters"][0];
        let mut slaves = master["slaves"].as_array().unwrap().iter();
        let slave = slaves.find(|slave| slave["address"] == *address).unwrap();
        let frame = |key: &str| 99 + 11 * slave[key].as_i64().unwrap();
        let idle = if master["idle_time"].is_string() {
            150
        } else {
            37
        };
        let name = format!("slave {address}");
        let masters = analysis.chosen().unwrap().masters.iter();
        let mut streams = masters.flat_map(|master| &master.streams);
        Self {
            request: (idle + frame("output_bytes")) * 2000 / 3 + 2,
            reply: (150 + frame("input_bytes")) * 2000 / 3 + 2,
            cycle: streams
                .find(|stream| stream.name == name)
                .unwrap()
                .cycle_us
                .nanos(),
            name,
        }
    }

    /// Its inputs and its outputs, each fixed as early and arriving as late as the length of the poll allows.
    fn polls(&self, trace: &Trace) -> [Vec<Poll>; 2] {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let (mut first_start, mut sampled) = (0, 0);
        for event in &trace.events {
            if event.stream.as_ref() != Some(&self.name) || event.kind == EventKind::Release {
                continue;
            }
            let (start, end) = (event.start_us.nanos(), event.end_us.nanos());
            if event.kind == EventKind::High {
                first_start = start;
                sampled = (end - (self.cycle - self.request)).clamp(start, start + self.request);
            }
            if !event.corrupted {
                inputs.push(Poll {
                    fixed: sampled,
                    arrives: end,
                });
                outputs.push(Poll {
                    fixed: first_start,
                    arrives: end.min(start + self.cycle - self.reply),
                });
            }
        }
        [inputs, outputs]
    }
}

/// When a value that is ready at `ready` reaches the other side. With `skipped`, a diagnosis takes the first poll's place.
fn carried(polls: &[Poll], ready: i64, skipped: bool) -> Option<i64> {
    let first = polls.partition_point(|poll| poll.fixed < ready);
    // Before its first poll, a trace does not say how long the slave has waited.
    if first == 0 {
        return None;
    }
    Some(polls.get(first + usize::from(skipped))?.arrives)
}

/// The longest reaction to a sensor that changes just too late for a poll.
fn longest_reaction(
    trace: &Trace,
    ends: &[Station; 2],
    task: i64,
    skipped: bool,
    dice: &mut Dice,
) -> i64 {
    let ([inputs, _], [_, outputs]) = (ends[0].polls(trace), ends[1].polls(trace));
    let reaction = |missed: &Poll, phase: i64| {
        let changed = missed.fixed + 1 - INPUT_DELAY;
        let received = carried(&inputs, changed + INPUT_DELAY, skipped)?;
        // The task reads its inputs as a cycle starts, and writes its outputs as that cycle ends.
        let written = received + (phase - received).rem_euclid(task) + task;
        Some(carried(&outputs, written, skipped)? + OUTPUT_DELAY - changed)
    };
    let phases: Vec<i64> = (0..PHASES)
        .map(|_| dice.roll(0, task as u64) as i64)
        .collect();
    let reactions = inputs
        .iter()
        .flat_map(|missed| phases.iter().filter_map(|&phase| reaction(missed, phase)));
    reactions.max().unwrap_or(0)
}

/// The longest time from one safety telegram of the host to its next. Each side may be quicker than its limit.
fn longest_round_trip(trace: &Trace, slave: &Station, dice: &mut Dice) -> i64 {
    let [inputs, outputs] = slave.polls(trace);
    let round_trip = |missed: &Poll| {
        let sent = missed.fixed + 1;
        let device_time = DEVICE_TIME - dice.roll(0, DEVICE_TIME as u64 / 2) as i64;
        let answered = carried(&outputs, sent, false)? + device_time;
        Some(carried(&inputs, answered, false)? + HOST_TIME - sent)
    };
    outputs.iter().filter_map(round_trip).max().unwrap_or(0)
}

/// Each longest time in runs of `plan`, as a share of its figure, with what it is.
fn shares(plan: Value, seed: u64, disturbances: &[Disturbance]) -> Vec<(String, f64)> {
    let mut dice = Dice::new(seed);
    let master = &plan["masters"][0];
    let (address, slaves) = (
        master["address"].as_u64().unwrap(),
        master["slaves"].as_array().unwrap(),
    );
    let output = dice.roll(0, slaves.len() as u64 - 1) as usize;
    let [input, output] = [0, output].map(|at| slaves[at]["address"].clone());
    let names = [&input, &output].map(|address| format!("slave {address}"));
    let task = dice.roll(200_000, 5_000_000) as i64;
    let ns = |time: i64| json!(format!("{time} ns"));
    let chain = json!({"name": "chain", "input": input, "output": output, "task_cycle": ns(task), "input_delay": ns(INPUT_DELAY), "output_delay": ns(OUTPUT_DELAY)});
    let edits = [
        ("chains", json!([chain])),
        ("masters[0].slaves[0].f_device_time", ns(DEVICE_TIME)),
        ("masters[0].slaves[0].f_host_time", ns(HOST_TIME)),
    ];
    let plan = with(plan, &edits);
    let (network, analysis) = (network(&plan), analysed(&plan));
    let (chain, safety) = (&analysis.chains[0], &analysis.safety[0]);

    let random = |cycles, disturbance| {
        let mut run = Run::default();
        (run.seed, run.cycles, run.disturbance) = (seed, cycles, disturbance);
        (run.duration, run.traced_visits) = (Micros::from_nanos(1_000_000_000), 300);
        simulate(&network, &analysis, &run).unwrap().trace
    };
    let worst =
        |name: &String| witness(&network, &analysis, &Target::new(address as u8, name)).unwrap();
    let traces = [Cycles::Longest, Cycles::Varied]
        .map(|cycles| random(cycles, None))
        .into_iter()
        .chain(names.iter().map(worst));

    let mut shares = Vec::new();
    let mut note = |what: &str, time: i64, figure: Option<Micros>| {
        shares.extend(figure.map(|figure| (what.to_owned(), time as f64 / figure.nanos() as f64)));
    };
    let ends = &[&input, &output].map(|address| Station::of(&plan, &analysis, address));
    for trace in traces {
        let time = longest_reaction(&trace, ends, task, false, &mut dice);
        note("chain", time, chain.reaction_us);
        let time = longest_reaction(&trace, ends, task, true, &mut dice);
        note("skipping", time, chain.with_skipped_polls_us);
        let time = longest_round_trip(&trace, &ends[0], &mut dice);
        note("safety", time, safety.least_f_watchdog_us);
    }
    for need in safety
        .disturbances
        .iter()
        .filter(|need| disturbances.contains(&need.kind))
    {
        let time = longest_round_trip(
            &random(Cycles::Longest, Some(need.kind)),
            &ends[0],
            &mut dice,
        );
        note(need.kind.name(), time, need.least_f_watchdog_us);
    }
    shares
}

fn largest(shares: &[(String, f64)], what: &str) -> f64 {
    let shares = shares.iter().filter(|(kind, _)| kind == what);
    shares.map(|&(_, share)| share).fold(0.0, f64::max)
}

#[test]
fn no_reaction_on_a_random_ring_exceeds_its_figure() {
    // When slaves restart, the simulator lengthens the healthy slave's own polls too.
    let disturbances = &Disturbance::ALL[..4];
    let mut all = Vec::new();
    for seed in seeds(10) {
        let mut plan = generate::dp_ring(seed);
        if seed % 3 == 2 {
            plan["bus"]["constant_cycle"] = "15 ms".into();
        }
        let shares = shares(plan, seed, disturbances);
        assert!(
            shares.iter().all(|&(_, share)| share <= 1.0),
            "seed {seed}: {shares:?}"
        );
        all.extend(shares);
    }
    for what in ["chain", "skipping", "safety"] {
        println!("{what}: {}", largest(&all, what));
        assert!(largest(&all, what) > 0.6, "no {what} came near its figure");
    }
}

/// The runs are sharp enough to catch a figure without the missed polls, which is the vendors' sum.
#[test]
fn runs_exceed_a_figure_that_is_a_little_smaller() {
    let edits = [
        ("bus.max_retries", json!(1)),
        ("masters[0].slaves[0].input_bytes", json!(100)),
    ];
    let mut all = Vec::new();
    for seed in 0..8 {
        all.extend(shares(four_slaves(&edits), seed, &[]));
    }
    for what in ["chain", "safety"] {
        let share = largest(&all, what);
        println!("{what}: {share}");
        assert!(0.95 < share && share <= 1.0, "{what}: {share}");
    }
}
