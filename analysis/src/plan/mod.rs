//! From a plan document to a [`Network`], with every error at its path.

mod bus;
mod duration;
mod edit;
mod fields;
mod masters;
mod node;
mod shape;
mod traffic;

pub use edit::look_up;
pub use fields::{FIELDS, Field, Kind};

use crate::network::{Dispatcher, Network, Profile};
use crate::result::Edit;
use duration::Round;
use node::{BitTime, Node};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::cell::RefCell;
use std::fmt;

const MAX_STATIONS: usize = 126;
const MAX_STREAMS_AND_FLOWS: usize = 10_000;
const MAX_ERRORS: usize = 30_000;

/// One thing wrong with a plan.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PlanError {
    /// Where, such as `masters[0].streams[1].deadline`. Empty for the whole input.
    pub path: String,
    /// What is wrong there.
    pub message: String,
}

impl PlanError {
    /// An error at `path`.
    pub fn new(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            message: message.into(),
        }
    }
}

impl fmt::Display for PlanError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path.as_str() {
            "" => out.write_str(&self.message),
            path => write!(out, "{path}: {}", self.message),
        }
    }
}

impl std::error::Error for PlanError {}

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

impl Network {
    /// Validates a plan document.
    ///
    /// # Errors
    /// Everything that is wrong with it, not only the first thing.
    pub fn from_plan(plan: &Value) -> Result<Self, Vec<PlanError>> {
        let errors = Errors::default();
        let plan = shape::section(plan, FIELDS, "", &errors);
        let network = read(Node {
            value: &plan,
            path: String::new(),
            errors: &errors,
            bit: BitTime::Absent,
        });
        match network {
            Some(network) if errors.is_empty() => Ok(Self {
                plan: plan.into(),
                ..network
            }),
            _ => Err(errors.0.into_inner()),
        }
    }

    /// The network of this plan with `edits` applied, if that is valid.
    pub(crate) fn edited(&self, edits: &[Edit]) -> Option<Self> {
        let mut plan = self.plan().clone();
        edits
            .iter()
            .try_for_each(|edit| edit.apply(&mut plan).ok())?;
        Self::from_plan(&plan).ok()
    }
}

fn read(mut root: Node) -> Option<Network> {
    check_size(&root)?;
    root.bit = bus::bit_time(&root.section("bus"));
    let segments = bus::segments(&root);
    let bus = bus::read(&root, &segments);
    let faults = bus::faults(&root, bus.line.as_ref());
    let masters = masters::read(&root, &bus, faults.is_some());
    let dispatcher = root.section("dispatcher");
    let holds_all_traffic = dispatcher.text("traffic") == Some("all");
    let profile = root.text("profile").and_then(Profile::named);
    let mut network = Network {
        plan: Value::Null.into(),
        name: root.text("name").unwrap_or_default().to_owned(),
        profile: profile.or(holds_all_traffic.then_some(Profile::Constrained)),
        deadline_covers_cycle: root.text("deadline_covers") != Some("start"),
        dispatcher: Dispatcher {
            cycle: dispatcher.positive("cycle", Round::Down),
            is_proposed: !dispatcher.has("cycle"),
            holds_all_traffic,
            effort: dispatcher.integer("effort").unwrap_or(1),
        },
        bus,
        faults,
        segments,
        installed: bus::installed(&root),
        masters,
    };
    if root.errors.is_empty() {
        network.dispatcher.cycle = network
            .dispatcher
            .cycle
            .or_else(|| crate::iph::cycle::propose(&network));
        let lacking = network
            .profile
            .map(|profile| crate::bounds::lacks(&network, profile));
        let misplaced = crate::iph::cycle::misfits(&network);
        for error in lacking.into_iter().flatten().chain(misplaced) {
            root.errors.add(&error.path, error.message);
        }
    }
    Some(network)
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
        root.refuse("masters", "needs at least one master");
    }
    if stations > MAX_STATIONS {
        root.refuse(
            "masters",
            format!("a bus holds at most {MAX_STATIONS} stations; this plan has {stations}"),
        );
    }
    if traffic > MAX_STREAMS_AND_FLOWS {
        let limit = MAX_STREAMS_AND_FLOWS;
        root.refuse(
            "masters",
            format!("a plan holds at most {limit} streams and flows; this one has {traffic}"),
        );
        return None;
    }
    Some(())
}
