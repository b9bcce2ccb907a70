//! A plan that holds, but not with the T_TR that the plant has.

use crate::assessment::Assessment;
use crate::assessment::choice::has_practical_ttr;
use crate::result::{Outcome, Subject};
use crate::rules::cures::panel_load;
use crate::rules::words::describe_setting;
use crate::rules::{Bearing, Cure, Facts, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::warning(
    "installed_ttr_unsafe",
    "installed T_TR unsafe",
    Timing(|facts| flaws(detect(facts))),
)
.with_search(Search::Remark)
.with_bearing(Bearing {
    subject: Subject::InstalledTtr,
    outcome: Outcome::Conditional,
    reason: Some("With the installed T_TR, a limit can be missed."),
    only_at: None,
});

struct InstalledTtrUnsafe<'a> {
    chosen: &'a Assessment<'a>,
    installed_bits: i64,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<InstalledTtrUnsafe<'a>> {
    let chosen = facts.chosen;
    if facts.network().installed.is_none() || !chosen.meets_deadlines() {
        return None;
    }
    let installed = facts.bus()?.installed.as_ref()?;
    let installed_bits = installed.ttr_tbit?;
    (installed.ttr_holds == Some(false)).then_some(InstalledTtrUnsafe {
        chosen,
        installed_bits,
    })
}

impl Flaw for InstalledTtrUnsafe<'_> {
    fn path(&self) -> String {
        "installed.ttr".into()
    }

    fn words(&self) -> String {
        let ours = describe_setting(self.chosen.network(), self.chosen.ttr);
        let advice = if has_practical_ttr(self.chosen) {
            format!("Change it to {ours} in the master's project.")
        } else {
            format!(
                "The plan's {ours} does, but is no setting for a plant. To see what the bus guarantees now, enter the installed value as the plan's T_TR."
            )
        };
        format!(
            "The installed T_TR of {} bit times does not guarantee the deadlines. {advice}",
            self.installed_bits
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let installed = trial.network().bus.ttr_step() * self.installed_bits;
        let load = panel_load::that_holds(self.chosen, Some(installed))?;
        Some(Cure::in_words(format!(
            "The installed one may be able to stay. {load}"
        )))
    }
}
