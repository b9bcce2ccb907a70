//! The plan document: its fields, and how it is read and changed. Every error names its path.

mod bus;
mod change;
mod duration;
mod edit;
mod features;
mod fields;
mod isochronous;
mod key;
mod masters;
mod node;
mod pa;
mod path;
mod reactions;
mod rebase;
mod shape;
mod stated;
mod text;
mod traffic;

pub use crate::model::{Behind, MasterKind, Medium, PlanError};
pub use edit::look_up;
pub use fields::{FIELDS, Feature, Field, Kind};
pub use key::Key;
pub use path::{Path, Place};
pub use stated::{
    Bus, Chain, Dispatcher, Faults, Flow, Installed, Master, Plan, Segment, Slave, Stream, Watchdog,
};
pub use text::{as_text, from_text};

pub(crate) use change::{Change, Delay, Limit, Setting};
pub(crate) use edit::{edited, rows, with_copies};
pub(crate) use rebase::{moved_to, rebased};

use crate::model::{self, HeldTraffic, MAX_STATIONS, Network, Profile};
use duration::Round;
use node::{BitTime, Node};
use serde_json::Value;
use std::cell::RefCell;

const MAX_STREAMS_AND_FLOWS: usize = 10_000;
const MAX_ERRORS: usize = 30_000;

/// How strictly a document is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scrutiny {
    /// A new plan keeps every rule.
    New,
    /// A stored plan kept the rules of its day. It only has to be readable.
    Stored,
}

#[derive(Default)]
struct Errors(RefCell<Vec<PlanError>>);

impl Errors {
    fn add(&self, path: &str, message: impl Into<String>) {
        let mut errors = self.0.borrow_mut();
        match errors.len() {
            ..MAX_ERRORS => errors.push(PlanError::new(path, message)),
            MAX_ERRORS => errors.push(PlanError::new(
                "",
                format!("more errors follow the first {MAX_ERRORS}"),
            )),
            _ => {}
        }
    }

    fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }
}

fn join(path: &str, key: &str) -> String {
    match (path, key) {
        ("", only) | (only, "") => only.to_owned(),
        _ => format!("{path}.{key}"),
    }
}

/// The network that a document describes, with the dispatcher cycle only if it states one.
pub(crate) fn read(document: &Value, scrutiny: Scrutiny) -> Result<Network, Vec<PlanError>> {
    let errors = Errors::default();
    let document = shape::section(document, FIELDS, "", &errors);
    let network = network(Node {
        value: &document,
        path: String::new(),
        errors: &errors,
        scrutiny,
        bit: BitTime::Absent,
    });
    match network {
        Some(network) if errors.is_empty() => Ok(Network {
            document: document.into(),
            ..network
        }),
        _ => Err(errors.0.into_inner()),
    }
}

fn network(mut root: Node) -> Option<Network> {
    check_size(&root)?;
    root.bit = bus::bit_time(&root.section("bus"));
    let segments = bus::segments(&root);
    let idle_times: Vec<_> = root
        .rows("masters")
        .map(|master| master.duration("idle_time", Round::Up))
        .collect();
    let bus = bus::read(&root, &segments, &idle_times);
    let faults = bus::faults(&root, bus.line.as_ref());
    let masters = masters::read(&root, &bus, &segments, &idle_times, faults.is_some());
    let dispatcher = root.section("dispatcher");
    let traffic = dispatcher.text("traffic").map(|word| {
        if word == "all" {
            HeldTraffic::All
        } else {
            HeldTraffic::Flows
        }
    });
    let imposed = (traffic == Some(HeldTraffic::All)).then_some(Profile::Constrained);
    let profile = root.text("profile").and_then(Profile::named);
    let mut network = Network {
        document: Value::Null.into(),
        disturbance: None,
        outage: None,
        name: root.text("name").unwrap_or_default().to_owned(),
        profile: profile.or(imposed),
        deadline_covers_cycle: root.text("deadline_covers") != Some("start"),
        dispatcher: model::Dispatcher {
            cycle: dispatcher.positive("cycle", Round::Down),
            is_proposed: !dispatcher.has("cycle"),
            traffic,
            effort: dispatcher.integer("effort").unwrap_or(1),
        },
        bus,
        faults,
        segments,
        installed: bus::installed(&root),
        chains: reactions::chains(&root, &masters),
        masters,
    };
    network.share_installed_watchdog();
    network.plan_services();
    check_constant_cycle(&root, &network);
    network.share_reaction_limits();
    Some(network)
}

fn check_constant_cycle(root: &Node, network: &Network) {
    let bus = root.section("bus");
    let lists_slaves = |master: Node| master.rows("slaves").next().is_some();
    if bus.has("constant_cycle") && !root.rows("masters").any(lists_slaves) {
        bus.refuse(
            "constant_cycle",
            "needs a master with slaves, which keeps the cycle",
        );
    }
    if network.pace().is_some() && network.dispatcher.holds_all_traffic() {
        bus.refuse(
            "constant_cycle",
            "cannot go with a dispatcher that holds all traffic, since each would time the polls",
        );
    }
}

fn check_size(root: &Node) -> Option<()> {
    let count = |key: &str| {
        root.rows("masters")
            .map(|master| master.rows(key).count())
            .sum::<usize>()
    };
    let stations = root.rows("masters").count() + count("slaves");
    let traffic = count("streams") + count("flows");
    if root.value["masters"].as_array().is_some_and(Vec::is_empty) {
        root.unreadable("masters", "needs at least one master");
    }
    if stations > MAX_STATIONS {
        root.unreadable(
            "masters",
            format!("a bus holds at most {MAX_STATIONS} stations; this plan has {stations}"),
        );
    }
    if traffic > MAX_STREAMS_AND_FLOWS {
        let limit = MAX_STREAMS_AND_FLOWS;
        root.unreadable(
            "masters",
            format!("a plan holds at most {limit} streams and flows; this one has {traffic}"),
        );
        return None;
    }
    Some(())
}
