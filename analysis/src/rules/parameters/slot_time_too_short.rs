//! A slot time that a reply, or the switch-over of an optical ring, can outlast.

use crate::model::{Line, Network};
use crate::result::Subject;
use crate::rules::requirements::slot_time::{Need, least_setting, unmet_need};
use crate::rules::{Cure, Design, Flaw, Rule, Search, Trial, cures, flaws};

pub const RULE: Rule = Rule::error(
    "slot_time_too_short",
    "slot time too short",
    Subject::BusParameters,
    Design(|network| flaws(detect(network))),
)
.with_search(Search::ForEach);

struct SlotTimeTooShort<'a> {
    network: &'a Network,
    line: &'a Line,
    need: Need,
}

fn detect(network: &Network) -> Option<SlotTimeTooShort<'_>> {
    let line = network.bus.line.as_ref()?;
    Some(SlotTimeTooShort {
        network,
        line,
        need: unmet_need(network, line)?,
    })
}

impl Flaw for SlotTimeTooShort<'_> {
    fn path(&self) -> String {
        "bus.slot_time".into()
    }

    fn words(&self) -> String {
        format!(
            "The slot time is {} bit times, but {}, so a master can give up too soon.{}",
            self.line.slot_time.floor_div(self.line.bit),
            self.need.cause,
            cures::slot_time::out_of_reach(self.network, self.line)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let least = least_setting(self.network, self.line);
        let advice = format!("Set it to at least {least} bit times.");
        cures::slot_time::search(trial, &RULE, self, advice, least)
    }
}
