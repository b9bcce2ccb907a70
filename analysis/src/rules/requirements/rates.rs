//! The baud rates that the devices and the segments allow.

use crate::model::{Coupler, Medium, Network, PA_BAUD, Rate, Segment, Slave};

/// Each rate below `baud` that suits every device and segment, fastest first.
pub fn suitable_below(network: &Network, baud: i64) -> Vec<i64> {
    let longest_segment = copper(network)
        .filter_map(|segment| segment.metres)
        .max()
        .unwrap_or(0);
    let Some(line) = &network.bus.line else {
        return Vec::new();
    };
    Rate::open_to(line.baud)
        .iter()
        .rev()
        .filter(|rate| !line.is_coupled || Coupler::at(rate.baud).is_some())
        .filter(|rate| rate.baud < baud && longest_segment <= rate.segment_metres)
        .filter(|rate| network.slaves().all(|slave| supports(slave, rate.baud)))
        .map(|rate| rate.baud)
        .collect()
}

pub fn copper(network: &Network) -> impl Iterator<Item = &Segment> {
    network
        .segments
        .iter()
        .filter(|segment| segment.medium == Medium::Copper)
}

pub fn supports(slave: &Slave, baud: i64) -> bool {
    // On a PA segment it runs at PA's rate, whatever the master's.
    let is_at_home = slave.tap.is_some() && slave.rates.contains(&PA_BAUD);
    slave.rates.is_empty() || slave.rates.contains(&baud) || is_at_home
}
