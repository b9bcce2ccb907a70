//! A PA segment that lacks a figure which its current or voltage depends on.

use super::{at, thousandths};
use crate::model::{Circuit, LEAST_MICROAMPS, Network, Slave};
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = super::not_checked(Design(detect));

/// One of the two lists has an entry.
struct FiguresMissing<'a> {
    circuit: Circuit<'a>,
    /// Of the segment's own fields.
    keys: Vec<&'static str>,
    without_current: Vec<&'a Slave>,
}

fn detect(network: &Network) -> Flaws<'_> {
    flaws(network.circuits().filter_map(|circuit| {
        let supply = circuit.segment.supply;
        let figures = [
            ("supply_volts", supply.millivolts),
            ("supply_milliamps", supply.microamps),
            ("length", circuit.trunk_metres()),
        ];
        let missing = figures.into_iter().filter(|(_, figure)| figure.is_none());
        let keys: Vec<&str> = missing.map(|(key, _)| key).collect();
        let unstated = circuit
            .devices
            .iter()
            .filter(|(_, tap)| tap.stated_microamps.is_none());
        let without_current: Vec<&Slave> = unstated.map(|&(slave, _)| slave).collect();
        let is_complete = keys.is_empty() && without_current.is_empty();
        (!is_complete).then_some(FiguresMissing {
            circuit,
            keys,
            without_current,
        })
    }))
}

impl Flaw for FiguresMissing<'_> {
    fn path(&self) -> String {
        match self.keys.first() {
            Some(key) => at(&self.circuit, key),
            None => format!("{}.milliamps", self.without_current[0].message.path),
        }
    }

    fn words(&self) -> String {
        let mut wanted: Vec<String> = self.keys.iter().map(|key| format!("its `{key}`")).collect();
        if !self.without_current.is_empty() {
            wanted.push(format!(
                "the `milliamps` of {} of its devices, for which the least possible {} mA stand in",
                self.without_current.len(),
                thousandths(LEAST_MICROAMPS)
            ));
        }
        format!(
            "Segment “{}” is not fully checked. Give {}.",
            self.circuit.segment.name,
            wanted.join(" and ")
        )
    }
}
