//! A running plant whose T_TR is kept, and whether its watchdogs can be too.

use crate::assessment::safety::SafetyNeeds;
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
    /// Whether every slave has a watchdog, and no F_WD_Time can trip.
    is_all_covered: bool,
    proposal: &'a WatchdogSetting,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<KeepSettings<'a>> {
    let (chosen, network) = (facts.chosen, facts.network());
    if !chosen.keeps_installed_ttr() || !chosen.meets_deadlines() {
        return None;
    }
    let watchdogs = || network.slaves().map(|slave| slave.watchdog.time());
    let safety = SafetyNeeds::of_each_slave(chosen, facts.disturbances());
    let can_trip = |needs: &SafetyNeeds| {
        needs
            .disturbed
            .iter()
            .any(|&(_, least)| needs.trips_at(least))
    };
    Some(KeepSettings {
        shortest_watchdog: watchdogs().flatten().min(),
        is_all_covered: watchdogs().all(|time| time.is_some()) && !safety.iter().any(can_trip),
        proposal: facts.disturbances().watchdog.as_ref()?,
    })
}

impl Flaw for KeepSettings<'_> {
    fn path(&self) -> String {
        "installed.ttr".into()
    }

    /// It speaks of T_TR and the watchdogs alone, since another rule may have found fault with another setting.
    fn words(&self) -> String {
        match self.shortest_watchdog {
            Some(time) if time < self.proposal.least_us.ticks() => format!(
                "Keep the installed T_TR: it holds. To survive every disturbance and a laptop too, lengthen the watchdog from {} to {}.",
                time.down(),
                self.proposal.proposed_us
            ),
            Some(_) if self.is_all_covered => {
                "Keep the installed T_TR and the watchdogs: they survive every disturbance and a laptop.".into()
            }
            _ => "Keep the installed T_TR: no stated limit asks for another.".into(),
        }
    }
}
