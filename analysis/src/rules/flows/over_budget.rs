//! A full round that does not fit in the dispatcher cycle.

use crate::model::Micros;
use crate::result::{DispatcherPlan, Schedule, Subject};
use crate::rules::cures::deadlines::other_dispatcher_cycle;
use crate::rules::{Cure, Facts, Flaw, Flaws, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "iph_over_budget",
    "IP flows do not fit",
    Subject::IpFlows,
    Timing(detect),
)
.with_search(Search::ForEach);

struct OverBudget<'a> {
    budget: &'a DispatcherPlan,
    fullest: Option<&'a Schedule>,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let overdrawn =
        super::used_dispatcher(facts).filter(|_| !facts.chosen.system().is_within_budget());
    let fullest = facts
        .schedules
        .iter()
        .max_by_key(|schedule| schedule.peak_us);
    flaws(overdrawn.map(|budget| OverBudget { budget, fullest }))
}

impl Flaw for OverBudget<'_> {
    fn path(&self) -> String {
        "dispatcher.cycle".into()
    }

    fn words(&self) -> String {
        let amount = match (self.budget.needed_us, self.budget.spare_us) {
            (Some(needed), Some(spare)) => {
                format!(
                    "needs {needed}, which is {} more than",
                    Micros::from_nanos(-spare.nanos())
                )
            }
            _ => "needs far more than".into(),
        };
        let advice = match self.fullest {
            Some(schedule) => format!(
                "The IP flows take most at master {}: up to {} in one cycle. Lower the flows' rates, use shorter fragments, allow them jitter, or lengthen the cycle.",
                schedule.address, schedule.peak_us
            ),
            None => "Lower `low_per_visit`, or lengthen the cycle.".into(),
        };
        format!(
            "One round in which every master sends its full share {amount} the dispatcher cycle of {}. {advice}",
            self.budget.cycle_us
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        other_dispatcher_cycle(trial.facts.chosen)
    }
}
