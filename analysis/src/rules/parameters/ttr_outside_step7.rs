//! A T_TR that STEP 7 does not accept.

use crate::model::STEP7_TTR_BITS;
use crate::plan::Change;
use crate::result::{Outcome, Subject};
use crate::rules::cures::Remedy;
use crate::rules::words::describe_setting;
use crate::rules::{Bearing, Cure, Facts, Flaw, Flaws, Rule, Timing, Trial, flaws};

pub const RULE: Rule = super::outside_step7_range(Timing(detect)).with_bearing(Bearing {
    subject: Subject::Ttr,
    outcome: Outcome::Conditional,
    reason: Some("The figures here are for a T_TR that STEP 7 does not accept."),
    only_at: Some(PATH),
});

const PATH: &str = "bus.ttr";

struct TtrOutsideStep7 {
    bits: i64,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Flaws<'a> {
    let bits = facts
        .chosen
        .ttr_tbit()
        .filter(|bits| !STEP7_TTR_BITS.contains(bits));
    flaws(bits.map(|bits| TtrOutsideStep7 { bits }))
}

impl Flaw for TtrOutsideStep7 {
    fn path(&self) -> String {
        PATH.into()
    }

    fn words(&self) -> String {
        let (least, most) = STEP7_TTR_BITS.into_inner();
        format!(
            "STEP 7 accepts a T_TR from {least} to {most} bit times, not {}.",
            self.bits
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let (network, (least, most)) = (trial.network(), STEP7_TTR_BITS.into_inner());
        let bit = network.bus.ttr_step();
        let accepted = trial
            .facts
            .chosen
            .safe_ttr()
            .filter(|ttr| (bit * least..=bit * most).contains(ttr));
        let remedy = accepted.map(|ttr| {
            Remedy::set(
                format!("Set it to {}.", describe_setting(network, ttr)),
                Change::ttr(&network.bus, ttr),
            )
        });
        trial.best_of(&RULE, self, remedy).or(Some(Cure::in_words(
            "No value in that range is safe: relax the deadlines, or use a tool that accepts it.",
        )))
    }
}
