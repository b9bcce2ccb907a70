//! The result for PA: each segment against its limits, the room that is left, and the delay of a link. See `docs/pa.md`.

use super::more_slaves::{InstalledTtr, LARGE_PLAN, timing_holds};
use crate::assessment::Assessment;
use crate::assessment::disturbances::Disturbances;
use crate::model::{
    Circuit, LEAST_MILLIVOLTS, MAX_STATIONS, PA_STATIONS, Slave, Tap, Ticks, last_passing, longest,
};
use crate::result::{PaDevice, PaLimit, PaLink, PaResult, PaSegment, TrunkPoint};

/// The timing of further devices takes several analyses, so it is tried on only so many segments.
const MAX_TIMED_SEGMENTS: usize = 16;

pub(super) fn of(chosen: &Assessment, disturbances: &Disturbances) -> Option<PaResult> {
    let network = chosen.network();
    let line = network.bus.line.as_ref()?;
    let is_pa_bus = line.is_pa();
    // A value is taken during one poll, whose retries repeat it, and stays in use until the next one ends.
    let poll = |slave: &Slave| slave.message.attempt.with_retries(line.max_retries);
    let segments: Vec<PaSegment> = (network.circuits().enumerate())
        .map(|(index, circuit)| segment(chosen, &circuit, index < MAX_TIMED_SEGMENTS))
        .collect();
    let gaps = chosen.gaps();
    let links: Vec<PaLink> = (network.slaves().zip(&gaps.0))
        .filter(|(slave, _)| slave.link_delay > Ticks::ZERO)
        .map(|(slave, &gap)| link(slave, gap, poll(slave)))
        .collect();
    let disturbed = (disturbances.gaps.iter())
        .map(|(_, gaps)| gaps.longest())
        .fold(gaps.longest(), Ticks::max);
    let poll = longest(network.slaves().map(poll));
    let as_link_delay = |gap: Ticks| {
        (gap + poll)
            .ceil_to(Ticks::MILLISECOND)
            .bounded_up()
            .filter(|_| is_pa_bus && network.has_slaves())
    };
    (is_pa_bus || !segments.is_empty() || !links.is_empty()).then(|| PaResult {
        link_delay_us: as_link_delay(gaps.longest()),
        disturbed_link_delay_us: as_link_delay(disturbed),
        segments,
        links,
    })
}

fn link(slave: &Slave, gap: Ticks, poll: Ticks) -> PaLink {
    PaLink {
        address: slave.address,
        name: slave.message.name.clone(),
        link_delay_us: slave.link_delay.up(),
        between_polls_us: gap.bounded_up(),
        age_us: (slave.link_delay + poll + gap).bounded_up(),
    }
}

fn segment(chosen: &Assessment, circuit: &Circuit, may_time: bool) -> PaSegment {
    let (segment, trunk_metres) = (circuit.segment, circuit.trunk_metres());
    let device = |(index, &(slave, tap)): (usize, &(&Slave, Tap))| PaDevice {
        address: slave.address,
        name: slave.message.name.clone(),
        position_metres: tap.position.or(trunk_metres),
        spur_metres: tap.spur_metres,
        microamps: tap.microamps(),
        millivolts: circuit.device_millivolts(index),
    };
    let mut devices: Vec<PaDevice> = circuit.devices.iter().enumerate().map(device).collect();
    devices.sort_by_key(|device| device.position_metres.unwrap_or(i64::MAX));
    let spurs = devices.iter().filter_map(|device| device.position_metres);
    let mut stops: Vec<i64> = [0].into_iter().chain(spurs).chain(trunk_metres).collect();
    stops.dedup();
    let point = |metres| {
        let millivolts = circuit.trunk_millivolts(metres)?;
        Some(TrunkPoint { metres, millivolts })
    };
    let room = Room::of(chosen, circuit, may_time);
    PaSegment {
        name: segment.name.clone(),
        path: segment.path.clone(),
        supply_millivolts: segment.supply.millivolts,
        supply_microamps: segment.supply.microamps,
        microamps: circuit.microamps(),
        reserve_microamps: circuit.reserve_microamps(),
        least_millivolts: LEAST_MILLIVOLTS,
        trunk_metres,
        reach_metres: circuit.reach_metres(),
        total_metres: circuit.total_metres(),
        total_limit_metres: circuit.total_limit(),
        spur_limit_metres: circuit.spur_limit(),
        stations: circuit.stations(),
        station_limit: PA_STATIONS,
        devices,
        trunk: stops.into_iter().filter_map(point).collect(),
        more_devices: room.devices,
        first_limit: room.limit,
        unchecked: room.unchecked,
    }
}

struct Room {
    devices: i64,
    limit: PaLimit,
    unchecked: Vec<PaLimit>,
}

impl Room {
    fn of(chosen: &Assessment, circuit: &Circuit, may_time: bool) -> Self {
        let mut room = Self::on_cable(chosen, circuit);
        let slowest = (circuit.devices.iter())
            .map(|&(slave, _)| slave)
            .max_by_key(|slave| (slave.message.cycle, slave.deadline().map(|time| -time)))
            .filter(|_| may_time && chosen.system().size() <= LARGE_PLAN);
        let Some(slowest) = slowest else {
            room.unchecked.push(PaLimit::Timing);
            return room;
        };
        let fits = |more: i64| {
            chosen.meets_deadlines() && timing_holds(chosen, slowest, more, InstalledTtr::Stays)
        };
        if room.devices > 0 && !fits(room.devices) {
            room.devices = last_passing(0, room.devices, fits);
            room.limit = PaLimit::Timing;
        }
        room
    }

    fn on_cable(chosen: &Assessment, circuit: &Circuit) -> Self {
        let newcomer = Tap {
            stated_microamps: circuit.taps().map(Tap::microamps).max(),
            fault_microamps: circuit.reserve_microamps(),
            spur_metres: circuit.longest_spur(),
            ..Tap::default()
        };
        let free_addresses = (MAX_STATIONS - chosen.network().station_count()) as i64;
        let breach = |more: i64| {
            let limit = broken_limit(&circuit.with_more(newcomer, more));
            Some(((more - 1).max(0), limit?))
        };
        let (devices, limit) = (0..=free_addresses)
            .find_map(breach)
            .unwrap_or((free_addresses, PaLimit::Stations));
        let unknown = [
            (PaLimit::Current, circuit.segment.supply.microamps.is_none()),
            (PaLimit::Voltage, circuit.trunk_millivolts(0).is_none()),
            (PaLimit::Length, circuit.trunk_metres().is_none()),
        ];
        Self {
            devices,
            limit,
            unchecked: those_that_apply(unknown).collect(),
        }
    }
}

fn those_that_apply<const N: usize>(limits: [(PaLimit, bool); N]) -> impl Iterator<Item = PaLimit> {
    (limits.into_iter()).filter_map(|(limit, applies)| applies.then_some(limit))
}

fn broken_limit(circuit: &Circuit) -> Option<PaLimit> {
    those_that_apply([
        (PaLimit::Current, circuit.is_overloaded()),
        (PaLimit::Voltage, circuit.is_starved()),
        (PaLimit::Stations, circuit.stations() > PA_STATIONS),
        (PaLimit::Spur, circuit.longest_spur() > circuit.spur_limit()),
        (
            PaLimit::Length,
            circuit.total_metres() > circuit.total_limit(),
        ),
    ])
    .next()
}
