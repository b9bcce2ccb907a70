//! A setup, quiet, idle or reply time that STEP 7 does not accept (PROFIBUS with STEP 7 V13, p. 54).

use crate::model::{Line, Network, Ticks};
use crate::plan::{Change, Delay};
use crate::rules::cures::Remedy;
use crate::rules::requirements::step7::{MAX_TSDR_BITS, max_tsdr_bits};
use crate::rules::{Cure, Design, Flaw, Flaws, Rule, Trial, flaws, words};
use std::ops::RangeInclusive;

pub const RULE: Rule = super::outside_step7_range(Design(detect));

const SETUP_BITS: RangeInclusive<i64> = 1..=494;
const MIN_TSDR_BITS: RangeInclusive<i64> = 11..=255;
/// What min T_SDR may have besides 2·T_SET + T_QUI.
const MIN_TSDR_ALLOWANCE_BITS: i64 = 34;
const MAX_QUIET_BITS: i64 = 31;

struct DelayRange {
    delay: Delay,
    bits: i64,
    accepted: RangeInclusive<i64>,
}

fn detect(network: &Network) -> Flaws<'_> {
    // The ranges are those of the DP rates.
    let lines = network.bus.line.iter().filter(|line| !line.is_pa());
    let ranges = lines.flat_map(|line| delay_ranges(network, line));
    flaws(ranges.filter(|range| range.nearest() != range.bits))
}

/// Each range counts on the delays before it being mended, so that one wrong value gives one finding.
fn delay_ranges(network: &Network, line: &Line) -> [DelayRange; 5] {
    let bits = |time: Ticks| time.ceil_div(line.bit);
    let range = |delay, bits, accepted| DelayRange {
        delay,
        bits,
        accepted,
    };
    let (max_tsdr, sync) = (max_tsdr_bits(network, line), line.framing.sync);

    let setup = range(Delay::Setup, bits(line.setup_time), SETUP_BITS);
    let before_idle_ends =
        MIN_TSDR_ALLOWANCE_BITS + 2 * setup.nearest() + bits(line.quiet_time).min(MAX_QUIET_BITS);
    let (least, most) = MIN_TSDR_BITS.into_inner();
    let most = most.min(max_tsdr.max(sync) - 1).min(before_idle_ends);
    let min_tsdr = range(Delay::MinTsdr, bits(line.min_tsdr), least..=most);
    let quiet = range(
        Delay::Quiet,
        bits(line.quiet_time),
        0..=MAX_QUIET_BITS.min(min_tsdr.nearest() - 1),
    );
    let mended = Line {
        setup_time: line.bit * setup.nearest(),
        min_tsdr: line.bit * min_tsdr.nearest(),
        quiet_time: line.bit * quiet.nearest(),
        ..line.clone()
    };
    let is_derived = line.idle_time == line.derived_idle_time();
    let idle_time = if is_derived {
        mended.derived_idle_time()
    } else {
        line.idle_time
    };
    let idle = range(Delay::Idle, bits(idle_time), sync..=MAX_TSDR_BITS);
    let max_tsdr = range(Delay::MaxTsdr, max_tsdr, idle.nearest()..=MAX_TSDR_BITS);
    [setup, min_tsdr, quiet, idle, max_tsdr]
}

impl DelayRange {
    fn nearest(&self) -> i64 {
        self.bits
            .clamp(*self.accepted.start(), *self.accepted.end())
    }
}

impl Flaw for DelayRange {
    fn path(&self) -> String {
        self.delay.path().into()
    }

    fn words(&self) -> String {
        let rule = match self.delay {
            Delay::Setup | Delay::Idle => "",
            Delay::Quiet => " It must be below min T_SDR.",
            Delay::MinTsdr => " It must be below max T_SDR, and at most 34 + 2·T_SET + T_QUI.",
            Delay::MaxTsdr => " It must cover the idle time and every slave.",
        };
        format!(
            "On this bus STEP 7 accepts {} from {} to {} bit times, not {}.{rule}",
            words::delay(self.delay),
            self.accepted.start(),
            self.accepted.end(),
            self.bits
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let (network, delay, nearest) = (trial.network(), self.delay, self.nearest());
        let mut remedies = vec![
            Remedy::set(
                format!("Set it to {nearest}."),
                Change::Delay(delay, Some(nearest)),
            ),
            Remedy::set("Leave it at its default.", Change::Delay(delay, None)),
            Remedy::Set {
                advice: "Leave the setup, quiet, idle and reply times at their defaults.".into(),
                changes: Delay::stated_in(network)
                    .map(|delay| Change::Delay(delay, None))
                    .collect(),
            },
        ];
        if delay == Delay::MaxTsdr && self.bits > nearest {
            // A slave that needs a fixed time to answer needs fewer bit times there.
            remedies.extend(Remedy::rates_below(
                network,
                network.bus.line.as_ref()?.baud,
            ));
        }
        trial.best_of(&RULE, self, remedies).or(Some(Cure::in_words(
            "No setting mends that alone: use quicker devices, or a tool that accepts it.",
        )))
    }
}
