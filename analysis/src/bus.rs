//! Bus parameters, and how bytes become time.

use crate::time::Ticks;

pub(crate) const TOKEN_BITS: i64 = 33;
pub(crate) const EMPTY_REQUEST_BITS: i64 = 66;
const SHORT_ACKNOWLEDGEMENT_BITS: i64 = 11;
const MIN_TSDR_BITS: i64 = 11;
pub(crate) const MAX_DATA_BYTES: i64 = 244;
/// The settings of T_TR that STEP 7 accepts, in bit times.
pub(crate) const STEP7_TTR_BITS: (i64, i64) = (256, 16_777_960);

/// The DP defaults of one standard rate, in bit times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate {
    pub baud: i64,
    pub slot_time: i64,
    pub max_tsdr: i64,
    pub setup_time: i64,
    pub quiet_time: i64,
    pub max_retries: i64,
    /// The longest copper segment.
    pub segment_metres: i64,
}

const fn rate(baud: i64, parameters: [i64; 5], segment_metres: i64) -> Rate {
    let [slot_time, max_tsdr, setup_time, quiet_time, max_retries] = parameters;
    Rate {
        baud,
        slot_time,
        max_tsdr,
        setup_time,
        quiet_time,
        max_retries,
        segment_metres,
    }
}

/// From Felser's PROFIBUS manual and Softing's tables.
pub(crate) const RATES: [Rate; 10] = [
    rate(9_600, [100, 60, 1, 0, 1], 1200),
    rate(19_200, [100, 60, 1, 0, 1], 1200),
    rate(45_450, [640, 400, 95, 0, 1], 1200),
    rate(93_750, [100, 60, 1, 0, 1], 1200),
    rate(187_500, [100, 60, 1, 0, 1], 1000),
    rate(500_000, [200, 100, 1, 0, 1], 400),
    rate(1_500_000, [300, 150, 1, 0, 1], 200),
    rate(3_000_000, [400, 250, 4, 3, 2], 100),
    rate(6_000_000, [600, 450, 8, 6, 3], 100),
    rate(12_000_000, [1000, 800, 16, 9, 4], 100),
];

/// Whether a frame carries service access points, which add two bytes.
#[derive(Clone, Copy)]
pub(crate) enum Framing {
    Plain,
    WithSaps,
}

/// One try at a message cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    pub answered: Ticks,
    pub failed: Ticks,
}

/// What is known only when the plan gives a baud rate.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub baud: i64,
    /// The row of defaults: this rate's, or the next faster one's.
    pub defaults: Rate,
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
        let defaults = *RATES
            .iter()
            .find(|rate| rate.baud >= baud)
            .unwrap_or(&RATES[9]);
        let bit = match baud {
            // The nominal 45.45 kbit/s is 500/11 kbit/s.
            45_450 => Ticks::MICROSECOND * 22,
            _ => Ticks(Ticks::SECOND.ceil_div(Ticks(baud))),
        };
        let mut line = Self {
            baud,
            defaults,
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
        (self.bit * 35 + self.setup_time * 2 + self.quiet_time).max(self.min_tsdr)
    }

    pub fn token_pass(&self) -> Ticks {
        self.idle_time + self.bit * TOKEN_BITS + self.line_delay
    }

    /// A status request that nobody answers. No failed attempt is shorter.
    pub fn gap_poll(&self) -> Ticks {
        self.idle_time + self.bit * EMPTY_REQUEST_BITS + self.slot_time
    }

    /// How long the master at `address` listens to a silent bus before it claims the token.
    pub fn token_timeout(&self, address: u8) -> Ticks {
        self.slot_time * (6 + 2 * i64::from(address))
    }

    pub fn attempt(
        &self,
        request_bytes: i64,
        reply_bytes: i64,
        tsdr: Ticks,
        framing: Framing,
    ) -> Attempt {
        let saps = match framing {
            Framing::Plain => 0,
            Framing::WithSaps => 2,
        };
        let frame =
            |bytes: i64, empty: i64| self.bit * if bytes == 0 { empty } else { 99 + 11 * bytes };
        // SAPs travel in the data field, so a request that has them is never the 66-bit frame.
        let asked = self.idle_time + frame(request_bytes + saps, EMPTY_REQUEST_BITS);
        let reply = frame(
            if reply_bytes == 0 {
                0
            } else {
                reply_bytes + saps
            },
            SHORT_ACKNOWLEDGEMENT_BITS,
        );
        let answered = asked + tsdr + reply + self.line_delay * 2;
        Attempt {
            answered,
            failed: answered.max(asked + self.slot_time),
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

#[derive(Clone, Debug)]
pub(crate) struct Bus {
    pub line: Option<Line>,
    pub ttr: Option<Ticks>,
    pub slow_ttr: Option<Ticks>,
    /// τ
    pub ring_latency: Ticks,
    pub gap_cycle: Ticks,
    /// Whether masters poll the GAP just before they pass the token, whatever their holding time.
    pub late_gap_polls: bool,
    pub min_slave_interval: Ticks,
    pub hsa: i64,
    pub gap_factor: i64,
}

impl Bus {
    /// The step in which T_TR can be set.
    pub fn ttr_step(&self) -> Ticks {
        self.line
            .as_ref()
            .map_or(Ticks::MICROSECOND, |line| line.bit)
    }
}
