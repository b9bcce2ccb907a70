//! What bit errors and bursts can cost, and what they can destroy. See "Transient faults" in `docs/methods.md`.

use super::limits::FAULT_RECOUNTS;
use crate::model::{Faults, Line, Master, Network, TOKEN_ATTEMPTS, Ticks, longest};

/// One attempt, and the 15 retries that a master can be set to.
const MAX_ATTEMPTS: i64 = 16;

#[derive(Clone, Debug)]
pub(crate) struct FaultCost {
    faults: Faults,
    line: Line,
    /// F: the longest time that one corrupted frame wastes.
    worst_hit: Ticks,
    per_burst: Ticks,
    token_hits_per_burst: i64,
    pub can_lose_token: bool,
    recovery: Ticks,
    /// Faults just before a window, or during the cycle that ends it, still count.
    widening: Ticks,
}

/// What faults can take from one window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Toll {
    pub time: Ticks,
    /// A lost token starts the ring again at its first master, which can cost a master one visit.
    pub lost_visits: i64,
}

/// A window that holds its own faults.
#[derive(Clone, Copy)]
pub(crate) struct Stretched {
    pub window: Ticks,
    /// Their share of it.
    pub faults: Ticks,
}

/// The faults that can touch one window.
struct Strikes {
    errors: i64,
    bursts: i64,
}

impl FaultCost {
    /// `further_attempt` is the failed attempt of a message that the plan does not have yet, or zero.
    pub fn of(network: &Network, faults: Faults, further_attempt: Ticks) -> Option<Self> {
        let line = network.bus.line.clone()?;
        let masters = || network.masters.iter();
        let messages = masters()
            .flat_map(Master::messages)
            .map(|message| message.attempt);
        let poll_lists = masters()
            .filter(|master| master.poll_list > Ticks::ZERO)
            .map(|master| line.attempt_of(master.poll_list));
        let failed_message =
            longest(messages.chain(poll_lists).map(|attempt| attempt.failed)).max(further_attempt);
        let failed_token = longest(masters().map(|master| master.pass)) + line.slot_time;
        // No two attempts at anything start closer together than two tries to pass the token.
        let shortest_pass = masters()
            .map(|master| master.pass)
            .min()
            .unwrap_or_default();
        let token_spacing = shortest_pass.min(line.token_frame()) + line.slot_time;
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

        // The token is lost if all tries to pass it are hit.
        let all_tries = failed_token * TOKEN_ATTEMPTS;
        cost.token_hits_per_burst = cost.hits_per_burst(cost.line.slot_time, token_spacing);
        cost.can_lose_token = cost.hits(all_tries, cost.token_hits_per_burst) >= TOKEN_ATTEMPTS;
        let loss_in_progress = if cost.can_lose_token {
            all_tries + cost.recovery
        } else {
            Ticks::ZERO
        };
        cost.widening = loss_in_progress + cost.worst_hit * 2;

        if let Some(burst) = faults.burst {
            // A burst wastes itself and an attempt at either end.
            cost.per_burst = burst.length + cost.worst_hit * 2;
            if !cost.can_lose(failed_message) {
                // Every attempt that it hits is then repeated, and silence separates them, so they can be counted.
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
                1 + (burst.length - gap).ceil_div(spacing.max(Ticks::TICK))
            }
            _ => 1,
        }
    }

    fn strikes(&self, window: Ticks) -> Strikes {
        // A fault that began up to its own length before the window still touches it.
        let Faults {
            bit_error_interval,
            burst,
        } = self.faults;
        Strikes {
            errors: bit_error_interval
                .map_or(0, |interval| interval.events_within(window + self.line.bit)),
            bursts: burst.map_or(0, |burst| {
                burst.interval.events_within(window + burst.length)
            }),
        }
    }

    fn hits(&self, window: Ticks, hits_per_burst: i64) -> i64 {
        let Strikes { errors, bursts } = self.strikes(window);
        errors.saturating_add(bursts.saturating_mul(hits_per_burst))
    }

    /// The retry limit under which a message whose failed attempt lasts that long always gets through.
    pub fn retries_needed(&self, failed_attempt: Ticks) -> Option<i64> {
        let spacing = self.line.gap_poll().min(failed_attempt);
        let per_burst = self.hits_per_burst(self.line.idle_time, spacing);
        let outlasts = |&attempts: &i64| self.hits(failed_attempt * attempts, per_burst) < attempts;
        (1..=MAX_ATTEMPTS)
            .find(outlasts)
            .map(|attempts| attempts - 1)
    }

    /// Whether the plan's limit is below that.
    pub fn can_lose(&self, failed_attempt: Ticks) -> bool {
        self.retries_needed(failed_attempt)
            .is_none_or(|needed| needed > self.line.max_retries)
    }

    pub(super) fn within(&self, window: Ticks) -> Toll {
        let window = window + self.widening;
        let Strikes { errors, bursts } = self.strikes(window);
        let losses = if self.can_lose_token {
            self.hits(window, self.token_hits_per_burst) / TOKEN_ATTEMPTS
        } else {
            0
        };
        Toll {
            time: self.worst_hit * errors + self.per_burst * bursts + self.recovery * losses,
            lost_visits: losses,
        }
    }

    /// `stretch` for one round of the token, which each lost token makes start again.
    pub fn stretch_round(&self, round: Ticks) -> Stretched {
        self.stretch(|lost_visits| round * lost_visits.saturating_add(1))
    }

    /// The least window that holds `fault_free(lost visits)` and its own faults.
    pub(super) fn stretch(&self, mut fault_free: impl FnMut(i64) -> Ticks) -> Stretched {
        let mut window = fault_free(0);
        for _ in 0..FAULT_RECOUNTS {
            if !window.is_bounded() {
                break;
            }
            let toll = self.within(window);
            let needed = fault_free(toll.lost_visits) + toll.time;
            if needed <= window {
                return Stretched {
                    window,
                    faults: toll.time,
                };
            }
            window = needed;
        }
        Stretched {
            window: Ticks::UNBOUNDED,
            faults: Ticks::ZERO,
        }
    }
}
