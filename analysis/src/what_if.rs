//! How far a plan can be pushed.

use crate::analyze::{Options, choose, outcomes};
use crate::bisect::last_passing;
use crate::bounds::{MasterBound, Model, Settings};
use crate::iph::Flows;
use crate::network::{Network, Profile};
use crate::profiles::Outcome;
use crate::time::{Micros, Ticks, longest};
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
    let flows = Flows::schedule(network, &options.schedules);
    let outcomes = outcomes(network, &flows);
    let chosen = choose(network, &outcomes);
    let mut what_if = WhatIf {
        slack_by_ttr: BTreeMap::new(),
        masters: Vec::new(),
    };
    for outcome in &outcomes {
        let samples = samples(outcome);
        let point = |(ttr, bounds): &(Ticks, Vec<MasterBound>)| SlackPoint {
            ttr_us: ttr.down(),
            least_slack_us: outcome
                .model
                .least_slack(bounds)
                .and_then(Ticks::bounded_down),
        };
        what_if
            .slack_by_ttr
            .insert(outcome.model.profile, samples.iter().map(point).collect());
        if outcome.model.profile == chosen.model.profile {
            let is_usable = |(ttr, bounds): &(Ticks, Vec<MasterBound>)| {
                *ttr > chosen.model.quiet_round() && chosen.model.margin(bounds) >= Ticks::ZERO
            };
            let usable: Vec<_> = samples.into_iter().filter(is_usable).collect();
            what_if.masters = (0..network.masters.len())
                .map(|master| master_room(chosen, &usable, master))
                .collect();
        }
    }
    what_if
}

fn size(model: &Model) -> usize {
    model
        .network
        .masters
        .iter()
        .map(|master| master.high.len())
        .sum::<usize>()
        * model.real_ring.stops.len()
}

fn samples(outcome: &Outcome) -> Vec<(Ticks, Vec<MasterBound>)> {
    let landmarks = [
        outcome.range.least(),
        outcome.range.most(),
        Some(outcome.ttr),
        Some(outcome.model.quiet_round() * 2),
    ];
    let end = (longest(landmarks.into_iter().flatten()) * 3).part(2);
    let steps = if size(&outcome.model) > SMALL_PLAN {
        12
    } else {
        48
    };
    let step = outcome.model.network.bus.ttr_step();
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
                outcome
                    .model
                    .evaluate_in(&outcome.range, Settings::exactly(ttr)),
            )
        })
        .collect()
}

fn master_room(chosen: &Outcome, usable: &[(Ticks, Vec<MasterBound>)], index: usize) -> MasterRoom {
    let (network, is_edf) = (chosen.model.network, chosen.model.profile == Profile::Edf);
    let master = &network.masters[index];
    let stream_room = |at: usize| {
        let needs = |bounds: &[MasterBound]| {
            bounds[index].high[at].wait + network.after_wait(&master.high[at])
        };
        let retuned = usable
            .iter()
            .filter(|_| !is_edf)
            .map(|(ttr, bounds)| (needs(bounds), -*ttr))
            .min();
        StreamRoom {
            name: master.high[at].name.clone(),
            shortest_deadline_us: if is_edf {
                shortest_edf_deadline(chosen, index, at)
            } else {
                Some(needs(&chosen.bounds))
            }
            .and_then(Ticks::bounded_up),
            retuned_deadline_us: retuned.and_then(|(deadline, _)| deadline.bounded_up()),
            retuned_ttr_us: retuned.map(|(_, ttr)| (-ttr).down()),
        }
    };
    let largest = master
        .high
        .iter()
        .filter(|stream| stream.slave.is_some())
        .max_by_key(|stream| (stream.cycle, stream.deadline.map(|deadline| -deadline)));
    let free_addresses = 126 - (network.masters.len() + network.slaves().count()) as i64;
    let more_slaves = largest
        .filter(|_| {
            chosen.meets_deadlines()
                && chosen.model.is_within_budget()
                && (free_addresses == 0 || size(&chosen.model) <= LARGE_PLAN)
        })
        .map(|largest| {
            let fits = |more: i64| {
                holds_after(chosen, |network| {
                    network.masters[index]
                        .high
                        .extend(std::iter::repeat_n(largest.clone(), more as usize))
                })
            };
            last_passing(0, free_addresses + 1, fits) as u8
        });
    MasterRoom {
        address: master.address,
        largest_slave: largest.map(|stream| stream.name.clone()),
        more_slaves,
        streams: (0..master.high.len()).map(stream_room).collect(),
    }
}

/// Under edf a shorter deadline overtakes other streams, so each try must keep their deadlines too.
fn shortest_edf_deadline(chosen: &Outcome, master: usize, stream: usize) -> Option<Ticks> {
    let present = chosen.model.network.masters[master].high[stream].deadline?;
    (chosen.meets_deadlines() && chosen.streams().count() <= MAX_SEARCHED_STREAMS).then_some(())?;
    let deadline = |thousandths: i64| {
        (present * thousandths)
            .part(1000)
            .ceil_to(Ticks::MICROSECOND)
            .min(present)
    };
    let holds = |thousandths: i64| {
        holds_after(chosen, |network| {
            network.masters[master].high[stream].deadline = Some(deadline(thousandths))
        })
    };
    Some(deadline(last_passing(1000, 0, holds)))
}

/// At the present T_TR, except that the planner raises a constrained one as needed.
fn holds_after(chosen: &Outcome, change: impl FnOnce(&mut Network)) -> bool {
    let mut network = chosen.model.network.clone();
    change(&mut network);
    let model = Model::new(&network, chosen.model.profile, chosen.model.flows);
    let is_free = model.profile == Profile::Constrained && network.bus.ttr.is_none();
    model.is_within_budget()
        && model.is_safe(Settings::exactly(if is_free {
            model.full_cycle().least_ttr
        } else {
            chosen.ttr
        }))
}
