//! The cure for a slot time that is too short or out of range.

use super::{Cure, Remedy, Trial};
use crate::model::{Line, Network};
use crate::plan::{Change, Setting};
use crate::rules::requirements::slot_time::least_setting;
use crate::rules::requirements::step7::MAX_SLOT_TIME_BITS;
use crate::rules::words::bit_rate;
use crate::rules::{Flaw, Rule};

/// A sentence, with a space in front, if the network needs more than a master accepts.
pub fn out_of_reach(network: &Network, line: &Line) -> String {
    match least_setting(network, line) {
        ..=MAX_SLOT_TIME_BITS => String::new(),
        least => format!(
            " At {} the network needs {least} bit times, and no more than {MAX_SLOT_TIME_BITS} can be set.",
            bit_rate(line.baud)
        ),
    }
}

/// By setting `bits`, or by a slower rate if no setting will do.
pub fn search(
    trial: &Trial,
    rule: &Rule,
    flaw: &dyn Flaw,
    advice: String,
    bits: i64,
) -> Option<Cure> {
    let network = trial.network();
    let line = network.bus.line.as_ref()?;
    if least_setting(network, line) <= MAX_SLOT_TIME_BITS {
        let remedy = Remedy::set(advice, Change::SlotTime(Setting::Bits(bits)));
        return trial.best_of(rule, flaw, [remedy]);
    }
    trial
        .best_of(rule, flaw, Remedy::rates_below(network, line.baud))
        .or(Some(Cure::in_words(
            "No slower rate mends that: shorten the line's delay, or split the bus.",
        )))
}
