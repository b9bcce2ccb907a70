//! The timing of a line whose baud rate is known: how bytes become time.

use super::{Exchange, Framing, Rate, Ticks};

const MIN_TSDR_BITS: i64 = 11;
/// What the standard adds to the sync bits in T_ID1, besides T_SET and T_QUI.
const SAFETY_MARGIN_BITS: i64 = 2;

/// One try at a message cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    pub answered: Ticks,
    pub failed: Ticks,
}

impl Attempt {
    /// The cycle in which only the last try is answered.
    pub fn with_retries(self, retries: i64) -> Ticks {
        self.answered + self.failed * retries
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub baud: i64,
    /// The row of defaults: this rate's, or the next faster one's.
    pub defaults: Rate,
    pub framing: Framing,
    pub bit: Ticks,
    /// T_SL
    pub slot_time: Ticks,
    /// T_ID1
    pub idle_time: Ticks,
    pub min_tsdr: Ticks,
    pub max_tsdr: Ticks,
    /// T_SET
    pub setup_time: Ticks,
    /// T_QUI
    pub quiet_time: Ticks,
    /// T_TD
    pub line_delay: Ticks,
    pub max_retries: i64,
}

impl Line {
    pub fn with_defaults(baud: i64) -> Self {
        let defaults = Rate::covering(baud);
        let bit = match baud {
            // The nominal 45.45 kbit/s is 500/11 kbit/s.
            45_450 => Ticks::MICROSECOND * 22,
            _ => Ticks(Ticks::SECOND.ceil_div(Ticks(baud))),
        };
        let mut line = Self {
            baud,
            defaults,
            framing: Framing::DP,
            bit,
            slot_time: bit * defaults.slot_time,
            idle_time: Ticks::ZERO,
            min_tsdr: bit * MIN_TSDR_BITS,
            max_tsdr: bit * defaults.max_tsdr,
            setup_time: bit * defaults.setup_time,
            quiet_time: bit * defaults.quiet_time,
            line_delay: Ticks::ZERO,
            max_retries: defaults.max_retries,
        };
        line.idle_time = line.derived_idle_time();
        line
    }

    pub fn derived_idle_time(&self) -> Ticks {
        let silence = self.bit * (self.framing.sync + SAFETY_MARGIN_BITS);
        (silence + self.setup_time * 2 + self.quiet_time).max(self.min_tsdr)
    }

    pub fn token_frame(&self) -> Ticks {
        self.bit * self.framing.token
    }

    pub fn token_pass(&self) -> Ticks {
        self.idle_time + self.token_frame() + self.line_delay
    }

    /// A status request that nobody answers. No failed attempt is shorter.
    pub fn gap_poll(&self) -> Ticks {
        self.idle_time + self.bit * self.framing.empty_request + self.slot_time
    }

    /// How long the master at `address` listens to a silent bus before it claims the token.
    pub fn token_timeout(&self, address: u8) -> Ticks {
        self.slot_time * (6 + 2 * i64::from(address))
    }

    /// A try that nobody answers.
    pub fn unanswered(&self, exchange: Exchange) -> Ticks {
        self.idle_time + self.bit * self.framing.request(exchange) + self.slot_time
    }

    /// With a responder that takes `tsdr` to answer.
    pub fn attempt(&self, exchange: Exchange, tsdr: Ticks) -> Attempt {
        let asked = self.idle_time + self.bit * self.framing.request(exchange);
        let answered = asked + tsdr + self.bit * self.framing.reply(exchange) + self.line_delay * 2;
        Attempt {
            answered,
            failed: answered.max(self.unanswered(exchange)),
        }
    }

    /// The attempt behind a cycle whose frames are unknown: all of it may be the request.
    pub fn attempt_of(&self, cycle: Ticks) -> Attempt {
        Attempt {
            answered: cycle,
            failed: (cycle + self.slot_time).max(self.gap_poll()),
        }
    }
}
