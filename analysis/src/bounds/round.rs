//! One round of the token in which every master sends all that its allocation allows.

use super::{Bound, System};
use crate::model::{LowLimit, LowStream, Master, Sender, Ticks, longest};
use crate::result::Method;

pub(crate) struct FullRound {
    /// τ + ΣL, and the faults in it.
    pub length: Ticks,
    pub faults: Ticks,
    /// One, and one more for each lost token.
    pub visits: i64,
    /// The T_TR from which holding time never runs out: the round and the longest visit.
    pub least_ttr: Ticks,
    /// L per master.
    pub loads: Vec<Ticks>,
    /// The part of that which is its low-priority streams'.
    pub low_loads: Vec<Ticks>,
}

impl System<'_> {
    pub fn full_round(&self) -> FullRound {
        self.round_with(
            self.network
                .masters
                .iter()
                .map(Master::low_allocation)
                .collect(),
        )
    }

    /// The same, less the places under a cap that the periods of low-priority streams leave empty.
    pub fn capped_round(&self) -> FullRound {
        let full = self.full_round();
        if self.rules.low_limit != LowLimit::PerVisit {
            return full;
        }
        // A visit sends only requests that came after the previous one began, and that is this long ago at most.
        let low_load = |master| periodic_low_load(master, full.least_ttr);
        self.round_with(self.network.masters.iter().map(low_load).collect())
    }

    fn round_with(&self, low_loads: Vec<Ticks>) -> FullRound {
        let bus = &self.network.bus;
        let load = |(index, master): (usize, &Master)| {
            let besides = master.upkeep(bus) + self.beyond_a_round(master);
            master.high_load() + low_loads[index] + besides + self.peaks[index]
        };
        let loads: Vec<Ticks> = self.network.masters.iter().enumerate().map(load).collect();
        let round = bus.ring_latency + loads.iter().copied().sum();
        let longest_visit = longest(loads.iter().copied());
        let Some(faults) = &self.faults else {
            return FullRound {
                length: round,
                faults: Ticks::ZERO,
                visits: 1,
                least_ttr: round + longest_visit,
                loads,
                low_loads,
            };
        };
        let stretched = faults.stretch_round(round);
        let with_visit =
            faults.stretch(|lost_visits| round * lost_visits.saturating_add(1) + longest_visit);
        FullRound {
            length: stretched.window,
            faults: stretched.faults,
            visits: stretched.lost_visits.saturating_add(1),
            least_ttr: with_visit.window,
            loads,
            low_loads,
        }
    }

    /// A dispatcher hands the bus each service once in a batch, and nothing while it waits.
    pub fn beyond_a_round(&self, master: &Master) -> Ticks {
        match self.rules.hold() {
            Some(_) => Ticks::ZERO,
            None => master.beyond_a_round(&self.network.bus),
        }
    }

    /// The wait of a request that the next visit to its master is sure to send: the round, less its own cycle.
    pub fn within_round(&self, round: &FullRound, master: usize, sender: Sender) -> Bound {
        let of = &self.network.masters[master];
        let release = self.release(of, sender);
        // A service goes once before a high-priority request, and its master waits only while it has none.
        let spared = match sender {
            Sender::Stream(_) | Sender::Slave(_) => sender.cycle() + self.beyond_a_round(of),
            Sender::Low(_) => sender.cycle(),
        };
        Bound {
            wait: release + round.length - spared,
            visits: round.visits,
            own: round.loads[master] * round.visits - spared,
            faults: round.faults,
            release,
            method: Method::FullRound,
        }
    }
}

/// The most that a master's low-priority streams send in one visit, if it sends the requests of `window` at most.
fn periodic_low_load(master: &Master, window: Ticks) -> Ticks {
    let Some(cap) = master.low_per_visit else {
        return master.low_allocation();
    };
    let is_rare = |stream: &LowStream| stream.period() >= Some(window);
    // Requests pile up unless the cap has a place for each that can go before them.
    let all_keep_up = cap >= master.low.len() as i64 && master.low.iter().all(is_rare);
    let deadlines_keep_up = master.cap_covers_dpl_streams() && master.dpl_streams().all(is_rare);
    let mut streams: Vec<&LowStream> = master.low.iter().collect();
    streams.sort_by_key(|stream| -stream.message.cycle);
    let (mut places, mut load) = (cap, Ticks::ZERO);
    for stream in streams {
        let comes_once = all_keep_up || deadlines_keep_up && stream.deadline.is_some();
        let taken = if comes_once { places.min(1) } else { places };
        load += stream.message.cycle * taken;
        places -= taken;
    }
    load
}
