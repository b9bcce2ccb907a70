//! The largest further flow that fits, with every present offset left as it is.

use super::solve::{Allowance, Item, solve};
use crate::bus::Framing;
use crate::network::Profile;
use crate::profiles::Outcome;
use crate::result::{Admission, Schedule};
use crate::time::Ticks;

const PERIODS: [usize; 5] = [1, 2, 4, 8, 16];
const FRAGMENT_BYTES: i64 = 240;

/// How much any one master's T_IPH can grow while the budget, the deadlines and a stated T_TR all hold.
fn headroom(chosen: &Outcome) -> Option<Ticks> {
    let (model, network) = (&chosen.model, chosen.model.network);
    // Under faults a new flow also changes what each fault costs.
    (model.profile == Profile::Constrained && model.faults.is_none()).then_some(())?;
    let round = model.full_cycle();
    let by_low_period =
        network.masters.iter().zip(&chosen.bounds).flat_map(|(master, bounds)| master.low.iter().zip(&bounds.low));
    let by_low_period = by_low_period
        .filter_map(|(stream, bound)| Some(stream.deadline.and(stream.period)? - bound.wait.max(round.length)));
    // Growth lengthens both the round and, at worst, the longest visit.
    let by_ttr = network.bus.ttr.map(|ttr| (ttr - round.least_ttr).part(2));
    let limits = [model.shortest_period()? - round.length, model.margin(&chosen.bounds)];
    limits.into_iter().chain(by_ttr).chain(by_low_period).min().filter(|&room| room >= Ticks::ZERO)
}

pub(crate) fn add_to(schedules: &mut [Schedule], chosen: &Outcome) {
    let (network, flows) = (chosen.model.network, chosen.model.flows);
    let Some((headroom, cycle)) = (!schedules.is_empty()).then(|| headroom(chosen).zip(flows.cycle)).flatten() else {
        return;
    };
    let fragment = network.bus.line.as_ref().map(|line| {
        let attempt = line.attempt(FRAGMENT_BYTES, 0, line.max_tsdr, Framing::WithSaps);
        attempt.answered + attempt.failed * line.max_retries
    });
    let allowance = Allowance { cells: (super::allowance(network).cells / 8).max(64), work: 0 };
    let masters = network.masters.iter().zip(&flows.peaks).filter(|(master, _)| !master.flows.is_empty());
    for ((master, &peak), schedule) in masters.zip(schedules) {
        let mut items = super::items(master, cycle);
        items.iter_mut().zip(&schedule.flows).for_each(|(item, flow)| item.pinned = Some(flow.offset as usize));
        let admit = |period: usize| {
            // A probe heavier than the peak makes the peak, on top of the fullest cycle that it sends in.
            let probe = Item { period, weight: peak.0 + 1, pinned: None };
            let probed = solve(&[&items[..], &[probe]].concat(), allowance);
            let is_strict = schedule.flows.iter().all(|flow| flow.slips.is_empty());
            let fullest = if is_strict { Ticks(probed.peak - probe.weight).min(peak) } else { peak };
            let room = peak + headroom - fullest;
            let fragments =
                fragment.map(|fragment| room.floor_div(fragment).min(if period == 1 { i64::MAX } else { 1 }));
            Admission {
                period_cycles: period as u64,
                offset: probed.offsets[items.len()] as u64,
                cycle_us: room.down(),
                bit_rate: fragments
                    .and_then(|fragments| super::bit_rate(FRAGMENT_BYTES * fragments, cycle * period as i64)),
            }
        };
        schedule.admission = PERIODS.map(admit).to_vec();
    }
}
