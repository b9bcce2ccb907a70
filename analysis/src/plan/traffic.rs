//! Reads streams, slaves and flows, turning bytes into time.

use super::duration::Round::{Down, Up};
use super::node::Node;
use crate::bus::{Attempt, Framing, Line};
use crate::network::{Flow, Slave, Stream, Watchdog};
use crate::time::Ticks;

const DEFAULT_FRAGMENT_BYTES: i64 = 240;
/// Stands in for a cycle that was refused; such a network is never returned.
const UNKNOWN: Attempt = Attempt {
    answered: Ticks(1),
    failed: Ticks(1),
};

pub(super) struct Timing<'a> {
    pub line: Option<&'a Line>,
    /// With a fault model, retries are counted by it instead of being part of every cycle.
    pub faults_add_retries: bool,
}

impl Timing<'_> {
    fn with_retries(&self, attempt: Attempt) -> (Ticks, Attempt) {
        let retries = self
            .line
            .filter(|_| !self.faults_add_retries)
            .map_or(0, |line| line.max_retries);
        (attempt.answered + attempt.failed * retries, attempt)
    }

    fn outright(&self, node: &Node) -> (Ticks, Attempt) {
        let cycle = node.positive("cycle", Up).unwrap_or(UNKNOWN.answered);
        let attempt = self.line.map_or(
            Attempt {
                answered: cycle,
                failed: cycle,
            },
            |line| line.attempt_of(cycle),
        );
        (cycle, attempt)
    }

    fn framed(&self, request_bytes: i64, reply_bytes: i64) -> (Ticks, Attempt) {
        let attempt = |line: &Line| {
            line.attempt(request_bytes, reply_bytes, line.max_tsdr, Framing::WithSaps)
        };
        self.with_retries(self.line.map_or(UNKNOWN, attempt))
    }

    pub fn stream(&self, node: &Node) -> Stream {
        let byte_count = ["request_bytes", "response_bytes"]
            .into_iter()
            .find(|key| node.has(key));
        match (node.has("cycle"), byte_count) {
            (true, Some(key)) => {
                node.refuse(key, "give either `cycle` or the byte counts, not both")
            }
            (false, Some(key)) => node.needs_baud(key, "byte counts need"),
            (false, None) => node.refuse(
                "cycle",
                "give `cycle`, or `request_bytes` and `response_bytes`",
            ),
            (true, None) => {}
        }
        let bytes = |key: &str| node.integer(key).unwrap_or(0);
        let (cycle, attempt) = match node.has("cycle") {
            true => self.outright(node),
            false => self.framed(bytes("request_bytes"), bytes("response_bytes")),
        };
        if node.text("priority") == Some("high") && !node.has("deadline") {
            node.refuse("deadline", "is required for a high-priority stream");
        }
        let is_ip = node.text("protocol") == Some("ip");
        if is_ip && (node.text("priority") == Some("high") || node.has("deadline")) {
            let message = "an `ip` stream is best effort: low priority, without a deadline. Guaranteed IP traffic goes in `flows`";
            node.refuse("protocol", message);
        }
        let deadline = node.positive("deadline", Down);
        Stream {
            path: node.path.clone(),
            name: node.text("name").unwrap_or_default().to_owned(),
            cycle,
            attempt,
            period: node.positive("period", Down).or(deadline),
            deadline,
            overhead: node.duration("overhead", Up).unwrap_or_default(),
            slave: None,
            is_ip,
        }
    }

    pub fn slave(&self, node: &Node) -> Stream {
        node.needs_baud("", "a slave needs");
        let address = node.integer("address");
        let (rates, tsdrs) = (
            node.integers("baud_rates"),
            node.integers("max_tsdr_by_rate"),
        );
        if !tsdrs.is_empty() && tsdrs.len() != rates.len() {
            node.refuse(
                "max_tsdr_by_rate",
                "needs one entry for each of `baud_rates`",
            );
        }
        let at_this_rate = |line: &Line| {
            rates
                .iter()
                .zip(&tsdrs)
                .find(|&(&baud, &bits)| baud == line.baud && bits > 0)
                .map(|(_, &bits)| line.bit * bits)
        };
        let own_tsdr = node
            .duration("max_tsdr", Up)
            .or(self.line.and_then(at_this_rate));
        // No station answers before min T_SDR, whatever its data sheet allows.
        let tsdr = |line: &Line| own_tsdr.unwrap_or(line.max_tsdr).max(line.min_tsdr);
        let bytes = |key: &str| node.integer(key).unwrap_or(0);
        let attempt = |line: &Line| {
            line.attempt(
                bytes("output_bytes"),
                bytes("input_bytes"),
                tsdr(line),
                Framing::Plain,
            )
        };
        let (cycle, attempt) = self.with_retries(self.line.map_or(UNKNOWN, attempt));
        let timeout = node.positive("watchdog", Down);
        let watchdog = match timeout {
            Some(timeout) => Watchdog::After(timeout),
            None if node.text("watchdog") == Some("off") => Watchdog::Off,
            None => Watchdog::Unstated,
        };
        let default_name = || {
            address
                .map(|address| format!("slave {address}"))
                .unwrap_or_default()
        };
        Stream {
            path: node.path.clone(),
            name: node.text("name").map_or_else(default_name, str::to_owned),
            cycle,
            attempt,
            period: None,
            deadline: node.positive("deadline", Down).or(timeout),
            overhead: Ticks::ZERO,
            slave: Some(Slave {
                address: address.unwrap_or_default() as u8,
                data_bytes: bytes("input_bytes") + bytes("output_bytes"),
                max_tsdr: self.line.map(tsdr).unwrap_or_default(),
                watchdog,
                min_interval: node.duration("min_interval", Up).unwrap_or_default(),
                rates,
            }),
            is_ip: false,
        }
    }

    pub fn flow(&self, node: &Node) -> Flow {
        let by_volume = node.has("bit_rate") || node.has("bytes");
        if node.has("bit_rate") {
            for key in ["period", "bytes"].into_iter().filter(|key| node.has(key)) {
                node.refuse(key, format!("give either `bit_rate` or `{key}`, not both"));
            }
        } else if !node.has("period") {
            node.refuse("period", "give `period` or `bit_rate`");
        }
        let period = node.positive("period", Down).unwrap_or(Ticks::SECOND);
        let largest = node
            .integer("fragment_bytes")
            .or(by_volume.then_some(DEFAULT_FRAGMENT_BYTES));
        let (span, fragments, fragment_bytes) =
            match (node.integer("bit_rate"), node.integer("bytes"), largest) {
                (Some(bit_rate), _, Some(size)) => (Ticks::SECOND * (8 * size), bit_rate, largest),
                (None, Some(bytes), Some(size)) => {
                    (period, (bytes + size - 1) / size, Some(size.min(bytes)))
                }
                _ => (period, 1, largest),
            };
        let (cycle, attempt) = if node.has("cycle") {
            self.outright(node)
        } else {
            match by_volume || node.has("fragment_bytes") {
                true => node.needs_baud(
                    "cycle",
                    "to derive the cycle from the fragment size, the plan needs",
                ),
                false => node.refuse("cycle", "give `cycle` or `fragment_bytes`"),
            }
            self.framed(fragment_bytes.unwrap_or(0), 0)
        };
        Flow {
            path: node.path.clone(),
            name: node.text("name").unwrap_or_default().to_owned(),
            span,
            fragments,
            cycle,
            attempt,
            fragment_bytes,
            jitter: node.duration("jitter", Down).unwrap_or_default(),
            pinned_offset: node.integer("offset"),
        }
    }
}
