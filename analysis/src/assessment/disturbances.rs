//! Each disturbance at the chosen setting, and the watchdog that survives them all. See `docs/real-buses.md`.

use super::Assessment;

use crate::evaluate::Gaps;
use crate::model::{Disturbance, Network, Ticks};
use crate::result::{DisturbanceResult, WatchdogSetting};
use std::cmp::Reverse;

/// A watchdog counts this, times two factors.
const BASE: Ticks = Ticks(Ticks::MILLISECOND.0 * 10);
const MAX_FACTOR: i64 = 255;
/// The SPC3 slave chip forbids the factors 1 × 1.
const FEWEST_STEPS: i64 = 2;
/// The margin on the guaranteed time is one part in this many.
const MARGIN_PARTS: i64 = 10;

pub(crate) struct Disturbances {
    pub gaps: Vec<(Disturbance, Gaps)>,
    pub watchdog: Option<WatchdogSetting>,
}

impl Disturbances {
    pub fn of(chosen: &Assessment) -> Self {
        if !chosen.network().has_slaves() {
            return Self {
                gaps: Vec::new(),
                watchdog: None,
            };
        }
        let settings = chosen.settings();
        let known = |kind| {
            chosen
                .lost_token
                .clone()
                .filter(|_| kind == Disturbance::TokenLost)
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
        let least = gaps
            .iter()
            .map(|(_, gaps)| gaps.longest())
            .fold(planned.longest(), Ticks::max);
        Self {
            gaps,
            watchdog: watchdog(least, settings.most),
        }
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

/// The shortest setting that covers `least` with a margin, and is a quarter above T_TR.
pub(crate) fn watchdog(least: Ticks, ttr: Ticks) -> Option<WatchdogSetting> {
    let least_us = least.bounded_up()?;
    let wanted = (least + least.part(MARGIN_PARTS)).max(ttr + ttr.part(4) + Ticks::NANOSECOND);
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
