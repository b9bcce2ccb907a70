//! A watchdog that is not too short, but can trip in a disturbance. It is a warning if it can even on a quiet bus.

use super::describe_lag;
use crate::bounds::Goal;
use crate::evaluate::Regime;
use crate::model::{Disturbance, Slave, Ticks};
use crate::result::Severity;
use crate::rules::cures::hardening;
use crate::rules::omissions::diagnosis_premise;
use crate::rules::{Cure, Facts, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::new(
    &[Severity::Warning, Severity::Info],
    "watchdog_at_risk",
    "watchdog at risk",
    Timing(|facts| flaws(detect(facts))),
)
.with_search(Search::ForAll);

/// The slave that fares worst, in the worst of `risks`.
struct WatchdogAtRisk<'a> {
    /// Whether `risks` and `gap` are those of a quiet bus.
    trips_when_quiet: bool,
    has_unknown_panels: bool,
    risks: Vec<Disturbance>,
    worst: Disturbance,
    slave: &'a Slave,
    gap: Ticks,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<WatchdogAtRisk<'a>> {
    let network = facts.network();
    // That is an error already.
    if !facts.chosen.watchdog_gaps().are_survived(network) {
        return None;
    }
    let disturbances = facts.disturbances();
    let trips_when_quiet = !disturbances.trip_when_quiet.is_empty();
    let all = if trips_when_quiet {
        &disturbances.trip_when_quiet
    } else {
        &disturbances.gaps
    };
    let risks = || all.iter().filter(|(_, gaps)| !gaps.are_survived(network));
    let (worst, gaps) = risks().max_by_key(|(_, gaps)| gaps.longest())?;
    let (slave, gap) = gaps.tripped(network).max_by_key(|&(_, gap)| gap)?;
    Some(WatchdogAtRisk {
        trips_when_quiet,
        has_unknown_panels: !facts.chosen.regime.is_quiet(),
        risks: risks().map(|&(kind, _)| kind).collect(),
        worst: *worst,
        slave,
        gap,
    })
}

impl Flaw for WatchdogAtRisk<'_> {
    fn path(&self) -> String {
        format!("{}.watchdog", self.slave.message.path)
    }

    fn severity(&self) -> Option<Severity> {
        (!self.trips_when_quiet).then_some(Severity::Info)
    }

    fn words(&self) -> String {
        let apart = self
            .gap
            .bounded_up()
            .map_or("any time".into(), |gap| gap.to_string());
        let others = match self.risks.len() {
            1 => String::new(),
            count => format!(" Watchdogs trip in {count} of the five disturbances."),
        };
        let rank = match (self.trips_when_quiet, self.has_unknown_panels) {
            (true, true) => " That is so even while the panels send nothing.",
            (true, false) => "",
            (false, true) => {
                " It takes a laptop, or a panel that sends all that it can, so a change is optional."
            }
            (false, false) => " It takes a laptop on the bus, so a change is optional.",
        };
        format!(
            "{} The polls of “{}” can then be {apart} apart, and its watchdog trips after {}.{}{others}{rank}",
            self.worst.summary(),
            self.slave.message.name,
            self.slave.watchdog.time().unwrap_or_default().down(),
            describe_lag(self.slave)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let chosen = trial.facts.chosen;
        let survives = |regime: &Regime| {
            self.risks.iter().all(|&kind| {
                let gaps = if self.trips_when_quiet {
                    regime.quiet_gaps_during(kind, chosen.settings(), Goal::Untuned)
                } else {
                    regime.gaps_during(kind, chosen.settings(), Goal::Untuned)
                };
                gaps.are_survived(regime.network())
            })
        };
        match (
            diagnosis_premise(chosen, survives),
            hardening::cure(trial.facts),
        ) {
            (Some(premise), Some(cure)) => Some(cure.after(&premise)),
            (premise, cure) => cure.or(premise.map(Cure::in_words)),
        }
    }
}
