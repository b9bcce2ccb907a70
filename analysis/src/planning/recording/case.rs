//! A recording beside a plan and its result.

use super::measurement::{MeasuredMaster, MeasuredSlave, Measurement, bit_picos};
use super::rows::Rows;
use crate::plan::{Master, Path, Plan, Slave};
use crate::result::{Analysis, BusParameters};

pub(super) struct Case<'a> {
    pub measurement: &'a Measurement,
    pub plan: &'a Plan,
    pub analysis: &'a Analysis,
    /// Times are compared only if the plan has the recording's rate.
    pub bus_at_same_rate: Option<&'a BusParameters>,
    pub rows: Rows<'a>,
}

impl<'a> Case<'a> {
    pub fn new(measurement: &'a Measurement, plan: &'a Plan, analysis: &'a Analysis) -> Self {
        let bus = analysis.bus.as_ref();
        let bus_at_same_rate = bus.filter(|bus| bus.baud == i64::from(measurement.baud));
        Self {
            measurement,
            plan,
            analysis,
            bus_at_same_rate,
            rows: Rows::new(measurement, bus_at_same_rate),
        }
    }

    pub fn master(&self, address: u8) -> Option<&'a Master> {
        let mut masters = self.plan.masters.iter();
        masters.find(|master| master.address == address)
    }

    /// Under the master that really polls it.
    pub fn slave(&self, slave: &MeasuredSlave) -> Option<&'a Slave> {
        let mut slaves = self.master(slave.master)?.slaves.iter();
        slaves.find(|planned| planned.address == slave.address)
    }

    pub fn planned_masters(&self) -> impl Iterator<Item = (&'a MeasuredMaster, &'a Master)> {
        let masters = self.measurement.masters.iter();
        masters.filter_map(|master| Some((master, self.master(master.address)?)))
    }

    pub fn planned_slaves(&self) -> impl Iterator<Item = (&'a MeasuredSlave, &'a Slave)> {
        let slaves = self.measurement.slaves.iter();
        slaves.filter_map(|slave| Some((slave, self.slave(slave)?)))
    }

    /// One of the plan's durations. Bit times count as the measurement counts them, so that they read back unchanged.
    pub fn nanos(&self, path: Path) -> Option<i64> {
        self.plan.nanos_at(path, bit_picos(self.measurement.baud))
    }
}
