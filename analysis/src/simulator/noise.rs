//! Bit errors and bursts, never closer together than the plan allows.

use super::trace::Detail;
use crate::model::Network;
use crate::model::Ticks;
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

struct Interferer {
    kind: Detail,
    interval: Ticks,
    length: Ticks,
    /// The next strike comes no sooner.
    ready: Ticks,
    noisy_until: Ticks,
}

pub(super) struct Noise {
    interferers: Vec<Interferer>,
    /// Without it, each interferer waits for the moment when it does most harm.
    chance: Option<Xoshiro256PlusPlus>,
}

impl Noise {
    /// Silent until `arm` is called.
    pub fn aimed(network: &Network, enabled: bool) -> Self {
        let interferer = |kind, interval, length| Interferer {
            kind,
            interval,
            length,
            ready: Ticks::UNBOUNDED,
            noisy_until: Ticks::ZERO,
        };
        let faults = network.faults.filter(|_| enabled);
        let bursts = faults
            .and_then(|faults| faults.burst)
            .map(|burst| interferer(Detail::Burst, burst.interval, burst.length));
        let errors = faults
            .and_then(|faults| faults.bit_error_interval)
            .map(|interval| interferer(Detail::BitError, interval, Ticks(1)));
        Self {
            interferers: bursts.into_iter().chain(errors).collect(),
            chance: None,
        }
    }

    pub fn random(network: &Network, enabled: bool, seed: u64) -> Self {
        let mut chance = Xoshiro256PlusPlus::seed_from_u64(!seed);
        let mut noise = Self::aimed(network, enabled);
        noise.interferers.iter_mut().for_each(|interferer| {
            interferer.ready = Ticks((chance.next_u64() % interferer.interval.0 as u64) as i64)
        });
        Self {
            chance: Some(chance),
            ..noise
        }
    }

    pub fn arm(&mut self, now: Ticks) {
        self.interferers
            .iter_mut()
            .for_each(|interferer| interferer.ready = now);
    }

    /// Whether noise corrupts frames that are on the wire from `from` to `to`. Calls must move forward in time.
    pub fn corrupts(
        &mut self,
        from: Ticks,
        to: Ticks,
        mut record: impl FnMut(Detail, Ticks, Ticks),
    ) -> bool {
        if from >= to {
            return false;
        }
        let mut corrupted = self
            .interferers
            .iter()
            .any(|interferer| interferer.noisy_until > from);
        for interferer in &mut self.interferers {
            // Twice, since a strike may fall in the silence before the frames.
            for _ in 0..2 {
                if interferer.ready >= to || corrupted && self.chance.is_none() {
                    break;
                }
                let (start, pause) = match &mut self.chance {
                    Some(chance) => (
                        interferer.ready.max(from - interferer.length),
                        interferer.interval.part(1024) * (chance.next_u64() % 256) as i64,
                    ),
                    // The last instant lets a burst reach furthest into the retries.
                    None if interferer.kind == Detail::Burst => (to - Ticks(1), Ticks::ZERO),
                    None => (interferer.ready.max(from), Ticks::ZERO),
                };
                (interferer.noisy_until, interferer.ready) = (
                    start + interferer.length,
                    start + interferer.interval + pause,
                );
                corrupted |= interferer.noisy_until > from;
                record(interferer.kind, start, interferer.noisy_until);
            }
        }
        corrupted
    }
}
