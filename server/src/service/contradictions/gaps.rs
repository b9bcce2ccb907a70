//! Times between polls above their bounds, and whose fault they are.

use super::{Case, Contradiction};
use crate::formats::rows::rows;
use tokenplan_analysis::result::BusParameters;
use tokenplan_analysis::{Analysis, Micros};

/// `broken` has the assumptions that the bus is already known not to keep.
pub fn find(
    case: &Case,
    analysis: &Analysis,
    bus: &BusParameters,
    broken: &[Contradiction],
) -> Vec<Contradiction> {
    let measurement = case.measurement;
    let mut found: Vec<_> = pauses(case, analysis, bus).chain(storm(case)).collect();
    let suspects = found.len();
    let is_explained = suspects > 0 || broken.iter().any(|found| found.code != "shorter_watchdog");
    let disturbances = analysis
        .disturbances
        .iter()
        .map(|result| result.longest_gap_us);
    let disturbed_bound = disturbances
        .collect::<Option<Vec<_>>>()
        .and_then(|bounds| bounds.into_iter().max());
    for (slave, planned) in case.planned_slaves() {
        let Some(bound) = bound_of(analysis, slave.address) else {
            continue;
        };
        let address = slave.address;
        if let Some(gap) = slave.longest_steady_gap
            && measurement.exceeds(gap, bound.nanos())
        {
            let (code, cause) = blame(case, analysis, bus, is_explained);
            let message = format!(
                "Slave {address} went {} between two polls, above its bound of {bound}. {cause}",
                gap.time_us
            );
            found.push(Contradiction::new(code, &planned.path, gap.at_us, message));
        } else if let Some((gap, limit)) = slave.longest_disturbed_gap.zip(disturbed_bound)
            && measurement.exceeds(gap, limit.max(bound).nanos())
        {
            let message = format!(
                "Slave {address} went {} between two polls while another slave started or failed, or the token was repeated or lost. The plan allows {} for one disturbance at a time.",
                gap.time_us,
                limit.max(bound)
            );
            found.push(Contradiction::new(
                "long_disturbance",
                &planned.path,
                gap.at_us,
                message,
            ));
        }
    }
    // A pause or a run of diagnoses can have causes that the plan knows, so alone it proves nothing.
    if found.len() == suspects {
        found.clear();
    }
    found
}

fn bound_of(analysis: &Analysis, slave: u8) -> Option<Micros> {
    let masters = analysis.chosen()?.masters.iter();
    let mut streams = masters.flat_map(|master| &master.streams);
    streams
        .find(|stream| stream.slave_address == Some(slave))?
        .response_us
}

fn blame(
    case: &Case,
    analysis: &Analysis,
    bus: &BusParameters,
    is_explained: bool,
) -> (&'static str, String) {
    if is_explained {
        let cause = "The bound rests on assumptions that this bus does not keep: amend the plan as the other findings say, and compare again.";
        return ("gap_above_bound", cause.into());
    }
    let measurement = case.measurement;
    let idle_times = measurement
        .masters
        .iter()
        .filter_map(|master| master.longest_idle);
    let idle = idle_times
        .map(|idle| idle.time_us.nanos())
        .fold(measurement.nanos_of(bus.idle_time_tbit), i64::max);
    if let Some(silence) = measurement.longest_other_silence
        && measurement.exceeds(silence, measurement.nanos_of(bus.slot_time_tbit) + idle)
    {
        let cause = format!(
            "The bus was silent for {} at {}, longer than the plan lets any master wait. A master stalled, or the recorder missed frames.",
            silence.time_us, silence.at_us
        );
        return ("gap_above_bound", cause);
    }
    let settings = format!(
        "the {} profile at T_TR {}",
        analysis.profile, analysis.ttr_us
    );
    if case
        .measurement
        .slaves
        .iter()
        .all(|slave| slave.longest_reply.is_none())
    {
        let cause = format!(
            "These time stamps cannot show a slow station, and may be late themselves. Check that the masters run {settings}, and record with a logic analyser. If it remains, the bound is wrong, and that is Tokenplan's fault."
        );
        return ("gap_above_bound", cause);
    }
    let cause = format!(
        "The bus kept every assumption that a recording can show. If the masters run {settings} and send no more than the plan's streams, the bound is wrong, and that is Tokenplan's fault. Do not rely on it, and please report it with the plan and the recording."
    );
    ("bound_is_wrong", cause)
}

/// Masters that pass the token on unused for longer than anything in the plan makes them wait.
fn pauses(
    case: &Case,
    analysis: &Analysis,
    bus: &BusParameters,
) -> impl Iterator<Item = Contradiction> {
    let is_dispatched = crate::report::results::holding_dispatcher(analysis).is_some();
    let interval = case.measurement.nanos_of(bus.min_slave_interval_tbit);
    case.planned_masters().filter_map(move |(master, planned)| {
        let slaves = rows(planned.row, "slaves").iter().map(|slave| &slave["min_interval"]);
        let waits = slaves.chain([&planned.row["processing_time"]]);
        let limit = waits.filter_map(|wait| case.nanos(wait)).fold(interval, i64::max);
        let (pause, at_most) = master.longest_pause.zip(master.pause_at_most_us)?;
        (!is_dispatched && case.measurement.exceeds(pause, limit)).then(|| {
            let message = format!(
                "Master {} paused its polls for {} or more while the token went on, and the plan allows {}.",
                master.address,
                pause.time_us,
                Micros::from_nanos(limit)
            );
            Contradiction::new("longer_pause", planned.field("processing_time"), pause.at_us, message)
                .set_to(case.rows.duration(at_most.max(pause.time_us)))
        })
    })
}

fn storm(case: &Case) -> Option<Contradiction> {
    let allowed = case.plan["bus"]["diagnoses_per_round"]
        .as_u64()
        .unwrap_or(1);
    let (address, most) = case
        .planned_masters()
        .filter_map(|(master, _)| Some((master.address, master.most_diagnoses_in_a_round?)))
        .max_by_key(|(_, most)| most.count)
        .filter(|(_, most)| u64::from(most.count) > allowed)?;
    let message = format!(
        "Master {address} fetched {} diagnoses in one round, and the plan allows {allowed}.",
        most.count
    );
    Some(
        Contradiction::new(
            "more_diagnoses",
            "bus.diagnoses_per_round",
            most.at_us,
            message,
        )
        .set_to(most.count),
    )
}
