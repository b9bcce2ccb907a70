//! Scripts for edf with slaves, which a clock releases.
//!
//! A script cannot release them when it likes, so it chooses their phases instead: each has a release at one instant,
//! the *burst*. Until then the ring is all but idle, which makes the token's place at that instant known beforehand.

use super::adversary::{Move, Script};

use super::search::Quarry;
use crate::model::{INSTANT, QueueOrder, Ticks};

/// How long a poll takes in an idle visit.
pub(super) const BRIEF: Ticks = Ticks::NANOSECOND;
/// How many of the rivals' due times the quarry's is put just behind, before the random search.
const FIRST_DELAYS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Burst {
    pub time: Ticks,
    /// Just before the token arrives for the opening visit.
    pub before_opening: Ticks,
    /// A slave of the quarry's master that is released then instead, so that its poll is under way.
    pub blocker: Option<usize>,
    /// How much later the other masters' slaves are released.
    pub others_later_by: Ticks,
}

/// Where in the opening visit the burst comes.
#[derive(Clone, Copy)]
enum Timing {
    BeforeArrival,
    AfterArrival,
    AtExpiry,
}

impl Quarry<'_> {
    /// Variants of `plain`, likeliest first. There are none unless a clock releases slaves.
    pub fn burst_openings(&self, plain: &Script) -> Vec<Script> {
        let (network, round) = (self.setup.network, self.setup.ring.round);
        if self.setup.rules.order != QueueOrder::LatestStart || !network.has_slaves() {
            return Vec::new();
        }
        let master = &network.masters[self.master];
        // A slave waits longest if its previous request was served at once, a period before the burst.
        let quiet = master
            .high_at(self.stream)
            .as_slave()
            .map_or(Ticks::ZERO, |slave| slave.edf_period());
        let slaves =
            (master.streams.len()..master.high_count()).filter(|&slave| slave != self.stream);
        let least_urgent = slaves.max_by_key(|&slave| {
            let slave = master.high_at(slave);
            (network.edf_latest_start(slave), slave.cycle())
        });
        let beginnings = [
            (Move::FillWithLow, Timing::AtExpiry, quiet, None),
            (Move::Idle, Timing::AfterArrival, quiet, None),
            (Move::OneLow, Timing::AfterArrival, quiet, None),
            (Move::OneLow, Timing::AfterArrival, quiet, least_urgent),
            // Or if it is polled first in a visit that outlasts its period.
            (Move::FillWithLow, Timing::BeforeArrival, Ticks::ZERO, None),
        ];
        let mut scripts = Vec::new();
        for delay in self.first_delays() {
            for rest in [Move::Fill, Move::Flood] {
                for (own, timing, quiet, blocker) in beginnings {
                    let (opening, burst) = self.burst_after(quiet - delay, timing);
                    let mut moves = plain.moves.clone();
                    moves[round..].fill(rest);
                    moves[round] = own;
                    let burst = Some(Burst { blocker, ..burst });
                    scripts.push(Script {
                        opening,
                        moves,
                        delay,
                        burst,
                        ..plain.clone()
                    });
                }
            }
        }
        scripts
    }

    /// Delays that make the quarry due just after a rival, spread from none to the longest.
    fn first_delays(&self) -> Vec<Ticks> {
        let network = self.setup.network;
        let master = &network.masters[self.master];
        let own = network.edf_latest_start(master.high_at(self.stream));
        let behind = |rival| (network.edf_latest_start(rival) - own).max(Ticks::ZERO);
        let mut delays: Vec<Ticks> = master.high().map(behind).collect();
        delays.sort_unstable();
        delays.dedup();
        let count = delays.len().min(FIRST_DELAYS);
        (0..count)
            .map(|at| delays[at * (delays.len() - 1) / (count - 1).max(1)])
            .collect()
    }

    /// The first visit to the quarry's master after the ring has been idle for `quiet`, and a burst in it.
    fn burst_after(&self, quiet: Ticks, timing: Timing) -> (usize, Burst) {
        let ring = &self.setup.ring;
        let (rotation, place) = (
            ring.idle_round().max(Ticks::TICK),
            ring.places[self.master][0],
        );
        let laps = quiet.ceil_div(rotation).max(2);
        let arrival = rotation * laps + ring.stops[..place].iter().map(|stop| stop.pass).sum();
        let slaves = self.setup.network.slaves();
        let polls = slaves.map(|slave| BRIEF * slave.edf_period().events_within(arrival));
        let drift = polls.sum::<Ticks>() + INSTANT;
        let before_opening = arrival - INSTANT * 2;
        let holding = (self.setup.targets[self.master] - rotation).max(Ticks::ZERO);
        let time = match timing {
            Timing::BeforeArrival => before_opening,
            Timing::AfterArrival => arrival + drift,
            Timing::AtExpiry => arrival + holding + drift,
        };
        let opening = (laps as usize)
            .saturating_mul(ring.round)
            .saturating_add(place);
        (
            opening,
            Burst {
                time,
                before_opening,
                blocker: None,
                others_later_by: Ticks::ZERO,
            },
        )
    }

    /// Changes one thing about when requests come.
    pub fn vary_burst(&self, script: &mut Script, below: &mut impl FnMut(usize) -> usize) {
        let Some(burst) = &mut script.burst else {
            return;
        };
        let master = &self.setup.network.masters[self.master];
        let period = master.high_at(self.stream).edf_period();
        let share = |whole: Ticks, part: usize| whole.part(64) * part as i64;
        match below(4) {
            0 => {
                let slave = master.streams.len() + below(master.slaves.len() + 1);
                burst.blocker = Some(slave).filter(|&slave| slave != self.stream);
            }
            1 => burst.others_later_by = share(period, below(64) * below(2)),
            2 => burst.others_later_by = share(self.setup.ttr, below(192)),
            _ => script.delay = share(period, below(128)),
        }
    }
}
