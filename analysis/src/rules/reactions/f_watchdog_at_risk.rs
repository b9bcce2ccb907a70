//! An F_WD_Time that holds in operation, but can trip in a disturbance.

use super::{describe_need, f_watchdog_path};
use crate::assessment::safety::SafetyNeeds;
use crate::model::{Disturbance, Ticks};
use crate::plan::Change;
use crate::rules::cures::fixed_ttr;
use crate::rules::cures::longer_limits::{LONGER_F_WATCHDOG, proposed_f_watchdog};
use crate::rules::words::describe_setting;
use crate::rules::{Cure, Facts, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::warning(
    "f_watchdog_at_risk",
    "PROFIsafe watchdog at risk",
    Timing(|facts| flaws(detect(facts))),
)
.with_search(Search::ForAll);

struct FWatchdogAtRisk<'a> {
    needs: SafetyNeeds<'a>,
    tripping: Vec<Disturbance>,
    /// The disturbance that asks most, with the F_WD_Time that it needs.
    worst: (Disturbance, Ticks),
}

fn detect<'a>(facts: &'a Facts<'a>) -> Vec<FWatchdogAtRisk<'a>> {
    let at_risk = |needs: SafetyNeeds<'a>| {
        let tripping = || {
            needs
                .disturbed
                .iter()
                .filter(|&&(_, least)| needs.trips_at(least))
        };
        Some(FWatchdogAtRisk {
            tripping: tripping().map(|&(kind, _)| kind).collect(),
            worst: *tripping().max_by_key(|&&(_, least)| least)?,
            needs,
        })
    };
    SafetyNeeds::of_each_slave(facts.chosen, facts.disturbances())
        .into_iter()
        .filter(|needs| !needs.trips_at(needs.in_operation))
        .filter_map(at_risk)
        .collect()
}

impl Flaw for FWatchdogAtRisk<'_> {
    fn path(&self) -> String {
        f_watchdog_path(self.needs.slave)
    }

    fn words(&self) -> String {
        let (kind, least) = self.worst;
        let mut words = format!(
            "{} The F_WD_Time of “{}” is {}, but {}, so the device may be passivated.",
            kind.summary(),
            self.needs.slave.message.name,
            self.needs.stated.unwrap_or_default().down(),
            describe_need(least)
        );
        if let count @ 2.. = self.tripping.len() {
            let also = if self.tripping.contains(&Disturbance::TokenLost) {
                ", a lost token among them"
            } else {
                ""
            };
            words += &format!(" It trips in {count} of the five disturbances{also}.");
        }
        words
    }

    /// The proposal for each slave at risk, if the plan holds and they then survive every disturbance.
    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let (chosen, all) = (trial.facts.chosen, detect(trial.facts));
        let survives = |risk: &FWatchdogAtRisk| Some(risk.worst.1) <= risk.needs.proposal();
        if !chosen.meets_deadlines() || !all.iter().all(survives) {
            return None;
        }
        let proposals = all
            .iter()
            .filter_map(|risk| proposed_f_watchdog(&risk.needs));
        let changes: Vec<Change> = proposals.chain(fixed_ttr(chosen)).collect();
        let edits = Change::edits(&changes);
        let cured = chosen.network().edited(&edits)?;
        let regime = chosen.regime.moved_to(&cured);
        if !regime.is_safe(chosen.settings()) && !regime.is_safe_at_best(chosen.settings()) {
            return None;
        }
        let others = match all.len() - 1 {
            0 => String::new(),
            more => format!(", that of {more} more to their proposals"),
        };
        let advice = format!(
            "Set it to {}{others}, and leave T_TR at {}. {LONGER_F_WATCHDOG}",
            self.needs.proposal()?.up(),
            describe_setting(chosen.network(), chosen.entered)
        );
        Some(Cure { advice, edits })
    }
}
