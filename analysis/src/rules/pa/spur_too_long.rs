//! A spur that is longer than the number of spurs on its segment allows.

use crate::model::{Circuit, Network, Slave};
use crate::result::Subject;
use crate::rules::words::count;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::error(
    "pa_spur_too_long",
    "spur too long",
    Subject::Cabling,
    Design(detect),
);

/// The longest spur stands for its segment.
struct SpurTooLong<'a> {
    circuit: Circuit<'a>,
    device: &'a Slave,
    metres: i64,
    others: usize,
}

fn detect(network: &Network) -> Flaws<'_> {
    flaws(network.circuits().filter_map(|circuit| {
        let limit = circuit.spur_limit();
        let too_long = || {
            circuit
                .devices
                .iter()
                .filter(|(_, tap)| tap.spur_metres > limit)
        };
        let &(device, tap) = too_long().max_by_key(|(_, tap)| tap.spur_metres)?;
        Some(SpurTooLong {
            device,
            metres: tap.spur_metres,
            others: too_long().count() - 1,
            circuit,
        })
    }))
}

impl Flaw for SpurTooLong<'_> {
    fn path(&self) -> String {
        format!("{}.spur_length", self.device.message.path)
    }

    fn words(&self) -> String {
        let others = match self.others {
            0 => String::new(),
            more => format!(" The same goes for {more} more."),
        };
        format!(
            "The spur of “{}” is {} m long, but “{}” with its {} allows {} m. Lead the trunk closer, or split the segment.{others}",
            self.device.message.name,
            self.metres,
            self.circuit.segment.name,
            count(self.circuit.devices.len(), "device"),
            self.circuit.spur_limit()
        )
    }
}
