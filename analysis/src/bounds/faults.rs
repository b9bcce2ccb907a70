//! What bit errors and bursts can cost, and what they can destroy. See "Transient faults" in `docs/internals/methods.md`.

use super::fixed_point::settle;
use crate::model::{Attempt, Faults, Line, Master, Network, TOKEN_ATTEMPTS, Ticks, longest};

/// One attempt, and the 15 retries that a master can be set to.
const MAX_ATTEMPTS: i64 = 16;

#[derive(Clone, Debug)]
pub(crate) struct FaultCost {
    faults: Faults,
    line: Line,
    /// F: the longest time that one corrupted frame wastes.
    worst_hit: Ticks,
    per_burst: Ticks,
    /// The attempts that a burst corrupts, if they can be counted.
    hits_per_burst: Option<i64>,
    /// What the one outage of a disturbance costs.
    outage: Option<Ticks>,
    token_hits_per_burst: i64,
    pub can_lose_token: bool,
    recovery: Ticks,
    /// Faults just before a window, or during the cycle that ends it, still count.
    widening: Ticks,
}

/// What faults can take from one window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct FaultTime {
    pub time: Ticks,
    /// The part of that in which there is no token.
    pub silence: Ticks,
    /// A lost token starts the ring again at its first master, which can cost a master one visit.
    pub lost_visits: i64,
}

/// A window that holds its own faults.
#[derive(Clone, Copy)]
pub(crate) struct Stretched {
    pub window: Ticks,
    pub faults: Ticks,
    /// Visits that lost tokens add to it.
    pub lost_visits: i64,
}

impl Stretched {
    pub fn fault_free(window: Ticks) -> Self {
        Self {
            window,
            faults: Ticks::ZERO,
            lost_visits: 0,
        }
    }
}

/// The faults that can touch one window.
struct Strikes {
    errors: i64,
    bursts: i64,
}

/// One attempt at each of a master's messages that get an answer.
fn attempts<'a>(master: &'a Master, line: &Line) -> impl Iterator<Item = Attempt> + use<'a> {
    let poll_list = (master.poll_list > Ticks::ZERO).then(|| line.attempt_of(master.poll_list));
    let services = master
        .services
        .iter()
        .filter_map(|service| service.attempt());
    master
        .messages()
        .map(|message| message.attempt)
        .chain(services)
        .chain(poll_list)
}

/// The longest failed attempt at any of a master's messages whose cycle is no longer than `cycle`.
fn failed_message(master: &Master, line: &Line, cycle: Ticks) -> Ticks {
    longest(
        attempts(master, line)
            .filter(|attempt| attempt.answered <= cycle)
            .map(|attempt| attempt.failed),
    )
}

impl FaultCost {
    /// `further_attempt` is the failed attempt of a message that the plan does not have yet, or zero.
    pub fn of(network: &Network, faults: Faults, further_attempt: Ticks) -> Option<Self> {
        let mut line = network.bus.line.clone()?;
        // The less silence there is between attempts, the more of them a burst hits.
        line.idle_time = network
            .masters
            .iter()
            .filter_map(|master| master.idle_time)
            .fold(line.idle_time, Ticks::min);
        let masters = || network.masters.iter();
        let failed_message =
            longest(masters().map(|master| failed_message(master, &line, Ticks::UNBOUNDED)))
                .max(further_attempt);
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
            hits_per_burst: Some(0),
            outage: network
                .outage
                .as_ref()
                .map(|outage| outage.longest + outage.vain_tries),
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
        // A wait that spans the pause between two rounds meets the faults on both sides of it.
        let pause = longest(
            masters()
                .filter(|master| master.has_rounds)
                .map(|master| master.rest(&network.bus)),
        );
        cost.widening = loss_in_progress + cost.worst_hit * 2 + pause;

        if let Some(burst) = faults.burst {
            // A burst wastes itself and an attempt at either end.
            cost.per_burst = burst.length + cost.worst_hit * 2;
            cost.hits_per_burst = None;
            if !cost.can_lose(failed_message) {
                // Every attempt that it hits is then repeated, and silence separates them, so they can be counted.
                let hits = cost
                    .hits_per_burst(cost.line.idle_time.min(cost.line.slot_time), token_spacing);
                cost.per_burst = cost.per_burst.min(cost.worst_hit * hits);
                cost.hits_per_burst = Some(hits);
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

    pub(super) fn within(&self, window: Ticks) -> FaultTime {
        let window = window + self.widening;
        let Strikes { errors, bursts } = self.strikes(window);
        let losses = if self.can_lose_token {
            self.hits(window, self.token_hits_per_burst) / TOKEN_ATTEMPTS
        } else {
            0
        };
        let silence = self.recovery * losses + self.outage.unwrap_or_default();
        FaultTime {
            time: self.worst_hit * errors + self.per_burst * bursts + silence,
            silence,
            lost_visits: losses.saturating_add(self.outage.is_some().into()),
        }
    }

    /// The attempts that can be corrupted in a window; `None` if they cannot be counted, or can lose the token.
    pub(super) fn corrupted_attempts(&self, window: Ticks) -> Option<i64> {
        let per_burst = self.hits_per_burst.filter(|_| !self.can_lose_token)?;
        Some(self.hits(window + self.widening, per_burst))
    }

    /// The longest time that one corrupted frame wastes while that master has the token, and sends no cycle longer than `cycle`.
    pub(super) fn worst_hit_at(&self, master: &Master, cycle: Ticks) -> Ticks {
        failed_message(master, &self.line, cycle).max(master.pass + self.line.slot_time)
    }

    /// All that `worst_hit_at` depends on: from which cycle on a corrupted frame can waste which time.
    pub(super) fn hit_costs(&self, master: &Master) -> Vec<(Ticks, Ticks)> {
        let messages =
            attempts(master, &self.line).map(|attempt| (attempt.answered, attempt.failed));
        messages
            .chain([(Ticks::ZERO, master.pass + self.line.slot_time)])
            .collect()
    }

    /// `stretch` for one round of the token, which each lost token makes start again.
    pub fn stretch_round(&self, round: Ticks) -> Stretched {
        self.stretch(|lost_visits| round * lost_visits.saturating_add(1))
    }

    /// The least window that holds `fault_free(lost visits)` and its own faults.
    pub(super) fn stretch(&self, mut fault_free: impl FnMut(i64) -> Ticks) -> Stretched {
        let settled = settle(fault_free(0), |window| {
            let fault_time = window.is_bounded().then(|| self.within(window))?;
            let stretched = Stretched {
                window,
                faults: fault_time.time,
                lost_visits: fault_time.lost_visits,
            };
            Some((
                fault_free(fault_time.lost_visits) + fault_time.time,
                stretched,
            ))
        });
        settled.unwrap_or(Stretched::fault_free(Ticks::UNBOUNDED))
    }
}
