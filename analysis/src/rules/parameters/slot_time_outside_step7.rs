//! A slot time that STEP 7 does not accept.

use crate::model::{Line, Network};
use crate::rules::requirements::slot_time::unmet_need;
use crate::rules::requirements::step7::{
    MAX_SLOT_TIME_BITS, SLOT_TIME_MARGIN_BITS, least_slot_time_bits,
};
use crate::rules::{Cure, Design, Flaw, Rule, Trial, cures, flaws};

pub const RULE: Rule = super::outside_step7_range(Design(|network| flaws(detect(network))));

struct SlotTimeOutsideStep7<'a> {
    network: &'a Network,
    line: &'a Line,
    bits: i64,
    nearest: i64,
}

fn detect(network: &Network) -> Option<SlotTimeOutsideStep7<'_>> {
    let line = network.bus.line.as_ref()?;
    let bits = line.slot_time.ceil_div(line.bit);
    let nearest = bits.clamp(least_slot_time_bits(network, line), MAX_SLOT_TIME_BITS);
    // One that is too short for the network is an error already, with the same cure.
    let is_outside = bits > nearest || bits < nearest && unmet_need(network, line).is_none();
    is_outside.then_some(SlotTimeOutsideStep7 {
        network,
        line,
        bits,
        nearest,
    })
}

impl Flaw for SlotTimeOutsideStep7<'_> {
    fn path(&self) -> String {
        "bus.slot_time".into()
    }

    fn words(&self) -> String {
        let Self {
            network,
            line,
            bits,
            nearest,
        } = self;
        let accepted = if bits > nearest {
            format!("at most {nearest} bit times")
        } else {
            format!("at least {nearest} bit times, which is max T_SDR + {SLOT_TIME_MARGIN_BITS}")
        };
        format!(
            "STEP 7 accepts a slot time of {accepted}, not {bits}.{}",
            cures::slot_time::out_of_reach(network, line)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let advice = format!("Set it to {} bit times.", self.nearest);
        cures::slot_time::search(trial, &RULE, self, advice, self.nearest)
    }
}
