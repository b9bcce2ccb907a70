//! Where a recording shows that the bus does not keep to its plan.

mod errors;
mod gaps;
mod stations;
mod timing;

use crate::figures::PA_BAUD;
use crate::figures::bit_rate;
use crate::formats::capture::measurement::{MeasuredMaster, MeasuredSlave, Measurement};
use crate::formats::capture::plan::Rows;
use crate::formats::rows::rows;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokenplan_analysis::result::{BusParameters, Edit};
use tokenplan_analysis::{Analysis, Micros, Network};
use utoipa::ToSchema;

/// Something that the recording shows and the plan rules out.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Contradiction {
    /// A stable name, such as `unplanned_master`.
    pub code: String,
    /// The place in the plan.
    pub path: String,
    pub message: String,
    /// When it happened, from the start of the recording; null if it holds throughout.
    pub at_us: Option<Micros>,
    /// The changes that make the plan say what the bus does; empty if that takes judgement.
    pub cure: Vec<Edit>,
}

impl Contradiction {
    fn new(
        code: &str,
        path: impl Into<String>,
        at: impl Into<Option<Micros>>,
        message: String,
    ) -> Self {
        Self {
            code: code.into(),
            path: path.into(),
            message,
            at_us: at.into(),
            cure: Vec::new(),
        }
    }

    /// Cured by setting the field that it is about.
    fn set_to(mut self, value: impl Into<Value>) -> Self {
        self.cure = vec![Edit::new(&self.path, value)];
        self
    }
}

/// Broken assumptions first, then the times between polls that are above their bounds.
pub fn find(measurement: &Measurement, plan: &Value, analysis: &Analysis) -> Vec<Contradiction> {
    let bus = analysis.bus.as_ref();
    let same_rate = bus.filter(|bus| bus.baud == i64::from(measurement.baud));
    let case = Case {
        measurement,
        plan,
        rows: Rows::new(measurement, same_rate),
    };
    let mut found = Vec::new();
    if let (Some(bus), None) = (bus, same_rate) {
        let message = format!(
            "The bus runs at {}, and the plan at {}. No time is compared until they agree.",
            bit_rate(&measurement.baud),
            bit_rate(&bus.baud)
        );
        let other_rate = Contradiction::new("other_baud_rate", "bus.baud", None, message);
        // A recording is always of a DP bus, which is another bus than a PA plan's.
        found.push(if bus.baud == i64::from(PA_BAUD) {
            other_rate
        } else {
            other_rate.set_to(measurement.baud)
        });
    }
    found.extend(stations::find(&case));
    if let Some(bus) = same_rate {
        found.extend(timing::find(&case, bus));
        found.extend(errors::find(&case, bus));
        found.extend(gaps::find(&case, analysis, bus, &found));
    }
    for contradiction in &mut found {
        if !leaves_a_valid_plan(&contradiction.cure, plan) {
            contradiction.cure.clear();
        }
    }
    found
}

fn leaves_a_valid_plan(cure: &[Edit], plan: &Value) -> bool {
    let mut plan = plan.clone();
    cure.iter().all(|edit| edit.apply(&mut plan).is_ok()) && Network::from_plan(&plan).is_ok()
}

/// A recording beside a plan.
struct Case<'a> {
    measurement: &'a Measurement,
    plan: &'a Value,
    rows: Rows<'a>,
}

/// A station's row in the plan.
struct Planned<'a> {
    path: String,
    row: &'a Value,
}

impl Planned<'_> {
    fn field(&self, key: &str) -> String {
        format!("{}.{key}", self.path)
    }
}

fn position(rows: &[Value], address: u8) -> Option<usize> {
    rows.iter().position(|row| row["address"] == address)
}

impl<'a> Case<'a> {
    fn master(&self, address: u8) -> Option<Planned<'a>> {
        let masters = rows(self.plan, "masters");
        position(masters, address).map(|index| Planned {
            path: format!("masters[{index}]"),
            row: &masters[index],
        })
    }

    /// Under the master that really polls it.
    fn slave(&self, slave: &MeasuredSlave) -> Option<Planned<'a>> {
        let master = self.master(slave.master)?;
        let slaves = rows(master.row, "slaves");
        position(slaves, slave.address).map(|index| Planned {
            path: format!("{}.slaves[{index}]", master.path),
            row: &slaves[index],
        })
    }

    fn planned_masters(&self) -> impl Iterator<Item = (&'a MeasuredMaster, Planned<'a>)> {
        let masters = self.measurement.masters.iter();
        masters.filter_map(|master| Some((master, self.master(master.address)?)))
    }

    fn planned_slaves(&self) -> impl Iterator<Item = (&'a MeasuredSlave, Planned<'a>)> {
        let slaves = self.measurement.slaves.iter();
        slaves.filter_map(|slave| Some((slave, self.slave(slave)?)))
    }

    /// One of the plan's durations, in nanoseconds.
    fn nanos(&self, value: &Value) -> Option<i64> {
        let text = value.as_str()?.trim().to_lowercase();
        let bits = text.strip_suffix("tbit").or(text.strip_suffix("t_bit"));
        let Some(bits) = bits else {
            return text.parse().ok().map(Micros::nanos);
        };
        // Read as microseconds, the number comes back in thousandths.
        let thousandths = format!("{bits} us").parse().ok().map(Micros::nanos)?;
        Some(self.measurement.nanos_of(thousandths) / 1000)
    }

    /// A recorder can be anywhere on the line, so it may see the signal's way there and back as silence.
    fn with_line_delay(nanos: i64, bus: &BusParameters) -> i64 {
        nanos.saturating_add(2 * bus.line_delay_us.nanos())
    }
}
