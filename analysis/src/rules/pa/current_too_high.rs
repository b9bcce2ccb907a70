//! Devices that draw more than their segment's supply gives.

use super::{at, thousandths};
use crate::model::{Circuit, Network};
use crate::result::Subject;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::error(
    "pa_current_too_high",
    "current too high",
    Subject::PaCurrent,
    Design(detect),
);

struct CurrentTooHigh<'a>(Circuit<'a>);

fn detect(network: &Network) -> Flaws<'_> {
    flaws(
        network
            .circuits()
            .filter(Circuit::is_overloaded)
            .map(CurrentTooHigh),
    )
}

impl Flaw for CurrentTooHigh<'_> {
    fn path(&self) -> String {
        at(&self.0, "supply_milliamps")
    }

    fn words(&self) -> String {
        let circuit = &self.0;
        let reserve = match circuit.reserve_microamps() {
            0 => String::new(),
            reserve => format!(", {} mA of it for one fault", thousandths(reserve)),
        };
        format!(
            "The devices on “{}” need {} mA{reserve}, but its supply gives {} mA. Move devices to another segment, or use a stronger supply if the area allows one.",
            circuit.segment.name,
            thousandths(circuit.microamps()),
            thousandths(circuit.segment.supply.microamps.unwrap_or_default())
        )
    }
}
