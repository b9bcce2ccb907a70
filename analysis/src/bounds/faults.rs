//! What bit errors and bursts can cost, and what they can destroy.

use crate::bus::{Line, TOKEN_BITS};
use crate::network::{Faults, Network};
use crate::time::{Ticks, longest};

/// A master sends the token three times before it gives up.
const TOKEN_ATTEMPTS: i64 = 3;
const MAX_ATTEMPTS: i64 = 16;
const MAX_ROUNDS: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct FaultCost {
    faults: Faults,
    line: Line,
    /// The longest time that one corrupted frame wastes.
    pub worst_hit: Ticks,
    pub per_burst: Ticks,
    token_hits_per_burst: i64,
    pub can_lose_token: bool,
    recovery: Ticks,
    /// Faults just before a window, or during the cycle that ends it, still count.
    widening: Ticks,
}

impl FaultCost {
    /// `further_attempt` is the failed attempt of a message that the plan does not have yet, or zero.
    pub fn of(network: &Network, faults: Faults, further_attempt: Ticks) -> Option<Self> {
        let line = network.bus.line.clone()?;
        let masters = || network.masters.iter();
        let streams = masters()
            .flat_map(|master| master.high.iter().chain(&master.low))
            .map(|stream| stream.attempt);
        let flows = masters()
            .flat_map(|master| &master.flows)
            .map(|flow| flow.attempt);
        let poll_lists = masters()
            .filter(|master| master.poll_list > Ticks::ZERO)
            .map(|master| line.attempt_of(master.poll_list));
        let failed_message = longest(
            streams
                .chain(flows)
                .chain(poll_lists)
                .map(|attempt| attempt.failed),
        )
        .max(further_attempt);
        let shortest_pass = masters()
            .map(|master| master.pass)
            .min()
            .unwrap_or_default();
        let failed_token = longest(masters().map(|master| master.pass)) + line.slot_time;
        let token_spacing = shortest_pass.min(line.bit * TOKEN_BITS) + line.slot_time;
        let mut cost = Self {
            faults,
            worst_hit: failed_message.max(failed_token),
            per_burst: Ticks::ZERO,
            token_hits_per_burst: 0,
            can_lose_token: false,
            recovery: network.token_recovery(),
            widening: Ticks::ZERO,
            line,
        };
        cost.token_hits_per_burst = cost.hits_per_burst(cost.line.slot_time, token_spacing);
        cost.can_lose_token =
            cost.hits(failed_token * TOKEN_ATTEMPTS, cost.token_hits_per_burst) >= TOKEN_ATTEMPTS;
        let unfinished = if cost.can_lose_token {
            failed_token * TOKEN_ATTEMPTS + cost.recovery
        } else {
            Ticks::ZERO
        };
        cost.widening = unfinished + cost.worst_hit * 2;
        if let Some(burst) = faults.burst {
            // At most the burst itself and an attempt at either end, or so many attempts.
            cost.per_burst = burst.length + cost.worst_hit * 2;
            if cost
                .retries_needed(failed_message)
                .is_some_and(|needed| needed <= cost.line.max_retries)
            {
                let hits = cost
                    .hits_per_burst(cost.line.idle_time.min(cost.line.slot_time), token_spacing);
                cost.per_burst = cost.per_burst.min(cost.worst_hit * hits);
            }
        }
        Some(cost)
    }

    /// Attempts that one burst corrupts, if `gap` of silence follows the first and the others come `spacing` apart.
    fn hits_per_burst(&self, gap: Ticks, spacing: Ticks) -> i64 {
        match self.faults.burst {
            Some(burst) if burst.length > gap => {
                1 + (burst.length - gap).ceil_div(spacing.max(Ticks(1)))
            }
            _ => 1,
        }
    }

    /// Bit errors and bursts that can touch a window.
    fn events(&self, window: Ticks) -> (i64, i64) {
        let errors = self
            .faults
            .bit_error_interval
            .map_or(0, |interval| interval.events_within(window + self.line.bit));
        (
            errors,
            self.faults.burst.map_or(0, |burst| {
                burst.interval.events_within(window + burst.length)
            }),
        )
    }

    fn hits(&self, window: Ticks, hits_per_burst: i64) -> i64 {
        let (errors, bursts) = self.events(window);
        errors.saturating_add(bursts.saturating_mul(hits_per_burst))
    }

    /// The retry limit under which a message whose failed attempt lasts that long always gets through.
    pub fn retries_needed(&self, failed_attempt: Ticks) -> Option<i64> {
        let spacing = self.line.gap_poll().min(failed_attempt);
        let per_burst = self.hits_per_burst(self.line.idle_time, spacing);
        (1..=MAX_ATTEMPTS)
            .find(|&attempts| self.hits(failed_attempt * attempts, per_burst) < attempts)
            .map(|attempts| attempts - 1)
    }

    /// The time that faults can take from a window, and the visits that lost tokens can skip in it.
    pub fn within(&self, window: Ticks) -> (Ticks, i64) {
        let window = window + self.widening;
        let (errors, bursts) = self.events(window);
        let losses = if self.can_lose_token {
            self.hits(window, self.token_hits_per_burst) / TOKEN_ATTEMPTS
        } else {
            0
        };
        (
            self.worst_hit * errors + self.per_burst * bursts + self.recovery * losses,
            losses,
        )
    }

    /// `stretch` for one round of the token, which each lost token makes start again.
    pub fn stretch_round(&self, round: Ticks) -> (Ticks, Ticks) {
        self.stretch(|lost_visits| round * lost_visits.saturating_add(1))
    }

    /// The least window that holds `fault_free(lost visits)` and its own faults, with the faults' share.
    pub fn stretch(&self, mut fault_free: impl FnMut(i64) -> Ticks) -> (Ticks, Ticks) {
        let mut window = fault_free(0);
        for _ in 0..MAX_ROUNDS {
            if !window.is_bounded() {
                break;
            }
            let (cost, losses) = self.within(window);
            match fault_free(losses) + cost {
                needed if needed <= window => return (window, cost),
                needed => window = needed,
            }
        }
        (Ticks::UNBOUNDED, Ticks::ZERO)
    }
}
