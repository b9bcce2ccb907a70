//! The constrained profile: low-priority traffic is capped so that every visit empties the queue.

use super::{Bound, MasterBound, Model};
use crate::network::{Master, Stream};
use crate::time::{Ticks, longest};

/// One round in which every master sends all that it may.
pub(crate) struct Cycle {
    pub length: Ticks,
    faults: Ticks,
    /// The T_TR from which holding time never runs out.
    pub least_ttr: Ticks,
    /// L per master.
    loads: Vec<Ticks>,
}

impl Model<'_> {
    pub fn full_cycle(&self) -> Cycle {
        let bus = &self.network.bus;
        let load = |(master, &peak): (&Master, &Ticks)| {
            master.high_load() + master.low_allocation() + master.upkeep(bus) + peak
        };
        let loads: Vec<Ticks> = self
            .network
            .masters
            .iter()
            .zip(&self.flows.peaks)
            .map(load)
            .collect();
        let round = bus.ring_latency + loads.iter().copied().sum();
        let longest_visit = longest(loads.iter().copied());
        let Some(cost) = &self.faults else {
            return Cycle {
                length: round,
                faults: Ticks::ZERO,
                least_ttr: round + longest_visit,
                loads,
            };
        };
        let (length, faults) = cost.stretch_round(round);
        let (least_ttr, _) =
            cost.stretch(|lost_visits| round * lost_visits.saturating_add(1) + longest_visit);
        Cycle {
            length,
            faults,
            least_ttr,
            loads,
        }
    }

    /// If a cycle is longer than this, a stream or a dispatcher's batch can come up twice in it.
    pub fn shortest_period(&self) -> Option<Ticks> {
        let periods = self
            .network
            .masters
            .iter()
            .flat_map(|master| &master.high)
            .filter_map(|stream| stream.period);
        self.network
            .dispatcher
            .hold()
            .or_else(|| periods.chain(self.used_dispatcher_cycle()).min())
    }
}

pub(super) fn evaluate(model: &Model, ttr: Ticks) -> Vec<MasterBound> {
    let (network, cycle) = (model.network, model.full_cycle());
    let holds = ttr >= cycle.least_ttr
        && model
            .shortest_period()
            .is_none_or(|period| period >= cycle.length);
    let token_cycle = if holds {
        cycle.length
    } else {
        Ticks::UNBOUNDED
    };
    let bound = |(master, &load): (&Master, &Ticks)| {
        let within_cycle = |stream: &Stream| {
            let release = stream
                .slave
                .as_ref()
                .map(|_| network.bus.min_slave_interval)
                .unwrap_or_default();
            let wait = cycle.length - stream.cycle + release;
            let bound = Bound {
                wait,
                visits: 1,
                own: load - stream.cycle,
                faults: cycle.faults,
                release,
            };
            if holds { bound } else { Bound::NONE }
        };
        let (high, low) = match network.dispatcher.hold() {
            Some(hold) => held_bounds(
                master,
                hold,
                load - master.upkeep(&network.bus),
                within_cycle,
            ),
            None => (
                master.high.iter().map(within_cycle).collect(),
                low_bounds(master, load, &cycle, within_cycle),
            ),
        };
        MasterBound {
            token_cycle,
            span: token_cycle,
            high,
            low,
        }
    };
    network
        .masters
        .iter()
        .zip(&cycle.loads)
        .map(bound)
        .collect()
}

/// High and low bounds behind a dispatcher that runs every `hold` and hands over `allocation` (T_MA) at most.
///
/// A request waits for the next run. Each batch is gone before the next, so its master's later queues never delay it.
fn held_bounds(
    master: &Master,
    hold: Ticks,
    allocation: Ticks,
    within_cycle: impl Fn(&Stream) -> Bound,
) -> (Vec<Bound>, Vec<Bound>) {
    let one_request_each = |stream: &Stream| stream.period.is_none_or(|period| period >= hold);
    let held = |stream: &Stream, is_served: bool, later_queues: Ticks| match within_cycle(stream) {
        bound if is_served && bound.wait.is_bounded() => Bound {
            wait: bound.wait + hold - later_queues,
            own: bound.own - later_queues,
            release: bound.release + hold,
            ..bound
        },
        _ => Bound::NONE,
    };
    let after_dph = allocation - master.high_load();
    let after_dpl = after_dph - master.dpl_allocation();
    let covered = cap_covers_deadlines(master) && master.dpl_streams().all(one_request_each);
    (
        master
            .high
            .iter()
            .map(|stream| held(stream, one_request_each(stream), after_dph))
            .collect(),
        master
            .low
            .iter()
            .map(|stream| held(stream, covered && stream.deadline.is_some(), after_dpl))
            .collect(),
    )
}

fn cap_covers_deadlines(master: &Master) -> bool {
    master.low_per_visit >= Some(master.dpl_streams().count() as i64)
}

/// Low-priority streams with deadlines go before the others, and are guaranteed if the cap covers them all.
fn low_bounds(
    master: &Master,
    load: Ticks,
    cycle: &Cycle,
    within_cycle: impl Fn(&Stream) -> Bound,
) -> Vec<Bound> {
    let has_best_effort = master.best_effort_streams().next().is_some();
    let other_traffic = load - master.low_allocation();
    let bound = |stream: &Stream| {
        let mut bound = within_cycle(stream);
        if has_best_effort {
            // Best-effort traffic may have taken the last place of the visit in which the request came.
            let longer = stream.cycle + other_traffic + cycle.faults;
            (bound.wait, bound.own) = (bound.wait + longer, bound.own + longer);
        }
        bound
    };
    let one_request_each =
        |stream: &Stream| stream.period >= Some(cycle.length.max(bound(stream).wait));
    let covered = cap_covers_deadlines(master) && master.dpl_streams().all(one_request_each);
    master
        .low
        .iter()
        .map(|stream| {
            if covered && stream.deadline.is_some() {
                bound(stream)
            } else {
                Bound::NONE
            }
        })
        .collect()
}
