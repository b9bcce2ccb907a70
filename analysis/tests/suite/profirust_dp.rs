//! An outside check: profirust's DP master keeps to our figures, in operation and in each disturbance.

use crate::profirust_plant::{BAUD, FIRST_SLAVE, HSA, Layout, PANEL, PLC, Plant};
use crate::{analysed, ms};
use serde_json::{Value, json};
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::Disturbance;

/// Each event comes this often, so that it meets the token, the GAP polls and Global_Control in other places.
const REPEATS: usize = 6;
/// Enough to keep two events out of one gap.
const ROUNDS_TO_RECOVER: usize = 3;

const SMALL: Layout = Layout {
    slaves: 6,
    data_bytes: 4,
    diagnosis_bytes: 32,
    ttr_bits: 20_000,
    has_panel: false,
};

struct Event {
    name: &'static str,
    /// `None` in operation.
    disturbance: Option<Disturbance>,
    /// Makes it happen for the nth time, and fails if it does not.
    cause: fn(&mut Plant, usize),
}

#[rustfmt::skip]
const EVENTS: [Event; 7] = [
    Event { name: "Cyclic exchange", disturbance: None, cause: |_, _| () },
    Event { name: "A diagnosis and a retry", disturbance: None, cause: diagnosis_and_retry },
    Event { name: "Diagnosis storm", disturbance: Some(Disturbance::DiagnosisStorm), cause: diagnosis_storm },
    Event { name: "Slaves restart", disturbance: Some(Disturbance::SlavesRestart), cause: slaves_restart },
    Event { name: "A master joins", disturbance: Some(Disturbance::Visitor), cause: visitor_joins },
    Event { name: "Token lost", disturbance: Some(Disturbance::TokenLost), cause: token_lost },
    Event { name: "The panel vanishes", disturbance: Some(Disturbance::MasterVanishes), cause: panel_vanishes },
];

fn diagnosis_and_retry(plant: &mut Plant, nth: usize) {
    let victim = nth % plant.slaves.len();
    plant.slaves[victim].has_diagnosis = true;
    let polls = plant.slaves[victim].polls;
    plant.run_until("the slave reports", |plant| {
        plant.slaves[victim].polls > polls
    });
    // So that the retry falls in the same round as the diagnosis.
    plant.slaves[victim].misses_a_poll = true;
    plant.run_until("the diagnosis is fetched", |plant| {
        !plant.slaves[victim].has_diagnosis
    });
    assert!(!plant.slaves[victim].misses_a_poll);
}

fn diagnosis_storm(plant: &mut Plant, _: usize) {
    plant
        .slaves
        .iter_mut()
        .for_each(|slave| slave.has_diagnosis = true);
    plant.run_until("every diagnosis is fetched", |plant| {
        plant.slaves.iter().all(|slave| !slave.has_diagnosis)
    });
}

/// All but the first.
fn slaves_restart(plant: &mut Plant, nth: usize) {
    plant.slaves[1..]
        .iter_mut()
        .for_each(|slave| slave.is_dead = true);
    plant.run_until("the master gives them up", |plant| {
        plant.running_slaves() == 1
    });
    plant.run_rounds(nth % 2);
    plant
        .slaves
        .iter_mut()
        .for_each(|slave| slave.is_dead = false);
    plant.run_until("they run again", |plant| {
        plant.running_slaves() == plant.slaves.len()
    });
    // Their own gaps are their own fault.
    for slave in &mut plant.slaves[1..] {
        assert_eq!(slave.start_ups, nth + 2);
        slave.longest_gap = 0;
    }
}

/// It stays, since leaving is another disturbance.
fn visitor_joins(plant: &mut Plant, _: usize) {
    plant.visitor.fdl.set_online();
    plant.run_until("the visitor sends", |plant| {
        plant.visitor.application.requests > 0
    });
}

fn token_lost(plant: &mut Plant, nth: usize) {
    let (victim, claims) = (nth % plant.slaves.len(), plant.claims);
    plant.slaves[victim].garbles_a_reply = true;
    plant.run_until("the token is claimed", |plant| plant.claims > claims);
}

/// While it waits for a reply, and so holds the token.
fn panel_vanishes(plant: &mut Plant, nth: usize) {
    let (requests, claims) = (plant.panel.application.requests, plant.claims);
    plant.run_until("the panel sends", |plant| {
        plant.panel.application.requests > requests + nth
    });
    plant.panel.fdl.set_offline();
    plant.run_until("the token is claimed", |plant| plant.claims > claims);
    plant.run_rounds(ROUNDS_TO_RECOVER);
    plant.plug_in_panel();
}

/// With rare faults: a retry for every poll would leave room to hide anything in.
fn plan(layout: Layout, profile: &str) -> Value {
    let slave = |address: u8| json!({"address": address, "input_bytes": layout.data_bytes, "output_bytes": layout.data_bytes, "diagnosis_bytes": layout.diagnosis_bytes});
    let slaves: Vec<Value> = (FIRST_SLAVE..FIRST_SLAVE + layout.slaves)
        .map(slave)
        .collect();
    let mut masters = vec![json!({"address": PLC, "slaves": slaves, "stops_after_round": true})];
    masters.extend(
        layout
            .has_panel
            .then(|| json!({"address": PANEL, "kind": "panel"})),
    );
    json!({
        "format": 1, "name": "profirust", "profile": profile, "masters": masters, "faults": {"bit_error_interval": "60 s"},
        "bus": {"baud": BAUD, "ttr": format!("{} tbit", layout.ttr_bits), "hsa": HSA, "gap_factor": 1},
    })
}

/// In ms. The slaves are alike, and so are their figures.
fn our_figure(analysis: &Analysis, disturbance: Option<Disturbance>) -> f64 {
    let Some(kind) = disturbance else {
        let plc = analysis.chosen().unwrap().masters.last().unwrap();
        return ms(plc.streams[0].response_us);
    };
    ms(analysis
        .disturbances
        .iter()
        .find(|found| found.kind == kind)
        .unwrap()
        .longest_gap_us)
}

/// The longest gap in ms, and the most Global_Controls in one.
fn measured(layout: Layout, event: &Event) -> (f64, usize) {
    let mut plant = Plant::running(layout);
    for nth in 0..REPEATS {
        (event.cause)(&mut plant, nth);
        plant.run_rounds(ROUNDS_TO_RECOVER);
    }
    let bits = plant
        .slaves
        .iter()
        .map(|slave| slave.longest_gap)
        .max()
        .unwrap();
    (
        bits as f64 * 1000.0 / BAUD as f64,
        plant.most_global_controls,
    )
}

/// Every event must lengthen a gap, except the `hidden` ones, such as those that only leave a panel less time to fill.
fn check(name: &str, layout: Layout, profile: &str, hidden: &[&str]) {
    let analysis = analysed(&plan(layout, profile));
    let events = EVENTS
        .iter()
        .filter(|event| layout.has_panel || event.disturbance != Some(Disturbance::MasterVanishes));
    let (mut table, mut failures, mut undisturbed) =
        (format!("{name}, {profile}\n"), Vec::new(), None);
    for event in events {
        let ((gap, global_controls), ours) = (
            measured(layout, event),
            our_figure(&analysis, event.disturbance),
        );
        table += &format!(
            "  {:<24} {gap:>9.3} ms, ours {ours:>9.3}; Global_Controls in a gap: {global_controls}\n",
            event.name
        );
        if gap > ours {
            failures.push(format!("{} exceeds our figure", event.name));
        }
        if undisturbed.is_some_and(|undisturbed| gap <= undisturbed)
            && !hidden.contains(&event.name)
        {
            failures.push(format!("{} lengthens no gap", event.name));
        }
        undisturbed.get_or_insert(gap);
    }
    println!("{table}");
    assert!(failures.is_empty(), "{name}: {failures:?}");
}

#[test]
fn a_lone_master_keeps_to_our_figures() {
    check("Lone master", SMALL, "constrained", &[]);
}

/// A round then takes a visit for each poll, and profirust spends one more on ending it.
#[test]
fn a_token_that_is_always_late_keeps_to_our_figures() {
    let layout = Layout {
        ttr_bits: 256,
        ..SMALL
    };
    check("Late token", layout, "fifo", &[]);
}

#[test]
fn a_master_beside_a_panel_keeps_to_our_figures() {
    let layout = Layout {
        has_panel: true,
        ..SMALL
    };
    let hidden = ["A diagnosis and a retry", "The panel vanishes"];
    check("Panel", layout, "fifo", &hidden);
}

#[test]
fn a_master_with_little_holding_time_keeps_to_our_figures() {
    let layout = Layout {
        has_panel: true,
        ttr_bits: 4000,
        ..SMALL
    };
    let hidden = ["Diagnosis storm", "A master joins", "Token lost"];
    check("Panel, short T_TR", layout, "fifo", &hidden);
}

/// profirust sends Global_Control every 50 slot times, however long the round is.
#[test]
fn a_long_round_keeps_to_our_figures() {
    let layout = Layout {
        slaves: 24,
        data_bytes: 48,
        diagnosis_bytes: 122,
        ttr_bits: 150_000,
        has_panel: false,
    };
    check("Long round", layout, "constrained", &[]);
}

/// Dozens of Global_Controls, and no long diagnosis whose allowance could cover them.
#[test]
fn a_very_long_round_keeps_to_our_figures() {
    let layout = Layout {
        slaves: 80,
        data_bytes: 244,
        diagnosis_bytes: 6,
        ttr_bits: 1_000_000,
        has_panel: false,
    };
    // Each diagnosis is shorter than the poll that it replaces.
    check(
        "Very long round",
        layout,
        "constrained",
        &["Diagnosis storm"],
    );
}
