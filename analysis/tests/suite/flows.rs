//! IP flows: how they are stated, scheduled and admitted.

use crate::findings::cured;
use crate::papers::five_flows;
use crate::plans::{dp_line, with};
use crate::{analysed, codes, generate, ms};
use serde_json::{Value, json};
use tokenplan_analysis::Scheduler;
use tokenplan_analysis::result::{Admission, FlowSchedule, Schedule};

fn flows_of(periods_and_cycles: &[(u64, u64)]) -> Value {
    let flow = |(at, (period, cycle)): (usize, &(u64, u64))| json!({"name": format!("f{at}"), "period": format!("{} ms", 20 * period), "cycle": generate::us(*cycle)});
    with(
        five_flows(),
        &[(
            "masters[0].flows",
            periods_and_cycles.iter().enumerate().map(flow).collect(),
        )],
    )
}

fn load_us(schedule: &Schedule, sent: &[u64]) -> u64 {
    schedule
        .flows
        .iter()
        .zip(sent)
        .map(|(flow, count)| count * flow.cycle_us.nanos() as u64 / 1000)
        .sum()
}

const TABLE_4: [u64; 12] = [
    700, 1300, 100, 300, 700, 1100, 300, 300, 500, 1300, 300, 100,
];

#[test]
fn both_schedulers_give_industrial_multimedia_tables_4_5_and_6() {
    let schedule = &analysed(&five_flows()).iph[0];
    for mut scheduler in [
        Scheduler::online(schedule),
        Scheduler::table_driven(schedule).unwrap(),
    ]
    .map(Scheduler::compensating)
    {
        let mut macro_cycle = |missing: &[(usize, usize)]| -> Vec<Vec<u64>> {
            (1..=12)
                .map(|cycle| {
                    scheduler.run_cycle(|flow, wanted| {
                        if missing.contains(&(flow + 1, cycle)) {
                            0
                        } else {
                            wanted
                        }
                    })
                })
                .collect()
        };
        let loads = |table: &[Vec<u64>]| {
            table
                .iter()
                .map(|sent| load_us(schedule, sent))
                .collect::<Vec<_>>()
        };
        assert_eq!(loads(&macro_cycle(&[])), TABLE_4);
        let table_5 = macro_cycle(&[(1, 1), (1, 2), (5, 2)]);
        assert_eq!(loads(&table_5), [&[600, 200], &TABLE_4[2..]].concat());
        let table_6 = macro_cycle(&[]);
        assert_eq!(
            table_6[..3],
            [[3, 1, 0, 1, 0], [1, 0, 1, 0, 1], [1, 0, 0, 0, 1]]
        );
        assert_eq!(
            loads(&table_6),
            [&[900, 1300, 1100], &TABLE_4[3..]].concat()
        );
        assert_eq!(loads(&macro_cycle(&[])), TABLE_4);
    }
}

#[test]
fn one_cycle_of_jitter_gives_the_peak_of_table_3() {
    let mut plan = five_flows();
    (0..3).for_each(|flow| plan["masters"][0]["flows"][flow]["jitter"] = "20 ms".into());
    let schedule = &analysed(&plan).iph[0];
    assert_eq!((ms(schedule.peak_us), schedule.optimal), (1.0, true));
    assert!(
        schedule.flows[3..].iter().all(|flow| flow.slips.is_empty())
            && schedule.flows.iter().all(|flow| ms(flow.jitter_us) <= 20.0)
    );
    let (mut online, mut table) = (
        Scheduler::online(schedule),
        Scheduler::table_driven(schedule).unwrap(),
    );
    let cycles: Vec<_> = (0..24)
        .map(|_| {
            (
                online.run_cycle(|_, wanted| wanted),
                table.run_cycle(|_, wanted| wanted),
            )
        })
        .collect();
    assert!(
        cycles[12..]
            .iter()
            .all(|(online, table)| online == table && load_us(schedule, online) <= 1000)
    );
    assert_eq!(
        cycles[12..]
            .iter()
            .map(|(sent, _)| load_us(schedule, sent))
            .sum::<u64>(),
        TABLE_4.iter().sum::<u64>()
    );
}

#[test]
fn huge_macro_cycles_are_solved_without_being_laid_out() {
    let primes = [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
    let coprime = &analysed(&flows_of(
        &primes[..8]
            .iter()
            .map(|&prime| (prime, 100))
            .collect::<Vec<_>>(),
    ))
    .iph[0];
    assert_eq!(
        (coprime.macro_cycle, ms(coprime.peak_us), coprime.optimal),
        (Some(6_685_349_671), 0.8, true)
    );
    // Linked by the factor 2: each pair shares one parity, and the pairs split seven to six.
    let linked = &analysed(&flows_of(
        &primes
            .iter()
            .flat_map(|&prime| [(2 * prime, 100); 2])
            .collect::<Vec<_>>(),
    ))
    .iph[0];
    assert_eq!((linked.macro_cycle, ms(linked.peak_us)), (None, 0.7));
}

#[test]
fn the_search_beats_greedy_and_repeats_itself() {
    let plan = flows_of(&[
        (4, 1265),
        (2, 622),
        (2, 1114),
        (16, 1067),
        (16, 1715),
        (4, 292),
        (16, 158),
        (16, 986),
    ]);
    let schedule = &analysed(&plan).iph[0];
    assert_eq!(
        (
            ms(schedule.greedy_peak_us),
            ms(schedule.peak_us),
            schedule.optimal
        ),
        (2.629, 1.736, true)
    );
    assert_eq!(&analysed(&plan).iph[0], schedule);
    assert_eq!(
        ms(analysed(&with(plan, &[("dispatcher.effort", 0.into())])).iph[0].peak_us),
        2.629
    );
}

fn camera_line() -> Value {
    let flows = json!([
        {"name": "camera", "bit_rate": 250_000, "fragment_bytes": 200},
        {"name": "images", "bytes": 1000, "period": "400 ms"},
        {"name": "voice", "period": "5 ms", "fragment_bytes": 40},
    ]);
    with(
        dp_line(4),
        &[("bus.baud", 12_000_000.into()), ("masters[0].flows", flows)],
    )
}

#[test]
fn flows_may_be_stated_as_rates_or_volumes_and_the_cycle_left_open() {
    let analysis = analysed(&camera_line());
    let plan = analysis.dispatcher.as_ref().unwrap();
    assert_eq!(
        (plan.proposed, ms(plan.cycle_us), analysis.schedulable),
        (true, 20.0, true)
    );
    let got: Vec<_> = analysis.iph[0]
        .flows
        .iter()
        .map(|flow| (flow.period_cycles, flow.fragments, flow.bit_rate.unwrap()))
        .collect();
    // 3.125 fragments a cycle round up to 4; 5 fragments in 20 cycles; 4 in every cycle.
    assert_eq!(got, [(1, 4, 320_000), (4, 1, 24_000), (1, 4, 64_000)]);
    assert_eq!(
        codes(&analysis)
            .iter()
            .filter(|&&code| code == "flow_period_rounded")
            .count(),
        1
    );
    let allocation = &plan.masters[0];
    assert!(
        (ms(allocation.dph_us) + ms(allocation.iph_us) + ms(plan.overhead_us) - ms(plan.needed_us))
            .abs()
            < 1e-5
    );
}

/// Checks each offer for the first master with flows, and returns how many were not zero.
fn check_admission(plan: &Value) -> usize {
    let mut plan = with(plan.clone(), &[("profile", "constrained".into())]);
    let analysis = analysed(&plan);
    let Some(before) = analysis.iph.first() else {
        return 0;
    };
    let cycle = analysis.dispatcher.as_ref().unwrap().cycle_us.nanos();
    plan["dispatcher"]["cycle"] = format!("{cycle} ns").into();
    for (master, schedule) in analysis
        .iph
        .iter()
        .map(|schedule| (place_of(&plan, schedule), schedule))
        .collect::<Vec<_>>()
    {
        for (at, flow) in schedule.flows.iter().enumerate() {
            plan["masters"][master]["flows"][at]["offset"] = flow.offset.into();
        }
    }
    let master = place_of(&plan, before);
    let offers = before
        .admission
        .iter()
        .filter(|room| analysis.schedulable && room.cycle_us.nanos() > 0);
    let check = |room: &&Admission| {
        let fits = |mut flow: Value| {
            let mut plan = plan.clone();
            (flow["name"], flow["period"]) = (
                "new".into(),
                format!("{} ns", cycle * room.period_cycles as i64).into(),
            );
            plan["masters"][master]["flows"]
                .as_array_mut()
                .unwrap()
                .push(flow);
            analysed(&plan).schedulable
        };
        let of_length =
            |more: i64| json!({"cycle": format!("{} ns", room.cycle_us.nanos() + more)});
        assert!(
            fits(of_length(0)) && !fits(of_length(1000)),
            "{room:?} in {plan}"
        );
        if let Some(bit_rate) = room.bit_rate {
            let fragments = (bit_rate as f64 * (cycle * room.period_cycles as i64) as f64 / 1920e9)
                .round() as u64;
            assert!(
                fragments == 0 || fits(json!({"bytes": 240 * fragments})),
                "{room:?} in {plan}"
            );
            assert!(
                room.period_cycles > 1 && fragments == 1
                    || !fits(json!({"bytes": 240 * (fragments + 1)}))
            );
        }
    };
    offers.inspect(check).count()
}

fn place_of(plan: &Value, schedule: &Schedule) -> usize {
    plan["masters"]
        .as_array()
        .unwrap()
        .iter()
        .position(|master| master["address"] == schedule.address)
        .unwrap()
}

#[test]
fn what_admission_offers_fits_and_a_little_more_does_not() {
    assert_eq!(
        [five_flows(), camera_line()]
            .iter()
            .map(check_admission)
            .sum::<usize>(),
        10
    );
    let (mut offers, mut under_faults) = (0, 0);
    for plan in
        (0..40).flat_map(|seed| ["flows", "all"].map(|traffic| generate::dispatched(seed, traffic)))
    {
        let count = check_admission(&plan);
        (offers, under_faults) = (
            offers + count,
            under_faults + count * usize::from(plan["faults"].is_object()),
        );
    }
    assert!(
        offers > 100 && under_faults > 10,
        "{offers}, {under_faults}"
    );
}

/// Such a stream waits for its master's T_IPH twice: in the visit that it misses, and in the round after.
#[test]
fn admission_respects_a_low_priority_deadline_behind_best_effort() {
    let streams = json!([
        {"name": "status", "priority": "low", "cycle": "1 ms", "deadline": "10 ms"},
        {"name": "bulk", "priority": "low", "cycle": "1 ms"},
    ]);
    let plan = with(
        five_flows(),
        &[
            ("masters[0].streams", streams),
            ("masters[0].low_per_visit", 2.into()),
        ],
    );
    assert_eq!(check_admission(&plan), 5);
}

#[test]
fn pinning_keeps_the_offsets_when_a_flow_is_added() {
    let mut plan = cured(&five_flows(), "offsets_not_pinned");
    let before = analysed(&plan).iph.remove(0);
    plan["masters"][0]["flows"].as_array_mut().unwrap().insert(
        0,
        json!({"name": "new", "period": "40 ms", "cycle": "3 ms"}),
    );
    let offsets = |flows: &[FlowSchedule]| flows.iter().map(|flow| flow.offset).collect::<Vec<_>>();
    assert_eq!(
        offsets(&analysed(&plan).iph[0].flows[1..]),
        offsets(&before.flows)
    );
}
