//! A running plant whose T_TR is kept, and whether its watchdogs can be too.

use crate::model::Ticks;
use crate::result::WatchdogSetting;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::info(
    "keep_settings",
    "keep the installed T_TR",
    Timing(|facts| flaws(detect(facts))),
);

struct KeepSettings<'a> {
    shortest_watchdog: Option<Ticks>,
    proposal: &'a WatchdogSetting,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<KeepSettings<'a>> {
    let (chosen, network) = (facts.chosen, facts.network());
    if !chosen.keeps_installed_ttr() || !chosen.meets_deadlines() {
        return None;
    }
    let installed = network.installed.as_ref()?.watchdog;
    Some(KeepSettings {
        shortest_watchdog: network
            .slaves()
            .filter_map(|slave| slave.watchdog.time().or(installed))
            .min(),
        proposal: facts.disturbances().watchdog.as_ref()?,
    })
}

impl Flaw for KeepSettings<'_> {
    fn path(&self) -> String {
        "installed.ttr".into()
    }

    fn words(&self) -> String {
        match self.shortest_watchdog {
            Some(time) if time >= self.proposal.least_us.ticks() => "Keep your settings: the installed T_TR holds, and the watchdogs survive every disturbance and a laptop.".into(),
            Some(time) => format!(
                "Keep the installed T_TR: it holds. To survive every disturbance and a laptop too, lengthen the watchdog from {} to {}.",
                time.down(),
                self.proposal.proposed_us
            ),
            None => "Keep the installed T_TR: it holds.".into(),
        }
    }
}
