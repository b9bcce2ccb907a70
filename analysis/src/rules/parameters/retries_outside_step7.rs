//! A retry limit that STEP 7 does not accept.

use crate::model::Network;
use crate::plan::Change;
use crate::rules::cures::Remedy;
use crate::rules::requirements::step7::{LEAST_RETRIES, fewest_retries};
use crate::rules::{Cure, Design, Flaw, Flaws, Rule, Trial, flaws};

pub const RULE: Rule = super::outside_step7_range(Design(detect));

struct RetriesOutsideStep7 {
    limit: i64,
}

fn detect(network: &Network) -> Flaws<'_> {
    let limit = network.bus.line.as_ref().map(|line| line.max_retries);
    flaws(
        limit
            .filter(|&limit| limit < LEAST_RETRIES)
            .map(|limit| RetriesOutsideStep7 { limit }),
    )
}

impl Flaw for RetriesOutsideStep7 {
    fn path(&self) -> String {
        "bus.max_retries".into()
    }

    fn words(&self) -> String {
        format!(
            "STEP 7 accepts a retry limit of at least {LEAST_RETRIES}, not {}.",
            self.limit
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let enough = fewest_retries(trial.network());
        let remedy = Remedy::set(format!("Raise it to {enough}."), Change::MaxRetries(enough));
        trial.best_of(&RULE, self, [remedy])
    }
}
