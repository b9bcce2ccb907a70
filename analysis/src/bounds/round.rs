//! One round of the token in which every master sends all that its allocation allows.

use super::{Bound, System};
use crate::model::{Master, Sender, Ticks, longest};

pub(crate) struct FullRound {
    /// τ + ΣL, and the faults in it.
    pub length: Ticks,
    pub faults: Ticks,
    /// The T_TR from which holding time never runs out: the round and the longest visit.
    pub least_ttr: Ticks,
    /// L per master.
    pub loads: Vec<Ticks>,
}

impl System<'_> {
    pub fn full_round(&self) -> FullRound {
        let bus = &self.network.bus;
        let load = |(master, &peak): (&Master, &Ticks)| {
            master.high_load() + master.low_allocation() + master.upkeep(bus) + peak
        };
        let loads: Vec<Ticks> = self
            .network
            .masters
            .iter()
            .zip(self.peaks)
            .map(load)
            .collect();
        let round = bus.ring_latency + loads.iter().copied().sum();
        let longest_visit = longest(loads.iter().copied());
        let Some(faults) = &self.faults else {
            return FullRound {
                length: round,
                faults: Ticks::ZERO,
                least_ttr: round + longest_visit,
                loads,
            };
        };
        let stretched = faults.stretch_round(round);
        let with_visit =
            faults.stretch(|lost_visits| round * lost_visits.saturating_add(1) + longest_visit);
        FullRound {
            length: stretched.window,
            faults: stretched.faults,
            least_ttr: with_visit.window,
            loads,
        }
    }

    /// The wait of a request that the next visit to its master is sure to send: the round, less its own cycle.
    pub fn within_round(&self, round: &FullRound, master: usize, sender: Sender) -> Bound {
        let release = self.release(&self.network.masters[master], sender);
        Bound {
            wait: release + round.length - sender.cycle(),
            visits: 1,
            own: round.loads[master] - sender.cycle(),
            faults: round.faults,
            release,
        }
    }
}
