//! Seeded plans for property tests and benchmarks.
#![allow(dead_code)]

use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn roll(&mut self, least: u64, most: u64) -> u64 {
        least + self.0.next_u64() % (most - least + 1)
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.roll(1, 100) <= percent
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.roll(0, options.len() as u64 - 1) as usize]
    }
}

pub fn us(count: u64) -> String {
    format!("{count} us")
}

/// A ring like the papers': 1 to 8 masters with 1 to 6 streams each. By `seed % 3`,
/// no master has low-priority traffic, each has it with a chance of 70 %, or all have it.
pub fn ring(seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let count = dice.roll(1, 8);
    let low_percent = [0, 70, 100][seed as usize % 3];
    let ttr = dice.pick(&[0, 1, 3, 8, 20]) * 1000;
    let master = |address| {
        let high = |at| json!({"name": format!("h{at}"), "priority": "high", "cycle": us(dice.roll(2, 20) * 100), "deadline": us(dice.roll(70, 300) * 1000)});
        let mut streams: Vec<Value> = (1..=Dice::new(seed * 100 + address).roll(1, 6))
            .map(high)
            .collect();
        if dice.chance(low_percent) {
            streams.push(
                json!({"name": "low", "priority": "low", "cycle": us(dice.roll(2, 30) * 100)}),
            );
        }
        json!({"address": address, "low_per_visit": dice.roll(1, 3), "streams": streams})
    };
    let masters: Vec<Value> = (1..=count).map(master).collect();
    json!({"format": 1, "name": format!("ring {seed}"), "bus": {"ring_latency": us(50 * count), "ttr": us(ttr)}, "masters": masters})
}

/// A ring like `ring`, with that many masters and high-priority streams on each.
pub fn large_ring(seed: u64, masters: u64, streams: u64) -> Value {
    let mut dice = Dice::new(seed);
    let master = |address: u64| {
        let high = |at| json!({"name": format!("h{at}"), "priority": "high", "cycle": us(dice.roll(50, 300)), "deadline": us(dice.roll(4, 20) * 1_000_000)});
        let mut streams: Vec<Value> = (0..streams).map(high).collect();
        streams.push(json!({"name": "low", "priority": "low", "cycle": us(dice.roll(100, 900))}));
        json!({"address": address, "low_per_visit": 1, "streams": streams})
    };
    let bus = json!({"ring_latency": us(20 * masters), "ttr": "20 ms"});
    json!({"format": 1, "name": "large ring", "bus": bus, "masters": (0..masters).map(master).collect::<Vec<_>>()})
}

/// One or two PLCs with slaves, often with a panel: the rings that plants have.
pub fn dp_ring(seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let mut addresses = [1, 4, 7];
    addresses.rotate_left(dice.roll(0, 2) as usize);
    let mut masters: Vec<Value> = (0..dice.pick(&[1, 1, 2]))
        .map(|plc| dp_master(&mut dice, addresses[plc]))
        .collect();
    if dice.chance(60) {
        masters.push(json!({"address": addresses[2], "kind": "panel", "low_per_visit": dice.chance(30).then_some(1)}));
    }
    let mut plan = json!({"format": 1, "name": format!("DP ring {seed}"), "bus": {"baud": 1_500_000}, "masters": masters});
    plan["bus"]["ttr"] = dice
        .chance(75)
        .then(|| us(dice.pick(&[1000, 3000, 6000, 12_000, 30_000])))
        .into();
    plan["bus"]["min_slave_interval"] = dice
        .chance(35)
        .then(|| us(dice.pick(&[100, 1000, 8000])))
        .into();
    plan["bus"]["diagnoses_per_round"] = dice.pick(&[1, 1, 1, 0, 3]).into();
    plan["bus"]["late_gap_polls"] = dice.chance(70).into();
    if dice.chance(25) {
        plan["faults"] =
            json!({"bit_error_interval": us(dice.pick(&[30_000, 100_000, 5_000_000]))});
    }
    plan
}

/// A small ring of masters that mostly do not say whether they stop, with short rounds, so that services and waits decide.
pub fn stock_ring(seed: u64) -> Value {
    let (mut plan, mut dice) = (dp_ring(seed), Dice::new(!seed));
    plan["bus"]["min_slave_interval"] = dice
        .chance(60)
        .then(|| us(dice.pick(&[300, 1000, 3000, 8000])))
        .into();
    plan["bus"]["parameter_broadcast"] = dice.chance(60).into();
    for master in plan["masters"].as_array_mut().unwrap() {
        if let Some(slaves) = master.get_mut("slaves").and_then(Value::as_array_mut) {
            slaves.truncate(dice.pick(&[1, 1, 2, 4]));
            slaves[0]["diagnosis_bytes"] = dice.pick(&[6, 60, 244]).into();
            master["stops_after_round"] = dice.pick(&[None, None, Some(true), Some(false)]).into();
        } else if dice.chance(50) {
            master["update_bytes"] = dice.pick(&[100, 400, 1000]).into();
            master["update_period"] = us(dice.pick(&[9, 25, 100]) * 1000).into();
            master["live_list"] = dice.chance(20).into();
        }
    }
    plan
}

/// A link, or by turns a PLC with a coupler at either rate, with PA devices and often a configuration tool.
pub fn pa_ring(seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let baud = [31_250, 45_450, 31_250, 93_750][seed as usize % 4];
    let count = dice.roll(1, 12);
    let slave = |at: u64| {
        let segment = (at == 0 || baud == 31_250 || dice.chance(70)).then_some("PA");
        json!({
            "address": 10 + at, "input_bytes": dice.pick(&[0, 5, 5, 15, 40]), "output_bytes": dice.pick(&[0, 0, 5]),
            "diagnosis_bytes": dice.pick(&[Some(14), Some(20), None]), "deadline": "8 s", "segment": segment,
        })
    };
    let slaves: Vec<Value> = (0..count).map(slave).collect();
    let mut masters =
        vec![json!({"address": 2, "slaves": slaves, "stops_after_round": dice.chance(30)})];
    if dice.chance(60) {
        masters.push(json!({"address": dice.pick(&[1, 4]), "kind": "programming_device", "low_per_visit": 1}));
    }
    let ttr = dice
        .chance(75)
        .then(|| us(dice.pick(&[30, 150, 400, 1200]) * 1000));
    let faults = dice
        .chance(30)
        .then(|| json!({"bit_error_interval": us(dice.pick(&[2, 5, 60]) * 1_000_000)}));
    json!({
        "format": 1, "name": format!("PA ring {seed}"), "bus": {"baud": baud, "ttr": ttr}, "faults": faults,
        "segments": [{"name": "PA", "medium": "mbp", "length": dice.roll(0, 1900)}], "masters": masters,
    })
}

/// So many milliseconds, or on the slow buses of PA a time that holds about as many rounds.
pub fn run_time(plan: &Value, millis: i64) -> tokenplan_analysis::Micros {
    let is_slow = plan["bus"]["baud"]
        .as_u64()
        .is_some_and(|baud| baud < 100_000);
    tokenplan_analysis::Micros::from_nanos(millis * if is_slow { 40_000_000 } else { 1_000_000 })
}

/// One to three PLCs with 5 to 60 slaves of up to four types between them, and a panel. The plan has no T_TR.
pub fn plant(seed: u64, plcs: u64) -> Value {
    let mut dice = Dice::new(seed);
    let kind = |_| {
        let diagnosis = dice.pick(&[Some(6), Some(13), Some(20), Some(62), None]);
        (
            dice.pick(&[2, 4, 8, 12, 20, 32]),
            dice.pick(&[0, 2, 4, 8, 20]),
            diagnosis,
        )
    };
    let kinds: Vec<_> = (0..[1, 1, 2, 4][(seed / 3 % 4) as usize])
        .map(kind)
        .collect();
    let (slaves, panel) = (dice.roll(5, 60), dice.roll(0, plcs));
    let plc = |plc: u64| {
        let slave = |at: u64| {
            let (input, output, diagnosis) = dice.pick(&kinds);
            json!({"address": 10 + at, "input_bytes": input, "output_bytes": output, "diagnosis_bytes": diagnosis})
        };
        json!({"address": plc * 2 + 1, "slaves": (plc..slaves).step_by(plcs as usize).map(slave).collect::<Vec<_>>()})
    };
    let mut masters: Vec<Value> = (0..plcs).map(plc).collect();
    masters.push(json!({"address": panel * 2, "kind": "panel"}));
    let baud = dice.pick(&[500_000, 1_500_000, 1_500_000, 12_000_000]);
    json!({"format": 1, "name": format!("plant {seed}"), "profile": "fifo", "bus": {"baud": baud}, "masters": masters})
}

/// A running plant that is costly to explore: two PLCs with 30 unequal slaves each, three panels, and chains.
/// With `is_troubled` it also has bit errors, safety slaves and a T_TR that is too long.
pub fn busy_plant(seed: u64, is_troubled: bool) -> Value {
    let mut dice = Dice::new(seed);
    let mut slave = |address: u64| {
        let mut slave = json!({
            "address": address, "input_bytes": dice.pick(&[2, 6, 12, 20, 31, 64, 200]), "output_bytes": dice.roll(2, 40),
            "diagnosis_bytes": dice.pick(&[6, 16, 40, 64]), "deadline": dice.pick(&["120 ms", "250 ms", "500 ms"]), "watchdog": "600 ms",
        });
        if is_troubled && address.is_multiple_of(4) {
            slave["f_device_time"] = "10 ms".into();
            slave["f_host_time"] = "25 ms".into();
            slave["f_watchdog"] = "200 ms".into();
        }
        slave
    };
    let mut plc = |address: u64| json!({"address": address, "slaves": (0..30).map(|at| slave(address * 30 - 40 + at)).collect::<Vec<_>>()});
    let panel = |address: u64| json!({"address": address, "kind": "panel"});
    let chain = |at: u64| json!({"name": format!("chain {at}"), "input": 20 + at, "output": 35 + at, "task_cycle": "8 ms", "deadline": "450 ms"});
    let mut plan = json!({
        "format": 1, "name": "busy plant", "bus": {"baud": 1_500_000}, "installed": {"ttr": "120 ms", "watchdog": "600 ms"},
        "masters": [plc(2), plc(3), panel(1), panel(5), panel(6)], "chains": (0..6).map(chain).collect::<Vec<_>>(),
    });
    if is_troubled {
        plan["bus"]["ttr"] = "100 ms".into();
        plan["faults"] = json!({"bit_error_interval": "1 s"});
    }
    plan
}

/// A PLC with so many equal slaves, and a panel.
pub fn line_with_panel(slaves: u64) -> Value {
    let slave = |at| json!({"address": 10 + at, "input_bytes": 8, "output_bytes": 8, "diagnosis_bytes": 13});
    let masters = json!([{"address": 1, "kind": "panel"}, {"address": 2, "slaves": (0..slaves).map(slave).collect::<Vec<_>>()}]);
    json!({"format": 1, "name": "line with a panel", "bus": {"baud": 1_500_000}, "masters": masters})
}

fn dp_master(dice: &mut Dice, address: u64) -> Value {
    let (largest, count) = (dice.pick(&[0, 32, 100]), dice.roll(1, 9));
    let slave = |at| json!({"address": address * 10 + at, "input_bytes": 2 + dice.roll(0, largest), "output_bytes": 2, "diagnosis_bytes": dice.pick(&[6, 20, 60]), "deadline": "300 ms"});
    let slaves: Vec<Value> = (0..count).map(slave).collect();
    let alarm = json!({"name": "alarm", "priority": "high", "request_bytes": 30, "deadline": "300 ms", "period": "40 ms"});
    let bulk = json!({"name": "bulk", "priority": "low", "request_bytes": 120});
    let streams: Vec<Value> = [alarm, bulk]
        .into_iter()
        .filter(|_| dice.chance(20))
        .collect();
    json!({
        "address": address, "slaves": slaves, "streams": streams, "low_per_visit": 1,
        "stops_after_round": dice.chance(30), "idle_time": dice.chance(20).then_some("150 tbit"),
        "processing_time": dice.chance(20).then(|| us(dice.pick(&[500, 6000]))),
    })
}

/// A small network that may have anything: slaves, short periods, flows, poll lists, faults.
pub fn medley(seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let mut plan = json!({"format": 1, "name": format!("medley {seed}"), "bus": {"baud": 1_500_000}, "dispatcher": {"cycle": "25 ms"}});
    if dice.chance(60) {
        plan["bus"]["ttr"] = us(dice.pick(&[0, 300, 1000, 2500, 6000, 15_000, 40_000])).into();
    }
    if dice.chance(15) {
        plan["bus"]["min_slave_interval"] = us(dice.roll(100, 3000)).into();
    }
    if dice.chance(30) {
        plan["deadline_covers"] = "start".into();
    }
    if dice.chance(35) {
        plan["bus"]["max_retries"] = dice.roll(1, 6).into();
        plan["faults"] = json!({"bit_error_interval": us(dice.roll(8, 60) * 1000)});
        if dice.chance(70) {
            plan["faults"]["burst_interval"] = us(dice.roll(20, 90) * 1000).into();
            plan["faults"]["burst_bits"] = dice.pick(&[20, 300, 700, 1500]).into();
        }
    }
    plan["bus"]["late_gap_polls"] = (seed % 5 == 4).into();
    plan["masters"] = (1..=dice.roll(1, 4))
        .map(|address| medley_master(&mut dice, address))
        .collect();
    plan
}

fn medley_master(dice: &mut Dice, address: u64) -> Value {
    let (mut streams, mut slaves, mut flows) = (Vec::new(), Vec::new(), Vec::new());
    for at in 0..dice.roll(0, 4) {
        let deadline = dice.pick(&[12, 25, 40, 90, 200]) * 1000;
        let period = deadline * dice.pick(&[1, 2, 2, 2, 4]) / 2;
        streams.push(json!({"name": format!("h{at}"), "priority": "high", "cycle": us(dice.roll(100, 1500)), "deadline": us(deadline), "period": us(period)}));
    }
    for at in 0..dice.pick(&[0, 0, 1, 2, 4]) {
        slaves.push(json!({"address": address * 10 + at, "input_bytes": dice.roll(0, 40), "output_bytes": dice.roll(0, 20), "deadline": us(dice.roll(20, 120) * 1000)}));
    }
    if dice.chance(50) {
        streams.push(json!({"name": "bulk", "priority": "low", "cycle": us(dice.roll(200, 2500))}));
    }
    if dice.chance(20) {
        streams
            .push(json!({"name": "status", "priority": "low", "cycle": us(dice.roll(200, 900)), "deadline": "70 ms"}));
    }
    for at in 0..dice.pick(&[0, 0, 0, 1, 3]) {
        flows.push(json!({"name": format!("f{at}"), "period": us(dice.pick(&[12_500, 25_000, 50_000, 75_000])), "cycle": us(dice.roll(200, 900))}));
    }
    let poll_list = dice.chance(15).then(|| us(dice.roll(300, 2000)));
    json!({"address": address, "low_per_visit": dice.roll(1, 3), "poll_list": poll_list, "live_list": dice.chance(10), "streams": streams, "slaves": slaves, "flows": flows})
}

/// A medley with all five kinds of traffic, whose dispatcher holds `traffic`.
pub fn dispatched(seed: u64, traffic: &str) -> Value {
    let (mut plan, mut dice) = (medley(seed), Dice::new(!seed));
    plan["bus"]["ttr"] = Value::Null;
    plan["profile"] = "constrained".into();
    plan["dispatcher"] = json!({"cycle": "40 ms", "traffic": traffic});
    for master in plan["masters"].as_array_mut().unwrap() {
        let streams = master["streams"].as_array_mut().unwrap();
        for at in 0..dice.pick(&[0, 0, 1, 2]) {
            streams.push(json!({"name": format!("l{at}"), "priority": "low", "cycle": us(dice.roll(100, 900)), "deadline": "90 ms"}));
        }
        for at in 0..dice.roll(0, 2) {
            streams.push(json!({"name": format!("web{at}"), "priority": "low", "protocol": "ip", "cycle": us(dice.roll(100, 1200))}));
        }
        for stream in streams
            .iter_mut()
            .filter(|stream| stream["deadline"].is_string())
        {
            stream["period"] = us(dice.pick(&[40_000, 41_000, 65_000, 130_000])).into();
            stream["deadline"] = us(dice.roll(60, 130) * 1000).into();
        }
        let guaranteed = streams
            .iter()
            .filter(|stream| stream["priority"] == "low" && stream["deadline"].is_string());
        master["low_per_visit"] = (guaranteed.count() as u64 + dice.roll(0, 1)).max(1).into();
        master["slaves"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|slave| slave["deadline"] = "100 ms".into());
        let flow = |at| json!({"name": format!("f{at}"), "period": us(dice.pick(&[20, 40, 80, 120, 160]) * 1000), "cycle": us(dice.roll(100, 900))});
        master["flows"] = (0..Dice::new(seed + master["address"].as_u64().unwrap()).roll(0, 4))
            .map(flow)
            .collect();
    }
    plan["dispatcher"]["effort"] = 0.into();
    plan
}

/// 32 masters and 94 slaves at 12 Mbit/s, with 928 streams.
pub fn full_bus() -> Value {
    let mut dice = Dice::new(126);
    let master = |address: u64| {
        let slave = |address| json!({"address": address, "input_bytes": 16, "output_bytes": 16, "deadline": "2 s"});
        let slaves: Vec<Value> = (0..3)
            .map(|at| 32 + address * 3 + at)
            .filter(|&address| address < 126)
            .map(slave)
            .collect();
        let high = |at| json!({"name": format!("h{at}"), "priority": "high", "request_bytes": dice.roll(1, 32), "response_bytes": dice.roll(1, 64), "deadline": us(dice.roll(1500, 9000) * 1000)});
        let mut streams: Vec<Value> = (0..28).map(high).collect();
        streams.push(
            json!({"name": "bulk", "priority": "low", "request_bytes": 240, "response_bytes": 0}),
        );
        json!({"address": address, "low_per_visit": 2, "slaves": slaves, "streams": streams})
    };
    json!({"format": 1, "name": "full bus", "bus": {"baud": 12_000_000}, "masters": (0..32).map(master).collect::<Vec<_>>()})
}

/// The most that a plan can hold: 126 masters with 10,000 streams, no two of the same period.
pub fn largest_ring() -> Value {
    let stream = |at: u64| json!({"name": format!("s{at}"), "priority": "high", "cycle": us(50 + at % 97), "deadline": us((2500 + at) * 1000)});
    let master = |address: u64| json!({"address": address, "streams": (address..10_000).step_by(126).map(stream).collect::<Vec<_>>()});
    json!({"format": 1, "name": "largest ring", "bus": {"baud": 12_000_000}, "masters": (0..126).map(master).collect::<Vec<_>>()})
}

/// One PLC whose slaves have deadlines, and a panel.
pub fn plc_and_panel(slaves: u64) -> Value {
    let slave = |at: u64| json!({"address": 10 + at, "input_bytes": 2 + at * 7 % 30, "output_bytes": 2 + at * 5 % 16, "deadline": us(slaves * 5000)});
    let plc = json!({"address": 2, "slaves": (0..slaves).map(slave).collect::<Vec<_>>()});
    json!({"format": 1, "name": "PLC and panel", "bus": {"baud": 1_500_000}, "masters": [plc, {"address": 1, "kind": "panel"}]})
}

/// The example of Tovar and Vasques, "Real-time fieldbus communications using Profibus networks".
pub fn six_masters() -> Value {
    let deadlines: [&[u64]; 6] = [
        &[50, 100],
        &[90, 80, 140],
        &[120, 130, 110],
        &[60, 200, 140],
        &[60, 100, 100],
        &[80, 80, 100],
    ];
    let master = |(address, deadlines): (u64, &[u64])| {
        let high = |(at, &deadline): (u64, &u64)| json!({"name": format!("h{at}"), "priority": "high", "cycle": "2 ms", "deadline": us(deadline * 1000)});
        let low = json!({"name": "low", "priority": "low", "cycle": "2 ms"});
        json!({"address": address, "low_per_visit": 3, "streams": (1..).zip(deadlines).map(high).chain([low]).collect::<Vec<_>>()})
    };
    let masters: Vec<Value> = (1..).zip(deadlines).map(master).collect();
    json!({"format": 1, "name": "six masters", "deadline_covers": "start", "bus": {"ring_latency": "0.1 ms"}, "masters": masters})
}
