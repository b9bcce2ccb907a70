//! The constant bus cycle as plain text.

use super::table;
use crate::figures::Show;
use crate::report::cycle;
use tokenplan_analysis::result::ConstantCycle;

pub fn report(cycle: &ConstantCycle) -> String {
    let sentences = [cycle::verdict(cycle), cycle::shortest(cycle)]
        .into_iter()
        .chain(cycle::isochronous(cycle));
    let text: String = sentences.map(|sentence| sentence + "\n").collect();
    let parts = cycle
        .parts
        .iter()
        .map(|part| [part.kind.label().to_owned(), part.time_us.ms_up()]);
    let parts = table(1, ["Part of the worst round", "At most, ms"], parts);
    format!("\nConstant cycle of master {}\n{text}{parts}", cycle.master)
}
