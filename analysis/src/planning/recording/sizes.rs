//! Slaves whose data, diagnosis or watchdog is not as planned. None of it depends on the time stamps.

use super::case::Case;
use super::contradiction::{ContradictionKind as Kind, Evidence, Found, found};
use super::rows::{data_bytes, watchdog};
use crate::model::Micros;
use crate::plan::{Key, Path, Place, Watchdog};
use crate::rules::words::count;
use serde_json::Value;

pub(super) fn find(case: &Case) -> impl Iterator<Item = Found> {
    (wrong_sizes(case).map(found))
        .chain(longer_diagnoses(case).map(found))
        .chain(shorter_watchdogs(case).map(found))
}

struct WrongSize {
    slave: u8,
    place: Place,
    is_output: bool,
    seen: i64,
    stated: i64,
    first_seen: Micros,
}

fn wrong_sizes(case: &Case) -> impl Iterator<Item = WrongSize> {
    let sizes = case.planned_slaves().flat_map(|(slave, planned)| {
        [
            (false, slave.input_bytes, planned.input_bytes),
            (true, slave.output_bytes, planned.output_bytes),
        ]
        .map(|(is_output, seen, stated)| WrongSize {
            slave: slave.address,
            place: planned.place,
            is_output,
            seen: data_bytes(seen),
            stated: stated.unwrap_or(0),
            first_seen: slave.first_seen_us,
        })
    });
    sizes.filter(|size| size.seen != size.stated)
}

impl WrongSize {
    fn may_be_a_stopped_plc(&self) -> bool {
        self.is_output && self.seen == 0
    }
}

impl Evidence for WrongSize {
    fn kind(&self) -> Kind {
        Kind::WrongSize
    }

    fn path(&self) -> Path {
        self.place.field(if self.is_output {
            Key::OutputBytes
        } else {
            Key::InputBytes
        })
    }

    fn at(&self) -> Option<Micros> {
        Some(self.first_seen)
    }

    fn message(&self, _: &Case) -> String {
        let noun = if self.is_output {
            "output byte"
        } else {
            "input byte"
        };
        let (slave, bytes, stated) = (self.slave, count(self.seen, noun), self.stated);
        let mut message = format!("Slave {slave} has {bytes}, and the plan says {stated}.");
        if self.may_be_a_stopped_plc() {
            message +=
                " A stopped PLC may send no outputs, so change the plan only if it was running.";
        }
        message
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        (!self.may_be_a_stopped_plc()).then(|| self.seen.into())
    }
}

struct LongerDiagnosis {
    slave: u8,
    place: Place,
    seen: i64,
    stated: i64,
    at: Option<Micros>,
}

fn longer_diagnoses(case: &Case) -> impl Iterator<Item = LongerDiagnosis> {
    case.planned_slaves().filter_map(|(slave, planned)| {
        let seen = data_bytes(slave.longest_diagnosis_bytes?);
        Some(LongerDiagnosis {
            slave: slave.address,
            place: planned.place,
            seen,
            stated: planned.diagnosis_bytes.filter(|&stated| stated < seen)?,
            at: slave.longest_diagnosis_at_us,
        })
    })
}

impl Evidence for LongerDiagnosis {
    fn kind(&self) -> Kind {
        Kind::LongerDiagnosis
    }

    fn path(&self) -> Path {
        self.place.field(Key::DiagnosisBytes)
    }

    fn at(&self) -> Option<Micros> {
        self.at
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "Slave {} sent a diagnosis of {} bytes, and the plan allows {}. Its GSD file gives the longest that it can send.",
            self.slave, self.seen, self.stated
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        Some(self.seen.into())
    }
}

struct ShorterWatchdog {
    slave: u8,
    place: Place,
    seen: Micros,
    /// Zero if it is off.
    stated: Micros,
    at: Option<Micros>,
}

/// A longer one than planned is let pass: its factors may count in steps of 1 ms, and it trips no sooner.
fn shorter_watchdogs(case: &Case) -> impl Iterator<Item = ShorterWatchdog> {
    case.planned_slaves().filter_map(|(slave, planned)| {
        let seen = slave.watchdog_us.filter(|time| time.nanos() > 0)?;
        let stated = match planned.watchdog {
            Watchdog::Off => Micros::default(),
            Watchdog::After(time) if seen < time => time,
            Watchdog::After(_) | Watchdog::Unstated => return None,
        };
        Some(ShorterWatchdog {
            slave: slave.address,
            place: planned.place,
            seen,
            stated,
            at: slave.watchdog_at_us,
        })
    })
}

impl Evidence for ShorterWatchdog {
    fn kind(&self) -> Kind {
        Kind::ShorterWatchdog
    }

    fn path(&self) -> Path {
        self.place.field(Key::Watchdog)
    }

    fn at(&self) -> Option<Micros> {
        self.at
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "Slave {} was started with a watchdog of {}, and the plan says {}.",
            self.slave,
            self.seen,
            watchdog(self.stated)
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        Some(watchdog(self.seen).into())
    }
}
