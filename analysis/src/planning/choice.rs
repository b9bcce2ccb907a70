//! The T_TR to enter. See "Choosing T_TR" in `docs/methods.md`.

use super::range::{SafeRange, probes};
use crate::bounds::limits::{MAX_PROBED, PROBES};
use crate::bounds::{Settings, System};
use crate::model::{STEP7_TTR_BITS, Ticks};
use crate::profiles::Regime;

/// Fewer digits are easier to enter and to check.
const SIGNIFICANT_DIGITS: u32 = 3;

/// A T_TR at which every master can send everything in every visit, with a quarter to spare.
pub(super) fn ample(system: &System) -> Ticks {
    let needed = system.full_round().least_ttr + system.longest_low_cycle();
    (needed + needed.part(4)).min(Ticks::DAY)
}

/// A setting in `range`; `None` if that is empty.
pub(super) fn safe_ttr(regime: &Regime, range: &SafeRange) -> Option<Ticks> {
    let (system, bus) = (&regime.system, &regime.network().bus);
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
    let digits = wanted.floor_div(step).max(1).ilog10() + 1;
    let round = step * 10_i64.pow(digits.saturating_sub(SIGNIFICANT_DIGITS));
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
pub(super) fn least_bad(regime: &Regime) -> Ticks {
    let (system, step) = (&regime.system, regime.network().bus.ttr_step());
    if let Some(threshold) = regime.threshold() {
        return threshold.ceil_to(step).min(Ticks::DAY);
    }
    let never_early = system.shortest_rotation().floor_to(step).min(Ticks::DAY);
    // With open-ended traffic the probes seldom help, and large plans cannot afford them.
    let probes = probes(regime).take(if system.size() > MAX_PROBED {
        1
    } else {
        PROBES
    });
    let miss = |&ttr: &Ticks| {
        let margin = system.margin(&regime.evaluate(Settings::exactly(ttr)));
        if margin.is_bounded() {
            -margin
        } else {
            Ticks::UNBOUNDED
        }
    };
    [never_early]
        .into_iter()
        .chain(probes)
        .min_by_key(miss)
        .unwrap_or(never_early)
}
