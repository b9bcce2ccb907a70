//! Settings with which the watchdogs would survive every disturbance. See "Hardening" in `docs/real-buses.md`.

use super::Assessment;
use super::choice::{ample, preferred_for_slaves, round_step};
use super::disturbances::watchdog;
use crate::bounds::Settings;
use crate::evaluate::{Evaluator, Gaps, Regime};
use crate::model::{Micros, Network, Sender, Ticks, longest};
use crate::plan::{Change, Limit};

/// A T_TR, and what the watchdogs need there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Candidate {
    pub ttr: Ticks,
    /// For every slave that has a shorter one. `None` if they can stay.
    pub watchdog: Option<Micros>,
}

impl Candidate {
    /// `None` if no watchdog is long enough.
    fn at(network: &Network, ttr: Ticks, gaps: &Gaps) -> Option<Self> {
        let needs = gaps
            .tripped(network)
            .map(|(slave, gap)| gap + slave.watchdog_lag());
        let watchdog = if gaps.are_survived(network) {
            None
        } else {
            Some(watchdog(network, longest(needs), ttr)?.proposed_us)
        };
        Some(Self { ttr, watchdog })
    }

    /// T_TR comes first, and then each watchdog.
    pub fn changes(self, network: &Network) -> Vec<Change> {
        let longer = network.slaves().filter_map(|slave| {
            let time = self.watchdog?;
            (slave.watchdog.time()? < time.ticks())
                .then(|| Change::limit(Sender::Slave(slave), Limit::Watchdog, time))
        });
        [Change::ttr(&network.bus, self.ttr)]
            .into_iter()
            .chain(longer)
            .collect()
    }
}

/// The best first: the longest T_TR that was found to spare the watchdogs, or else the one that lengthens them least.
/// The last keeps T_TR. `present` are the worst times in any disturbance, and trip a watchdog.
pub(crate) fn candidates(
    chosen: &Assessment,
    present: &Gaps,
    evaluator: &Evaluator,
) -> Vec<Candidate> {
    let network = chosen.network();
    let regime = Regime::new(evaluator, network, chosen.profile(), chosen.system().peaks);
    let gaps_at = |ttr| {
        let settings = Settings::exactly(ttr);
        (regime.is_safe(settings) || regime.is_safe_at_best(settings))
            .then(|| regime.gaps_during_any(settings))
    };
    let unchanged = Candidate::at(network, chosen.entered, present);
    let mut found = Vec::from_iter(unchanged);
    for ttr in shorter_settings(&regime, chosen.entered) {
        let Some(gaps) = gaps_at(ttr) else { continue };
        if gaps.are_survived(network) {
            let spared = |ttr| Candidate {
                ttr,
                watchdog: None,
            };
            let longer = towards(network, (ttr, &gaps), (chosen.entered, present))
                .filter(|&longer| gaps_at(longer).is_some_and(|gaps| gaps.are_survived(network)));
            return longer
                .into_iter()
                .chain([ttr])
                .map(spared)
                .chain(unchanged)
                .collect();
        }
        found.extend(Candidate::at(network, ttr, &gaps));
    }
    let best = found.into_iter().min_by_key(|it| (it.watchdog, -it.ttr));
    let mut candidates: Vec<_> = best.into_iter().chain(unchanged).collect();
    candidates.dedup();
    candidates
}

/// Those worth a try, likeliest first. The shortest need not be the best, since a round then takes more visits.
fn shorter_settings(regime: &Regime, present: Ticks) -> Vec<Ticks> {
    let network = regime.network();
    let Some(floor) = network.ttr_floor() else {
        return Vec::new();
    };
    let (step, preferred) = (network.bus.ttr_step(), preferred_for_slaves(regime, floor));
    let least = if network.pace().is_some() || regime.threshold().is_some() {
        preferred
    } else {
        floor
    };
    let mut settings = Vec::new();
    for ttr in [preferred, ample(&regime.system), present.part(2), least] {
        let ttr = ttr.floor_to(round_step(ttr, step)).max(least).ceil_to(step);
        if ttr < present && !settings.contains(&ttr) {
            settings.push(ttr);
        }
    }
    settings
}

/// Three quarters of the way from a setting that is survived to where the first watchdog would trip, if times grow evenly.
fn towards(network: &Network, short: (Ticks, &Gaps), long: (Ticks, &Gaps)) -> Option<Ticks> {
    let room = |gaps: &Gaps| {
        let slaves = network.slaves().zip(&gaps.0);
        slaves
            .filter_map(|(slave, &gap)| Some(slave.survived_gap()? - gap))
            .min()
    };
    let (spare, lacking) = (room(short.1)?, -room(long.1)?);
    let percent = (spare * 75).floor_div(spare + lacking);
    let ttr = short.0 + (long.0 - short.0).part(100) * percent;
    Some(ttr.floor_to(round_step(ttr, network.bus.ttr_step())))
        .filter(|&ttr| short.0 < ttr && ttr < long.0)
}
