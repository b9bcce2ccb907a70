//! Takes out the figures that the time stamps cannot support, and says so.

use crate::figures::{bit_rate, count};
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::{Distribution, Extreme, Measurement};

/// The shortest reply time is 11 bit times, so a coarser step says little about one.
const COARSEST_STEP_BITS: i64 = 4;
/// Any longer time is given if it is at least so many steps.
const FEWEST_STEPS: i64 = 10;

/// `overlaps` frames were stamped before the one ahead of them can have ended.
pub fn keep_what_holds(measurement: &mut Measurement, overlaps: u64) {
    let step = measurement.resolution_us;
    let overlap_often = overlaps * 100 > measurement.frames;
    let doubt = if measurement.has_host_times {
        Some("a computer's clock stamped the frames, which can also shift the other times".into())
    } else if step.nanos() > measurement.nanos_of(COARSEST_STEP_BITS) {
        Some(format!("time stamps in steps of {step} are too coarse"))
    } else {
        overlap_often.then(|| "the time stamps do not fit the frames".to_owned())
    };
    if let Some(cause) = doubt {
        measurement.longest_other_silence = None;
        for master in &mut measurement.masters {
            (master.longest_idle, master.longest_timeout) = (None, None);
        }
        for slave in &mut measurement.slaves {
            slave.longest_reply = None;
        }
        let note = format!("Reply times, idle times and slot times are left out: {cause}.");
        measurement.notes.push(note);
    }
    if overlap_often {
        measurement.notes.push(format!(
            "At {}, {} would begin before the last one ended. The bus is faster than that, or the time stamps are uneven.",
            bit_rate(&measurement.baud),
            count(overlaps, "frame"),
        ));
    }
    if drop_short_times(measurement) {
        measurement.notes.push(format!(
            "Rotations, times between polls and times between errors are left out where they are under {FEWEST_STEPS} of the time stamps' steps of {step}."
        ));
    }
}

/// Whether there were any.
fn drop_short_times(measurement: &mut Measurement) -> bool {
    let step = measurement.resolution_us.nanos();
    let is_short = |time: Micros| time.nanos() < step.saturating_mul(FEWEST_STEPS);
    let mut has_dropped = false;
    let mut drop_short = |figure: &mut Option<Extreme>| {
        let dropped = figure.take_if(|figure| is_short(figure.time_us)).is_some();
        has_dropped |= dropped;
        dropped
    };
    drop_short(&mut measurement.shortest_error_interval);
    for master in &mut measurement.masters {
        drop_short(&mut master.longest_rotation);
    }
    for slave in &mut measurement.slaves {
        slave
            .longest_steady_gap
            .take_if(|gap| is_short(gap.time_us));
        slave
            .longest_disturbed_gap
            .take_if(|gap| is_short(gap.time_us));
        let gap = slave.longest_gap_us.zip(slave.longest_gap_at_us);
        if drop_short(&mut gap.map(|(time_us, at_us)| Extreme { time_us, at_us })) {
            (slave.longest_gap_us, slave.longest_gap_at_us) = (None, None);
            slave.gaps = Distribution::default();
        }
    }
    if measurement
        .slaves
        .iter()
        .all(|slave| slave.longest_gap_us.is_none())
    {
        measurement.excerpt.clear();
    }
    has_dropped
}
