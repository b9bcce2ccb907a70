//! The clock of the master that keeps a constant cycle.

use super::hooks::Allowance;
use crate::model::{Master, Network, Pace, Ticks};

pub(super) struct Pacer {
    pub pace: Pace,
    /// When the present cycle started.
    pub start: Ticks,
    pub last_poll_end: Option<Ticks>,
    /// Per high-priority stream and slave, the start of the last cycle that sent it.
    served: Vec<Option<Ticks>>,
}

impl Pacer {
    /// Before time zero the ring was idle, and its last cycle began as the token reached the keeper.
    pub fn of(network: &Network) -> Option<Self> {
        let pace = network.pace()?;
        let passes = network.masters[pace.master..].iter();
        Some(Self {
            pace,
            start: -passes.map(|master| master.pass).sum::<Ticks>(),
            last_poll_end: None,
            served: vec![None; network.masters[pace.master].high_count()],
        })
    }

    /// Moves on to the first tick of the clock at which the master has the token and is ready.
    pub fn start_cycle(&mut self, network: &Network, arrival: Ticks) {
        let processing_time = network.masters[self.pace.master].processing_time;
        let processed = self.last_poll_end.map(|end| end + processing_time);
        let ready = arrival
            .max(processed.unwrap_or(arrival))
            .max(self.start + network.bus.min_slave_interval);
        self.start += (ready - self.start).ceil_to(self.pace.cycle);
    }

    pub fn has_served(&self, stream: usize) -> bool {
        self.served[stream] == Some(self.start)
    }

    pub fn serve(&mut self, stream: usize) {
        self.served[stream] = Some(self.start);
    }

    /// The keeper's low-priority traffic is limited by count, not by holding time.
    pub fn limit(network: &Network, master: &Master, allowance: Allowance) -> Allowance {
        Allowance {
            low_cycles: master.low_cycles_when_paced(),
            live_list_polls: allowance.live_list_polls.min(1),
            fragment_time: master.longest_fragment(),
            broadcast: network.keepers_broadcast(master),
            ..allowance
        }
    }
}
