//! The largest further flow that fits, with every present offset left as it is. Each answer has been tried.

use super::Flows;
use super::solve::{Allowance, Item, solve};
use crate::bisect::last_passing;
use crate::bounds::{FaultCost, Model, Settings};
use crate::bus::Framing;
use crate::profiles::Outcome;
use crate::result::{Admission, Schedule};
use crate::time::Ticks;

const PERIODS: [usize; 5] = [1, 2, 4, 8, 16];
const FRAGMENT_BYTES: i64 = 240;
/// Stations, streams and flows that all the tries of a plan may read. Large plans get fewer tries, and so coarser answers.
const WORK: usize = 10_000_000;
const FEWEST_TRIES: usize = 6;
const MOST_TRIES: usize = 48;

/// Tries further flows on one master.
struct Trial<'a> {
    chosen: &'a Outcome<'a>,
    master: usize,
    /// What the dispatcher cycle has left.
    spare: Ticks,
    tries: usize,
}

impl Trial<'_> {
    /// Whether the budget, the deadlines and a stated T_TR hold once T_IPH has grown, by a flow with this failed attempt.
    fn holds(&self, growth: Ticks, failed_attempt: Ticks) -> bool {
        let Model {
            network,
            profile,
            flows,
            ..
        } = self.chosen.model;
        let mut grown = Flows {
            cycle: flows.cycle,
            peaks: flows.peaks.clone(),
            schedules: Vec::new(),
        };
        grown.peaks[self.master] += growth.max(Ticks::ZERO);
        let mut model = Model::under(network, profile, &grown, None);
        model.faults = network
            .faults
            .and_then(|faults| FaultCost::of(network, faults, failed_attempt));
        let ttr = network
            .bus
            .ttr
            .unwrap_or_else(|| model.full_cycle().least_ttr);
        let bounds = model.evaluate(Settings::exactly(ttr));
        !model.can_lose(failed_attempt)
            && bounds[0].token_cycle.is_bounded()
            && model.margin(&bounds) >= Ticks::ZERO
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

/// The offset at which a further flow of that period meets the least load, and that load.
fn emptiest(pinned: &[Item], peak: Ticks, period: usize, allowance: Allowance) -> (usize, Ticks) {
    // A probe heavier than the peak makes the peak, on top of the fullest cycle that it sends in.
    let probe = Item {
        period,
        weight: peak.0 + 1,
        pinned: None,
    };
    let probed = solve(&[pinned, &[probe]].concat(), allowance);
    (
        probed.offsets[pinned.len()],
        Ticks(probed.peak - probe.weight).min(peak),
    )
}

/// How many tries each search gets; `None` if the plan is too large for a useful answer.
fn tries(model: &Model) -> Option<usize> {
    let masters = || model.network.masters.iter();
    let streams: usize = masters()
        .map(|master| 1 + master.high.len() + master.low.len())
        .sum();
    let (searches, size) = match model.faults {
        Some(_) => (
            PERIODS.len() + 1,
            streams + masters().map(|master| master.flows.len()).sum::<usize>(),
        ),
        None => (1, streams),
    };
    let tries = WORK.checked_div(model.flows.schedules.len() * searches * size)?;
    (tries >= FEWEST_TRIES).then_some(tries.min(MOST_TRIES))
}

fn admit(trial: &Trial, schedule: &Schedule, cycle: Ticks) -> Vec<Admission> {
    let Model {
        network,
        flows,
        faults,
        ..
    } = &trial.chosen.model;
    let (line, peak) = (network.bus.line.as_ref(), flows.peaks[trial.master]);
    let mut pinned = super::items(&network.masters[trial.master], cycle);
    pinned
        .iter_mut()
        .zip(&schedule.flows)
        .for_each(|(item, flow)| item.pinned = Some(flow.offset as usize));
    let is_strict = schedule.flows.iter().all(|flow| flow.slips.is_empty());
    let allowance = Allowance {
        cells: (super::allowance(network).cells / 8).max(64),
        work: 0,
    };
    // Without faults only the growth of T_IPH matters. With them, a longer cycle also makes each fault cost more.
    let growth = faults.is_none().then(|| {
        trial.most(Ticks(1), trial.spare, |growth| {
            trial.holds(growth, Ticks::ZERO)
        })
    });
    let fragment = line.map(|line| {
        let attempt = line.attempt(FRAGMENT_BYTES, 0, line.max_tsdr, Framing::WithSaps);
        (
            attempt.answered
                + attempt.failed
                    * if faults.is_some() {
                        0
                    } else {
                        line.max_retries
                    },
            attempt.failed,
        )
    });
    let admission = |period: usize| {
        let (offset, fullest) = emptiest(&pinned, peak, period, allowance);
        let free = if is_strict {
            peak - fullest
        } else {
            Ticks::ZERO
        };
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
            super::bit_rate(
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

pub(crate) fn add_to(schedules: &mut [Schedule], chosen: &Outcome) {
    let model = &chosen.model;
    let Some((cycle, tries)) = model.flows.cycle.zip(tries(model)) else {
        return;
    };
    if !chosen.guarantees_flows() || !chosen.meets_deadlines() {
        return;
    }
    let spare = cycle - model.full_cycle().length;
    let masters = model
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
