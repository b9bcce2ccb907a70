//! Each disturbance at the chosen setting, and the watchdog that survives them all. See `docs/real-buses.md`.

use super::Assessment;
use crate::bounds::Goal;
use crate::bounds::limits::DISTURBANCE_STEPS;
use crate::evaluate::Gaps;
use crate::model::{Disturbance, Micros, Network, Slave, Ticks, longest};
use crate::result::{DisturbanceResult, WatchdogSetting};
use std::cmp::Reverse;

/// A watchdog counts this, times two factors.
const BASE: Ticks = Ticks(Ticks::MILLISECOND.0 * 10);
const MAX_FACTOR: i64 = 255;
/// The SPC3 slave chip forbids the factors 1 × 1.
const FEWEST_STEPS: i64 = 2;
/// The margin on the guaranteed time is one part in this many.
const MARGIN_PARTS: i64 = 10;
/// A master that starts each round with its PLC task may miss one (Beckhoff EL6731).
const TASK_CYCLES: i64 = 2;

#[derive(Default)]
pub(crate) struct Disturbances {
    pub gaps: Vec<(Disturbance, Gaps)>,
    /// Those that trip a watchdog even on a quiet bus, with their times there. Empty if one is too short in any case.
    pub trip_when_quiet: Vec<(Disturbance, Gaps)>,
    /// The longest time between polls in any of them, or with a laptop added to the plan.
    longest_gap: Ticks,
    /// For all slaves together.
    pub watchdog: Option<WatchdogSetting>,
}

impl Disturbances {
    pub fn of(chosen: &Assessment) -> Self {
        if !chosen.network().has_slaves() {
            return Self::default();
        }
        let settings = chosen.settings();
        let known = |kind| {
            chosen
                .lost_token
                .clone()
                .filter(|_| kind == Disturbance::TokenLost && chosen.regime.is_quiet())
        };
        let kinds = || Disturbance::ALL.iter().copied();
        let unknown: Vec<Disturbance> = kinds().filter(|&kind| known(kind).is_none()).collect();
        let mut found = chosen
            .regime
            .gaps_during_each(&unknown, settings)
            .into_iter();
        let gaps: Vec<(Disturbance, Gaps)> = kinds()
            .filter_map(|kind| Some((kind, known(kind).or_else(|| found.next())?)))
            .collect();
        let planned = found.fold(chosen.gaps(), |planned, laptop| planned.or_longer(&laptop));
        let longest_gap = gaps
            .iter()
            .map(|(_, gaps)| gaps.longest())
            .fold(planned.longest(), Ticks::max);
        let lag = longest(chosen.network().slaves().map(Slave::watchdog_lag));
        Self {
            trip_when_quiet: trip_when_quiet(chosen, &gaps),
            gaps,
            longest_gap,
            watchdog: watchdog(chosen.network(), longest_gap + lag, settings.most),
        }
    }

    /// The proposal for one slave, which need not wait for another's PA bus.
    pub fn watchdog_for(&self, slave: &Slave, chosen: &Assessment) -> Option<Micros> {
        let least = self.longest_gap + slave.watchdog_lag();
        Some(watchdog(chosen.network(), least, chosen.settings().most)?.proposed_us)
    }

    /// The longest time of each slave in any of them.
    pub fn worst(&self) -> Gaps {
        let all = self.gaps.iter().map(|(_, gaps)| gaps);
        all.fold(Gaps::default(), Gaps::or_longer)
    }

    pub fn results(&self, network: &Network) -> Vec<DisturbanceResult> {
        let result = |(kind, gaps): &(Disturbance, Gaps)| {
            let slaves = network
                .masters
                .iter()
                .flat_map(|master| master.slaves.iter().map(move |slave| (master, slave)));
            let ((master, slave), &gap) =
                slaves.zip(&gaps.0).min_by_key(|&(_, gap)| Reverse(gap))?;
            Some(DisturbanceResult {
                kind: *kind,
                longest_gap_us: gap.bounded_up(),
                watchdogs_hold: gaps.are_survived(network),
                master: master.address,
                slave: slave.message.name.clone(),
                longest_data_gap_us: (gap * 2)
                    .bounded_up()
                    .filter(|_| *kind == Disturbance::DiagnosisStorm),
            })
        };
        self.gaps.iter().filter_map(result).collect()
    }
}

fn trip_when_quiet(chosen: &Assessment, all: &[(Disturbance, Gaps)]) -> Vec<(Disturbance, Gaps)> {
    let (regime, network) = (&chosen.regime, chosen.network());
    if !chosen.watchdog_gaps().are_survived(network) {
        return Vec::new();
    }
    let when_quiet = |(kind, gaps): &(Disturbance, Gaps)| {
        if *kind == Disturbance::TokenLost
            || network.needs_visitor_for(*kind)
            || gaps.are_survived(network)
        {
            return None;
        }
        let quiet = if regime.is_quiet() {
            gaps.clone()
        } else {
            regime.quiet_gaps_during(*kind, chosen.settings(), Goal::Untuned)
        };
        (!quiet.are_survived(network)).then_some((*kind, quiet))
    };
    let tripping = || all.iter().filter_map(when_quiet).collect();
    regime.evaluator.within(DISTURBANCE_STEPS, tripping)
}

/// The shortest setting that covers `least` with a margin, two task cycles, and a quarter more than T_TR.
pub(crate) fn watchdog(network: &Network, least: Ticks, ttr: Ticks) -> Option<WatchdogSetting> {
    let least_us = least.bounded_up()?;
    let wanted = (least + least.part(MARGIN_PARTS))
        .max(ttr + ttr.part(4) + Ticks::NANOSECOND)
        .max(network.bus.min_slave_interval * TASK_CYCLES);
    let steps = wanted.ceil_div(BASE).max(FEWEST_STEPS);
    let factors = (1..=MAX_FACTOR).map(|second| ((steps + second - 1) / second, second));
    let (first, second) = factors
        .filter(|&(first, _)| first <= MAX_FACTOR)
        .min_by_key(|&(first, second)| first * second)?;
    Some(WatchdogSetting {
        least_us,
        proposed_us: (BASE * (first * second)).up(),
        factors: [first as u8, second as u8],
    })
}
