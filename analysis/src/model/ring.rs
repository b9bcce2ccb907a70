//! The order in which the token visits the masters.

use super::{Network, RingShape, Ticks};

/// One place in the visiting order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stop {
    pub master: usize,
    pub pass: Ticks,
    /// Whether the token may skip this stop, since its master has yet to join.
    pub is_optional: bool,
    /// The shortest that the pass can be.
    pub least_pass: Ticks,
    /// The shortest passes from the first stop to this one.
    idle_clock: Ticks,
    /// The shortest passes since this master last had the token.
    pub idle_rotation: Ticks,
}

#[derive(Clone, Debug)]
pub(crate) struct Ring {
    pub stops: Vec<Stop>,
    /// Per master, where it stands in `stops`.
    pub places: Vec<Vec<usize>>,
    pub slow: Vec<bool>,
    /// Stops in one round of the fast masters, the slow visit included.
    pub round: usize,
    /// What may come between the end of any visit and its token pass: a late GAP poll.
    pub tail: Ticks,
}

impl Ring {
    pub fn single(network: &Network) -> Self {
        let count = network.masters.len();
        Self::visiting(network, (0..count).collect(), vec![false; count], count)
    }

    /// Each round of the fast masters ends at the next slow one. Both groups must have a member.
    pub fn rotating(network: &Network, slow: Vec<bool>) -> Self {
        let (slow_masters, fast): (Vec<usize>, Vec<usize>) =
            (0..slow.len()).partition(|&master| slow[master]);
        let order = slow_masters
            .iter()
            .flat_map(|last| fast.iter().chain([last]))
            .copied()
            .collect();
        Self::visiting(network, order, slow, fast.len() + 1)
    }

    pub fn of(network: &Network, shape: RingShape) -> Self {
        let slow = match shape {
            RingShape::Single => None,
            RingShape::Rotating => split_ring(network),
        };
        slow.map_or_else(
            || Self::single(network),
            |slow| Self::rotating(network, slow),
        )
    }

    fn visiting(network: &Network, order: Vec<usize>, slow: Vec<bool>, round: usize) -> Self {
        let mut places = vec![Vec::new(); slow.len()];
        let mut stops = Vec::with_capacity(order.len());
        for master in order {
            let pass = network.masters[master].pass;
            places[master].push(stops.len());
            stops.push(Stop {
                master,
                pass,
                is_optional: network.masters[master].is_visitor,
                least_pass: pass,
                idle_clock: Ticks::ZERO,
                idle_rotation: Ticks::ZERO,
            });
        }
        let tail = if network.bus.late_gap_polls {
            network.bus.gap_cycle
        } else {
            Ticks::ZERO
        };
        let mut ring = Self {
            stops,
            places,
            slow,
            round,
            tail,
        };
        ring.hasten(Ticks::ZERO);
        ring
    }

    /// Allows for every pass being shorter than stated, by up to `saving`.
    pub fn hasten(&mut self, saving: Ticks) {
        let mut clock = Ticks::ZERO;
        for stop in &mut self.stops {
            let saving = if stop.is_optional { stop.pass } else { saving };
            stop.least_pass = (stop.pass - saving).max(Ticks::ZERO);
            stop.idle_clock = clock;
            clock += stop.least_pass;
        }
        for place in 0..self.stops.len() {
            self.stops[place].idle_rotation = self.idle_since(self.stops[place].master, place);
        }
    }

    /// The shortest time from the last visit to `master` before `place` until the token reaches `place`.
    pub fn idle_since(&self, master: usize, place: usize) -> Ticks {
        let (places, now) = (&self.places[master], self.stops[place].idle_clock);
        match places.partition_point(|&own| own < place).checked_sub(1) {
            Some(latest) => now - self.stops[places[latest]].idle_clock,
            None => {
                let last = &self.stops[self.stops.len() - 1];
                let lap = last.idle_clock + last.least_pass;
                now + lap - self.stops[places[places.len() - 1]].idle_clock
            }
        }
    }

    /// The stops of the first round, which has every master that uses `ttr`.
    pub fn first_round(&self) -> &[Stop] {
        &self.stops[..self.round]
    }

    /// The token passes of that round.
    pub fn idle_round(&self) -> Ticks {
        self.first_round().iter().map(|stop| stop.pass).sum()
    }

    /// The shortest time between two of its visits.
    pub fn idle_rotation(&self, master: usize) -> Ticks {
        self.places[master]
            .iter()
            .map(|&place| self.stops[place].idle_rotation)
            .min()
            .unwrap_or_default()
    }

    /// The slow masters' target: the plan's, or the one that gives them a fast master's holding time on an idle bus.
    pub fn slow_target(&self, network: &Network, ttr: Ticks) -> Option<Ticks> {
        let slow = self.slow.iter().position(|&slow| slow)?;
        // What is analysed is what can be entered.
        let step = network.bus.ttr_step();
        let bit = network
            .bus
            .line
            .as_ref()
            .map_or(Ticks::NANOSECOND, |line| line.bit);
        let holding = ttr - self.stops[0].idle_rotation;
        let derived = if holding > Ticks::ZERO {
            self.idle_rotation(slow) + holding
        } else {
            ttr
        };
        Some(
            network
                .bus
                .slow_ttr
                .map_or(derived.floor_to(step), |stated| stated.floor_to(bit)),
        )
    }

    /// The target rotation time of each master.
    pub fn targets(&self, network: &Network, ttr: Ticks) -> Vec<Ticks> {
        let slow_target = self.slow_target(network, ttr).unwrap_or(ttr);
        self.slow
            .iter()
            .map(|&slow| if slow { slow_target } else { ttr })
            .collect()
    }
}

/// Which masters are slow: as the plan says, else as proposed. `None` if a group would be empty.
pub(crate) fn split_ring(network: &Network) -> Option<Vec<bool>> {
    let stated = || {
        network
            .masters
            .iter()
            .filter_map(|master| master.on_slow_ring)
    };
    let slow: Vec<bool> = if stated().next().is_some() {
        let rest_are_slow = !stated().any(|slow| slow);
        network
            .masters
            .iter()
            .map(|master| master.on_slow_ring.unwrap_or(rest_are_slow))
            .collect()
    } else {
        proposed_split(network)
    };
    (slow.contains(&true) && slow.contains(&false)).then_some(slow)
}

/// Sorts masters by how often they need the token, and cuts where the neediest fares best.
fn proposed_split(network: &Network) -> Vec<bool> {
    let count = network.masters.len();
    let need = |master: usize| {
        let master = &network.masters[master];
        let tightest = master
            .high()
            .filter_map(|sender| network.latest_start(sender))
            .min();
        tightest.map_or(Ticks::HORIZON, |start| {
            start.part(master.high_count() as i64)
        })
    };
    let mut by_need: Vec<(Ticks, usize)> =
        (0..count).map(|master| (need(master), master)).collect();
    by_need.sort();
    let time_per_visit = |fast: usize| {
        let round = fast as i64 + 1;
        by_need[0]
            .0
            .part(round)
            .min(by_need[fast].0.part(round * (count - fast) as i64))
    };
    let mut slow = vec![false; count];
    // With a single slow master the order would be the ordinary ring's.
    let most_fast = count.saturating_sub(2).max(1).min(count - 1);
    if let Some(fast) = (1..=most_fast).max_by_key(|&fast| time_per_visit(fast)) {
        by_need[fast..]
            .iter()
            .for_each(|&(_, master)| slow[master] = true);
    }
    slow
}
