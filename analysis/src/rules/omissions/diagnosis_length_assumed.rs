//! Slaves whose longest diagnosis is unknown, so that the longest possible one is counted.

use super::{MAX_SIZE_FOR_OTHER_LENGTHS, with_assumed_diagnoses};
use crate::assessment::Assessment;
use crate::bounds::limits::REMARK_STEPS;
use crate::model::{MAX_DATA_BYTES, Network, Slave};
use crate::rules::words::count;
use crate::rules::{Cure, Design, Flaw, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::info(
    "diagnosis_length_assumed",
    "diagnosis length assumed",
    Design(|network| flaws(detect(network))),
)
.with_search(Search::Remark);

/// Most devices' diagnoses are no longer than this.
const USUAL_DIAGNOSIS_BYTES: i64 = 32;

struct DiagnosisLengthAssumed<'a> {
    first: &'a Slave,
    slaves: usize,
}

fn detect(network: &Network) -> Option<DiagnosisLengthAssumed<'_>> {
    if network.bus.services.diagnoses_per_round == 0 {
        return None;
    }
    let unstated = || {
        network
            .slaves()
            .filter(|slave| slave.diagnosis_bytes.is_none())
    };
    Some(DiagnosisLengthAssumed {
        first: unstated().next()?,
        slaves: unstated().count(),
    })
}

impl Flaw for DiagnosisLengthAssumed<'_> {
    fn path(&self) -> String {
        format!("{}.diagnosis_bytes", self.first.message.path)
    }

    fn words(&self) -> String {
        format!(
            "No diagnosis length is stated for {}, so the longest possible is assumed, {MAX_DATA_BYTES} bytes. Enter Max_Diag_Data_Len from each GSD file.",
            count(self.slaves, "slave")
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let chosen = trial.facts.chosen;
        if chosen.system().size() > MAX_SIZE_FOR_OTHER_LENGTHS {
            return None;
        }
        let shorter = with_assumed_diagnoses(chosen.network(), USUAL_DIAGNOSIS_BYTES);
        let now = chosen.gaps().longest();
        let then = chosen
            .evaluator()
            .within(REMARK_STEPS, || {
                Assessment::at(chosen.regime.moved_to(&shorter), chosen.ttr)
            })
            .gaps()
            .longest();
        let now = now.bounded_up().filter(|_| then < now)?;
        Some(Cure::in_words(format!(
            "At {USUAL_DIAGNOSIS_BYTES} bytes, the longest time between polls would be {} instead of {now}.",
            then.up()
        )))
    }
}
