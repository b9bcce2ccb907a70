//! constrained: low-priority traffic is capped, so that every visit empties the queue.

use super::share::Shares;
use super::{Description, Policy};
use crate::bounds::{Bound, Effort, FullRound, MasterBound, Passed, Settings, System};
use crate::model::{
    LowLimit, LowStream, Master, Network, PlanError, QueueOrder, RingShape, Rules, Sender, Stream,
    Ticks,
};

/// The start of the sentence that says when low-priority deadlines hold.
pub(super) const CAP_MUST_COVER: &str = "`low_per_visit` must cover all of its master's low-priority streams with deadlines, whose periods must outlast";

pub(super) struct Constrained;

impl Policy for Constrained {
    fn description(&self) -> Description {
        Description {
            summary: "Low-priority traffic is capped, so every visit sends all urgent requests.",
            needs_modified_firmware: false,
        }
    }

    fn rules(&self, _network: &Network) -> Rules {
        Rules {
            order: QueueOrder::Arrival,
            low_limit: LowLimit::PerVisit,
            ring: RingShape::Single,
        }
    }

    fn lacks(&self, network: &Network) -> Vec<PlanError> {
        let message =
            "the constrained profile needs a cap on each master that has low-priority streams";
        let uncapped = network
            .masters
            .iter()
            .filter(|master| master.capped_low_load().is_none());
        uncapped
            .map(|master| PlanError::new(format!("{}.low_per_visit", master.path), message))
            .collect()
    }

    fn is_worth_comparing(&self, _network: &Network) -> bool {
        true
    }

    fn bounds(
        &self,
        system: &System,
        settings: Settings,
        _effort: Effort,
        _passed: &mut Passed,
    ) -> Vec<MasterBound> {
        bounds_if_round_fits(
            system,
            settings.least,
            shortest_period(system),
            |round, index, master| {
                let high = master
                    .high()
                    .map(|sender| system.within_round(round, index, sender));
                (high.collect(), low_bounds(system, round, index))
            },
        )
    }

    fn threshold(&self, system: &System) -> Option<Ticks> {
        Some(system.capped_round().least_ttr)
    }

    fn why_unbounded(
        &self,
        system: &System,
        ttr: Ticks,
        _master: &Master,
        _sender: Sender,
    ) -> String {
        let round = system.capped_round();
        why_round_fails(&round, ttr, shortest_period(system), "shortest period")
            .unwrap_or_else(|| format!("{CAP_MUST_COVER} a round of {}", round.length.up()))
    }

    fn low_priority_percent(&self, system: &System, _ttr: Ticks) -> f64 {
        Shares::of(system).with_caps()
    }
}

/// If a round is longer than this, a stream or a batch of fragments can come up twice in it.
fn shortest_period(system: &System) -> Option<Ticks> {
    let periods = system
        .network
        .masters
        .iter()
        .flat_map(|master| &master.streams)
        .map(Stream::period);
    periods.chain(system.used_dispatcher_cycle()).min()
}

/// The high and low bounds that `waits` gives each master, if holding time never runs out and a round fits in `period`.
pub(super) fn bounds_if_round_fits(
    system: &System,
    ttr: Ticks,
    period: Option<Ticks>,
    waits: impl Fn(&FullRound, usize, &Master) -> (Vec<Bound>, Vec<Bound>),
) -> Vec<MasterBound> {
    let round = system.capped_round();
    let fits = ttr >= round.least_ttr && period.is_none_or(|period| period >= round.length);
    let token_cycle = if fits { round.length } else { Ticks::UNBOUNDED };
    let bound = |(index, master): (usize, &Master)| {
        let (high, low) = if fits {
            waits(&round, index, master)
        } else {
            (
                vec![Bound::NONE; master.high_count()],
                vec![Bound::NONE; master.low.len()],
            )
        };
        MasterBound {
            token_cycle,
            span: token_cycle,
            high,
            low,
        }
    };
    system
        .network
        .masters
        .iter()
        .enumerate()
        .map(bound)
        .collect()
}

/// Which of those conditions fails, if one does.
pub(super) fn why_round_fails(
    round: &FullRound,
    ttr: Ticks,
    period: Option<Ticks>,
    period_name: &str,
) -> Option<String> {
    let (Some(length), Some(least_ttr)) = (round.length.bounded_up(), round.least_ttr.bounded_up())
    else {
        return Some("one round with all traffic and faults never ends".into());
    };
    if let Some(period) = period.filter(|&period| period < round.length) {
        return Some(format!(
            "one round with all traffic takes {length}, longer than the {period_name} of {}",
            period.down()
        ));
    }
    (ttr < round.least_ttr)
        .then(|| format!("the constrained profile needs a T_TR of at least {least_ttr}"))
}

/// Low-priority streams with deadlines go before the others, and are guaranteed if the cap covers them all.
fn low_bounds(system: &System, round: &FullRound, index: usize) -> Vec<Bound> {
    let master = &system.network.masters[index];
    let has_best_effort = master.best_effort_streams().next().is_some();
    let other_traffic = round.loads[index] - round.low_loads[index];
    let bound = |stream: &LowStream| {
        let mut bound = system.within_round(round, index, Sender::Low(stream));
        if has_best_effort {
            // Best-effort traffic may have taken the last place of the visit in which the request came.
            let longer = stream.message.cycle + other_traffic;
            bound.wait += longer + round.faults;
            bound.own += longer;
            bound.faults += round.faults;
        }
        bound
    };
    let has_one_request =
        |stream: &LowStream| stream.period() >= Some(round.length.max(bound(stream).wait));
    let is_covered = master.cap_covers_dpl_streams() && master.dpl_streams().all(has_one_request);
    let guarantee = |stream: &LowStream| {
        if is_covered && stream.deadline.is_some() {
            bound(stream)
        } else {
            Bound::NONE
        }
    };
    master.low.iter().map(guarantee).collect()
}
