//! How a plan's figures move when its fault model does.

use crate::bounds::{Model, Settings};
use crate::network::{Burst, Faults};
use crate::profiles::Outcome;
use crate::published::FaultFormulas;
use crate::result::{FaultPoint, FaultTolerance};
use crate::time::{Ticks, longest};

/// The plan's own figure times these eighths.
const SCALES: [i64; 11] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64];

pub(crate) fn of(outcome: &Outcome) -> Option<FaultTolerance> {
    let network = outcome.model.network;
    let (faults, cost, line) = (
        network.faults?,
        outcome.model.faults.as_ref()?,
        network.bus.line.as_ref()?,
    );
    let slowest_attempt = longest(
        outcome
            .guaranteed_messages()
            .map(|(_, _, failed_attempt)| failed_attempt),
    );
    let high = network
        .masters
        .iter()
        .enumerate()
        .flat_map(|(master, of)| (0..of.high.len()).map(move |stream| (master, stream)));
    let followed = high.min_by_key(|&(master, stream)| {
        let bound = outcome.bounds[master].high[stream];
        outcome
            .slack(&network.masters[master].high[stream], bound)
            .unwrap_or(Ticks::UNBOUNDED)
    });
    let point = |faults: Faults| followed.map(|followed| point(outcome, faults, followed));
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
        shortest_interval_us: shortest_survived(outcome, faults, slowest_attempt).map(Ticks::up),
        stream: followed.map(|(master, stream)| network.masters[master].high[stream].path.clone()),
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

fn under<'a>(outcome: &Outcome<'a>, faults: Faults) -> Model<'a> {
    Model::under(
        outcome.model.network,
        outcome.model.profile,
        outcome.model.flows,
        Some(faults),
    )
}

fn point(outcome: &Outcome, faults: Faults, (master, stream): (usize, usize)) -> FaultPoint {
    let network = outcome.model.network;
    let model = under(outcome, faults);
    let wait = model.evaluate(Settings::exactly(outcome.ttr))[master].high[stream].wait;
    let (master, stream) = (
        &network.masters[master],
        &network.masters[master].high[stream],
    );
    let published = FaultFormulas::new(network, faults)
        .map(|formulas| formulas.response(master, stream, outcome.ttr));
    FaultPoint {
        interval_us: shortest_interval(faults).down(),
        burst_bits: faults
            .burst
            .zip(network.bus.line.as_ref())
            .map(|(burst, line)| burst.length.floor_div(line.bit)),
        response_us: (wait + stream.cycle + stream.overhead).bounded_up(),
        published_response_us: published.and_then(Ticks::bounded_up),
        lost: model.can_lose(stream.attempt.failed),
    }
}

/// Bisects to 1 %, in whole microseconds; the value returned was itself shown to be safe.
fn shortest_survived(outcome: &Outcome, faults: Faults, slowest_attempt: Ticks) -> Option<Ticks> {
    let survives = |micros: i64| {
        let model = under(outcome, every(faults, Ticks::MICROSECOND * micros));
        !model.can_lose(slowest_attempt)
            && model.is_within_budget()
            && model.is_safe(Settings::exactly(outcome.ttr))
    };
    let (mut fails, mut safe) = (1, Ticks::DAY.floor_div(Ticks::MICROSECOND));
    survives(safe).then_some(())?;
    while safe - fails > (safe / 100).max(1) {
        let middle = ((i128::from(fails) * i128::from(safe)).isqrt() as i64).max(fails + 1);
        if survives(middle) {
            safe = middle
        } else {
            fails = middle
        }
    }
    Some(Ticks::MICROSECOND * safe)
}
