//! Bus parameters below a transparent coupler's. It is a warning, since a coupler's own manual may ask for less.

use crate::model::{Line, Network, Ticks};
use crate::plan::{Change, Delay, Setting};
use crate::rules::cures::Remedy;
use crate::rules::requirements::{slot_time, step7};
use crate::rules::words::{self, bit_rate};
use crate::rules::{Cure, Design, Flaw, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::warning(
    "coupler_parameters_too_short",
    "coupler parameters too short",
    Design(|network| flaws(detect(network))),
)
.with_search(Search::ForEach);

struct CouplerParametersTooShort {
    baud: i64,
    /// At least one.
    short: Vec<Shortfall>,
}

struct Shortfall {
    name: &'static str,
    needed_bits: i64,
    change: Change,
}

fn detect(network: &Network) -> Option<CouplerParametersTooShort> {
    let line = network.bus.line.as_ref()?;
    let coupler = line.coupler()?;
    let is_short = |present: Ticks, bits: i64| present < line.bit * bits;
    let mut short = Vec::new();
    // A slot time that a reply can outlast is an error already.
    if is_short(line.slot_time, coupler.slot_time) && slot_time::unmet_need(network, line).is_none()
    {
        short.push(Shortfall {
            name: "a slot time",
            needed_bits: coupler.slot_time,
            change: Change::SlotTime(Setting::Bits(coupler.slot_time)),
        });
    }
    let max_tsdr = line.bit * step7::max_tsdr_bits(network, line);
    for (delay, present, needed_bits) in [
        (Delay::MinTsdr, line.min_tsdr, coupler.min_tsdr),
        (Delay::MaxTsdr, max_tsdr, coupler.max_tsdr),
        (Delay::Setup, line.setup_time, coupler.setup_time),
    ] {
        if is_short(present, needed_bits) {
            let change = Change::Delay(delay, Some(needed_bits));
            short.push(Shortfall {
                name: words::delay(delay),
                needed_bits,
                change,
            });
        }
    }
    let with_setup_time = Line {
        setup_time: line.bit * coupler.setup_time,
        ..line.clone()
    };
    let idle_bits = with_setup_time.derived_idle_time().ceil_div(line.bit);
    if line.idle_time != line.derived_idle_time() && is_short(line.idle_time, idle_bits) {
        short.push(Shortfall {
            name: words::delay(Delay::Idle),
            needed_bits: idle_bits,
            change: Change::Delay(Delay::Idle, None),
        });
    }
    (!short.is_empty()).then_some(CouplerParametersTooShort {
        baud: line.baud,
        short,
    })
}

impl Flaw for CouplerParametersTooShort {
    fn path(&self) -> String {
        self.short[0].change.edit().path
    }

    fn words(&self) -> String {
        let need = |short: &Shortfall| format!("{} of {}", short.name, short.needed_bits);
        let needs: Vec<String> = self.short.iter().map(need).collect();
        format!(
            "A transparent coupler at {} needs {} bit times, unless its manual allows less. The plan has less, so frames can be lost on the slower PA side.",
            bit_rate(self.baud),
            needs.join(" and ")
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let remedy = Remedy::Set {
            advice: "Use the coupler's values.".into(),
            changes: self
                .short
                .iter()
                .map(|short| short.change.clone())
                .collect(),
        };
        trial.best_of(&RULE, self, [remedy])
    }
}
