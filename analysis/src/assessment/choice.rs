//! The T_TR to enter. See "Choosing T_TR" in `docs/internals/methods.md`.

use super::Assessment;
use super::range::{SafeRange, probes};
use crate::bounds::limits::{MAX_PROBED, PROBES};
use crate::bounds::{Goal, MasterBound, Settings, System};
use crate::evaluate::Regime;
use crate::model::{Master, Network, STEP7_TTR_BITS, Ticks, Watchdog};
use std::ops::RangeInclusive;

/// Fewer digits are easier to enter and to check.
const SIGNIFICANT_DIGITS: u32 = 3;
const SHORT_LIST: usize = 4;

/// A T_TR at which every master can send everything in every visit, with a quarter to spare.
pub(crate) fn ample(system: &System) -> Ticks {
    let needed = system.full_round().least_ttr + system.longest_low_cycle();
    (needed + needed.part(4)).min(Ticks::DAY)
}

/// A quarter above a full round. It is kept short, since every watchdog must outlast it.
pub(crate) fn preferred_for_slaves(regime: &Regime, floor: Ticks) -> Ticks {
    if let Some(pace) = regime.network().pace() {
        return regime.network().ttr_for_cycle(pace.cycle).max(floor);
    }
    let retries: Ticks = regime
        .network()
        .masters
        .iter()
        .map(Master::high_retries)
        .sum();
    // A laptop can overrun at each visit that a round needs, so only a short list may need several when it is retried.
    let is_short_list = regime.network().slaves().count() <= SHORT_LIST;
    // Nor need every visit have room for a second set of services, or for a master that only waits.
    let masters = regime.network().masters.iter();
    let seldom: Ticks = masters
        .map(|master| regime.system.beyond_a_round(master))
        .sum();
    let full = regime.system.full_round();
    let retried = retries + full.faults;
    let round = full.length - seldom - if is_short_list { retried } else { Ticks::ZERO };
    let wanted = regime
        .threshold()
        .unwrap_or(round + round.part(4))
        .max(floor)
        .min(Ticks::DAY);
    wanted
        .ceil_to(round_step(wanted, regime.network().bus.ttr_step()))
        .min(Ticks::DAY)
}

pub(super) fn round_step(ttr: Ticks, step: Ticks) -> Ticks {
    let digits = ttr.floor_div(step).max(1).ilog10() + 1;
    step * 10_i64.pow(digits.saturating_sub(SIGNIFICANT_DIGITS))
}

/// For a bus with slaves, a safe setting from `floor` up: the installed one, or the nearest to that or to the preferred one.
fn for_slaves(regime: &Regime, range: &SafeRange, floor: Ticks) -> Option<Ticks> {
    let step = regime.network().bus.ttr_step();
    let least = range.least()?.max(floor).ceil_to(step);
    let most = range
        .most()
        .unwrap_or(Ticks::DAY)
        .min(step * *STEP7_TTR_BITS.end())
        .floor_to(step);
    if least > most {
        return None;
    }
    let installed = regime
        .network()
        .installed
        .as_ref()
        .and_then(|installed| installed.ttr)
        .map(|ttr| ttr.floor_to(step));
    if installed.is_some_and(|ttr| (least..=most).contains(&ttr)) {
        return installed;
    }
    if regime.network().pace().is_some() {
        // Anything longer only lets other masters eat into the cycle.
        return Some(preferred_for_slaves(regime, floor).clamp(least, most));
    }
    let with_margin = most - (most - least).part(4);
    let wanted = installed
        .filter(|&ttr| ttr > most)
        .unwrap_or(preferred_for_slaves(regime, floor))
        .clamp(least, with_margin);
    Some(wanted.floor_to(round_step(wanted, step)).max(least))
}

/// The setting that the stated deadlines alone allow, if that keeps the floor. The watchdogs then have to give way.
pub(crate) fn despite_watchdogs(regime: &Regime) -> Option<Ticks> {
    let floor = regime
        .network()
        .ttr_floor()
        .filter(|_| regime.network().has_watchdogs())?;
    let mut network = regime.network().clone();
    for slave in network
        .masters
        .iter_mut()
        .flat_map(|master| &mut master.slaves)
    {
        slave.watchdog = Watchdog::Unstated;
    }
    if !regime.profile.lacks(&network).is_empty() {
        return Some(preferred_for_slaves(regime, floor));
    }
    let regime = regime.moved_to(&network);
    for_slaves(&regime, &SafeRange::of(&regime), floor)
}

/// A setting in `range`; `None` if that is empty.
pub(crate) fn safe_ttr(regime: &Regime, range: &SafeRange) -> Option<Ticks> {
    let (system, bus) = (&regime.system, &regime.network().bus);
    if let Some(ttr) = regime
        .network()
        .ttr_floor()
        .and_then(|floor| for_slaves(regime, range, floor))
    {
        return Some(ttr);
    }
    let (least, most) = (range.least()?, range.most().unwrap_or(Ticks::DAY));
    // Low-priority traffic gets through above a quiet round or, failing that, above an idle one.
    let starving = if system.quiet_round() < most {
        system.quiet_round()
    } else {
        system.ring.idle_round()
    };
    let useful = starving.clamp(least, most);
    let mut wanted = match range.most() {
        Some(most) => most - (most - useful).part(4),
        None => (least + least.part(4)).max(ample(system)),
    };
    if let Some(line) = &bus.line {
        wanted = wanted.clamp(
            line.bit * *STEP7_TTR_BITS.start(),
            line.bit * *STEP7_TTR_BITS.end(),
        );
    }
    let wanted = wanted.clamp(least, most);
    let step = bus.ttr_step();
    let round = round_step(wanted, step);
    let is_usable =
        |&ttr: &Ticks| (least..=most).contains(&ttr) && (ttr > useful || useful == most);
    Some(
        [
            wanted.floor_to(round),
            wanted.floor_to(step),
            wanted.ceil_to(step),
        ]
        .into_iter()
        .find(is_usable)
        .unwrap_or(wanted),
    )
}

/// With no safe setting, the one that misses by least.
pub(crate) fn least_bad(regime: &Regime) -> Ticks {
    let (system, step) = (&regime.system, regime.network().bus.ttr_step());
    let floor = regime.network().ttr_floor();
    if let Some(threshold) = regime.threshold() {
        return threshold
            .max(floor.unwrap_or_default())
            .ceil_to(step)
            .min(Ticks::DAY);
    }
    let never_early = system.shortest_rotation().floor_to(step).min(Ticks::DAY);
    let candidates: Vec<Ticks> = match floor {
        Some(floor) if system.size() > MAX_PROBED => return floor,
        Some(floor) => vec![
            floor,
            preferred_for_slaves(regime, floor),
            ample(system).max(floor).floor_to(step),
        ],
        // With open-ended traffic the probes seldom help, and large plans cannot afford them.
        None => {
            let probes = probes(regime).take(if system.size() > MAX_PROBED {
                1
            } else {
                PROBES
            });
            [never_early].into_iter().chain(probes).collect()
        }
    };
    missing_least(regime, candidates).unwrap_or(never_early)
}

/// The settings that a plant can use: longer than a cycle, and within what STEP 7 accepts.
fn practical_settings(network: &Network) -> RangeInclusive<Ticks> {
    let step = network.bus.ttr_step();
    let most = (step * *STEP7_TTR_BITS.end()).min(Ticks::DAY.floor_to(step));
    let least =
        (network.dp_cycle().min(most).floor_to(step) + step).max(step * *STEP7_TTR_BITS.start());
    least.min(most)..=most
}

pub(crate) fn has_practical_ttr(assessment: &Assessment) -> bool {
    practical_settings(assessment.network()).contains(&assessment.entered)
}

/// Of the practical settings, the one that misses by least. Where none has a bound, the one that lets every master send everything.
pub(crate) fn nearest_practical(regime: &Regime) -> Ticks {
    let network = regime.network();
    let (least, most) = practical_settings(network).into_inner();
    let is_quick = !network.has_slaves() && regime.system.size() <= MAX_PROBED;
    let mut candidates: Vec<Ticks> = [ample(&regime.system)]
        .into_iter()
        .chain(regime.threshold())
        .chain(probes(regime).filter(|_| is_quick))
        .chain([least])
        .map(|ttr| ttr.clamp(least, most).ceil_to(network.bus.ttr_step()))
        .collect();
    candidates.dedup();
    missing_least(regime, candidates).unwrap_or(least)
}

/// The first, if several do.
fn missing_least(regime: &Regime, candidates: Vec<Ticks>) -> Option<Ticks> {
    // Exploring a DP ring in full costs too much for a mere comparison.
    let goal = if regime.network().ttr_floor().is_some() {
        Goal::Untuned
    } else {
        Goal::Tightest
    };
    let bounds = |ttr| regime.evaluate_for(Settings::exactly(ttr), goal);
    (candidates.into_iter()).min_by_key(|&ttr| miss(&regime.system, &bounds(ttr)))
}

/// By how much the tightest limit is overrun.
pub(crate) fn miss(system: &System, bounds: &[MasterBound]) -> Ticks {
    let margin = system.margin(bounds);
    if margin.is_bounded() {
        -margin
    } else {
        Ticks::UNBOUNDED
    }
}
