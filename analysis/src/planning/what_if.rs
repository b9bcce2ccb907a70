//! How far a plan can be pushed.

use super::analyze::Options;
use super::assessment::Assessment;
use crate::bounds::{MasterBound, Settings};
use crate::flows;
use crate::model::{
    MAX_STATIONS, Micros, Network, Profile, QueueOrder, Ticks, last_passing, longest,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Streams × stops of the token: past the first, curves get fewer points; past the second, searches are left out.
const SMALL_PLAN: usize = 2_000;
const LARGE_PLAN: usize = 40_000;
const MAX_SEARCHED_STREAMS: usize = 80;

/// What changes to a plan would do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct WhatIf {
    /// Per profile, the least slack as T_TR rises.
    pub slack_by_ttr: BTreeMap<Profile, Vec<SlackPoint>>,
    /// Under the chosen profile, in ring order.
    pub masters: Vec<MasterRoom>,
}

/// The least slack at one T_TR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct SlackPoint {
    /// The setting.
    pub ttr_us: Micros,
    /// Null if some stream with a deadline has no bound there.
    pub least_slack_us: Option<Micros>,
}

/// The room that one master has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MasterRoom {
    /// Its station address.
    pub address: u8,
    /// The name of its largest slave; null if it has none.
    pub largest_slave: Option<String>,
    /// How many more like that one fit, with its deadline and watchdog. Null if the plan fails, or is too large to search.
    pub more_slaves: Option<u8>,
    /// High-priority streams, then slaves.
    pub streams: Vec<StreamRoom>,
}

/// The shortest deadline that one stream could have, with its period and all else unchanged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct StreamRoom {
    /// Its name.
    pub name: String,
    /// At the present T_TR.
    pub shortest_deadline_us: Option<Micros>,
    /// At the best of the sampled settings that keep all other deadlines and let low-priority traffic through. Null under edf.
    pub retuned_deadline_us: Option<Micros>,
    /// That setting.
    pub retuned_ttr_us: Option<Micros>,
}

/// Varies T_TR, the deadlines and the number of slaves.
pub fn what_if(network: &Network, options: &Options) -> WhatIf {
    let timetable = flows::schedule(network, &options.schedules);
    let assessments = Assessment::of_each_profile(network, &timetable.peaks);
    let chosen = Assessment::chosen(&assessments);
    let mut what_if = WhatIf {
        slack_by_ttr: BTreeMap::new(),
        masters: Vec::new(),
    };
    for assessment in &assessments {
        let samples = samples(assessment);
        let point = |(ttr, bounds): &(Ticks, Vec<MasterBound>)| SlackPoint {
            ttr_us: ttr.down(),
            least_slack_us: assessment
                .system()
                .least_slack(bounds)
                .and_then(Ticks::bounded_down),
        };
        what_if
            .slack_by_ttr
            .insert(assessment.profile(), samples.iter().map(point).collect());
        if assessment.profile() == chosen.profile() {
            let is_usable = |(ttr, bounds): &(Ticks, Vec<MasterBound>)| {
                *ttr > chosen.system().quiet_round() && chosen.system().tolerates(bounds)
            };
            let usable: Vec<_> = samples.into_iter().filter(is_usable).collect();
            what_if.masters = (0..network.masters.len())
                .map(|master| master_room(chosen, &usable, master))
                .collect();
        }
    }
    what_if
}

fn samples(assessment: &Assessment) -> Vec<(Ticks, Vec<MasterBound>)> {
    let landmarks = [
        assessment.range.least(),
        assessment.range.most(),
        Some(assessment.ttr),
        Some(assessment.system().quiet_round() * 2),
    ];
    let end = (longest(landmarks.into_iter().flatten()) * 3).part(2);
    let steps = if assessment.system().size() > SMALL_PLAN {
        12
    } else {
        48
    };
    let step = assessment.network().bus.ttr_step();
    let mut settings: Vec<Ticks> = (0..=steps)
        .map(|at| (end.part(steps) * at).floor_to(step))
        .chain(landmarks.into_iter().flatten())
        .collect();
    settings.retain(|&ttr| ttr <= Ticks::DAY);
    settings.sort_unstable();
    settings.dedup();
    settings
        .into_iter()
        .map(|ttr| {
            (
                ttr,
                assessment
                    .range
                    .bounds_at(&assessment.regime, Settings::exactly(ttr)),
            )
        })
        .collect()
}

fn master_room(
    chosen: &Assessment,
    usable: &[(Ticks, Vec<MasterBound>)],
    index: usize,
) -> MasterRoom {
    let network = chosen.network();
    let deadlines_order_queue = match chosen.system().rules.order {
        QueueOrder::Arrival => false,
        QueueOrder::LatestStart => true,
    };
    let master = &network.masters[index];
    let stream_room = |at: usize| {
        let needs = |bounds: &[MasterBound]| {
            bounds[index].high[at].wait + network.after_wait(master.high_at(at))
        };
        let retuned = usable
            .iter()
            .filter(|_| !deadlines_order_queue)
            .map(|(ttr, bounds)| (needs(bounds), -*ttr))
            .min();
        StreamRoom {
            name: master.high_at(at).name().to_owned(),
            shortest_deadline_us: if deadlines_order_queue {
                shortest_edf_deadline(chosen, index, at)
            } else {
                Some(needs(&chosen.bounds))
            }
            .and_then(Ticks::bounded_up),
            retuned_deadline_us: retuned.and_then(|(deadline, _)| deadline.bounded_up()),
            retuned_ttr_us: retuned.map(|(_, ttr)| (-ttr).down()),
        }
    };
    let largest = master.slaves.iter().max_by_key(|slave| {
        (
            slave.message.cycle,
            slave.deadline().map(|deadline| -deadline),
        )
    });
    let free_addresses = (MAX_STATIONS - network.station_count()) as i64;
    let more_slaves = largest
        .filter(|_| {
            chosen.meets_deadlines()
                && chosen.system().is_within_budget()
                && (free_addresses == 0 || chosen.system().size() <= LARGE_PLAN)
        })
        .map(|largest| {
            let fits = |more: i64| {
                holds_after(chosen, |network| {
                    network.masters[index]
                        .slaves
                        .extend(std::iter::repeat_n(largest.clone(), more as usize))
                })
            };
            last_passing(0, free_addresses + 1, fits) as u8
        });
    MasterRoom {
        address: master.address,
        largest_slave: largest.map(|slave| slave.message.name.clone()),
        more_slaves,
        streams: (0..master.high_count()).map(stream_room).collect(),
    }
}

/// Under edf a shorter deadline overtakes other streams, so each try must keep their deadlines too.
fn shortest_edf_deadline(chosen: &Assessment, master: usize, stream: usize) -> Option<Ticks> {
    let present = chosen.network().masters[master]
        .high_at(stream)
        .deadline()?;
    (chosen.meets_deadlines() && chosen.guarantees().count() <= MAX_SEARCHED_STREAMS)
        .then_some(())?;
    let deadline = |thousandths: i64| {
        (present * thousandths)
            .part(1000)
            .ceil_to(Ticks::MICROSECOND)
            .min(present)
    };
    let holds = |thousandths: i64| {
        holds_after(chosen, |network| {
            network.masters[master].set_deadline(stream, deadline(thousandths))
        })
    };
    Some(deadline(last_passing(1000, 0, holds)))
}

/// At the present T_TR, except that the planner follows a threshold as it rises.
fn holds_after(chosen: &Assessment, change: impl FnOnce(&mut Network)) -> bool {
    let mut network = chosen.network().clone();
    change(&mut network);
    network.plan_services();
    let regime = chosen.regime.moved_to(&network);
    let ttr = regime
        .threshold()
        .filter(|_| network.bus.ttr.is_none())
        .unwrap_or(chosen.ttr);
    regime.system.is_within_budget() && regime.is_safe(Settings::exactly(ttr))
}
