//! How a plan's figures move when its fault model does.
//!
//! Every run under rarer faults or shorter bursts is also a run under harsher ones, so a bound carries over to milder faults.

use crate::assessment::Assessment;
use crate::bounds::{Goal, Settings};
use crate::evaluate::Regime;
use crate::model::{Burst, Faults, Ticks, bisect, longest};
use crate::plan::Place;
use crate::published::FaultFormulas;
use crate::result::{Edit, EveryRetry, FaultPoint, FaultTolerance};

/// The plan's own figure times these eighths, below and above it, going outwards.
const SMALLER: [i64; 5] = [6, 4, 3, 2, 1];
const LARGER: [i64; 5] = [12, 16, 24, 32, 64];
/// Where evaluations are costly, the place in those lists of the one point that is worked out besides the outermost.
const MIDWAY: usize = 1;
/// The shortest interval is found to one part in this many, or in the next where each try is costly.
const INTERVAL_PARTS: i64 = 100;
const COSTLY_INTERVAL_PARTS: i64 = 25;

pub(super) fn of(assessment: &Assessment) -> Option<FaultTolerance> {
    let network = assessment.network();
    let (faults, cost, line) = (
        network.faults?,
        assessment.system().faults.as_ref()?,
        network.bus.line.as_ref()?,
    );
    // Before the curves, which may use up the budget.
    let every_retry = every_retry(assessment);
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
    let curve = followed.map(|(master, stream)| Curve {
        assessment,
        faults,
        master,
        stream,
    });
    let by_interval = curve.as_ref().map(|curve| {
        let with_intervals = |eighths| with_intervals(faults, |interval| scaled(interval, eighths));
        curve.points(SMALLER.map(with_intervals), LARGER.map(with_intervals))
    });
    let by_burst_length = curve.as_ref().zip(faults.burst).map(|(curve, burst)| {
        let with_burst = |eighths| {
            let length = scaled(burst.length, eighths).ceil_to(line.bit);
            Faults {
                burst: Some(Burst { length, ..burst }),
                ..faults
            }
        };
        let mut points = curve.points(LARGER.map(with_burst), SMALLER.map(with_burst));
        points.reverse();
        points
    });
    Some(FaultTolerance {
        retries_needed: cost.retries_needed(slowest_attempt),
        token_can_be_lost: cost.can_lose_token,
        shortest_interval_us: shortest_survived(assessment, faults, slowest_attempt).map(Ticks::up),
        stream: followed
            .map(|(master, stream)| network.masters[master].high_at(stream).path().to_owned()),
        by_interval: by_interval.unwrap_or_default(),
        by_burst_length: by_burst_length.unwrap_or_default(),
        every_retry,
    })
}

fn every_retry(assessment: &Assessment) -> Option<EveryRetry> {
    let network = assessment.network();
    // Longer cycles would give the flows other schedules.
    if !network.has_slaves() || network.flows().next().is_some() {
        return None;
    }
    let noisy = network.edited(&[Edit::new(
        Place::Faults.to_string(),
        serde_json::Value::Null,
    )])?;
    let regime = assessment.regime.moved_to(&noisy);
    let bounds = regime.evaluate(assessment.settings());
    let noisy = Assessment::with_bounds(regime, assessment.ttr, bounds);
    Some(EveryRetry {
        longest_gap_us: noisy.gaps().longest().bounded_up(),
        keeps_limits: noisy.meets_deadlines(),
    })
}

fn scaled(time: Ticks, eighths: i64) -> Ticks {
    (time * eighths)
        .part(8)
        .clamp(Ticks::NANOSECOND, Ticks::DAY)
}

fn intervals(faults: Faults) -> impl Iterator<Item = Ticks> {
    let of_bursts = faults.burst.map(|burst| burst.interval);
    faults.bit_error_interval.into_iter().chain(of_bursts)
}

/// The same kinds of fault at other intervals.
fn with_intervals(faults: Faults, change: impl Fn(Ticks) -> Ticks) -> Faults {
    Faults {
        bit_error_interval: faults.bit_error_interval.map(&change),
        burst: faults.burst.map(|burst| Burst {
            interval: change(burst.interval),
            ..burst
        }),
    }
}

fn under<'a>(assessment: &Assessment<'a>, faults: Faults) -> Regime<'a> {
    Regime::under(
        assessment.evaluator(),
        assessment.network(),
        assessment.profile(),
        assessment.system().peaks,
        Some(faults),
    )
}

/// One stream's response as the plan's `faults` vary.
struct Curve<'a> {
    assessment: &'a Assessment<'a>,
    faults: Faults,
    master: usize,
    stream: usize,
}

impl Curve<'_> {
    /// From the harshest faults to the mildest, through the verdict's own figure. Both lists go outwards from there.
    fn points(&self, harsher: [Faults; 5], milder: [Faults; 5]) -> Vec<FaultPoint> {
        let own = self.assessment.bounds[self.master].high[self.stream].wait;
        let mut waits = self.waits(&harsher, |wait| wait.max(own), own);
        waits.reverse();
        waits.push((self.faults, own));
        waits.extend(self.waits(&milder, |wait| wait.min(own), own));
        let mut least = Ticks::UNBOUNDED;
        let point = |(faults, wait): (Faults, Ticks)| {
            least = least.min(wait);
            self.point(faults, least)
        };
        waits.into_iter().map(point).collect()
    }

    /// One side of the curve, which `limit` keeps on its side of the plan's `own` wait. If its far end is level with that,
    /// so is all between.
    fn waits(
        &self,
        side: &[Faults; 5],
        limit: impl Fn(Ticks) -> Ticks,
        own: Ticks,
    ) -> Vec<(Faults, Ticks)> {
        let evaluated = |&faults: &Faults| (faults, limit(self.wait(faults)));
        let [nearer @ .., outermost] = side;
        let end = evaluated(outermost);
        let mut waits: Vec<_> = if end.1 == own {
            nearer.iter().map(|&faults| (faults, own)).collect()
        } else if self.assessment.is_costly() {
            vec![evaluated(&nearer[MIDWAY])]
        } else {
            nearer.iter().map(evaluated).collect()
        };
        waits.push(end);
        waits
    }

    fn wait(&self, faults: Faults) -> Ticks {
        let goal = if self.assessment.is_costly() {
            Goal::Untuned
        } else {
            Goal::Tightest
        };
        let bounds = under(self.assessment, faults)
            .evaluate_for(Settings::exactly(self.assessment.ttr), goal);
        bounds[self.master].high[self.stream].wait
    }

    fn point(&self, faults: Faults, wait: Ticks) -> FaultPoint {
        let network = self.assessment.network();
        let master = &network.masters[self.master];
        let stream = master.high_at(self.stream);
        let published = FaultFormulas::new(network, faults)
            .map(|formulas| formulas.response(master, stream, self.assessment.ttr));
        FaultPoint {
            interval_us: intervals(faults).min().unwrap_or(Ticks::DAY).down(),
            burst_bits: faults
                .burst
                .zip(network.bus.line.as_ref())
                .map(|(burst, line)| burst.length.floor_div(line.bit)),
            response_us: (wait + stream.cycle() + stream.overhead()).bounded_up(),
            published_response_us: published.and_then(Ticks::bounded_up),
            lost: under(self.assessment, faults)
                .system
                .can_lose(stream.message().attempt.failed),
        }
    }
}

/// Bisects in whole microseconds; the value returned was itself shown to be safe.
fn shortest_survived(
    assessment: &Assessment,
    faults: Faults,
    slowest_attempt: Ticks,
) -> Option<Ticks> {
    let delivers = |regime: &Regime| {
        !regime.system.can_lose(slowest_attempt) && regime.system.is_within_budget()
    };
    // The tries use quicker bounds than the verdict, so that decides wherever it can.
    let holds = assessment.meets_deadlines() && delivers(&assessment.regime);
    let (shortest, rarest) = (intervals(faults).min()?, intervals(faults).max()?);
    let survives = |micros: i64| {
        let interval = Ticks::MICROSECOND * micros;
        if holds && interval >= rarest || !holds && interval <= shortest {
            return holds;
        }
        let regime = under(assessment, with_intervals(faults, |_| interval));
        delivers(&regime) && regime.is_safe(Settings::exactly(assessment.ttr))
    };
    let parts = if assessment.is_costly() {
        COSTLY_INTERVAL_PARTS
    } else {
        INTERVAL_PARTS
    };
    // The answer may be anything from a microsecond to a day, so each try is the geometric mean.
    let between = |safe: i64, fails: i64| {
        let mean = (i128::from(fails) * i128::from(safe)).isqrt() as i64;
        (safe - fails > (safe / parts).max(1)).then_some(mean.max(fails + 1))
    };
    let day = Ticks::DAY.floor_div(Ticks::MICROSECOND);
    let found = survives(day).then(|| Ticks::MICROSECOND * bisect(day, 1, between, survives))?;
    Some(if holds { found.min(rarest) } else { found })
}
