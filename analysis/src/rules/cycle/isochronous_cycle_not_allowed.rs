//! A constant cycle that an isochronous slave cannot follow, though another would suit all.

use super::isochronous::{followers, suitable_cycle};
use crate::assessment::isochronous::{limits, proposal};
use crate::model::{CycleLimits, Ticks};
use crate::result::Subject;
use crate::rules::{Cure, Facts, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "isochronous_cycle_not_allowed",
    "isochronous cycle not allowed",
    Subject::ConstantCycle,
    Timing(|facts| flaws(detect(facts))),
)
.with_search(Search::ForEach);

struct CycleNotAllowed<'a> {
    cycle: Ticks,
    /// `None` if only the slaves together object.
    slave: Option<&'a str>,
    objection: Objection,
}

enum Objection {
    Below(Ticks),
    Above(Ticks),
    NoMultipleOf(Ticks),
    WithinInputTime(Ticks),
    BeforeOutputTime { output: Ticks, exchange: Ticks },
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<CycleNotAllowed<'a>> {
    let (chosen, network) = (facts.chosen, facts.network());
    let (common, pace) = (limits(network)?, network.pace()?);
    // That no cycle suits them has its own finding.
    proposal(chosen)?;
    let exchange = chosen
        .system()
        .worst_cycle(pace, chosen.settings().most)
        .exchange;
    // All slaves share one T_I and one T_O, so together they can need more than any one does.
    let each = followers(network).map(|(name, limits)| (Some(name), limits));
    each.chain([(None, common)]).find_map(|(slave, limits)| {
        let objection = Objection::to(pace.cycle, &limits, exchange)?;
        Some(CycleNotAllowed {
            cycle: pace.cycle,
            slave,
            objection,
        })
    })
}

impl Objection {
    fn to(cycle: Ticks, limits: &CycleLimits, exchange: Ticks) -> Option<Self> {
        let (input, output) = (limits.input(), limits.output(exchange));
        Some(if cycle < limits.shortest_cycle {
            Self::Below(limits.shortest_cycle)
        } else if cycle > limits.longest_cycle {
            Self::Above(limits.longest_cycle)
        } else if cycle.floor_to(limits.cycle_step) != cycle {
            Self::NoMultipleOf(limits.cycle_step)
        } else if input >= cycle {
            Self::WithinInputTime(input)
        } else if output > cycle && output.is_bounded() {
            Self::BeforeOutputTime { output, exchange }
        } else {
            return None;
        })
    }
}

impl Flaw for CycleNotAllowed<'_> {
    fn path(&self) -> String {
        super::PATH.into()
    }

    fn words(&self) -> String {
        let shown = |time: Ticks| time.up().in_full();
        let who = self
            .slave
            .map_or("the group of isochronous slaves".into(), |name| {
                format!("“{name}”")
            });
        let objection = match self.objection {
            Objection::Below(least) => format!("needs at least {}", shown(least)),
            Objection::Above(most) => format!("allows at most {}", shown(most)),
            Objection::NoMultipleOf(step) => format!("needs a multiple of {}", shown(step)),
            Objection::WithinInputTime(input) => {
                format!("needs more than its T_I of {}", shown(input))
            }
            Objection::BeforeOutputTime { output, exchange } => format!(
                "cannot set its outputs until a T_O of {}, since the polls may take {}",
                shown(output),
                exchange.up()
            ),
        };
        format!(
            "The constant cycle is {}, but {who} {objection}.",
            shown(self.cycle)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        Some(suitable_cycle(trial, &RULE, self))
    }
}
