//! The formulas of TF, read so that they reproduce its Table 3.

use super::coarse_lateness;
use crate::model::{Faults, Line, Master, Network, Sender, Ticks};
use crate::result::Inaccessibility;

const MAX_ROUNDS: usize = 500;

pub(crate) struct FaultFormulas<'a> {
    network: &'a Network,
    line: &'a Line,
    faults: Faults,
    /// ΣA
    coarse_lateness: Ticks,
    /// Cm
    longest_cycle: Ticks,
    /// O_msg and O_tkn; `i64::MAX` where bursts come so close that the component takes its cap.
    burst_hits: [i64; 2],
}

impl<'a> FaultFormulas<'a> {
    pub fn new(network: &'a Network, faults: Faults) -> Option<Self> {
        let line = network.bus.line.as_ref()?;
        let cycles = || network.senders().map(Sender::cycle);
        let (shortest_cycle, longest_cycle) = (cycles().min()?, cycles().max()?);
        let burst_hits = faults.burst.map_or([0, 0], |burst| {
            let gap = line.slot_time.min(line.idle_time);
            let reaches = |hits: i64| {
                burst.length >= line.bit * 2 + shortest_cycle * (hits - 2) + gap * (hits - 1)
            };
            let messages = (2..=line.max_retries + 1)
                .rfind(|&hits| reaches(hits))
                .unwrap_or(1);
            let tokens = if reaches(2) { 2 } else { 1 };
            // The floor terms of TF 22 and 23, the latter with the sign of TF 17.
            let quiet = burst.interval - burst.length;
            let message_and_retry = (longest_cycle - line.bit) * 2 - line.idle_time;
            let token_and_repeat = (line.token_frame() - line.bit) * 2 + line.slot_time;
            [(messages, message_and_retry), (tokens, token_and_repeat)]
                .map(|(hits, pair)| if quiet <= pair { i64::MAX } else { hits })
        });
        Some(Self {
            network,
            line,
            faults,
            coarse_lateness: coarse_lateness(network),
            longest_cycle,
            burst_hits,
        })
    }

    /// F: the frames of each kind in a stream's window.
    fn frames(&self, master: &Master) -> i64 {
        (master.high_count() * self.network.masters.len()) as i64 + 1
    }

    /// TF 21, by iteration.
    pub fn response(&self, master: &Master, stream: Sender, ttr: Ticks) -> Ticks {
        let fault_free = (ttr + self.coarse_lateness) * master.high_count() as i64 + stream.cycle();
        let caps = [self.line.max_retries, 2].map(|retries| retries * self.frames(master));
        let costs = [
            self.longest_cycle,
            self.line.slot_time + self.line.token_frame(),
        ];
        let with_faults = |response: Ticks| {
            let errors = self
                .faults
                .bit_error_interval
                .map_or(0, |interval| response.ceil_div(interval));
            let bursts = self
                .faults
                .burst
                .map_or(0, |burst| response.ceil_div(burst.interval));
            let hits = |kind: usize| {
                errors
                    .saturating_add(bursts.saturating_mul(self.burst_hits[kind]))
                    .min(caps[kind])
            };
            fault_free + costs[0] * hits(0) + costs[1] * hits(1)
        };
        let mut response = fault_free;
        for _ in 0..MAX_ROUNDS {
            match with_faults(response) {
                longer if longer > response => response = longer,
                _ => return response,
            }
        }
        fault_free + costs[0] * caps[0] + costs[1] * caps[1]
    }

    /// TF 7, 8 and 11 to 20. Bursts differ from single bits in when a case applies, not in what it costs.
    pub fn inaccessibility(&self, master: &Master) -> Vec<Inaccessibility> {
        if master.high_count() == 0 {
            return Vec::new();
        }
        let (line, frames) = (self.line, self.frames(master));
        let (slot, token) = (line.slot_time, line.token_frame());
        let messages = self.longest_cycle * (frames - 1) + super::longest_high(master);
        let highest_claimant = (self.network.bus.hsa - self.network.masters.len() as i64).max(1);
        let scenarios = [
            (
                "message",
                messages * line.max_retries.min(1),
                messages * line.max_retries,
            ),
            (
                "token_omission",
                (slot * 2 + token) * frames,
                (slot + token) * (2 * frames),
            ),
            (
                "hear_back_removal",
                (slot * 9 + line.bit) * frames,
                (slot * (7 + 2 * highest_claimant) + token) * frames,
            ),
        ];
        let rows = scenarios.into_iter().flat_map(|(scenario, best, worst)| {
            ["single_bit", "burst"].map(|error| Inaccessibility {
                scenario: scenario.into(),
                error: error.into(),
                best_us: best.bounded_up(),
                worst_us: worst.bounded_up(),
            })
        });
        rows.collect()
    }
}
