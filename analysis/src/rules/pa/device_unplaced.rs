//! On a PA bus every slave loads some segment, so one that names none goes uncounted.

use crate::model::{Line, Network, Slave};
use crate::rules::words::count;
use crate::rules::{Design, Flaw, Rule, flaws};

pub const RULE: Rule = super::not_checked(Design(|network| flaws(detect(network))));

enum DeviceUnplaced<'a> {
    NoSegment,
    Devices { first: &'a Slave, others: usize },
}

fn detect(network: &Network) -> Option<DeviceUnplaced<'_>> {
    if !network.bus.line.as_ref().is_some_and(Line::is_pa) {
        return None;
    }
    let mut unplaced = network.slaves().filter(|slave| slave.tap.is_none());
    let first = unplaced.next()?;
    Some(if network.segments.is_empty() {
        DeviceUnplaced::NoSegment
    } else {
        DeviceUnplaced::Devices {
            first,
            others: unplaced.count(),
        }
    })
}

impl Flaw for DeviceUnplaced<'_> {
    fn path(&self) -> String {
        match self {
            Self::NoSegment => "segments".into(),
            Self::Devices { first, .. } => format!("{}.segment", first.message.path),
        }
    }

    fn words(&self) -> String {
        match self {
            Self::NoSegment => "The plan has no segment, so current, voltage, lengths and stations are not checked. Add one, with its length and supply.".into(),
            Self::Devices { first, others: 0 } => format!(
                "“{}” names no segment, so its load is counted on none. Give it its `segment`.",
                first.message.name
            ),
            Self::Devices { first, others } => format!(
                "“{}” and {} name no segment, so their load is counted on none. Give each its `segment`.",
                first.message.name,
                count(others, "more device")
            ),
        }
    }
}
