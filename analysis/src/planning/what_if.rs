//! How far a plan can be pushed.

use super::analyze::Options;
use super::more_slaves::Offers;
use crate::assessment::Assessment;
use crate::bounds::{Goal, MasterBound, Settings};

use crate::model::{Micros, Network, Profile, QueueOrder, Ticks, last_passing, longest};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Streams × stops of the token: past this, curves get fewer points.
const SMALL_PLAN: usize = 2_000;
/// Past this, curves do without the search for each release under edf, which is all the tuning that such a plan gets.
const HUGE_PLAN: usize = 100_000;
const MAX_SEARCHED_STREAMS: usize = 80;
/// Equal steps along a curve, and the same where each point is costly.
const FINE_STEPS: i64 = 48;
const COARSE_STEPS: i64 = 12;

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
    /// How many more like that one fit, with its deadline and watchdog, and leave the verdict as it is. A stated T_TR
    /// stays, and an installed one stays safe. Null if the plan fails, or is too large to search.
    pub more_slaves: Option<u8>,
    /// The T_TR to enter with that many, if it is not the present one.
    #[serde(default)]
    pub more_slaves_ttr_tbit: Option<i64>,
    /// The codes of the warnings that so many bring.
    #[serde(default)]
    pub more_slaves_warnings: Vec<String>,
    /// The codes of the findings that one more would bring. Empty if the timing or the addresses run out first.
    #[serde(default)]
    pub more_slaves_limits: Vec<String>,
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
    let timetable = options.timetable(network);
    let assessments =
        Assessment::of_each_profile(&options.evaluator_for_what_if(), network, &timetable.peaks);
    WhatIf::of(&assessments, options)
}

impl WhatIf {
    pub(super) fn of(assessments: &[Assessment], options: &Options) -> Self {
        let chosen = Assessment::chosen(assessments);
        let offers = Offers::new(chosen, options);
        let mut what_if = Self {
            slack_by_ttr: BTreeMap::new(),
            masters: Vec::new(),
        };
        for assessment in assessments {
            let mut samples = samples(assessment);
            let curve = samples.iter().map(|sample| sample.point(assessment));
            what_if
                .slack_by_ttr
                .insert(assessment.profile(), curve.collect());
            if assessment.profile() == chosen.profile() {
                samples.retain(|sample| sample.is_usable(chosen));
                what_if.masters = (0..chosen.network().masters.len())
                    .map(|master| master_room(chosen, &samples, offers.as_ref(), master))
                    .collect();
            }
        }
        what_if
    }
}

/// The bounds at one T_TR.
struct Sample {
    ttr: Ticks,
    bounds: Vec<MasterBound>,
}

impl Sample {
    /// At the present setting, these are the verdict's own bounds.
    fn at(assessment: &Assessment, ttr: Ticks) -> Self {
        let bounds = if ttr == assessment.ttr {
            assessment.bounds.clone()
        } else {
            let goal = if assessment.system().size() > HUGE_PLAN {
                Goal::Untuned
            } else {
                Goal::Tightest
            };
            assessment
                .range
                .bounds_at(&assessment.regime, Settings::exactly(ttr), goal)
        };
        Self { ttr, bounds }
    }

    fn ttr_us(&self, assessment: &Assessment) -> Micros {
        if self.ttr == assessment.ttr {
            assessment.ttr_us()
        } else {
            self.ttr.down()
        }
    }

    fn point(&self, assessment: &Assessment) -> SlackPoint {
        let least_slack = assessment.system().least_slack(&self.bounds);
        SlackPoint {
            ttr_us: self.ttr_us(assessment),
            least_slack_us: least_slack.and_then(Ticks::bounded_down),
        }
    }

    /// Whether the plan could be retuned to it. Only the range knows that the watchdogs outlast a lost token there.
    fn is_usable(&self, chosen: &Assessment) -> bool {
        self.ttr > chosen.system().quiet_round()
            && Some(self.ttr) >= chosen.network().ttr_floor()
            && chosen.system().tolerates(&self.bounds)
            && (!chosen.network().has_watchdogs() || chosen.range.contains(self.ttr))
    }
}

fn samples(assessment: &Assessment) -> Vec<Sample> {
    let landmarks = [
        assessment.range.least(),
        assessment.range.most(),
        Some(assessment.ttr),
        Some(assessment.system().quiet_round() * 2),
    ];
    let end = (longest(landmarks.into_iter().flatten()) * 3).part(2);
    let steps = if assessment.system().size() > SMALL_PLAN || assessment.is_costly() {
        COARSE_STEPS
    } else {
        FINE_STEPS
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
        .map(|ttr| Sample::at(assessment, ttr))
        .collect()
}

fn master_room(
    chosen: &Assessment,
    usable: &[Sample],
    offers: Option<&Offers>,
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
            .map(|sample| (needs(&sample.bounds), -sample.ttr))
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
    let offer = largest.and_then(|largest| offers?.like(largest));
    MasterRoom {
        address: master.address,
        largest_slave: largest.map(|slave| slave.message.name.clone()),
        more_slaves: offer.as_ref().map(|offer| offer.slaves),
        more_slaves_ttr_tbit: offer.as_ref().and_then(|offer| offer.ttr_tbit),
        more_slaves_warnings: offer.iter().flat_map(|it| it.warnings.clone()).collect(),
        more_slaves_limits: offer.map(|offer| offer.limits).unwrap_or_default(),
        streams: (0..master.high_count()).map(stream_room).collect(),
    }
}

/// Under edf a shorter deadline overtakes other streams, so each try must keep their deadlines too.
fn shortest_edf_deadline(chosen: &Assessment, master: usize, stream: usize) -> Option<Ticks> {
    let present = chosen.network().masters[master]
        .high_at(stream)
        .deadline()?;
    if !chosen.meets_deadlines() || chosen.guarantees().count() > MAX_SEARCHED_STREAMS {
        return None;
    }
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
