//! Times between polls above their bounds, and whose fault they are.

use super::case::Case;
use super::contradiction::{ContradictionKind as Kind, Evidence, Found, found};
use super::measurement::{Extreme, Peak};
use crate::model::Micros;
use crate::plan::{Key, Path, Place};
use crate::result::{Analysis, BusParameters};
use serde_json::Value;

/// `broken` has the assumptions that the bus is already known not to keep.
pub(super) fn find(case: &Case, bus: &BusParameters, broken: &[Found]) -> Vec<Found> {
    let pauses = longer_pauses(case, bus).map(found);
    let suspects: Vec<_> = pauses.chain(more_diagnoses(case).map(found)).collect();
    let mut causes = suspects.iter().chain(broken);
    let blame = if causes.any(|it| it.kind() != Kind::ShorterWatchdog) {
        Blame::BrokenAssumptions
    } else {
        unexplained(case, bus)
    };
    let gaps: Vec<_> = long_gaps(case, blame).map(found).collect();
    // A pause or a run of diagnoses can have causes that the plan knows, so alone it proves nothing.
    if gaps.is_empty() {
        return Vec::new();
    }
    suspects.into_iter().chain(gaps).collect()
}

/// Why a slave waited for longer than its bound.
#[derive(Clone, Copy)]
enum Blame {
    BrokenAssumptions,
    Silence(Extreme),
    TimeStamps,
    Disturbance,
    TheBound,
}

struct LongGap {
    slave: u8,
    place: Place,
    gap: Extreme,
    bound: Micros,
    blame: Blame,
}

/// `steady_blame` is for gaps in which nothing disturbed the bus.
fn long_gaps(case: &Case, steady_blame: Blame) -> impl Iterator<Item = LongGap> {
    let disturbances = case.analysis.disturbances.iter();
    let bounds: Option<Vec<_>> = disturbances.map(|it| it.longest_gap_us).collect();
    let disturbed_bound = bounds.and_then(|bounds| bounds.into_iter().max());
    case.planned_slaves().filter_map(move |(slave, planned)| {
        let above = |gap: Option<Extreme>, bound: Micros, blame| {
            Some(LongGap {
                slave: slave.address,
                place: planned.place,
                gap: gap.filter(|&gap| case.measurement.exceeds(gap, bound.nanos()))?,
                bound,
                blame,
            })
        };
        let bound = bound_of(case.analysis, slave.address)?;
        above(slave.longest_steady_gap, bound, steady_blame).or_else(|| {
            let bound = disturbed_bound?.max(bound);
            above(slave.longest_disturbed_gap, bound, Blame::Disturbance)
        })
    })
}

fn bound_of(analysis: &Analysis, slave: u8) -> Option<Micros> {
    let masters = analysis.chosen()?.masters.iter();
    let mut streams = masters.flat_map(|master| &master.streams);
    streams
        .find(|stream| stream.slave_address == Some(slave))?
        .response_us
}

/// What is left to blame on a bus that kept every assumption.
fn unexplained(case: &Case, bus: &BusParameters) -> Blame {
    let measurement = case.measurement;
    let masters = measurement.masters.iter();
    let idle = masters
        .filter_map(|master| Some(master.longest_idle?.time_us.nanos()))
        .fold(measurement.nanos_of(bus.idle_time_tbit), i64::max);
    let longest_wait = measurement
        .nanos_of(bus.slot_time_tbit)
        .saturating_add(idle);
    let mut slaves = measurement.slaves.iter();
    match measurement.longest_other_silence {
        Some(silence) if measurement.exceeds(silence, longest_wait) => Blame::Silence(silence),
        _ if slaves.all(|slave| slave.longest_reply.is_none()) => Blame::TimeStamps,
        _ => Blame::TheBound,
    }
}

impl Evidence for LongGap {
    fn kind(&self) -> Kind {
        match self.blame {
            Blame::BrokenAssumptions | Blame::Silence(_) | Blame::TimeStamps => Kind::GapAboveBound,
            Blame::Disturbance => Kind::LongDisturbance,
            Blame::TheBound => Kind::BoundIsWrong,
        }
    }

    fn path(&self) -> Path {
        self.place.into()
    }

    fn at(&self) -> Option<Micros> {
        Some(self.gap.at_us)
    }

    fn message(&self, case: &Case) -> String {
        let (profile, ttr, bound) = (case.analysis.profile, case.analysis.ttr_us, self.bound);
        let settings = format!("the {profile} profile at T_TR {ttr}");
        let went = format!(
            "Slave {} went {} between two polls",
            self.slave, self.gap.time_us
        );
        let above = format!("{went}, above its bound of {bound}.");
        match self.blame {
            Blame::BrokenAssumptions => format!(
                "{above} The bound rests on assumptions that this bus does not keep: amend the plan as the other findings say, and compare again."
            ),
            Blame::Silence(Extreme { time_us, at_us }) => format!(
                "{above} The bus was silent for {time_us} at {at_us}, longer than the plan lets any master wait. A master stalled, or the recorder missed frames."
            ),
            Blame::TimeStamps => format!(
                "{above} These time stamps cannot show a slow station, and may be late themselves. Check that the masters run {settings}, and record with a logic analyser. If it remains, the bound is wrong, and that is Tokenplan's fault."
            ),
            Blame::Disturbance => format!(
                "{went} while another slave started or failed, or the token was repeated or lost. The plan allows {bound} for one disturbance at a time."
            ),
            Blame::TheBound => format!(
                "{above} The bus kept every assumption that a recording can show. If the masters run {settings} and send no more than the plan's streams, the bound is wrong, and that is Tokenplan's fault. Do not rely on it, and please report it with the plan and the recording."
            ),
        }
    }
}

struct LongerPause {
    master: u8,
    place: Place,
    pause: Extreme,
    at_most: Micros,
    limit: Micros,
}

/// Masters that pass the token on unused for longer than anything in the plan makes them wait.
fn longer_pauses(case: &Case, bus: &BusParameters) -> impl Iterator<Item = LongerPause> {
    let is_dispatched = case.analysis.holding_dispatcher().is_some();
    let interval = case.measurement.nanos_of(bus.min_slave_interval_tbit);
    case.planned_masters().filter_map(move |(master, planned)| {
        let slaves = planned.slaves.iter();
        let limit = slaves
            .map(|slave| slave.place.field(Key::MinInterval))
            .chain([planned.place.field(Key::ProcessingTime)])
            .filter_map(|wait| case.nanos(wait))
            .fold(interval, i64::max);
        let (pause, at_most) = master.longest_pause.zip(master.pause_at_most_us)?;
        (!is_dispatched && case.measurement.exceeds(pause, limit)).then_some(LongerPause {
            master: master.address,
            place: planned.place,
            pause,
            at_most,
            limit: Micros::from_nanos(limit),
        })
    })
}

impl Evidence for LongerPause {
    fn kind(&self) -> Kind {
        Kind::LongerPause
    }

    fn path(&self) -> Path {
        self.place.field(Key::ProcessingTime)
    }

    fn at(&self) -> Option<Micros> {
        Some(self.pause.at_us)
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "Master {} paused its polls for {} or more while the token went on, and the plan allows {}.",
            self.master, self.pause.time_us, self.limit
        )
    }

    fn agreeing_value(&self, case: &Case) -> Option<Value> {
        Some(case.rows.duration(self.at_most.max(self.pause.time_us)))
    }
}

struct MoreDiagnoses {
    master: u8,
    most: Peak,
    allowed: i64,
}

fn more_diagnoses(case: &Case) -> Option<MoreDiagnoses> {
    let allowed = case.plan.bus.diagnoses_per_round.unwrap_or(1);
    let (master, most) = case
        .planned_masters()
        .filter_map(|(master, _)| Some((master.address, master.most_diagnoses_in_a_round?)))
        .max_by_key(|(_, most)| most.count)?;
    (i64::from(most.count) > allowed).then_some(MoreDiagnoses {
        master,
        most,
        allowed,
    })
}

impl Evidence for MoreDiagnoses {
    fn kind(&self) -> Kind {
        Kind::MoreDiagnoses
    }

    fn path(&self) -> Path {
        Place::Bus.field(Key::DiagnosesPerRound)
    }

    fn at(&self) -> Option<Micros> {
        Some(self.most.at_us)
    }

    fn message(&self, _: &Case) -> String {
        format!(
            "Master {} fetched {} diagnoses in one round, and the plan allows {}.",
            self.master, self.most.count, self.allowed
        )
    }

    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        Some(self.most.count.into())
    }
}
