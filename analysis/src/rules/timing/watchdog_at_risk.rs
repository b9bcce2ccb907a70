//! A watchdog that holds in operation and on a lost token, but can trip in another disturbance.

use crate::assessment::Assessment;
use crate::bounds::Goal;
use crate::model::{Disturbance, MAX_DATA_BYTES, SHORTEST_DIAGNOSIS, Slave, Ticks, last_passing};
use crate::rules::cures::deadlines::longer_watchdogs;
use crate::rules::omissions::{MAX_SIZE_FOR_OTHER_LENGTHS, with_assumed_diagnoses};
use crate::rules::{Cure, Facts, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::warning(
    "watchdog_at_risk",
    "watchdog at risk",
    Timing(|facts| flaws(detect(facts))),
)
.with_search(Search::ForAll);

/// The slave that fares worst, in the worst of `risks`.
struct WatchdogAtRisk<'a> {
    risks: Vec<Disturbance>,
    worst: Disturbance,
    slave: &'a Slave,
    gap: Ticks,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<WatchdogAtRisk<'a>> {
    let network = facts.network();
    // A watchdog that trips in operation or on a lost token is an error already.
    if !facts.chosen.watchdog_gaps().are_survived(network) {
        return None;
    }
    let risks = || {
        facts
            .disturbances()
            .gaps
            .iter()
            .filter(|(_, gaps)| !gaps.are_survived(network))
    };
    let (worst, gaps) = risks().max_by_key(|(_, gaps)| gaps.longest())?;
    let (slave, gap) = gaps.tripped(network).max_by_key(|&(_, gap)| gap)?;
    Some(WatchdogAtRisk {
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

    fn words(&self) -> String {
        let apart = self
            .gap
            .bounded_up()
            .map_or("any time".into(), |gap| gap.to_string());
        let others = match self.risks.len() {
            1 => String::new(),
            count => format!(" Watchdogs trip in {count} of the five disturbances."),
        };
        format!(
            "{} The polls of “{}” can then be {apart} apart, and its watchdog trips after {}.{others}",
            self.worst.summary(),
            self.slave.message.name,
            self.slave.watchdog.time().unwrap_or_default().down()
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let cure = longer_watchdogs(trial.facts);
        let Some(bytes) = self.longest_survived_diagnosis(trial.facts.chosen) else {
            return cure;
        };
        let premise = format!(
            "That rests on diagnoses of {MAX_DATA_BYTES} bytes where the plan states no length: the watchdogs hold up to {bytes} bytes."
        );
        Some(match cure {
            Some(cure) => cure.after(&premise),
            None => Cure::in_words(premise),
        })
    }
}

impl WatchdogAtRisk<'_> {
    /// The length of unstated diagnoses up to which the watchdogs survive all risks, if there is one.
    fn longest_survived_diagnosis(&self, chosen: &Assessment) -> Option<i64> {
        let survives = |bytes: i64| {
            let network = with_assumed_diagnoses(chosen.network(), bytes);
            let regime = chosen.regime.moved_to(&network);
            self.risks.iter().all(|&kind| {
                regime
                    .gaps_during(kind, chosen.settings(), Goal::Untuned)
                    .are_survived(&network)
            })
        };
        let is_the_cause = chosen
            .network()
            .slaves()
            .any(|slave| slave.diagnosis_bytes.is_none())
            && chosen.system().size() <= MAX_SIZE_FOR_OTHER_LENGTHS
            && survives(SHORTEST_DIAGNOSIS);
        is_the_cause.then(|| last_passing(SHORTEST_DIAGNOSIS, MAX_DATA_BYTES, survives))
    }
}
