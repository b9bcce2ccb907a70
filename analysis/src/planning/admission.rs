//! The largest further flow that fits, with every present offset left as it is. Each answer has been tried.

use crate::assessment::Assessment;
use crate::bounds::{FaultCost, Settings, System};
use crate::evaluate::Regime;
use crate::flows::{self, Vacancies};
use crate::model::{Exchange, Ticks, last_passing};
use crate::result::{Admission, Schedule};

const PERIODS: [usize; 5] = [1, 2, 4, 8, 16];
const FRAGMENT_BYTES: i64 = 240;
/// Stations, streams and flows that all the tries of a plan may read. Large plans get fewer tries, and so coarser answers.
const WORK: usize = 10_000_000;
const FEWEST_TRIES: usize = 6;
const MOST_TRIES: usize = 48;

/// Tries further flows on one master.
struct Trial<'a> {
    chosen: &'a Assessment<'a>,
    master: usize,
    /// What the dispatcher cycle has left.
    spare: Ticks,
    tries: usize,
}

impl Trial<'_> {
    /// Whether the budget, the deadlines and a stated T_TR hold once T_IPH has grown, by a flow with this failed attempt.
    fn holds(&self, growth: Ticks, failed_attempt: Ticks) -> bool {
        let network = self.chosen.network();
        let mut peaks = self.chosen.system().peaks.to_vec();
        peaks[self.master] += growth.max(Ticks::ZERO);
        let mut grown = Regime::under(
            self.chosen.evaluator(),
            network,
            self.chosen.profile(),
            &peaks,
            None,
        );
        grown.system.faults = network
            .faults
            .and_then(|faults| FaultCost::of(network, faults, failed_attempt));
        let ttr = network
            .bus
            .ttr
            .unwrap_or_else(|| grown.system.full_round().least_ttr);
        let bounds = grown.evaluate(Settings::exactly(ttr));
        !grown.system.can_lose(failed_attempt)
            && bounds[0].token_cycle.is_bounded()
            && grown.system.tolerates(&bounds)
    }

    /// The most `unit`s that pass `test`, as a time up to `limit`.
    fn most(&self, unit: Ticks, limit: Ticks, test: impl Fn(Ticks) -> bool) -> Ticks {
        let step = unit * (1 + (limit.floor_div(unit) >> self.tries));
        let steps = limit.floor_div(step);
        step * if test(step * steps) {
            steps
        } else {
            last_passing(0, steps, |steps| test(step * steps))
        }
    }
}

/// How many tries each search gets; `None` if the plan is too large for a useful answer.
fn tries(system: &System, schedules: usize) -> Option<usize> {
    let masters = || system.network.masters.iter();
    let streams: usize = masters()
        .map(|master| 1 + master.high_count() + master.low.len())
        .sum();
    let (searches, size) = match system.faults {
        Some(_) => (
            PERIODS.len() + 1,
            streams + masters().map(|master| master.flows.len()).sum::<usize>(),
        ),
        None => (1, streams),
    };
    let tries = WORK.checked_div(schedules * searches * size)?;
    (tries >= FEWEST_TRIES).then_some(tries.min(MOST_TRIES))
}

fn admit(trial: &Trial, schedule: &Schedule, cycle: Ticks) -> Vec<Admission> {
    let System {
        network,
        peaks,
        faults,
        ..
    } = trial.chosen.system();
    let line = network.bus.line.as_ref();
    let vacancies = Vacancies::of(network, trial.master, schedule, peaks[trial.master], cycle);
    // Without faults only the growth of T_IPH matters. With them, a longer cycle also makes each fault cost more.
    let growth = faults.is_none().then(|| {
        trial.most(Ticks::TICK, trial.spare, |growth| {
            trial.holds(growth, Ticks::ZERO)
        })
    });
    let fragment = line.map(|line| {
        let attempt = line.attempt(Exchange::with_saps(FRAGMENT_BYTES, 0), line.max_tsdr);
        (
            attempt.with_retries(if faults.is_some() {
                0
            } else {
                line.max_retries
            }),
            attempt.failed,
        )
    });
    let admission = |period: usize| {
        let (offset, free) = vacancies.best(period);
        let longest_turn =
            |unit: Ticks, limit: Ticks, failed_attempt: &dyn Fn(Ticks) -> Ticks| match growth {
                Some(growth) => limit.min(free + growth).floor_to(unit),
                None => trial.most(unit, limit, |turn| {
                    trial.holds(turn - free, failed_attempt(turn))
                }),
            };
        let limit = free + trial.spare;
        let as_one_cycle = |turn: Ticks| line.map_or(turn, |line| line.attempt_of(turn).failed);
        let bit_rate = fragment.and_then(|(fragment, failed)| {
            let turn = longest_turn(
                fragment,
                if period == 1 {
                    limit
                } else {
                    limit.min(fragment)
                },
                &|_| failed,
            );
            flows::bit_rate(
                FRAGMENT_BYTES * turn.floor_div(fragment),
                cycle * period as i64,
            )
        });
        let cycle_us = longest_turn(Ticks::NANOSECOND, limit, &as_one_cycle).down();
        Admission {
            period_cycles: period as u64,
            offset: offset as u64,
            cycle_us,
            bit_rate,
        }
    };
    PERIODS.map(admission).to_vec()
}

pub(super) fn add_to(schedules: &mut [Schedule], chosen: &Assessment) {
    let system = chosen.system();
    let Some((cycle, tries)) = system
        .network
        .dispatcher
        .cycle
        .zip(tries(system, schedules.len()))
    else {
        return;
    };
    if !chosen.guarantees_flows() || !chosen.meets_deadlines() {
        return;
    }
    let spare = cycle - system.full_round().length;
    let masters = system
        .network
        .masters
        .iter()
        .enumerate()
        .filter(|(_, master)| !master.flows.is_empty());
    for ((master, _), schedule) in masters.zip(schedules) {
        schedule.admission = admit(
            &Trial {
                chosen,
                master,
                spare,
                tries,
            },
            schedule,
            cycle,
        );
    }
}
