//! A constant cycle that the worst round overruns.

use crate::assessment::cycle;
use crate::bounds::System;
use crate::model::Ticks;
use crate::result::Subject;
use crate::rules::cures::{deadlines, other_cycle};
use crate::rules::{Cure, Facts, Flaw, Flaws, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "constant_cycle_too_short",
    "constant cycle too short",
    Subject::ConstantCycle,
    Timing(detect),
)
.with_search(Search::ForEach);

struct CycleTooShort {
    cycle: Ticks,
    round: Ticks,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let overrun = facts
        .network()
        .pace()
        .filter(|_| cycle::overruns(facts.chosen));
    flaws(overrun.map(|pace| CycleTooShort {
        cycle: pace.cycle,
        round: facts.chosen.bounds[pace.master].span,
    }))
}

impl Flaw for CycleTooShort {
    fn path(&self) -> String {
        super::PATH.into()
    }

    fn words(&self) -> String {
        match self.round.bounded_up() {
            Some(round) => format!(
                "The worst round takes {round}, so it does not fit in the constant cycle of {}. The next cycle then starts late, or is left out.",
                self.cycle.up()
            ),
            None => {
                "The faults can keep a round from ever ending, so no constant cycle holds.".into()
            }
        }
    }

    /// A control loop is tuned to its cycle, so whatever keeps that comes first.
    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let chosen = trial.facts.chosen;
        if let Some(cure) = deadlines::set_ttr(chosen) {
            return Some(cure.after("T_TR lets other masters hold the token too long."));
        }
        let searches = [
            deadlines::fewer_retries,
            other_cycle::shortest,
            deadlines::faster_rate,
        ];
        let found = searches.iter().filter_map(|search| search(chosen));
        Some(
            found
                .take(2)
                .reduce(Cure::or)
                .unwrap_or_else(|| in_words(chosen.system())),
        )
    }
}

fn in_words(system: &System) -> Cure {
    Cure::in_words(
        match cycle::shortest_allowed(system).or_else(|| cycle::shortest(system)) {
            Some(cycle) => format!(
                "The round needs a cycle of {}, and deadlines and watchdogs that allow for it.",
                cycle.up().in_full()
            ),
            None => "Mend the source of the noise, or switch the constant cycle off.".into(),
        },
    )
}
