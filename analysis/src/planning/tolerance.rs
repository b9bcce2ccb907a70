//! How a plan's figures move when its fault model does.

use super::assessment::Assessment;
use crate::bounds::Settings;
use crate::model::{Burst, Faults, Ticks, bisect, longest};
use crate::profiles::Regime;
use crate::published::FaultFormulas;
use crate::result::{FaultPoint, FaultTolerance};

/// The plan's own figure times these eighths.
const SCALES: [i64; 11] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64];

pub(super) fn of(assessment: &Assessment) -> Option<FaultTolerance> {
    let network = assessment.network();
    let (faults, cost, line) = (
        network.faults?,
        assessment.system().faults.as_ref()?,
        network.bus.line.as_ref()?,
    );
    let slowest_attempt = longest(
        assessment
            .guaranteed_messages()
            .map(|(_, message)| message.attempt.failed),
    );
    let followed = network.high_indices().min_by_key(|&(master, stream)| {
        let bound = assessment.bounds[master].high[stream];
        assessment
            .slack(network.masters[master].high_at(stream), bound)
            .unwrap_or(Ticks::UNBOUNDED)
    });
    let point = |faults: Faults| followed.map(|followed| point(assessment, faults, followed));
    let interval = shortest_interval(faults);
    let scaled = |time: Ticks, eighths: i64| {
        (time * eighths)
            .part(8)
            .clamp(Ticks::NANOSECOND, Ticks::DAY)
    };
    let with_burst = |eighths: i64| {
        let burst = faults.burst?;
        let length = scaled(burst.length, eighths).ceil_to(line.bit);
        point(Faults {
            burst: Some(Burst { length, ..burst }),
            ..faults
        })
    };
    Some(FaultTolerance {
        retries_needed: cost.retries_needed(slowest_attempt),
        token_can_be_lost: cost.can_lose_token,
        shortest_interval_us: shortest_survived(assessment, faults, slowest_attempt).map(Ticks::up),
        stream: followed
            .map(|(master, stream)| network.masters[master].high_at(stream).path().to_owned()),
        by_interval: SCALES
            .iter()
            .filter_map(|&eighths| point(every(faults, scaled(interval, eighths))))
            .collect(),
        by_burst_length: SCALES.into_iter().filter_map(with_burst).collect(),
    })
}

fn shortest_interval(faults: Faults) -> Ticks {
    faults
        .bit_error_interval
        .into_iter()
        .chain(faults.burst.map(|burst| burst.interval))
        .min()
        .unwrap_or(Ticks::DAY)
}

/// The same kinds of fault, all at `interval`.
fn every(faults: Faults, interval: Ticks) -> Faults {
    Faults {
        bit_error_interval: faults.bit_error_interval.map(|_| interval),
        burst: faults.burst.map(|burst| Burst { interval, ..burst }),
    }
}

fn under<'a>(assessment: &Assessment<'a>, faults: Faults) -> Regime<'a> {
    Regime::under(
        assessment.network(),
        assessment.profile(),
        assessment.system().peaks,
        Some(faults),
    )
}

fn point(assessment: &Assessment, faults: Faults, (master, stream): (usize, usize)) -> FaultPoint {
    let network = assessment.network();
    let regime = under(assessment, faults);
    let wait = regime.evaluate(Settings::exactly(assessment.ttr))[master].high[stream].wait;
    let (master, stream) = (
        &network.masters[master],
        network.masters[master].high_at(stream),
    );
    let published = FaultFormulas::new(network, faults)
        .map(|formulas| formulas.response(master, stream, assessment.ttr));
    FaultPoint {
        interval_us: shortest_interval(faults).down(),
        burst_bits: faults
            .burst
            .zip(network.bus.line.as_ref())
            .map(|(burst, line)| burst.length.floor_div(line.bit)),
        response_us: (wait + stream.cycle() + stream.overhead()).bounded_up(),
        published_response_us: published.and_then(Ticks::bounded_up),
        lost: regime.system.can_lose(stream.message().attempt.failed),
    }
}

/// Bisects to 1 %, in whole microseconds; the value returned was itself shown to be safe.
fn shortest_survived(
    assessment: &Assessment,
    faults: Faults,
    slowest_attempt: Ticks,
) -> Option<Ticks> {
    let survives = |micros: i64| {
        let regime = under(assessment, every(faults, Ticks::MICROSECOND * micros));
        !regime.system.can_lose(slowest_attempt)
            && regime.system.is_within_budget()
            && regime.is_safe(Settings::exactly(assessment.ttr))
    };
    // The answer may be anything from a microsecond to a day, so each try is the geometric mean.
    let between = |safe: i64, fails: i64| {
        let mean = (i128::from(fails) * i128::from(safe)).isqrt() as i64;
        (safe - fails > (safe / 100).max(1)).then_some(mean.max(fails + 1))
    };
    let day = Ticks::DAY.floor_div(Ticks::MICROSECOND);
    survives(day).then(|| Ticks::MICROSECOND * bisect(day, 1, between, survives))
}
