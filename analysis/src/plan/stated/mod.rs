//! The typed plan: what a document states, with no default filled in.

mod read;
mod sections;
mod stations;

pub use sections::{Bus, Chain, Dispatcher, Faults, Installed, Segment};
pub use stations::{Flow, Master, Slave, Stream, Watchdog};

use super::duration::{Duration, Round};
use super::{Errors, FIELDS, Path, Place, PlanError, bus, look_up, shape};
use crate::model::{Line, Network, Profile, Ticks};
use serde_json::Value;
use std::sync::Arc;

/// What a plan states. A field that it leaves out is `None`, and rows are in the order of the document.
///
/// Bit times are resolved by the plan's rate. Limits are rounded down to a nanosecond, and time spent is rounded up.
/// This is a view: to change a plan, apply [edits](crate::result::Edit) to its [document](Self::document).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What the project list and the report call the network.
    pub name: String,
    /// `None` asks for a recommendation.
    pub profile: Option<Profile>,
    /// Whether a message only has to be started by its deadline.
    pub deadline_covers_start: bool,
    /// What all stations share.
    pub bus: Bus,
    /// The cycle in which masters send their IP flows.
    pub dispatcher: Option<Dispatcher>,
    /// Without it, every cycle holds all its retries.
    pub faults: Option<Faults>,
    /// What the master's project has now.
    pub installed: Option<Installed>,
    /// The cabling.
    pub segments: Vec<Segment>,
    /// The stations that hold the token.
    pub masters: Vec<Master>,
    /// Paths from a sensor to an actuator.
    pub chains: Vec<Chain>,
    document: Arc<Value>,
}

impl Plan {
    /// The plan that the network was made from.
    pub fn of(network: &Network) -> Self {
        // Whatever could go wrong here was reported when the network was made.
        read::plan(Arc::clone(&network.document), &Errors::default())
    }

    /// Opens a plan that this release or an earlier one stored.
    ///
    /// Each value is checked on its own, and no rule that relates two. [`Network::from_plan`] does that.
    ///
    /// # Errors
    /// If a key is unknown or missing, or a value is not of its field's kind.
    pub fn from_stored(document: &Value) -> Result<Self, Vec<PlanError>> {
        let errors = Errors::default();
        let document = shape::section(document, FIELDS, "", &errors);
        let plan = read::plan(document.into(), &errors);
        if errors.is_empty() {
            Ok(plan)
        } else {
            Err(errors.0.into_inner())
        }
    }

    /// What can be read of a document that is still being written. A wrong value or a blank section counts as left out.
    pub(crate) fn of_draft(document: &Value) -> Self {
        let errors = Errors::default();
        let mut document = shape::section(document, FIELDS, "", &errors);
        if let Some(fields) = document.as_object_mut() {
            fields.retain(|_, value| value.as_object().is_none_or(|it| !it.is_empty()));
        }
        read::plan(document.into(), &errors)
    }

    /// The bus's timing, with the defaults of its rate filled in.
    pub(crate) fn line(&self) -> Option<Line> {
        let errors = Errors::default();
        let root = read::root(&self.document, &errors);
        bus::line(&root.section("bus"), &bus::segments(&root))
    }

    /// A duration in nanoseconds, rounded down, where a bit takes `bit_picos`.
    pub(crate) fn nanos_at(&self, path: Path, bit_picos: i64) -> Option<i64> {
        let duration = Duration::parse(self.written(path)?.as_str()?).ok()?;
        let ticks = duration.ticks(Ticks(bit_picos), Round::Down);
        Some(if duration.in_bits {
            ticks.0 / 1000
        } else {
            ticks.down().nanos()
        })
    }

    /// The plan as JSON, with keys, choices and numbers in their standard spelling.
    pub fn document(&self) -> &Value {
        &self.document
    }

    /// What the document has at `path`, as it was written.
    pub fn written(&self, path: impl Into<Path>) -> Option<&Value> {
        match path.into().to_string().as_str() {
            "" => Some(&self.document),
            path => look_up(&self.document, path),
        }
    }

    /// The slaves of all masters.
    pub fn slaves(&self) -> impl Iterator<Item = &Slave> {
        self.masters.iter().flat_map(|master| &master.slaves)
    }

    /// The slave's own watchdog or, if it states none, the installed one.
    pub fn watchdog_of(&self, slave: &Slave) -> Watchdog {
        let installed = self.installed.as_ref().and_then(|it| it.watchdog);
        match (slave.watchdog, installed) {
            (Watchdog::Unstated, Some(time)) if time.nanos() > 0 => Watchdog::After(time),
            (own, _) => own,
        }
    }

    /// The streams of all masters.
    pub fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.masters.iter().flat_map(|master| &master.streams)
    }

    /// The master that `place` is, or belongs to.
    pub fn master(&self, place: Place) -> Option<&Master> {
        let place = place.master()?;
        self.masters.iter().find(|master| master.place == place)
    }

    /// The slave at `place`.
    pub fn slave(&self, place: Place) -> Option<&Slave> {
        let slaves = &self.master(place)?.slaves;
        slaves.iter().find(|slave| slave.place == place)
    }

    /// The slave that has this station address.
    pub fn slave_with_address(&self, address: u8) -> Option<&Slave> {
        self.slaves().find(|slave| slave.address == address)
    }
}
