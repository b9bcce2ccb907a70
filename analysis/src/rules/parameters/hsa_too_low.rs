//! A master above the highest station address, which is never offered the token.

use crate::model::{Master, Network};
use crate::plan::Change;
use crate::result::Subject;
use crate::rules::cures::Remedy;
use crate::rules::requirements::addresses::advised_hsa;
use crate::rules::{Cure, Design, Flaw, Rule, Search, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "hsa_too_low",
    "highest station address too low",
    Subject::BusParameters,
    Design(|network| flaws(detect(network))),
)
.with_search(Search::ForEach);

struct HsaTooLow<'a> {
    hsa: i64,
    top: &'a Master,
}

fn detect(network: &Network) -> Option<HsaTooLow<'_>> {
    let (hsa, top) = (network.bus.hsa, network.masters.last()?);
    (hsa < top.address.into()).then_some(HsaTooLow { hsa, top })
}

impl Flaw for HsaTooLow<'_> {
    fn path(&self) -> String {
        "bus.hsa".into()
    }

    fn words(&self) -> String {
        format!(
            "The highest station address is {}, so {} at address {} never gets the token.",
            self.hsa, self.top.name, self.top.address
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let enough = advised_hsa(trial.network());
        let remedy = Remedy::set(format!("Raise it to {enough}."), Change::Hsa(enough));
        trial.best_of(&RULE, self, [remedy])
    }
}
