//! A bus at another rate, and stations that take longer than the plan allows.

use super::case::Case;
use super::contradiction::{ContradictionKind as Kind, Evidence, Found, found};
use super::measurement::Extreme;
use crate::model::{Micros, PA_BAUD, Rate};
use crate::plan::{Key, Master, Path, Place, Slave};
use crate::result::BusParameters;
use crate::rules::words::bit_rate;
use serde_json::Value;

struct OtherRate {
    measured: i64,
    planned: i64,
}

pub(super) fn other_rate(case: &Case) -> Option<Found> {
    let measured = case.measurement.baud.into();
    let planned = case.analysis.bus.as_ref()?.baud;
    (measured != planned).then(|| found(OtherRate { measured, planned }))
}

impl Evidence for OtherRate {
    fn kind(&self) -> Kind {
        Kind::OtherBaudRate
    }

    fn path(&self) -> Path {
        Place::Bus.field(Key::Baud)
    }

    fn at(&self) -> Option<Micros> {
        None
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "The bus runs at {}, and the plan at {}. No time is compared until they agree.",
            bit_rate(self.measured),
            bit_rate(self.planned)
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        // A recording is always of a DP bus, which is another bus than a PA plan's.
        (self.planned != PA_BAUD).then(|| self.measured.into())
    }
}

/// Which silence on the bus was too long.
#[derive(Clone, Copy)]
enum Silence {
    BeforeReply(Place),
    BeforeRequest(Place),
    Unanswered,
}

struct Slower {
    silence: Silence,
    station: u8,
    measured: Extreme,
    limit: Micros,
}

pub(super) fn find(case: &Case, bus: &BusParameters) -> Vec<Found> {
    let measurement = case.measurement;
    let slower = |silence, station, measured: Option<Extreme>, limit: i64| {
        // A recorder can be anywhere on the line, so it may see the signal's way there and back as silence.
        let seen_limit = limit.saturating_add(2 * bus.line_delay_us.nanos());
        let measured = measured.filter(|&time| measurement.exceeds(time, seen_limit))?;
        let limit = Micros::from_nanos(limit);
        Some(found(Slower {
            silence,
            station,
            measured,
            limit,
        }))
    };
    let idle_time = |master: &Master| {
        let own = case.nanos(master.place.field(Key::IdleTime));
        own.unwrap_or(measurement.nanos_of(bus.idle_time_tbit))
    };
    let replies = case.planned_slaves().filter_map(|(slave, planned)| {
        let (silence, limit) = (
            Silence::BeforeReply(planned.place),
            reply_time(case, bus, planned),
        );
        slower(silence, slave.address, slave.longest_reply, limit)
    });
    let requests = case.planned_masters().filter_map(|(master, planned)| {
        let silence = Silence::BeforeRequest(planned.place);
        slower(
            silence,
            master.address,
            master.longest_idle,
            idle_time(planned),
        )
    });
    let waits = case.planned_masters().filter_map(|(master, planned)| {
        let Extreme { time_us, at_us } = master.longest_timeout?;
        let idle = master.longest_idle.map_or(0, |idle| idle.time_us.nanos());
        let wait = time_us.nanos().saturating_sub(idle.max(idle_time(planned)));
        let time_us = Micros::from_nanos(wait);
        Some((master.address, Extreme { time_us, at_us }))
    });
    // The slot time is the whole bus's, so only the longest wait is reported.
    let longest_wait = waits.max_by_key(|(_, wait)| wait.time_us);
    let slot_time = measurement.nanos_of(bus.slot_time_tbit);
    let timeout = longest_wait
        .and_then(|(master, wait)| slower(Silence::Unanswered, master, Some(wait), slot_time));
    replies.chain(requests).chain(timeout).collect()
}

/// The max T_SDR that the analysis takes for this slave.
fn reply_time(case: &Case, bus: &BusParameters, slave: &Slave) -> i64 {
    let of_bits = |bits| case.measurement.nanos_of(bits);
    case.nanos(slave.place.field(Key::MaxTsdr))
        .or_else(|| slave.max_tsdr_at(bus.baud).map(of_bits))
        .or_else(|| case.nanos(Place::Bus.field(Key::MaxTsdr)))
        // Not the result's figure, which is that of the slowest station.
        .unwrap_or_else(|| of_bits(Rate::covering(bus.baud).max_tsdr))
        .max(of_bits(bus.min_tsdr_tbit))
}

impl Evidence for Slower {
    fn kind(&self) -> Kind {
        match self.silence {
            Silence::BeforeReply(_) => Kind::SlowerReply,
            Silence::BeforeRequest(_) => Kind::SlowerMaster,
            Silence::Unanswered => Kind::LongerSlotTime,
        }
    }

    fn path(&self) -> Path {
        match self.silence {
            Silence::BeforeReply(slave) => slave.field(Key::MaxTsdr),
            Silence::BeforeRequest(master) => master.field(Key::IdleTime),
            Silence::Unanswered => Place::Bus.field(Key::SlotTime),
        }
    }

    fn at(&self) -> Option<Micros> {
        Some(self.measured.at_us)
    }

    fn message(&self, case: &Case) -> String {
        let (station, time, limit) = (self.station, self.measured.time_us, self.limit);
        let what = match self.silence {
            Silence::BeforeReply(_) => format!("Slave {station} answered after"),
            Silence::BeforeRequest(_) => format!("Master {station} left the bus idle for"),
            Silence::Unanswered => format!("Master {station} waited for a reply for"),
        };
        let [bits, allowed] = [time, limit].map(|time| case.measurement.bits_in(time));
        format!("{what} {time} ({bits} bit times), and the plan allows {limit} ({allowed}).")
    }

    fn agreeing_value(&self, case: &Case) -> Option<Value> {
        Some(case.rows.duration(self.measured.time_us))
    }
}
