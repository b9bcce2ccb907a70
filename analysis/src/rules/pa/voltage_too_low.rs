//! A device that gets less than the least voltage.

use super::{at, thousandths};
use crate::model::{Circuit, LEAST_MILLIVOLTS, Network, Slave};
use crate::result::Subject;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::error(
    "pa_voltage_too_low",
    "voltage too low",
    Subject::PaVoltage,
    Design(detect),
);

/// The device that gets least stands for its segment.
struct VoltageTooLow<'a> {
    circuit: Circuit<'a>,
    device: &'a Slave,
    millivolts: i64,
    /// The longest trunk that keeps the voltage.
    reach_metres: i64,
}

fn detect(network: &Network) -> Flaws<'_> {
    flaws(
        network
            .circuits()
            .filter(Circuit::is_starved)
            .filter_map(|circuit| {
                let (millivolts, index) = circuit.lowest_millivolts()?;
                Some(VoltageTooLow {
                    device: circuit.devices[index].0,
                    millivolts,
                    reach_metres: circuit.reach_metres()?,
                    circuit,
                })
            }),
    )
}

impl Flaw for VoltageTooLow<'_> {
    fn path(&self) -> String {
        match self.reach_metres {
            0 => at(&self.circuit, "supply_volts"),
            _ => at(&self.circuit, "length"),
        }
    }

    fn words(&self) -> String {
        let advice = match self.reach_metres {
            0 => "It needs a higher supply voltage, if the area allows one.".into(),
            reach => format!(
                "A trunk of up to {reach} m keeps the voltage. Or move devices to another segment, or use thicker cable."
            ),
        };
        format!(
            "“{}” on “{}” gets {} V, and a PA device needs {} V. {advice}",
            self.device.message.name,
            self.circuit.segment.name,
            thousandths(self.millivolts),
            thousandths(LEAST_MILLIVOLTS)
        )
    }
}
