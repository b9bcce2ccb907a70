//! Bus parameters that are shorter than the DP profile has them at this rate. Mostly they are left over from another rate.

use crate::model::{Network, Ticks};
use crate::plan::{Change, Delay, Setting};
use crate::result::{Outcome, Subject};
use crate::rules::cures::Remedy;
use crate::rules::words::{self, bit_rate};
use crate::rules::{Bearing, Cure, Design, Flaw, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::warning("parameters_below_profile", "bus parameters below those of the rate", Design(|network| flaws(detect(network))))
    .with_search(Search::ForEach)
    // Of the four, only the reply time is a promise of the devices that the figures rest on.
    .with_bearing(Bearing {
        subject: Subject::BusParameters,
        outcome: Outcome::Conditional,
        reason: Some("The figures here are for devices that answer sooner than PROFIBUS asks of them at this rate."),
        only_at: Some(Delay::MaxTsdr.path()),
    });

struct BelowProfile {
    baud: i64,
    /// At least one, the reply time first.
    short: Vec<Shortfall>,
}

struct Shortfall {
    name: &'static str,
    bits: i64,
    default_bits: i64,
    change: Change,
}

fn detect(network: &Network) -> Option<BelowProfile> {
    let line = network.bus.line.as_ref()?;
    // PA's defaults are our assumptions, a coupler has its own, and a rate that is no DP rate has none.
    if line.is_pa() || line.is_coupled || line.baud != line.defaults.baud {
        return None;
    }
    let (defaults, unknown_devices) = (line.defaults, has_unknown_devices(network));
    let shortfall = |name, time: Ticks, default_bits, change| {
        let bits = time.ceil_div(line.bit);
        (bits < default_bits).then_some(Shortfall {
            name,
            bits,
            default_bits,
            change,
        })
    };
    let delay = |delay, time, default_bits| {
        shortfall(
            words::delay(delay),
            time,
            default_bits,
            Change::Delay(delay, Some(default_bits)),
        )
    };
    let slot_time = Change::SlotTime(Setting::Bits(defaults.slot_time));
    let short: Vec<Shortfall> = [
        delay(Delay::MaxTsdr, line.max_tsdr, defaults.max_tsdr).filter(|_| unknown_devices),
        shortfall("a slot time", line.slot_time, defaults.slot_time, slot_time)
            .filter(|_| unknown_devices),
        delay(Delay::Setup, line.setup_time, defaults.setup_time),
        delay(Delay::Quiet, line.quiet_time, defaults.quiet_time),
    ]
    .into_iter()
    .flatten()
    .collect();
    (!short.is_empty()).then_some(BelowProfile {
        baud: line.baud,
        short,
    })
}

/// Whether a station answers whose own reply time the plan does not give. For the others, the slot time has its own rule.
fn has_unknown_devices(network: &Network) -> bool {
    let asks_any_station = network.masters.iter().any(|master| {
        let streams = master.streams.iter().map(|stream| &stream.message);
        streams
            .chain(master.flows.iter().map(|flow| &flow.message))
            .any(|message| message.is_framed)
    });
    asks_any_station || network.slaves().any(|slave| !slave.states_max_tsdr)
}

impl Flaw for BelowProfile {
    fn path(&self) -> String {
        self.short[0].change.edit().path
    }

    fn words(&self) -> String {
        let compared = |short: &Shortfall| {
            format!(
                "{} of {} instead of {}",
                short.name, short.bits, short.default_bits
            )
        };
        let all: Vec<String> = self.short.iter().map(compared).collect();
        format!(
            "The plan has less than the standard bus parameters of {}: {} bit times. They may be left over from another rate, and a device that keeps only to the standard can then drop out.",
            bit_rate(self.baud),
            all.join(", ")
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let remedy = Remedy::Set {
            advice: "Use the standard values, unless the manual of every device allows less."
                .into(),
            changes: self
                .short
                .iter()
                .map(|short| short.change.clone())
                .collect(),
        };
        trial.best_of(&RULE, self, [remedy])
    }
}
